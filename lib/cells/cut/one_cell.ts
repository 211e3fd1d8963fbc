/** Splitting and cutting a single cell, exactly as the filters do it within a mesh. */
import { checkFinite, checkNumbers } from "../../core/checks.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sequence, share } from "../../core/shared_memory.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { blend } from "../../geometry/point_recipe.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CELL_DIMENSIONS } from "../cell_types.ts";
import type { NewCells } from "../new_cells.ts";
import { describeFlaws } from "../split/flaws.ts";
import { SUBDIVISIONS } from "../split/refine_cells.ts";
import { clipSerially, contourSerially } from "./cut_serially.ts";
import type { Level } from "./level_sides.ts";
import { type Request, straighten } from "./straighten.ts";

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
export interface PieceOptions extends WarningOptions {
  /** Into how many straight pieces each edge of a curved cell is divided. Default: as in the filters. */
  subdivisions?: number;
}

/** A cell as a mesh of its own, with the weight of each of its nodes at each point. */
interface Stage {
  readonly arrays: CellArrays;
  readonly weights: Float64Array;
  readonly nodeCount: number;
  /** Its id in the mesh that it was taken from. */
  readonly cell: number;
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
  const { subdivisions, onWarning } = checkPieceOptions("triangulate", options);
  return piecesOf(
    isolate(arrays, cell),
    { subdivisions, onWarning },
    CELL_DIMENSIONS[arrays.cellTypes[cell]],
  );
}

/** Where the field with the given values at the nodes equals `value`. */
export function contourCell(
  arrays: CellArrays,
  cell: number,
  nodeValues: ArrayLike<number>,
  value: number,
  options: PieceOptions = {},
): CellPieces {
  const { subdivisions, onWarning } = checkPieceOptions("contour", options),
    stage = isolate(arrays, cell);
  const surfaces = [levelOn(stage, nodeValues, value)];
  return piecesOf(
    stage,
    { surfaces, part: "level", subdivisions, onWarning },
    Math.max(0, CELL_DIMENSIONS[arrays.cellTypes[cell]] - 1),
  );
}

/** Where that field is at least `value`, or with `invert` the rest. */
export function clipCell(
  arrays: CellArrays,
  cell: number,
  nodeValues: ArrayLike<number>,
  value: number,
  options: PieceOptions & { invert?: boolean } = {},
): CellPieces {
  const { subdivisions, invert, onWarning } = checkClipOptions("clip", options),
    stage = isolate(arrays, cell);
  const surfaces = [levelOn(stage, nodeValues, value)];
  return piecesOf(
    stage,
    { surfaces, part: invert ? "below" : "above", subdivisions, onWarning },
    CELL_DIMENSIONS[arrays.cellTypes[cell]],
  );
}

/** Numbers the cell's points from 0 in the order of their ids, which settles ties in a split. */
function isolate(arrays: CellArrays, cell: number): Stage {
  const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
  const distinct = [...new Set(ids.toSorted())], nodeCount = ids.length;
  const rename = (list: Int32Array): Int32Array => share(list.map((id) => distinct.indexOf(id)));
  const weights = allocate(Float64Array, distinct.length * nodeCount);
  distinct.forEach((id, point) => weights[point * nodeCount + ids.indexOf(id)] = 1);
  const { polyhedronFaces: faces, rationalWeights } = arrays;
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
    cellTypes: share(arrays.cellTypes.subarray(cell, cell + 1)),
    offsets: sequence(2, nodeCount),
    connectivity: rename(ids),
    degrees: arrays.degrees?.subarray(3 * cell, 3 * cell + 3),
    rationalWeights: rationalWeights && Float64Array.from(distinct, (id) => rationalWeights[id]),
    polyhedronFaces: faces && ends && {
      cellOffsets: sequence(2, ends.length - 1),
      faceOffsets: share(ends.map((end) => end - ends[0])),
      nodes: rename(faces.nodes.subarray(ends[0], ends.at(-1))),
    },
  };
  return { arrays: own, weights: share(weights), nodeCount, cell };
}

function advance({ arrays, weights, nodeCount, cell }: Stage, derived: NewCells): Stage {
  const { cellTypes, offsets, connectivity, points } = derived;
  const carry = (values: Float64Array, width: number): Float64Array =>
    points ? blend(points, values, width, ONE_THREAD) as Float64Array : values;
  const positions = carry(arrays.positions, 3);
  return {
    arrays: { positions, cellTypes, offsets, connectivity },
    weights: carry(weights, nodeCount),
    nodeCount,
    cell,
  };
}

/** A point that is several nodes has the value of the first. */
function levelOn(
  { weights, nodeCount }: Stage,
  nodeValues: ArrayLike<number>,
  value: number,
): Level {
  const known = checkNumbers("values", nodeValues, nodeCount);
  const values = allocate(Float64Array, weights.length / nodeCount);
  values.forEach((_, point) =>
    values[point] = known[weights.indexOf(1, point * nodeCount) % nodeCount]
  );
  return { value: checkFinite("value", value), values };
}

function piecesOf(own: Stage, request: Request, dimension: number): CellPieces {
  const { refined, surfaces } = straighten(own.arrays, { ...request, ...ONE_THREAD });
  const stage = refined ? advance(own, refined) : own, { part } = request;
  const { arrays: { positions, connectivity }, weights } = Scratch.use((scratch) => {
    const cells = part === "level"
      ? contourSerially(stage.arrays, surfaces[0], scratch)
      : clipSerially(stage.arrays, part && { surface: surfaces[0], part }, scratch);
    const flaws = refined?.flaws ?? cells.flaws;
    for (const message of describeFlaws(flaws, () => own.cell)) warn(request, message);
    return advance(stage, cells);
  });
  return { dimension, positions, connectivity, weights };
}
