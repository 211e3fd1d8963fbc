/** Decides what is inside a surface, from the crossings of a ray and the winding number. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { perGeometry } from "../../../data/geometry_cache.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { runParallel } from "../../../parallel/run.ts";
import { isClosed } from "../distance/closed_surface.ts";
import { EVEN, NONE, ODD, ON_SURFACE } from "../rays/ray_caster.ts";
import { type DipoleTree, windsOver } from "./dipole_tree.ts";
import { facetsOf } from "./facets.ts";
import { orientShells } from "./orient_shells.ts";
import { isSealed, patchesOf } from "./patches.ts";

interface Enclosure {
  readonly tree: DipoleTree;
  /** Whether the surface is closed once its doubled faces are taken out. */
  readonly isSealed: boolean;
  /** The least winding number of a point inside, of those that a ray leaves in doubt. */
  readonly threshold: number;
}

interface WindingArgs extends Enclosure {
  readonly xyz: Float64Array;
  readonly sides: Float64Array;
  readonly isClosed: boolean;
}

const CHUNK_SIZE = 1 << 10;

export const enclosureOf = perGeometry((arrays: CellArrays, threads?: number): Enclosure => {
  const patches = patchesOf(facetsOf(arrays)), tree = orientShells(patches, threads);
  const sealed = isSealed(patches);
  // After an even number of crossings the winding number is even, and far from this threshold even
  // where facets stand in for curved cells. Without a consistent winding, parity is all there is.
  const evenThreshold = sealed ? 1.5 : Infinity;
  const isByParity = isClosed(arrays) && !(patches.hadCopies && sealed);
  return { tree, isSealed: sealed, threshold: isByParity ? evenThreshold : 0.5 };
});

/**
 * Turns what a ray from each point has crossed into 1 for inside and 0 for outside. On a closed
 * surface, no crossing or an odd number settles it exactly, and no dipoles are needed.
 */
export function decideSides(
  arrays: CellArrays,
  xyz: Float64Array,
  sides: Float64Array,
  threads?: number,
): void {
  const closed = isClosed(arrays);
  if (closed && !sides.includes(EVEN)) {
    for (let i = 0; i < sides.length; i++) sides[i] = +(sides[i] > NONE);
    return;
  }
  const args = { ...enclosureOf(arrays, threads), xyz, sides, isClosed: closed };
  if (sides.length === 1) sides[0] = sideOf(args, sides[0], xyz);
  else runParallel(windPoints, args, { count: sides.length, chunkSize: CHUNK_SIZE, threads });
}

function sideOf(args: WindingArgs, crossed: number, point: Float64Array): number {
  if (crossed === ON_SURFACE || (args.isClosed && crossed === ODD)) return 1;
  if (Number.isNaN(crossed) || (args.isClosed && crossed === NONE)) return 0;
  return +windsOver(args.tree, point, args.threshold);
}

export const windPoints = defineKernel(import.meta.url, "windPoints", (args: WindingArgs) => {
  const { xyz, sides } = args, point = new Float64Array(3);
  return (begin, end) => {
    for (let i = begin; i < end; i++) {
      for (let k = 0; k < 3; k++) point[k] = xyz[3 * i + k];
      sides[i] = sideOf(args, sides[i], point);
    }
  };
});
