/** The arrays that readers gather, and how they are checked, joined and made a mesh. */
import type { PolyhedronFaces } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { firstOutOfRange, type NumericArray } from "../../core/arrays.ts";
import { LimitError, MeshframeError } from "../../core/errors.ts";
import { allocate } from "../../core/shared_memory.ts";
import { Mesh } from "../../data/mesh/mesh.ts";
import type { Source } from "../source/source.ts";
import { checkCellOrders } from "./cell_orders.ts";
import { idsWhere, keepRows } from "./keep_rows.ts";

/** Values that a file implies and does not hold may take this many bytes, plus a multiple of its size. */
const FREE_FILL_BYTES = 1 << 26;
const FILL_RATIO = 256;

const filledBytes = new WeakMap<Source, number>();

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

/**
 * Makes the mesh, blaming the file from byte `at` on if it is not valid. Points that are not finite
 * are left out with their cells, and a warning.
 */
export function buildMesh(source: Source, at: number, parts: MeshParts): Mesh {
  checkCellOrders(source, at, parts, parts.cellFields.get("HigherOrderDegrees")?.values);
  // A reader's parts may hold more, which would be warned of as unknown options.
  const { cellTypes, offsets, connectivity, polyhedronFaces, pointFields, cellFields, fieldData } =
    parts;
  const cells = { cellTypes, offsets, connectivity, polyhedronFaces };
  const build = (positions: Float64Array): Mesh =>
    Mesh.from({ positions, ...cells, pointFields, cellFields, fieldData });
  return blamingFile(source, at, () => onFinitePoints(source, parts.positions, build));
}

/** What `build` makes, less the points that are not finite and the cells on them. */
export function onFinitePoints(
  source: Source,
  positions: Float64Array,
  build: (positions: Float64Array) => Mesh,
): Mesh {
  let first = 0;
  while (first < positions.length && Number.isFinite(positions[first])) first++;
  if (first === positions.length) return build(positions);
  const isLost = new Uint8Array(positions.length / 3);
  const mesh = build(positions.map((x, i) => {
    if (Number.isFinite(x)) return x;
    isLost[Math.floor(i / 3)] = 1;
    return 0;
  }));
  const { offsets, connectivity, pointCount, cellCount } = mesh;
  const points = idsWhere(pointCount, (point) => !isLost[point]);
  if (points.length === 0) throw new MeshframeError("no point has finite coordinates");
  const cells = idsWhere(cellCount, (cell) => {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      if (isLost[connectivity[at]]) return false;
    }
    return true;
  });
  source.warn(
    `left out ${pointCount - points.length} point(s) that are not finite, the first being point ` +
      `${Math.floor(first / 3)}, and the ${cellCount - cells.length} cell(s) on them`,
  );
  return keepRows(mesh, cells, points);
}

/** Counts bytes about to be filled with values that the file only implies, such as NaN for gaps. */
export function reserveFill(source: Source, at: number, byteCount: number, what: string): void {
  const total = (filledBytes.get(source) ?? 0) + byteCount;
  const most = FREE_FILL_BYTES + FILL_RATIO * source.size;
  if (total > most) {
    throw new LimitError(
      `${source.where(at)}: expected a file of ${source.size} bytes to imply at most ${most} ` +
        `bytes of values, found ${total} with ${what}`,
    );
  }
  filledBytes.set(source, total);
  source.reserveDecompressed(at, byteCount);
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
  // Only frozen does an empty list count as strings.
  if (Array.isArray(field.values)) Object.freeze(field.values);
  fields.set(numberedName(name, fields), field);
}

/** `name`, or if that is taken `name_2` and so on. */
export function numberedName(name: string, taken: { has(name: string): boolean }): string {
  let unique = name;
  for (let copy = 2; taken.has(unique); copy++) unique = `${name}_${copy}`;
  return unique;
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
