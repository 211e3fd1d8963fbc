import { type Limits, resolveLimits } from "../core/limits.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { threadCount, type ThreadOptions } from "../parallel/run.ts";
import { formatToRead, type MeshFormat } from "./formats.ts";
import { type FileInput, load } from "./load.ts";

/** Options of {@linkcode readMesh}. */
export interface ReadMeshOptions extends ThreadOptions {
  /** The format of the file. Default: chosen by its content, then by its extension. */
  readonly format?: MeshFormat;
  /** Bounds on what the read may use, where the defaults do not suit. */
  readonly limits?: Partial<Limits>;
}

/**
 * Reads a mesh with its point and cell fields from a legacy `.vtk`, `.vtu`, `.vtp` or `.arrow`
 * file.
 *
 * @throws {FormatError} if the file is cut short or inconsistent, naming the line or byte.
 * @throws {LimitError} if it is over one of the limits.
 */
export async function readMesh(input: FileInput, options: ReadMeshOptions = {}): Promise<Mesh> {
  const limits = resolveLimits(options.limits);
  const source = await load(input, { limits, threads: threadCount(options.threads) });
  return await formatToRead(source, options.format).read(source);
}
