import { TupleTable } from "../../algorithms/tuple_table.ts";
import { FACET } from "./cut_patterns.ts";
import { ABOVE, BELOW, ON } from "./level_sides.ts";

/** Beside the sides of a facet's simplices: there are several of them. */
const SHARED = 16;

/**
 * Of the facets that lie wholly in a level, as a `CellCutter` lists them, those that belong to the
 * contour, once each: where a clip would part the simplices on the two sides, and on the boundary
 * where the values leave the level.
 */
export function exposedFacets(lists: readonly Int32Array[]): { ids: number[]; cell: number }[] {
  const table = new TupleTable(3), key = new Int32Array(3);
  const sides: number[] = [], entries: Int32Array[] = [];
  for (const list of lists) {
    for (let at = 0; at < list.length; at += FACET) {
      for (let k = 0; k < 3; k++) key[k] = list[at + k];
      const facet = table.intern(key.sort()), before = sides[facet] ?? 0, side = list[at + 3];
      sides[facet] = before | side | (before && SHARED);
      // Only a simplex that leaves the level knows which way the facet faces.
      if ((before & (ABOVE | BELOW)) === 0) entries[facet] = list.subarray(at, at + FACET);
    }
  }
  const isExposed = (seen: number): boolean =>
    seen & SHARED ? (seen & BELOW) !== 0 && (seen & (ON | ABOVE)) !== 0 : seen !== ON;
  return entries.filter((_, facet) => isExposed(sides[facet]))
    .map(([a, b, c, , cell]) => ({ ids: [a, b, c].filter((id) => id >= 0), cell }));
}
