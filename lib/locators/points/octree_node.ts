import { checkNumbers } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Bounds, Vec3 } from "../../geometry/bounds.ts";
import type { OctreeIndex } from "./indexes.ts";
import {
  cellOf,
  countOf,
  firstChild,
  forEachAtLevel,
  isAtMaxDepth,
  levelOf,
  LINK,
  NODE_WORDS,
  octantOf,
  type Octree,
} from "./octree.ts";

/** The option that chooses between the two boxes of an {@linkcode OctreeNode}. */
export interface NodeBoxOptions extends WarningOptions {
  /** Whether to use the box of the node's points in place of its cell. Default: false. */
  data?: boolean;
}

const checkOptions = defineOptions<NodeBoxOptions>({ data: rule.checkedOnUse }, {
  isSingleQuery: true,
});

const FACES = [0, 1, 2, 3, 4, 5];
let construct: (index: OctreeIndex, node: number) => OctreeNode;

/** A view of one node of an {@linkcode OctreeLocator}. It follows later insertions. */
export class OctreeNode {
  readonly #index: OctreeIndex;
  readonly #node: number;
  readonly #generation: number;

  static {
    construct = (index, node) => new OctreeNode(index, node);
  }

  private constructor(index: OctreeIndex, node: number) {
    this.#index = index;
    this.#node = node;
    this.#generation = index.generation;
  }

  /** The node's cell, which is half-open: it holds the points with min < coordinate ≤ max. */
  get bounds(): Bounds {
    return cellOf(this.#tree, this.#node);
  }

  /** The closed box of the points in or under the node, or null if there are none. */
  get dataBounds(): Bounds | null {
    const { boxes } = this.#tree, at = 6 * this.#node;
    return this.pointCount === 0 ? null : [...boxes.subarray(at, at + 6)] as Bounds;
  }

  /** The number of levels between the root and this node. */
  get level(): number {
    return levelOf(this.#tree, this.#node);
  }

  /** Whether the node has no children. */
  get isLeaf(): boolean {
    return firstChild(this.#tree.nodes, this.#node) < 0;
  }

  /** The node above, or null for the root. */
  get parent(): OctreeNode | null {
    return this.#node === 0 ? null : construct(this.#index, this.#tree.parents[this.#node >> 3]);
  }

  /** None for a leaf, else eight: the high side of x adds 1 to the index, of y 2, and of z 4. */
  get children(): OctreeNode[] {
    const first = firstChild(this.#tree.nodes, this.#node);
    return Array.from({ length: first < 0 ? 0 : 8 }, (_, i) => construct(this.#index, first + i));
  }

  /** The number of points in or under the node. */
  get pointCount(): number {
    return countOf(this.#tree.nodes, this.#node);
  }

  /** The ids of the points in or under the node, in ascending order. */
  pointIds(): Int32Array {
    const tree = this.#tree, { nodes } = tree, ids = new Int32Array(this.pointCount);
    let filled = 0;
    forEachAtLevel(tree, this.#node, Infinity, (leaf) => {
      const start = nodes[NODE_WORDS * leaf + LINK], count = countOf(nodes, leaf);
      ids.set(tree.ids.subarray(start, start + count), filled);
      filled += count;
    });
    return ids.sort();
  }

  /** Divides a leaf into eight, however few points it has, and returns its `children`. */
  split(): OctreeNode[] {
    const tree = this.#tree;
    if (!this.isLeaf) throw new MeshframeError("Only a leaf can be split; this node has children");
    if (isAtMaxDepth(tree, this.#node)) {
      throw new MeshframeError(`A leaf at maxDepth, ${tree.maxDepth}, cannot be split`);
    }
    if (tree.cell[0] > tree.cell[1]) {
      throw new MeshframeError("An octree needs points or the option bounds before it is split");
    }
    this.#index.divide(this.#node);
    return this.children;
  }

  /** The index of the child on a point's side of the centre; null for a leaf or for NaN. */
  childIndex(point: ArrayLike<number>): number | null {
    const [x, y, z] = toVec3(point), { nodes, centres } = this.#tree;
    const first = firstChild(nodes, this.#node);
    return first < 0 || [x, y, z].some(Number.isNaN) ? null : octantOf(centres, first, x, y, z);
  }

  /** Whether a point is in the half-open cell, or in the closed box of the data. */
  contains(point: ArrayLike<number>, options: NodeBoxOptions = {}): boolean {
    const { data = false } = checkOptions("contains", options);
    const box = data ? this.dataBounds : this.bounds;
    return toVec3(point).every((value, axis) =>
      box !== null && value <= box[2 * axis + 1] &&
      (data ? value >= box[2 * axis] : value > box[2 * axis])
    );
  }

  /** The nearest point on the six faces, from inside or outside; null without a box or for NaN. */
  closestBoundaryPoint(point: ArrayLike<number>, options: NodeBoxOptions = {}): Vec3 | null {
    const { data } = checkOptions("closestBoundaryPoint", options);
    return closestOnFaces(toVec3(point), data ? this.dataBounds : this.bounds, FACES);
  }

  /** The distance from a point to `closestBoundaryPoint`, or null. */
  distanceToBoundary(point: ArrayLike<number>, options: NodeBoxOptions = {}): number | null {
    const { data } = checkOptions("distanceToBoundary", options);
    const closest = this.closestBoundaryPoint(point, { data });
    return closest && distanceBetween(point, closest);
  }

  /**
   * The distance from a point to the nearest face that has another node behind it. Null for the
   * root, which has no such face, and for NaN.
   */
  distanceToInnerBoundary(point: ArrayLike<number>): number | null {
    const { bounds } = this, inner = FACES.filter((face) => bounds[face] !== this.#tree.cell[face]);
    const closest = closestOnFaces(toVec3(point), bounds, inner);
    return closest && distanceBetween(point, closest);
  }

  /** What the console shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    const kind = this.isLeaf ? "leaf" : "branch";
    return `OctreeNode: ${kind} at level ${this.level}, ${this.pointCount} points in [${this.bounds}]`;
  }

  get #tree(): Octree {
    const tree = this.#index.current();
    if (this.#node === 0 || this.#generation === this.#index.generation) return tree;
    throw new MeshframeError(
      "This node is gone: its octree was built anew after an interrupt or to keep its maxDepth; start again from the root",
    );
  }
}

export function rootOf(index: OctreeIndex): OctreeNode {
  return construct(index, 0);
}

function toVec3(point: ArrayLike<number>): Vec3 {
  return Array.from(checkNumbers("point", point, 3)) as Vec3;
}

function distanceBetween(a: ArrayLike<number>, b: Vec3): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

function closestOnFaces(point: Vec3, box: Bounds | null, faces: number[]): Vec3 | null {
  if (box === null) return null;
  const clamped = point.map((v, axis) => Math.max(box[2 * axis], Math.min(box[2 * axis + 1], v)));
  let closest: Vec3 | null = null, least = Infinity;
  for (const face of faces) {
    const onFace = clamped.with(face >> 1, box[face]) as Vec3;
    const distance = distanceBetween(point, onFace);
    if (distance < least) {
      closest = onFace;
      least = distance;
    }
  }
  return closest;
}
