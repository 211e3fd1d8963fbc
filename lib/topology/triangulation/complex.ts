import type { Lists, Tuples } from "../../algorithms/lists.ts";

/** The kinds of simplex. Up to `TRIANGLE` a kind is a dimension; cells have the highest there is. */
export const VERTEX = 0, EDGE = 1, TRIANGLE = 2, CELL = 3;
export const KIND_NAMES = ["vertex", "edge", "triangle", "cell"] as const;

/** Lists that are worked out when asked for. */
export interface ComputedLists {
  readonly count: number;
  /** How many entries all lists have together. */
  readonly entries: number;
  /** Writes one list to `out`, which has room for `LONGEST_COMPUTED`, and returns its length. */
  write(id: number, out: Int32Array): number;
}

/** A vertex inside a volume grid lies on 36 triangles. */
export const LONGEST_COMPUTED = 36;

export type AnyLists = Lists | Tuples | ComputedLists;

/** What stored and implicit triangulations have in common. */
export interface Complex {
  readonly dimension: number;
  count(kind: number): number;
  /** The simplices of kind `to` that are faces of each of kind `from`, or that it is a face of. */
  incidence(from: number, to: number): AnyLists;
  /** What lies opposite each simplex in the cells of its star. */
  link(kind: number): AnyLists;
  vertexNeighbors(): AnyLists;
  cellNeighbors(): AnyLists;
  /** Tells whether a simplex is a facet of only one cell, or a face of such a facet. */
  boundary(kind: number): (id: number) => boolean;
  boundaryFacetCount(): number;
  /** The bytes of everything that is built, by name. */
  footprint(): Map<string, number>;
  clear(): void;
}

/** The public name of `incidence(from, to)`. */
export function incidenceName(from: number, to: number): string {
  return KIND_NAMES[from] + ["Vertices", "Edges", "Triangles", "Stars"][to];
}
