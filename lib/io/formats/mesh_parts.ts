/** The arrays that readers gather, and how they are checked, joined and made a mesh. */
import type { PolyhedronFaces } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { bytesOf, firstOutOfRange, type NumericArray } from "../../core/arrays.ts";
import { LimitError, MeshframeError } from "../../core/errors.ts";
import { allocate } from "../../core/shared_memory.ts";
import { Mesh } from "../../data/mesh/mesh.ts";
import { allocateScalars, scalarTypeOf } from "../source/scalar_types.ts";
import type { Source } from "../source/source.ts";
import { checkCellOrders } from "./cell_orders.ts";

/** The values of one field as read. */
export interface FieldPart {
  values: NumericArray | string[];
  components: number;
}

/** Lists of ids: list `i` is `connectivity[offsets[i] .. offsets[i + 1]]`. */
export interface IdLists {
  offsets: Int32Array;
  connectivity: Int32Array;
}

/** The cells of a mesh as read. */
export interface CellParts extends IdLists {
  cellTypes: Uint8Array;
  polyhedronFaces?: PolyhedronFaces;
}

/** What a reader gathers before it makes a mesh. */
export interface MeshParts extends CellParts {
  positions: Float64Array;
  pointFields: Map<string, FieldPart>;
  cellFields: Map<string, FieldPart>;
  fieldData?: Map<string, FieldPart>;
}

/** Makes the mesh, blaming the file from byte `at` on if it is not valid. */
export function buildMesh(source: Source, at: number, parts: MeshParts): Mesh {
  checkCellOrders(source, at, parts, parts.cellFields.get("HigherOrderDegrees")?.values);
  return blamingFile(source, at, () => Mesh.from(parts));
}

/** Turns the complaints of `build`, which knows no file, into errors at byte `at` of this one. */
export function blamingFile<Result>(source: Source, at: number, build: () => Result): Result {
  try {
    return build();
  } catch (cause) {
    if (!(cause instanceof MeshframeError) || cause instanceof LimitError) throw cause;
    source.checkDeferred();
    throw source.error(at, "a valid mesh", `this fault: ${cause.message}`, cause);
  }
}

/** Adds a field. A name used twice gets a number, so that neither array is lost. */
export function addField(fields: Map<string, FieldPart>, name: string, field: FieldPart): void {
  let unique = name;
  for (let copy = 2; fields.has(unique); copy++) unique = `${name}_${copy}`;
  // Only frozen does an empty list count as strings.
  if (Array.isArray(field.values)) Object.freeze(field.values);
  fields.set(unique, field);
}

/** Refuses coordinates, read from byte `at` on, that are not finite. */
export function checkPositions(source: Source, at: number, positions: Float64Array): void {
  for (let i = 0; i < positions.length; i++) {
    if (Number.isFinite(positions[i])) continue;
    throw source.error(at, "finite coordinates", `${positions[i]} in point ${Math.floor(i / 3)}`);
  }
}

/** Refuses offsets, read from byte `at` on, that do not rise from zero. */
export function checkOffsets(source: Source, at: number, offsets: Int32Array): void {
  if (offsets[0] !== 0) throw source.error(at, "offsets that start at 0", offsets[0]);
  for (let i = 1; i < offsets.length; i++) {
    if (offsets[i] >= offsets[i - 1]) continue;
    throw source.error(at, "offsets that never fall", `${offsets[i]} after ${offsets[i - 1]}`);
  }
}

/** Refuses ids, read from byte `at` on, that name none of `count` points or faces. */
export function checkIds(source: Source, at: number, ids: Int32Array, count: number): void {
  const i = firstOutOfRange(ids, count);
  if (i >= 0) throw source.error(at, `ids from 0 to below ${count}`, `${ids[i]} at index ${i}`);
}

/** Arrays of one type, end to end. A single array is returned as it is. */
export function joinArrays<T extends NumericArray>(arrays: T[]): T {
  if (arrays.length === 1) return arrays[0];
  const length = arrays.reduce((sum, array) => sum + array.length, 0);
  const joined = allocateScalars(scalarTypeOf(arrays[0]), length);
  let at = 0;
  for (const array of arrays) {
    bytesOf(joined).set(bytesOf(array), at);
    at += array.byteLength;
  }
  return joined as T;
}

/** The offsets of several runs of lists, laid end to end. */
export function joinOffsets(runs: Int32Array[]): Int32Array {
  if (runs.length === 1) return runs[0];
  const joined = allocate(Int32Array, runs.reduce((sum, run) => sum + run.length - 1, 1));
  let last = 0;
  for (const run of runs) {
    const base = joined[last];
    for (let i = 1; i < run.length; i++) joined[++last] = base + run[i];
  }
  return joined;
}

/** One mesh from pieces that have the same fields. Renumbers the pieces' ids in place. */
export function joinPieces(pieces: MeshParts[]): MeshParts {
  if (pieces.length === 1) return pieces[0];
  let firstPoint = 0;
  for (const { connectivity, polyhedronFaces, positions } of pieces) {
    for (const ids of [connectivity, polyhedronFaces?.nodes ?? []]) {
      for (let i = 0; i < ids.length; i++) ids[i] += firstPoint;
    }
    firstPoint += positions.length / 3;
  }
  return {
    positions: joinArrays(pieces.map((piece) => piece.positions)),
    cellTypes: joinArrays(pieces.map((piece) => piece.cellTypes)),
    offsets: joinOffsets(pieces.map((piece) => piece.offsets)),
    connectivity: joinArrays(pieces.map((piece) => piece.connectivity)),
    polyhedronFaces: joinFaces(pieces),
    pointFields: joinFields(pieces.map((piece) => piece.pointFields)),
    cellFields: joinFields(pieces.map((piece) => piece.cellFields)),
  };
}

function joinFaces(pieces: MeshParts[]): PolyhedronFaces | undefined {
  if (!pieces.some((piece) => piece.polyhedronFaces)) return undefined;
  const faces = pieces.map((piece) =>
    piece.polyhedronFaces ?? {
      cellOffsets: new Int32Array(piece.offsets.length),
      faceOffsets: new Int32Array(1),
      nodes: new Int32Array(0),
    }
  );
  return {
    cellOffsets: joinOffsets(faces.map((each) => each.cellOffsets)),
    faceOffsets: joinOffsets(faces.map((each) => each.faceOffsets)),
    nodes: joinArrays(faces.map((each) => each.nodes)),
  };
}

function joinFields(pieces: Map<string, FieldPart>[]): Map<string, FieldPart> {
  const joined = new Map<string, FieldPart>();
  const filled = pieces.filter((fields) => fields.size > 0);
  for (const [name, { components, values }] of filled[0] ?? []) {
    const parts = filled.map((fields) => fields.get(name)!.values);
    joined.set(name, {
      components,
      values: Array.isArray(values)
        ? (parts as string[][]).flat()
        : joinArrays(parts as NumericArray[]),
    });
  }
  return joined;
}

/** The type of a face with `size` corners. */
export function faceType(size: number): number {
  return size === 3 ? CellType.triangle : size === 4 ? CellType.quad : CellType.polygon;
}

/** Room for `cellCount` cells with `idCount` nodes in all. */
export function allocateCells(cellCount: number, idCount: number): CellParts {
  return {
    cellTypes: allocate(Uint8Array, cellCount),
    offsets: allocate(Int32Array, cellCount + 1),
    connectivity: allocate(Int32Array, idCount),
  };
}
