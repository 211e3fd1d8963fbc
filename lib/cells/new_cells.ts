/** The cells that splitting or cutting makes. */
import { LimitError } from "../core/errors.ts";
import { checkMemory } from "../core/memory_limit.ts";
import { allocate } from "../core/shared_memory.ts";
import type { PointRecipe } from "../geometry/point_recipe.ts";
import { CellType } from "./cell_types.ts";

/** The cells of a result, with the input's cell that each came from. */
export interface NewCells {
  readonly cellTypes: Uint8Array;
  readonly offsets: Int32Array;
  readonly connectivity: Int32Array;
  readonly sources: Int32Array;
  /** How to make their points, if those are not the input's. It may live in scratch memory. */
  readonly points?: PointRecipe;
  /** For each cell of the input that could not be split soundly: its id, and its `Flaw`. */
  readonly flaws?: readonly number[];
}

/** By the number of corners. */
export const SIMPLEX_TYPES: Uint8Array = Uint8Array.of(
  CellType.empty,
  CellType.vertex,
  CellType.line,
  CellType.triangle,
  CellType.tetra,
);

/** The type of a piece that is no solid, by the number of its corners. */
export function flatTypeOf(corners: number): number {
  if (corners < 4) return SIMPLEX_TYPES[corners];
  return corners === 4 ? CellType.quad : CellType.polygon;
}

const MOST_CORNERS = 2 ** 31 - 1;

/** Throws unless 32-bit offsets can address this many corners. */
export function checkCornerCount(corners: number): void {
  if (corners <= MOST_CORNERS) return;
  throw new LimitError(`A mesh holds at most ${MOST_CORNERS} corners; the result needs ${corners}`);
}

export function allocateCells(count: number, corners: number): NewCells {
  checkCornerCount(corners);
  checkMemory(9 * count + 4 * corners, () => `A result of ${count} cells`);
  return {
    cellTypes: allocate(Uint8Array, count),
    offsets: allocate(Int32Array, count + 1),
    connectivity: allocate(Int32Array, corners),
    sources: allocate(Int32Array, count),
  };
}
