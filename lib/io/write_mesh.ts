import { arraysOf, type Mesh } from "../mesh/mesh.ts";
import { writerFor } from "./formats.ts";
import { save } from "./save.ts";

/** Options of {@linkcode writeMesh}. */
export interface WriteMeshOptions {
  /** The format to write. Default: the extension of the path. */
  readonly format?: "vtu" | "arrow";
  /** Whether a `.vtu` file is compressed with zlib. Default: true. */
  readonly compress?: boolean;
}

/**
 * Writes a mesh with all its fields as `.vtu` or `.arrow`. A write that fails leaves any file
 * already at `path` as it was.
 */
export async function writeMesh(
  path: string | URL,
  mesh: Mesh,
  options: WriteMeshOptions = {},
): Promise<void> {
  arraysOf(mesh); // Refuses anything but a mesh.
  const write = writerFor(String(path), options.format);
  await save(path, write(mesh, { compress: options.compress ?? true }));
}
