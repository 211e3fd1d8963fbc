/** The rectilinear grid whose cells are the roots of the trees, and where their cells lie. */
import { checkInteger, checkNumbers, describe } from "../../core/checks.ts";
import { InvalidMeshError, LimitError, MeshframeError } from "../../core/errors.ts";
import { type OptionRules, rule } from "../../core/options.ts";
import { allocate } from "../../core/shared_memory.ts";
import type { Bounds } from "../../geometry/bounds.ts";
import { MAX_DEPTH, MAX_ROOTS } from "./limits.ts";

/** Where the roots of a grid are: give `coordinates`, or `bounds` with optional `roots`. */
export interface HyperTreeLayout {
  /** The ascending edges of the roots along x, y and z. A flat axis has one, or is left out. */
  coordinates?: readonly ArrayLike<number>[];
  /** xmin, xmax, then ymin, ymax and zmin, zmax if there are such axes. Equal ends make it flat. */
  bounds?: ArrayLike<number>;
  /** The number of equal roots along each axis of `bounds`. Default: 1. */
  roots?: ArrayLike<number>;
  /** Into how many parts a cell splits along each axis: 2 or 3. Default: 2. */
  branchFactor?: number;
  /** Whether tree indices run fastest along z rather than x. Default: false. */
  transposed?: boolean;
}

/** These depend on each other, so `toRootGrid` checks them. */
export const LAYOUT_RULES: OptionRules<HyperTreeLayout> = {
  coordinates: rule.checkedOnUse,
  bounds: rule.checkedOnUse,
  roots: rule.checkedOnUse,
  branchFactor: rule.checkedOnUse,
  transposed: rule.checkedOnUse,
};

/** A checked layout, as plain data for kernels. */
export interface RootGrid {
  readonly branchFactor: number;
  readonly childCount: number;
  readonly transposed: boolean;
  /** [axis][edge] */
  readonly coordinates: readonly Float64Array[];
  /** The axes that are not flat. */
  readonly axes: readonly number[];
  readonly rootCount: number;
  /** Per axis: the number of roots, 1 if it is flat. */
  readonly roots: readonly number[];
  /** Per axis: the step in tree index from root to root. */
  readonly rootStrides: readonly number[];
  /** Per axis: the parts that a cell splits into, 1 if it is flat. */
  readonly parts: readonly number[];
  /** Per axis: the step in child number from part to part. */
  readonly childStrides: readonly number[];
  /** Per level: the cells along an axis of a fully refined tree. */
  readonly cellsAcross: readonly number[];
}

export function toRootGrid(input: HyperTreeLayout): RootGrid {
  const coordinates = coordinatesOf(input ?? {}), { transposed = false } = input;
  const branchFactor = checkInteger("branchFactor", input.branchFactor ?? 2, 2, 3);
  if (typeof transposed !== "boolean") {
    throw new MeshframeError(`transposed must be true or false, found ${describe(transposed)}`);
  }
  const axes = [0, 1, 2].filter((axis) => coordinates[axis].length > 1);
  if (axes.length === 0) {
    throw new InvalidMeshError("A hypertree grid needs an axis that is not flat, found none");
  }
  const roots = coordinates.map(({ length }) => Math.max(1, length - 1)), [nx, ny, nz] = roots;
  checkRootCount(roots);
  const parts = coordinates.map(({ length }) => length > 1 ? branchFactor : 1);
  const cellsAcross = [1];
  while (cellsAcross.length <= MAX_DEPTH) cellsAcross.push(branchFactor * cellsAcross.at(-1)!);
  return {
    branchFactor,
    childCount: parts[0] * parts[1] * parts[2],
    transposed,
    coordinates,
    axes,
    rootCount: nx * ny * nz,
    roots,
    rootStrides: transposed ? [ny * nz, nz, 1] : [1, nx, nx * ny],
    parts,
    childStrides: [1, parts[0], parts[0] * parts[1]],
    cellsAcross,
  };
}

function checkRootCount(roots: readonly number[]): void {
  if (roots.reduce((product, count) => product * count, 1) <= MAX_ROOTS) return;
  throw new LimitError(`A grid has at most ${MAX_ROOTS} roots, found ${roots.join(" x ")}`);
}

function coordinatesOf({ coordinates, bounds, roots }: HyperTreeLayout): Float64Array[] {
  if (coordinates === undefined && bounds !== undefined) coordinates = evenEdges(bounds, roots);
  else if (bounds !== undefined || roots !== undefined || coordinates === undefined) {
    const found = coordinates === undefined ? "neither" : "both";
    throw new MeshframeError(`A hypertree grid needs coordinates or bounds, found ${found}`);
  }
  if (!Array.isArray(coordinates) || coordinates.length > 3) {
    throw new MeshframeError(`coordinates must be up to 3 arrays, found ${describe(coordinates)}`);
  }
  return ["x", "y", "z"].map((name, axis) => {
    const given = coordinates[axis] ?? [0];
    const edges = allocate(Float64Array, Math.max(1, given.length ?? 1));
    edges.set(checkNumbers(`The ${name} coordinates`, given, edges.length));
    const bad = edges.findIndex((x, i) => !Number.isFinite(x - edges[0]) || x <= edges[i - 1]);
    if (bad < 0) return edges;
    throw new InvalidMeshError(
      `The ${name} coordinates must be finite and ascending, found ${edges[bad]} at index ${bad}`,
    );
  });
}

function evenEdges(bounds: ArrayLike<number>, roots?: ArrayLike<number>): number[][] {
  checkNumbers("bounds", bounds, [2, 4].includes(bounds?.length) ? bounds.length : 6);
  if (roots !== undefined) checkNumbers("roots", roots, bounds.length / 2);
  const counts = Array.from({ length: bounds.length / 2 }, (_, axis) => {
    const isFlat = bounds[2 * axis] === bounds[2 * axis + 1];
    return checkInteger(`roots[${axis}]`, roots?.[axis] ?? 1, 1, isFlat ? 1 : 2 ** 24);
  });
  checkRootCount(counts);
  return counts.map((count, axis) => {
    const low = bounds[2 * axis], high = bounds[2 * axis + 1];
    if (low === high) return [low];
    return Array.from({ length: count + 1 }, (_, i) => between(low, high, i / count));
  });
}

/** Exact at both ends, so that neighbouring trees agree on their shared face. */
function between(low: number, high: number, share: number): number {
  return share === 1 ? high : low + (high - low) * share;
}

/** Which root along `axis` has the given tree index. */
export function rootAlong(rootGrid: RootGrid, treeIndex: number, axis: number): number {
  return (treeIndex / rootGrid.rootStrides[axis] | 0) % rootGrid.roots[axis];
}

/**
 * Where edge `index` of a level lies within a root. Equal fractions round alike, so cells of
 * different levels agree on a shared edge to the last bit.
 */
export function edgeAt(
  rootGrid: RootGrid,
  axis: number,
  root: number,
  level: number,
  index: number,
): number {
  const edges = rootGrid.coordinates[axis];
  if (edges.length === 1) return edges[0];
  return between(edges[root], edges[root + 1], index / rootGrid.cellsAcross[level]);
}

/** The box of the cell that is `index` cells along each axis of a level of a tree. */
export function cellBox(
  rootGrid: RootGrid,
  treeIndex: number,
  level: number,
  index: ArrayLike<number>,
): Bounds {
  return [0, 1, 2, 3, 4, 5].map((side) => {
    const axis = side >> 1, root = rootAlong(rootGrid, treeIndex, axis);
    return edgeAt(rootGrid, axis, root, level, index[axis] + (side & 1));
  }) as Bounds;
}

export function rootGridBounds({ coordinates }: RootGrid): Bounds {
  return coordinates.flatMap((edges) => [edges[0], edges[edges.length - 1]]) as Bounds;
}
