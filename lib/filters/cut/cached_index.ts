/** An index pays once a mesh is cut again and again, so the third cut by one field, or by planes, builds it. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import type { Surface } from "../../cells/cut/surfaces.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { perGeometry } from "../../data/geometry_cache.ts";
import { buildCellIndex, type CellIndex } from "./passes/cell_index.ts";

const CUTS_BEFORE_INDEX = 2;
/** A smaller mesh is scanned in no time. */
const FEWEST_CELLS = 1 << 12;

const entriesOf = perGeometry((_: CellArrays) =>
  new WeakMap<NumberArray, { cuts: number; index?: CellIndex }>()
);

/** Counts a cut, and gives the index for it if one is due. */
export function cachedIndex(
  arrays: CellArrays,
  surface: Surface,
  threads?: number,
): CellIndex | undefined {
  if (arrays.cellTypes.length < FEWEST_CELLS || "radius" in surface) return undefined;
  const [values, width] = "values" in surface ? [surface.values, 1] : [arrays.positions, 3];
  const entries = entriesOf(arrays), entry = entries.get(values) ?? { cuts: 0 };
  entries.set(values, entry);
  if (entry.cuts++ === CUTS_BEFORE_INDEX) {
    entry.index = buildCellIndex(arrays, values, width, threads);
  }
  return entry.index;
}
