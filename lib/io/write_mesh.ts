import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { RegularGrid } from "../data/grid/regular_grid.ts";
import { arraysOf, type Mesh } from "../data/mesh/mesh.ts";
import type { TwoWordsWriteOptions } from "./formats/twm/writer.ts";
import { checkOptions } from "./read_options.ts";
import { formatToWrite } from "./registry.ts";
import { type Destination, nameOf, save } from "./source/save.ts";

/** Options of {@linkcode writeMesh}. */
export interface WriteMeshOptions extends TwoWordsWriteOptions {
  /** The format to write. Default: the extension of the path. */
  readonly format?: "vtu" | "vtp" | "vti" | "vtk" | "msh" | "ply" | "obj" | "stl" | "arrow" | "twm";
  /** Whether the arrays of a VTK XML file are compressed with zlib. Default: true. */
  readonly compress?: boolean;
  /** Whether a format that has both forms is written as text. Default: false. */
  readonly ascii?: boolean;
  /** Told of what the format cannot hold. Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

/**
 * Writes a mesh or a grid with its fields, and warns of whatever the format cannot hold. A path
 * that ends in `.gz` is gzipped. A write that fails leaves any file already there as it was.
 */
export async function writeMesh(
  destination: Destination,
  mesh: Mesh | RegularGrid,
  options: WriteMeshOptions = {},
): Promise<void> {
  const name = nameOf(destination), isGrid = mesh instanceof RegularGrid;
  if (!isGrid) arraysOf(mesh); // Refuses anything but a mesh.
  checkOptions(options, ["onWarning"]);
  const { compress = true, ascii = false, onWarning = console.warn } = options;
  for (const [option, value] of Object.entries({ compress, ascii })) {
    if (typeof value === "boolean") continue;
    throw new MeshframeError(`${option}: expected true or false, found ${describe(value)}`);
  }
  const { write, writeGrid } = formatToWrite(name, options.format);
  const { maxError, keepOrder } = options;
  const settings = {
    compress,
    ascii,
    maxError,
    keepOrder,
    warn: (message: string) => onWarning(`${name}: ${message}`),
  };
  if (isGrid && writeGrid) return await save(destination, await writeGrid(mesh, settings));
  if (!write) throw new MeshframeError(`${name}: expected a RegularGrid, found a Mesh; use .vtu`);
  await save(destination, await write(isGrid ? mesh.toMesh() : mesh, settings));
}
