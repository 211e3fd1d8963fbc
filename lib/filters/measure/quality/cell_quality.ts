import { numericColumn, stringColumn, tableOf, validityOfIds } from "../../../core/columns.ts";
import type { ResultTable } from "../../../core/result_table.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { asMesh, cellIdsOf, type DataSet } from "../../../data/data_set.ts";
import { arraysOf } from "../../../data/mesh/mesh.ts";
import { checkThreadOptions, runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { findRepeatedCells } from "../../extract/repeated_cells.ts";
import { findFoldedSolids, Winding } from "./folded_solids.ts";
import { FAULTS, judgeCells, MEASURES } from "./judge_cells.ts";

/** The columns of {@linkcode cellQuality}. The first three are 1 if all edges and angles are equal. */
export interface QualityColumns {
  /** The worst corner's Jacobian of unit edges: 0 if flat, negative if inside out or folded. */
  scaled_jacobian: number;
  /** The longest edge times the surface over the volume, or times the perimeter over the area. */
  aspect_ratio: number;
  /** The longest edge over the shortest. */
  edge_ratio: number;
  /** The least angle between two edges of a face, in degrees. */
  min_angle: number;
  /** The greatest such angle. */
  max_angle: number;
}

const CHUNK_SIZE = 1 << 12;

/**
 * A table with the shape of each cell; null for ghosts, vertices, lines and strips. A curved cell is
 * measured on its corners, and its `scaled_jacobian` is lowered by as much as its bending lowers the
 * Jacobian. A hypertree grid has a row per unmasked leaf.
 *
 * @example
 * ```ts
 * import { cellQuality, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const brick = cellQuality(RegularGrid.from({ dimensions: [2, 2, 2], spacing: [4, 1, 1] })).get(0)!;
 * assertEquals([brick.scaled_jacobian, brick.edge_ratio], [1, 4]);
 * ```
 */
export function cellQuality(
  source: DataSet,
  options: ThreadOptions = {},
): ResultTable<QualityColumns> {
  const { threads } = checkThreadOptions("cellQuality", options);
  const arrays = arraysOf(asMesh(source)), count = arrays.cellTypes.length;
  const measures = MEASURES.map(() => allocate(Float64Array, count).fill(NaN));
  runParallel(judgeCells, { arrays, measures }, { count, chunkSize: CHUNK_SIZE, threads });
  const validity = validityOfIds(new Int32Array(count).map((_, cell) => -isNaN(measures[0][cell])));
  return tableOf(MEASURES.map((name, k) => [name, numericColumn(measures[k], 1, validity)]));
}

/**
 * A table of the cells that are wrong, with the first `reason` that holds:
 *
 * - `open`: the faces of a polyhedron do not close;
 * - `degenerate`: it has no length, area or volume;
 * - `inverted`: a solid is inside out (wedges and polyhedra may be wound either way, so they are
 *   inverted only if they fold back over a neighbour);
 * - `tangled`: it folds over itself, as a concave quad does;
 * - `repeated`: an earlier cell has the same points.
 *
 * @example
 * ```ts
 * import { CellType, invalidCells, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, -1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3, 0, 1, 2, 4],
 * });
 * assertEquals(invalidCells(mesh).get(0)!.toJSON(), { cell: 1, reason: "inverted" });
 * ```
 */
export function invalidCells(
  source: DataSet,
  options: ThreadOptions = {},
): ResultTable<{ cell: number; reason: string }> {
  const { threads } = checkThreadOptions("invalidCells", options);
  const arrays = arraysOf(asMesh(source)), count = arrays.cellTypes.length, ids = cellIdsOf(source);
  const faults = allocate(Uint8Array, count), repeated = findRepeatedCells(arrays, { threads });
  const windings = allocate(Uint8Array, count);
  runParallel(judgeCells, { arrays, faults, windings }, { count, chunkSize: CHUNK_SIZE, threads });
  for (let cell = 0; cell < count; cell++) if (repeated[cell]) windings[cell] = Winding.unknown;
  for (const cell of findFoldedSolids(arrays, windings)) faults[cell] = FAULTS.indexOf("inverted");
  const cells: number[] = [], reasons: string[] = [];
  faults.forEach((fault, cell) => {
    if (arrays.ghosts?.[cell] || !fault && !repeated[cell]) return;
    cells.push(ids ? ids[cell] : cell);
    reasons.push(FAULTS[fault] || "repeated");
  });
  return tableOf([["cell", numericColumn(Int32Array.from(cells))], [
    "reason",
    stringColumn(reasons),
  ]]);
}
