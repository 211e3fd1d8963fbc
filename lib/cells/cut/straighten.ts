/** Puts small straight cells in place of curved ones, as finely as a cut needs and only where it does. */
import { Scratch } from "../../core/scratch.ts";
import { blend } from "../../geometry/point_recipe.ts";
import { dot, minus } from "../../geometry/vectors.ts";
import type { ThreadOptions } from "../../parallel/run.ts";
import type { CellArrays } from "../cell_arrays.ts";
import type { NewCells } from "../new_cells.ts";
import { neededDivisions } from "../split/needed_divisions.ts";
import { highestOrder, refineCells, selectCells, type Selection } from "../split/refine_cells.ts";
import type { Part } from "./case_tables.ts";
import { sightAll, sightingOf, type Surface } from "./surfaces.ts";

/** A cut. Its surfaces are levels of one field, parallel planes, or one sphere. */
export interface Request extends ThreadOptions {
  readonly surfaces?: readonly Surface[];
  /** Absent if the cells are only split. */
  readonly part?: Part;
  readonly subdivisions?: number;
}

/** The straight cells, unless all were straight already, and the surfaces on their points. */
export function straighten(
  arrays: CellArrays,
  { surfaces = [], part, subdivisions, threads }: Request,
): { refined?: NewCells; surfaces: readonly Surface[] } {
  const order = highestOrder(arrays), [first] = surfaces;
  if (order === 0) return { surfaces };
  const field = first && "values" in first ? first.values : undefined;
  const refined = Scratch.use((scratch) => {
    const selection: Selection | undefined = first && !("radius" in first)
      ? {
        values: sightAll(sightingOf(first, arrays.positions, scratch), threads).values,
        isWanted: reaches(surfaces, part),
      }
      : undefined;
    const cells = selectCells(arrays, selection);
    // The two sides of a clip must be divided alike, so for them all cells count.
    const load = part === "level" ? cells.length : arrays.cellTypes.length;
    const divisions = subdivisions ??
      (part ? neededDivisions(arrays, { order, load, field }) : order);
    return refineCells(arrays, divisions, cells, selection?.values);
  });
  if (!field) return { refined, surfaces };
  const values = blend(refined.points!, field, 1, { threads });
  return { refined, surfaces: surfaces.map((surface) => ({ ...surface, values })) };
}

/** Tells whether a range of heights over the first surface adds to the part. */
function reaches(surfaces: readonly Surface[], part?: Part): Selection["isWanted"] {
  const [first] = surfaces;
  const levels = surfaces.map((surface) => {
    if ("values" in surface) return surface.value;
    return "normal" in surface && "normal" in first
      ? dot(minus(surface.origin, first.origin), first.normal)
      : 0;
  });
  return (low, high) =>
    levels.some((level) =>
      (part === "above" || low <= level) && (part === "below" || level <= high)
    );
}
