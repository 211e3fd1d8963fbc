import type { RegularGrid } from "../data/grid/regular_grid.ts";
import type { Mesh } from "../data/mesh/mesh.ts";
import type { TableOptions } from "./formats/table/options.ts";
import { readInput, type ReadOptions } from "./read_options.ts";
import { formatToRead, type MeshFormat } from "./registry.ts";
import type { FileInput } from "./source/load.ts";
import type { Source } from "./source/source.ts";

/** Options of {@linkcode readMesh}. Those of tables apply to point clouds in CSV, TSV or XYZ. */
export interface ReadMeshOptions extends ReadOptions, TableOptions {
  /** The format of the file. Default: chosen by its content, then by its extension. */
  readonly format?: MeshFormat;
}

/**
 * Reads a mesh with its fields from a VTK, Gmsh, OBJ, PLY, STL, OFF or Arrow file, gzipped or not.
 * Grids are written out as cells, and a table of points gives a mesh without cells.
 *
 * @throws {FormatError} if the file is cut short or inconsistent, naming the line or byte.
 * @throws {LimitError} if it is over one of the limits.
 */
export function readMesh(input: FileInput, options: ReadMeshOptions = {}): Promise<Mesh> {
  return readInput(input, options, (source) => meshOf(source, options.format));
}

async function meshOf(source: Source, asked: string | undefined): Promise<Mesh> {
  const { streams, read } = formatToRead(source, asked);
  if (!streams) await source.load();
  const mesh = await read(source);
  source.warnOfEncoding(() =>
    [...mesh.pointFields, ...mesh.cellFields, ...mesh.fieldData]
      .flatMap(([name, { values }]) => Array.isArray(values) ? [name, ...values] : name)
  );
  return mesh;
}

/**
 * Reads VTK image data (`.vti`, `.pvti`, legacy `STRUCTURED_POINTS`) or an evenly spaced
 * rectilinear grid, without writing out its points and cells.
 *
 * @throws {FormatError} if the file is damaged or holds anything else.
 */
export function readGrid(
  input: FileInput,
  options: ReadOptions & Pick<ReadMeshOptions, "format"> = {},
): Promise<RegularGrid> {
  return readInput(input, options, (source) => {
    const format = formatToRead(source, options.format);
    if (format.readGrid) return format.readGrid(source);
    throw source.error(0, "VTK image data", "another format; open it with readMesh");
  });
}
