/**
 * The facets of a parametric domain. Facet 2·axis is where that coordinate is 0, and facet
 * 2·axis + 1 where it is 1; the axes of a simplex share facet 1, where they add up to 1.
 */
import { CellType } from "../../cells/cell_types.ts";
import type { Domain } from "../../cells/reference/domain.ts";
import type { Element } from "../../cells/reference/element.ts";

export const FACETS = 6;

/** Writes how far inside each facet `pcoords` are; 1 for facets that the domain lacks. */
export function facetDepths(
  { dimension, simplexAxes }: Domain,
  pcoords: Float64Array,
  out: Float64Array,
): void {
  const r = pcoords[0], s = pcoords[1], t = pcoords[2];
  out[0] = r;
  out[1] = simplexAxes === 1 ? 1 - r : simplexAxes === 2 ? 1 - r - s : 1 - r - s - t;
  out[2] = s;
  out[3] = simplexAxes === 1 ? 1 - s : 1;
  out[4] = dimension === 3 ? t : 1;
  out[5] = dimension === 3 && simplexAxes < 3 ? 1 - t : 1;
}

/** A quick test of the usual case: true only if no depth is negative. */
export function isWithin({ simplexAxes }: Domain, pcoords: Float64Array): boolean {
  const r = pcoords[0], s = pcoords[1], t = pcoords[2];
  return r >= 0 && s >= 0 && t >= 0 &&
    (simplexAxes === 1 ? r <= 1 && s <= 1 && t <= 1 : r + s + t <= 1);
}

/** The facet of least depth. */
export function shallowest(depths: Float64Array): number {
  let facet = 0;
  for (let k = 1; k < FACETS; k++) if (depths[k] < depths[facet]) facet = k;
  return facet;
}

/** Moves `pcoords` square to a facet, so that their depth there grows by `change`. */
export function deepen(
  { simplexAxes }: Domain,
  pcoords: Float64Array,
  facet: number,
  change: number,
): void {
  if (facet !== 1) pcoords[facet >> 1] += facet & 1 ? -change : change;
  else for (let axis = 0; axis < simplexAxes; axis++) pcoords[axis] -= change / simplexAxes;
}

const cornerLists = new Map<Element, Int32Array[]>();

/** The corners on each facet. */
export function facetCorners({ linear }: Element): Int32Array[] {
  let lists = cornerLists.get(linear);
  if (lists) return lists;
  const depths = Array.from({ length: linear.nodeCount }, (_, node) => {
    const out = new Float64Array(FACETS);
    facetDepths(linear.domain, linear.nodes.subarray(3 * node), out);
    // A pyramid's apex is on all four sides.
    return linear.type === CellType.pyramid && node === 4 ? out.fill(0, 0, 4) : out;
  });
  lists = Array.from(
    { length: FACETS },
    (_, facet) => Int32Array.from(depths.keys()).filter((node) => depths[node][facet] === 0),
  );
  cornerLists.set(linear, lists);
  return lists;
}
