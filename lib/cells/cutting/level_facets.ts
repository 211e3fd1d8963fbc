import { ABOVE, BELOW, ON } from "./sides.ts";
import { TupleTable } from "./tuple_table.ts";

/** A facet as the contour has it. */
interface Facet {
  readonly ids: readonly number[];
  readonly cell: number;
}

const SHARED = 16;

/**
 * The facets of simplices that lie wholly in a level. One belongs to the contour, once, if a clip
 * would part the simplices on its two sides, or if it is on the boundary and the values leave it.
 */
export class LevelFacets {
  readonly #table = new TupleTable(3);
  readonly #key = new Int32Array(3);
  readonly #facets: Facet[] = [];
  /** Per facet: the sides of its simplices, and SHARED if there are several. */
  readonly #sides: number[] = [];

  /** `side` is that of the simplex's other corner. Unless that is ON, `ids` face downhill. */
  add(ids: readonly number[], side: number, cell: number): void {
    if (ids.length === 0) return;
    this.#key.fill(-1).set(ids);
    const facet = this.#table.intern(this.#key.sort()), before = this.#sides[facet] ?? 0;
    this.#sides[facet] = before | side | (before && SHARED);
    const isFirstToFace = side !== ON && (before & (ABOVE | BELOW)) === 0;
    if (before === 0 || isFirstToFace) this.#facets[facet] = { ids, cell };
  }

  exposed(): Facet[] {
    return this.#facets.filter((_, facet) => {
      const sides = this.#sides[facet];
      return sides & SHARED ? (sides & BELOW) !== 0 && (sides & (ON | ABOVE)) !== 0 : sides !== ON;
    });
  }
}
