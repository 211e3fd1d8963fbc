import { bytesOf, type NumericArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { appendCells, appendFields } from "../../../data/mesh/append_meshes.ts";
import { allocateScalars, scalarTypeOf } from "../../source/scalar_types.ts";
import type { Source } from "../../source/source.ts";
import type { FieldPart, MeshParts } from "../mesh_parts.ts";
import { countsOf, type Dataset, dimensionsOf, type GridParts } from "./structured.ts";

type FieldsKey = "pointFields" | "cellFields";

/** The bit of `vtkGhostType` that marks a point or cell as a copy of another piece's. */
const DUPLICATE = 1;

/** One data set from pieces of one kind, which must have the same fields. */
export function joinDatasets(source: Source, pieces: Dataset[]): Dataset {
  if (pieces.length === 1) return pieces[0];
  // A bad id would pass for a point of another piece.
  source.checkDeferred();
  alignFields(source, pieces, "pointFields");
  alignFields(source, pieces, "cellFields");
  const [{ at, parts: first }] = pieces, all = pieces.map(({ parts }) => parts);
  const parts = "extent" in first
    ? joinGrids(source, at, all as GridParts[])
    : joinMeshes(source, all as MeshParts[]);
  return { at, parts: { ...parts, fieldData: first.fieldData } };
}

function joinMeshes(source: Source, pieces: MeshParts[]): MeshParts {
  const join = (key: FieldsKey, rowsOf: (piece: MeshParts) => number): Map<string, FieldPart> => {
    const parts = pieces.map((piece) => ({ fields: piece[key], rows: rowsOf(piece) }));
    return appendFields(parts, (message) => source.warn(message)) as Map<string, FieldPart>;
  };
  return {
    ...appendCells(pieces),
    pointFields: join("pointFields", ({ positions }) => positions.length / 3),
    cellFields: join("cellFields", ({ cellTypes }) => cellTypes.length),
  };
}

/** Refuses pieces whose fields differ. Empty pieces have no say, and lose theirs. */
function alignFields(source: Source, pieces: Dataset[], key: FieldsKey): void {
  let expected: string | undefined;
  for (const { at, parts } of pieces) {
    const rows = "extent" in parts
      ? countsOf(parts.extent).points
      : (key === "pointFields" ? parts.positions : parts.cellTypes).length;
    if (rows === 0) {
      parts[key].clear();
      continue;
    }
    const found = [...parts[key]].map(([name, { values, components }]) => {
      const type = Array.isArray(values) ? "String" : scalarTypeOf(values);
      return `${JSON.stringify(name)} (${type} x ${components})`;
    }).sort().join(", ") || "none";
    if (found === (expected ??= found)) continue;
    throw source.error(at, `the fields of the pieces before: ${expected}`, found);
  }
}

/** Pieces of a grid overlap in their outer points, and must leave no cell out. */
function joinGrids(source: Source, at: number, all: GridParts[]): GridParts {
  const filled = all.filter(({ extent }) => countsOf(extent).points > 0), [first] = filled;
  if (filled.length <= 1) return first ?? all[0];
  const extent = first.extent.map((start, i) =>
    filled.reduce((end, piece) => (i & 1 ? Math.max : Math.min)(end, piece.extent[i]), start)
  );
  const { points, cells } = countsOf(extent), dimensions = dimensionsOf(extent);
  // Asked for very many pieces, VTK makes flat ones, which only repeat points of others.
  const pieces = filled.filter((piece) =>
    dimensionsOf(piece.extent).every((size, k) => size > 1 || dimensions[k] === 1)
  );
  const hole = (): Error =>
    source.error(at, `pieces that fill the extent ${extent.join(" ")}`, "a gap");
  const cellsOfPieces = pieces.reduce((sum, piece) => sum + countsOf(piece.extent).cells, 0);
  if (cellsOfPieces < cells) throw hole();
  source.reserveDecompressed(at, cellsOfPieces);
  const covered = new Uint8Array(cells);
  for (const piece of pieces) {
    forEachRow(extent, piece.extent, 1, (_, to, count) => covered.fill(1, to, to + count));
  }
  if (covered.includes(0)) throw hole();

  const join = (partOf: (piece: GridParts) => FieldPart, inset: number): FieldPart => {
    const { values: model, components } = partOf(first), rows = inset ? cells : points;
    const values = Array.isArray(model)
      ? new Array<string>(rows * components)
      : allocateScalars(scalarTypeOf(model), rows * components);
    const copy = (piece: GridParts, from: number, to: number, count: number): void => {
      const part = partOf(piece).values;
      copyValues(part, from * components, values, to * components, count * components);
    };
    for (const piece of pieces) {
      forEachRow(extent, piece.extent, inset, (from, to, count) => copy(piece, from, to, count));
    }
    // Where pieces overlap, the one that owns a row has the last word over its ghosts.
    for (const piece of pieces) {
      const ghosts = (inset ? piece.cellFields : piece.pointFields).get("vtkGhostType")?.values;
      if (!(ghosts instanceof Uint8Array)) continue;
      forEachRow(extent, piece.extent, inset, (from, to, count) => {
        for (let begin = 0, end = 0; begin < count; begin = ++end) {
          while (end < count && !(ghosts[from + end] & DUPLICATE)) end++;
          if (end > begin) copy(piece, from + begin, to + begin, end - begin);
        }
      });
    }
    return { values, components };
  };
  const joinFields = (key: FieldsKey, inset: number): Map<string, FieldPart> =>
    new Map([...first[key].keys()].map((name) => [name, join((p) => p[key].get(name)!, inset)]));
  return {
    extent,
    frame: first.frame,
    axes: first.axes?.map((_, k) => {
      const axis = allocate(Float64Array, dimensions[k]);
      for (const piece of pieces) axis.set(piece.axes![k], piece.extent[2 * k] - extent[2 * k]);
      return axis;
    }),
    positions: first.positions &&
      join((piece) => ({ values: piece.positions!, components: 3 }), 0).values as Float64Array,
    pointFields: joinFields("pointFields", 0),
    cellFields: joinFields("cellFields", 1),
  };
}

/** Visits the runs along x of a piece's points (`inset` 0) or cells (1), with their first ids. */
function forEachRow(
  whole: readonly number[],
  piece: readonly number[],
  inset: number,
  visit: (inPiece: number, inWhole: number, count: number) => void,
): void {
  const [[wx, wy], [nx, ny, nz]] = [whole, piece]
    .map((extent) => dimensionsOf(extent).map((size) => Math.max(1, size - inset)));
  const [x, y, z] = [0, 2, 4].map((at) => piece[at] - whole[at]);
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) visit(nx * (j + ny * k), x + wx * (y + j + wy * (z + k)), nx);
  }
}

function copyValues(
  source: FieldPart["values"],
  from: number,
  target: FieldPart["values"],
  to: number,
  count: number,
): void {
  if (Array.isArray(target)) {
    for (let i = 0; i < count; i++) target[to + i] = source[from + i] as string;
  } else {
    const run = (source as NumericArray).subarray(from, from + count);
    bytesOf(target).set(bytesOf(run), to * target.BYTES_PER_ELEMENT);
  }
}
