/** Remembers the Delaunay tetrahedra of a reference cell for each order of its point ids. */
import { asWholeNumbers, skewSphere } from "../../geometry/predicates.ts";
import { CellType } from "../cell_types.ts";
import type { Element } from "../reference/element.ts";
import { delaunay } from "./delaunay.ts";

type Template = readonly (readonly number[])[];

/** Enough for every order of a hexahedron's eight ids. Beyond it, the oldest template goes. */
const MOST_TEMPLATES = 40_320;
/** Cells of more nodes keep fewer templates, in proportion to the square of their size. */
const REFERENCE_NODES = 8;

const caches = new WeakMap<Element, Map<string, Template>>();

/** The parametric coordinates of a solid's nodes, with a pyramid's drawn together to its apex. */
export function referenceNodes({ nodes, linear }: Element): number[] {
  const isPyramid = linear.type === CellType.pyramid;
  return Array.from(
    nodes,
    (value, k) => isPyramid && k % 3 < 2 ? value * (1 - nodes[k - k % 3 + 2]) : value,
  );
}

/**
 * The ordered Delaunay tetrahedra of an element whose nodes are inserted in the given order, as
 * places in that order. Each is worked out once.
 */
export function templateOf(element: Element, order: readonly number[]): Template {
  const cache = caches.get(element) ?? new Map<string, Template>(), key = order.join();
  const known = cache.get(key);
  if (known) return known;
  const nodes = referenceNodes(element);
  const xyz = order.flatMap((node) => nodes.slice(3 * node, 3 * node + 3));
  let whole: number[] | undefined;
  for (let denominator = 1; !whole; denominator++) whole = asWholeNumbers(xyz, denominator);
  const template = delaunay(whole, skewSphere(whole, regularLength(element)));
  if (cache.size >= MOST_TEMPLATES * (REFERENCE_NODES / order.length) ** 2) {
    cache.delete(cache.keys().next().value!);
  }
  caches.set(element, cache.set(key, template));
  return template;
}

/**
 * The squared length under which all of a solid's edges are equally long. Any two faces of one kind
 * are then alike, so that neighbours agree on them however they are turned.
 */
function regularLength({ linear, domain }: Element): (x: number, y: number, z: number) => number {
  const slantsXy = +(domain.simplexAxes > 1);
  const slantsZ = +(domain.simplexAxes > 2 || linear.type === CellType.pyramid);
  return (x, y, z) => x * x + y * y + z * z + slantsXy * x * y + slantsZ * (x + y) * z;
}
