/** Asks a user's functions about the cells of a forest. */
import { checkMemory } from "../../core/memory_limit.ts";
import {
  allocateBits,
  bitAt,
  type Bits,
  bitsOfFlags,
  setBit,
} from "../../algorithms/bit_vector.ts";
import { describe } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { allocate } from "../../core/shared_memory.ts";
import type { Bounds, Vec3 } from "../../geometry/bounds.ts";
import { middle, type VisitedCell, walkCells } from "./breadth_first.ts";
import { forEachNode, type Forest } from "./forest.ts";

/** What a predicate is told about a cell. */
export interface HyperTreeCell {
  /** The id of the cell; for a cell that `refine` has just made, that of the leaf it lies in. */
  readonly cell: number;
  /** 0 for a root. */
  readonly level: number;
  /** Its box. */
  readonly bounds: Bounds;
  /** The middle of its box. */
  readonly center: Vec3;
}

/** One flag per cell, or a predicate that is asked about each leaf. */
export type MaskInput = ArrayLike<number | boolean> | ((leaf: HyperTreeCell) => boolean);

export function describeCell({ level, box }: VisitedCell, cell: number): HyperTreeCell {
  return {
    cell,
    level,
    bounds: [box[0], box[1], box[2], box[3], box[4], box[5]],
    center: [middle(box, 0), middle(box, 1), middle(box, 2)],
  };
}

/** [cell][xyz] */
export function cellCenters(forest: Forest): Float64Array {
  // Each centre is there to be given a value.
  checkMemory(32 * forest.cellCount, () => `Sampling ${forest.cellCount} cells`);
  const centers = allocate(Float64Array, 3 * forest.cellCount);
  walkCells(forest, ({ cell, box }) => {
    for (let axis = 0; axis < 3; axis++) centers[3 * cell + axis] = middle(box, axis);
  });
  return centers;
}

export function maskOfFlags(flags: ArrayLike<number | boolean>, count: number): Bits {
  if (!Array.isArray(flags) && !ArrayBuffer.isView(flags)) {
    throw new MeshframeError(`A mask must be an array of flags, found ${describe(flags)}`);
  }
  if (flags.length === count) return bitsOfFlags(flags);
  throw new InvalidMeshError(`A mask needs ${count} flags, one per cell, found ${flags.length}`);
}

/** A predicate masks leaves, and with them each coarse cell that has nothing left to show. */
export function toMask(forest: Forest, input: MaskInput): Bits {
  if (typeof input !== "function") return maskOfFlags(input, forest.cellCount);
  const mask = allocateBits(forest.cellCount);
  walkCells(forest, (place) => {
    const { cell } = place;
    if (!bitAt(forest.refined.words, cell) && input(describeCell(place, cell))) setBit(mask, cell);
  });
  forEachNode(forest, "children first", (cell, firstChild) => {
    for (let k = 0; k < forest.rootGrid.childCount; k++) if (!bitAt(mask, firstChild + k)) return;
    setBit(mask, cell);
  });
  return mask;
}
