/** Splitting and cutting a single cell, exactly as the filters do it within a mesh. */
import { checkFinite, checkNumbers } from "../../core/checks.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sequence, share } from "../../core/shared_memory.ts";
import { blend } from "../../geometry/point_recipe.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CELL_DIMENSIONS } from "../cell_types.ts";
import type { NewCells } from "../new_cells.ts";
import { highestOrder, refineCells, SUBDIVISIONS } from "../split/refine_cells.ts";
import type { Part } from "./case_tables.ts";
import { cutSerially } from "./cut_serially.ts";
import type { Level } from "./level_sides.ts";

/** Simplices of one dimension that were cut from a cell. Tetrahedra are positive. */
export interface CellPieces {
  /** 0 for vertices, 1 for lines, 2 for triangles and 3 for tetrahedra. */
  dimension: number;
  /** [point][xyz] */
  positions: Float64Array;
  /** Rows of `positions`: [simplex][corner]. */
  connectivity: Int32Array;
  /** [point][node of the cell]: with these, any values at the nodes can be interpolated. */
  weights: Float64Array;
}

/** How finely to follow a curved cell. */
export interface PieceOptions {
  /** Into how many straight pieces each edge of a curved cell is divided. Default: its order. */
  subdivisions?: number;
}

/** A cell as a mesh of its own, with the weight of each of its nodes at each point. */
interface Stage {
  readonly arrays: CellArrays;
  readonly weights: Float64Array;
  readonly nodeCount: number;
}

const checkPieceOptions = defineOptions<PieceOptions>({ subdivisions: SUBDIVISIONS });
const checkClipOptions = defineOptions<PieceOptions & { invert?: boolean }>({
  subdivisions: SUBDIVISIONS,
  invert: rule.checkedOnUse,
});

const ONE_THREAD = { threads: 1 };

/** The cell as simplices. */
export function triangulateCell(
  arrays: CellArrays,
  cell: number,
  options: PieceOptions = {},
): CellPieces {
  const stage = straightStage(arrays, cell, checkPieceOptions("triangulate", options));
  return piecesOf(stage, undefined, CELL_DIMENSIONS[arrays.cellTypes[cell]]);
}

/** Where the field with the given values at the nodes equals `value`. */
export function contourCell(
  arrays: CellArrays,
  cell: number,
  nodeValues: ArrayLike<number>,
  value: number,
  options: PieceOptions = {},
): CellPieces {
  const stage = straightStage(arrays, cell, checkPieceOptions("contour", options));
  const level = levelOn(stage, nodeValues, value, "level");
  return piecesOf(stage, level, Math.max(0, CELL_DIMENSIONS[arrays.cellTypes[cell]] - 1));
}

/** Where that field is at least `value`, or with `invert` the rest. */
export function clipCell(
  arrays: CellArrays,
  cell: number,
  nodeValues: ArrayLike<number>,
  value: number,
  options: PieceOptions & { invert?: boolean } = {},
): CellPieces {
  const stage = straightStage(arrays, cell, checkClipOptions("clip", options));
  const level = levelOn(stage, nodeValues, value, options.invert ? "below" : "above");
  return piecesOf(stage, level, CELL_DIMENSIONS[arrays.cellTypes[cell]]);
}

function levelOn(
  stage: Stage,
  nodeValues: ArrayLike<number>,
  value: number,
  part: Part,
): Level & { part: Part } {
  return { value: checkFinite("value", value), values: valuesAt(stage, nodeValues), part };
}

function straightStage(arrays: CellArrays, cell: number, options: PieceOptions): Stage {
  const stage = isolate(arrays, cell), order = highestOrder(stage.arrays);
  const divisions = options.subdivisions ?? order;
  return order === 0 ? stage : advance(stage, refineCells(stage.arrays, divisions));
}

/** Numbers the cell's points from 0 in the order of their ids, which decides the split. */
function isolate(arrays: CellArrays, cell: number): Stage {
  const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
  const distinct = [...new Set(ids.toSorted())], nodeCount = ids.length;
  const rename = (list: Int32Array): Int32Array => share(list.map((id) => distinct.indexOf(id)));
  const weights = allocate(Float64Array, distinct.length * nodeCount);
  distinct.forEach((id, point) => weights[point * nodeCount + ids.indexOf(id)] = 1);
  const faces = arrays.polyhedronFaces;
  const ends = faces?.faceOffsets.subarray(
    faces.cellOffsets[cell],
    faces.cellOffsets[cell + 1] + 1,
  );
  const own: CellArrays = {
    positions: share(
      Float64Array.from(
        distinct.flatMap((id) => [...arrays.positions.subarray(3 * id, 3 * id + 3)]),
      ),
    ),
    cellTypes: arrays.cellTypes.subarray(cell, cell + 1),
    offsets: sequence(2, nodeCount),
    connectivity: rename(ids),
    degrees: arrays.degrees?.subarray(3 * cell, 3 * cell + 3),
    polyhedronFaces: faces && ends && {
      cellOffsets: sequence(2, ends.length - 1),
      faceOffsets: share(ends.map((end) => end - ends[0])),
      nodes: rename(faces.nodes.subarray(ends[0], ends.at(-1))),
    },
  };
  return { arrays: own, weights: share(weights), nodeCount };
}

function advance({ arrays, weights, nodeCount }: Stage, derived: NewCells): Stage {
  const { cellTypes, offsets, connectivity, points } = derived;
  const carry = (values: Float64Array, width: number): Float64Array =>
    points ? blend(points, values, width, ONE_THREAD) as Float64Array : values;
  const positions = carry(arrays.positions, 3);
  return {
    arrays: { positions, cellTypes, offsets, connectivity },
    weights: carry(weights, nodeCount),
    nodeCount,
  };
}

function valuesAt(
  { arrays, weights, nodeCount }: Stage,
  nodeValues: ArrayLike<number>,
): Float64Array {
  const known = Array.from(checkNumbers("values", nodeValues, nodeCount));
  return share(Float64Array.from({ length: arrays.positions.length / 3 }, (_, point) => {
    // Differences from the heaviest node keep both its own value and a constant exact.
    const row = weights.subarray(point * nodeCount, (point + 1) * nodeCount);
    const base = known[row.indexOf(Math.max(...row))];
    return base + known.reduce((sum, value, node) => sum + (value - base) * row[node], 0);
  }));
}

function piecesOf(
  stage: Stage,
  level: Level & { part: Part } | undefined,
  dimension: number,
): CellPieces {
  const { arrays: { positions, connectivity }, weights } = Scratch.use((scratch) =>
    advance(stage, cutSerially(stage.arrays, level, scratch))
  );
  return { dimension, positions, connectivity, weights };
}
