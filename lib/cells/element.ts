import type { Domain } from "./domain.ts";

/** Writes values for the parametric point (r, s, t) to `out`. */
export type Evaluator = (r: number, s: number, t: number, out: Float64Array) => void;

/** A cell type as data. Whatever works on cells is written once, over this. */
export interface Element {
  /** The VTK code. */
  readonly type: number;
  readonly domain: Domain;
  readonly nodeCount: number;
  /** The parametric coordinates of the nodes: [node][rst]. */
  readonly nodes: Float64Array;
  /** Whether the map to world coordinates is affine wherever the nodes are. */
  readonly isAffine: boolean;
  /** The nodes of each edge, its two ends first. */
  readonly edges: readonly (readonly number[])[];
  /** The nodes of each face of a solid, corners first, anticlockwise seen from outside. */
  readonly faces: readonly (readonly number[])[];
  /** out[node] */
  readonly shapeFunctions: Evaluator;
  /** out[axis][node], for as many axes as the domain has. */
  readonly shapeDerivatives: Evaluator;
}
