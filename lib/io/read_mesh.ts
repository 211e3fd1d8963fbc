import { defineOptions, rule } from "../core/options.ts";
import type { RegularGrid } from "../data/grid/regular_grid.ts";
import type { Mesh } from "../data/mesh/mesh.ts";
import { type FormatName, meshFormatToRead } from "./choose_format.ts";
import type { SelectionOptions } from "./formats/selection_options.ts";
import type { TableOptions } from "./formats/table/options.ts";
import { READ_RULES, readInput, type ReadOptions } from "./read_input.ts";
import { readSelection } from "./read_selection.ts";
import type { FileInput } from "./source/open_source.ts";
import type { Source } from "./source/source.ts";

/** The name of a format that {@linkcode readMesh} reads, which is also its extension. */
export type MeshFormat = FormatName<"readMesh">;

/** Options of {@linkcode readMesh}. Those of tables apply to point clouds in CSV, TSV or XYZ. */
export interface ReadMeshOptions extends ReadOptions, SelectionOptions, TableOptions {
  /** The format of the file. Default: chosen by its content, then by its extension. */
  readonly format?: MeshFormat;
}

const checkOptions = defineOptions<ReadMeshOptions>({ ...READ_RULES, format: rule.checkedOnUse });

/**
 * Reads a mesh with its fields from a file of any {@linkcode MeshFormat}, gzipped or not: one time
 * step, with its blocks joined and named by the cell field `block`.
 * Grids are written out as cells, and a table of points gives a mesh without cells.
 *
 * @throws {FormatError} if the file is cut short or inconsistent, naming the line or byte.
 * @throws {LimitError} if it is over one of the limits.
 */
export async function readMesh(input: FileInput, options: ReadMeshOptions = {}): Promise<Mesh> {
  const { format: asked } = checkOptions("readMesh", options);
  const choose = (source: Source) => meshFormatToRead(source, asked);
  return await readInput(input, options, choose, readSelection);
}

/**
 * Reads VTK image data (`.vti`, `.pvti`, legacy `STRUCTURED_POINTS`) or an evenly spaced
 * rectilinear grid, without writing out its points and cells.
 *
 * @throws {FormatError} if the file is damaged or holds anything else.
 */
export async function readGrid(
  input: FileInput,
  options: ReadOptions & Pick<ReadMeshOptions, "format"> = {},
): Promise<RegularGrid> {
  const { format: asked } = checkOptions("readGrid", options);
  const choose = async (source: Source) => {
    const format = await meshFormatToRead(source, asked);
    if (format.readGrid) return format;
    throw source.error(0, "VTK image data", "another format; open it with readMesh");
  };
  return await readInput(input, options, choose, (format, source) => format.readGrid!(source));
}
