import { CellType } from "../../../../cells/cell_types.ts";
import { isNumericArray, type NumericArray } from "../../../../core/arrays.ts";
import { MeshframeError } from "../../../../core/errors.ts";
import { Growable } from "../../../../core/growable.ts";
import type { Fields } from "../../../../data/fields/field.ts";
import { IDENTITY } from "../../../../data/grid/grid_geometry.ts";
import type { RegularGrid } from "../../../../data/grid/regular_grid.ts";
import { DEGREES_FIELD } from "../../../../data/mesh/degrees.ts";
import type { Mesh } from "../../../../data/mesh/mesh.ts";
import { WEIGHTS_FIELD } from "../../../../data/mesh/rational_weights.ts";
import type { WriteSettings } from "../../../format.ts";
import { bigEndianValues, encode, textLines, textValues } from "../../../source/encode_chunks.ts";
import { type ScalarType, scalarTypeOf } from "../../../source/scalar_types.ts";
import { hasReorderedHexahedra } from "../cells.ts";
import { withGhostBytes } from "../ghost_bytes.ts";
import { faceStreamsOf } from "../polyhedra.ts";

type Chunks = Generator<Uint8Array>;

const TYPE_NAMES: Record<ScalarType, string> = {
  Int8: "signed_char",
  UInt8: "unsigned_char",
  Int16: "short",
  UInt16: "unsigned_short",
  Int32: "int",
  UInt32: "unsigned_int",
  Int64: "vtktypeint64",
  UInt64: "vtktypeuint64",
  Float32: "float",
  Float64: "double",
};
const VALUES_PER_LINE = 9;
/** VTK reads a name into a buffer of 256 bytes. */
const LONGEST_NAME = 255;

/** A mesh as a legacy unstructured grid. */
export function* writeLegacyMesh(mesh: Mesh, { ascii, warn }: WriteSettings): Chunks {
  if (mesh.cellFields.has(DEGREES_FIELD) || mesh.pointFields.has(WEIGHTS_FIELD)) {
    warn(
      "the format cannot mark degrees and weights, so VTK will not apply them to curved cells; .vtu can",
    );
  }
  // More readers take version 4.2, but in it higher-order hexahedra have their old node order.
  const isNew = hasReorderedHexahedra(mesh.cellTypes), { offsets, connectivity } = cellLists(mesh);
  yield header(isNew ? "5.1" : "4.2", "UNSTRUCTURED_GRID", ascii);
  yield* fieldBlock(mesh.fieldData, ascii);
  yield* array(`POINTS ${mesh.pointCount} double`, mesh.positions, ascii);
  if (isNew) {
    yield* array(`CELLS ${offsets.length} ${connectivity.length}\nOFFSETS int`, offsets, ascii);
    yield* array("CONNECTIVITY int", connectivity, ascii);
  } else {
    const counted = new Int32Array(mesh.cellCount + connectivity.length);
    for (let cell = 0, at = 0; cell < mesh.cellCount; cell++) {
      counted[at++] = offsets[cell + 1] - offsets[cell];
      for (let i = offsets[cell]; i < offsets[cell + 1]; i++) counted[at++] = connectivity[i];
    }
    yield* array(`CELLS ${mesh.cellCount} ${counted.length}`, counted, ascii);
  }
  yield* array(`CELL_TYPES ${mesh.cellCount}`, Int32Array.from(mesh.cellTypes), ascii);
  yield* attributes(mesh, ascii);
}

/** A grid as legacy structured points, or as a mesh if its axes are turned. */
export function* writeLegacyGrid(grid: RegularGrid, settings: WriteSettings): Chunks {
  if (grid.direction.some((value, i) => value !== IDENTITY[i])) {
    settings.warn("the format cannot hold a turned grid, so its cells are written out");
    return yield* writeLegacyMesh(grid.toMesh(), settings);
  }
  const [dimensions, spacing, origin] = [grid.dimensions, grid.spacing, grid.origin]
    .map((values) => values.join(" "));
  yield header("4.2", "STRUCTURED_POINTS", settings.ascii);
  yield encode(`DIMENSIONS ${dimensions}\nSPACING ${spacing}\nORIGIN ${origin}\n`);
  yield* attributes(grid, settings.ascii);
}

function header(version: string, kind: string, ascii: boolean): Uint8Array {
  const encoding = ascii ? "ASCII" : "BINARY";
  return encode(`# vtk DataFile Version ${version}\nMeshframe\n${encoding}\nDATASET ${kind}\n`);
}

/** The nodes of each cell, or for a polyhedron the stream of its faces. */
function cellLists(mesh: Mesh): { offsets: Int32Array; connectivity: Int32Array } {
  if (!mesh.cellTypes.includes(CellType.polyhedron)) return mesh;
  const { streams, ends } = faceStreamsOf(mesh), ids = new Growable(Int32Array);
  const offsets = new Int32Array(mesh.cellCount + 1);
  for (let cell = 0, start = 0; cell < mesh.cellCount; cell++) {
    if (ends[cell] >= 0) ids.append(streams.subarray(start, start = ends[cell]));
    else ids.append(mesh.connectivity.subarray(mesh.offsets[cell], mesh.offsets[cell + 1]));
    offsets[cell + 1] = ids.length;
  }
  return { offsets, connectivity: ids.view() };
}

function* array(heading: string, values: NumericArray, ascii: boolean): Chunks {
  yield encode(`${heading}\n`);
  yield* ascii ? textValues(values, VALUES_PER_LINE) : bigEndianValues(values);
  if (!ascii) yield encode("\n");
}

function* attributes(data: Mesh | RegularGrid, ascii: boolean): Chunks {
  if (data.cellFields.size > 0) yield encode(`CELL_DATA ${data.cellCount}\n`);
  yield* fieldBlock(data.cellFields, ascii);
  if (data.pointFields.size > 0) yield encode(`POINT_DATA ${data.pointCount}\n`);
  yield* fieldBlock(data.pointFields, ascii);
}

function* fieldBlock(fields: Fields, ascii: boolean): Chunks {
  if (fields.size > 0) yield encode(`FIELD FieldData ${fields.size}\n`);
  for (const [name, { values, components }] of withGhostBytes(fields)) {
    const heading = `${escapeName(name)} ${components} ${values.length / components}`;
    if (isNumericArray(values)) {
      yield* array(`${heading} ${TYPE_NAMES[scalarTypeOf(values)]}`, values, ascii);
      continue;
    }
    yield encode(`${heading} string\n`);
    yield* ascii
      ? textLines(values.length, (i) => escape(values[i] ?? ""))
      : [binaryStrings(values)];
    yield encode("\n");
  }
}

function escape(text: string, unsafe = /[^!#$&-~]+/g): string {
  return text.replace(
    unsafe,
    (run) => Array.from(encode(run), (byte) => `%${byte.toString(16).padStart(2, "0")}`).join(""),
  );
}

function escapeName(name: string): string {
  // These two would be taken for keywords.
  const escaped = /^(metadata|null_array)/i.test(name) ? escape(escape(name), /^./) : escape(name);
  if (escaped.length > 0 && escaped.length <= LONGEST_NAME) return escaped;
  throw new MeshframeError(
    `A .vtk file needs field names of 1 to ${LONGEST_NAME} bytes, found ${escaped.length}`,
  );
}

/** Each string follows its length, whose top two bits tell whether it takes 1 or 4 bytes. */
function binaryStrings(values: readonly (string | null)[]): Uint8Array {
  const all = new Growable(Uint8Array);
  for (const text of values) {
    const bytes = encode(text ?? ""), n = bytes.length;
    all.append(n < 64 ? [0xc0 | n] : [0x40 | n >> 24, n >> 16, n >> 8, n]);
    all.append(bytes);
  }
  return all.view();
}
