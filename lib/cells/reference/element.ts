/** A cell type as data: its nodes, edges, faces and shape functions. */
import type { Degrees, Evaluator, PolynomialSpace } from "../basis/polynomial_space.ts";
import type { Domain } from "./domain.ts";

export type { Degrees, Evaluator };

/** The nodes of an element and the functions that interpolate between them. */
export interface Interpolation {
  /** The parametric coordinates of the nodes: [node][rst]. */
  readonly nodes: Float64Array;
  /** The order of the lattice on which the nodes of the edges lie. */
  readonly degrees: Degrees;
  /** A complete space that holds the shape functions. */
  readonly space: PolynomialSpace;
  /** Turns values at the nodes, [node][xyz], into values at the points of `space`. */
  readonly toSpace: (atNodes: Float64Array, out: Float64Array) => void;
  /** out[node] */
  readonly shapeFunctions: Evaluator;
  /** out[axis][node], for as many axes as the domain has. */
  readonly shapeDerivatives: Evaluator;
}

/** A cell type as data. Whatever works on cells is written once, over this. */
export interface Element extends Interpolation {
  /** The VTK code. */
  readonly type: number;
  readonly domain: Domain;
  readonly nodeCount: number;
  /** The corners are the first nodes. */
  readonly cornerCount: number;
  /** The linear element on the corners, whose edges and faces come in the same order. */
  readonly linear: Element;
  /** Whether the map to world coordinates is affine wherever the nodes are. */
  readonly isAffine: boolean;
  /** Whether the type is one of higher order. */
  readonly isCurved: boolean;
  /** About how much the shape functions magnify rounding errors; 1 up to order 2. */
  readonly noiseGain: number;
  /** The nodes of each edge, its two ends first. */
  readonly edges: readonly (readonly number[])[];
  /** The nodes of each face of a solid, corners first, anticlockwise seen from outside. */
  readonly faces: readonly (readonly number[])[];
  /** What each edge and face is, with its nodes in the order above. */
  readonly edgeElements: readonly Element[];
  readonly faceElements: readonly Element[];
  /** Their VTK codes. */
  readonly edgeTypes: readonly number[];
  readonly faceTypes: readonly number[];
}

/** Everything about an element that does not follow from the rest. */
export type ElementParts =
  & Pick<Element, "type" | "domain" | "edges" | "faces" | "edgeElements" | "faceElements">
  & { readonly linear?: Element };

/** Keeps the allowance for rounding well below the default tolerance. */
const GREATEST_GAIN = 1e4;

/** Follows the Lebesgue constant of evenly spaced nodes. */
function gainOf(order: number): number {
  return order < 3 ? 1 : 2 ** order / (2 * order);
}

/** Makes every element, so that all have one layout and the code that reads them stays fast. */
export function defineElement(parts: ElementParts, interpolation: Interpolation): Element {
  const { type, domain, edges, faces, edgeElements, faceElements, linear } = parts;
  const { nodes, degrees, space, toSpace, shapeFunctions, shapeDerivatives } = interpolation;
  const nodeCount = nodes.length / 3, cornerCount = linear?.nodeCount ?? nodeCount;
  const element = {
    type,
    domain,
    nodeCount,
    cornerCount,
    linear: linear as Element,
    isAffine: nodeCount === cornerCount && domain.simplexAxes === domain.dimension,
    isCurved: linear !== undefined,
    noiseGain: Math.min(GREATEST_GAIN, space.degrees.reduce((all, p) => all * gainOf(p), 1)),
    nodes,
    degrees,
    space,
    toSpace,
    shapeFunctions,
    shapeDerivatives,
    edges,
    faces,
    edgeElements,
    faceElements,
    edgeTypes: edgeElements.map((edge) => edge.type),
    faceTypes: faceElements.map((face) => face.type),
  };
  element.linear ??= element;
  return element;
}
