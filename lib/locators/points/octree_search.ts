import { Neighbors } from "./neighbors.ts";
import {
  countOf,
  firstChild,
  isSinglePlace,
  LINK,
  LOWEST_ID,
  NODE_WORDS,
  octantOf,
  type Octree,
} from "./octree.ts";

const ANY_OCTANT = -1;

/**
 * Searches an octree. Boxes and planes are measured by the same expression as points, and rounding
 * is monotonic, so no point that would be kept is passed over.
 */
export class OctreeSearch {
  readonly #tree: Octree;
  /** The nodes still to visit, and the squared distances to their boxes. */
  #stack = new Int32Array(64);
  #squares = new Float64Array(64);
  #octant = ANY_OCTANT;
  #inOctant?: Neighbors;

  constructor(tree: Octree) {
    this.#tree = tree;
  }

  /** Starts in the query's own leaf and climbs, looking across each plane that is near enough. */
  search(found: Neighbors): boolean {
    const { nodes, centres, parents } = this.#tree, { x, y, z } = found;
    found.clear();
    let node = 0;
    for (let first; (first = firstChild(nodes, node)) >= 0;) {
      node = first + octantOf(centres, first, x, y, z);
    }
    this.#scanLeaf(node, found);
    for (; node > 0; node = parents[node >> 3]) {
      const at = 3 * (node >> 3), { worst } = found;
      const dx = centres[at] - x, dy = centres[at + 1] - y, dz = centres[at + 2] - z;
      const near = +(dx * dx <= worst) | +(dy * dy <= worst) << 1 | +(dz * dz <= worst) << 2;
      if (near === 0) continue;
      let size = 0;
      // Every non-empty subset of the near planes leads to a sibling.
      for (let across = near; across > 0; across = (across - 1) & near) {
        size = this.#push(node ^ across, size, found);
      }
      if (size > 0) this.#drain(size, found);
    }
    found.finish();
    return true;
  }

  /** Finds the nearest `found.k` points in each octant around the query. */
  searchOctants(found: Neighbors): void {
    const part = this.#inOctant ??= new Neighbors();
    part.x = found.x;
    part.y = found.y;
    part.z = found.z;
    part.k = found.k;
    part.limit = found.limit;
    found.clear();
    for (this.#octant = 0; this.#octant < 8; this.#octant++) {
      part.clear();
      this.#drain(this.#push(0, 0, part), part);
      found.append(part);
    }
    this.#octant = ANY_OCTANT;
    found.sort();
  }

  #drain(size: number, found: Neighbors): void {
    const { nodes } = this.#tree;
    while (size > 0) {
      const node = this.#stack[--size], square = this.#squares[size];
      if (square > found.worst) continue;
      if (square === found.worst && nodes[NODE_WORDS * node + LOWEST_ID] > found.worstId) continue;
      const first = firstChild(nodes, node);
      if (first < 0) {
        this.#scanLeaf(node, found);
        continue;
      }
      if (size + 8 > this.#stack.length) this.#grow();
      // The child on the query's side comes off the stack first, the opposite one last.
      const own = first + octantOf(this.#tree.centres, first, found.x, found.y, found.z);
      const base = size;
      for (let across = 7; across >= 0; across--) size = this.#push(own ^ across, size, found);
      this.#raiseNearest(base, size - 1);
    }
  }

  /** Puts a node on the stack of `size` nodes unless it is empty or too far; returns the size. */
  #push(node: number, size: number, found: Neighbors): number {
    const { nodes, boxes } = this.#tree, { x, y, z } = found, at = 6 * node;
    if (countOf(nodes, node) === 0) return size;
    if (this.#octant !== ANY_OCTANT && !this.#intersectsOctant(at, found)) return size;
    const dx = gap(boxes[at] - x, x - boxes[at + 1]);
    const dy = gap(boxes[at + 2] - y, y - boxes[at + 3]);
    const dz = gap(boxes[at + 4] - z, z - boxes[at + 5]);
    const square = dx * dx + dy * dy + dz * dz;
    this.#stack[size] = node;
    this.#squares[size] = square;
    return size + +(square <= found.worst);
  }

  #raiseNearest(base: number, top: number): void {
    if (top <= base) return;
    const stack = this.#stack, squares = this.#squares;
    let best = top;
    for (let at = base; at < top; at++) best += (at - best) * +(squares[at] < squares[best]);
    const node = stack[best], square = squares[best];
    stack[best] = stack[top];
    squares[best] = squares[top];
    stack[top] = node;
    squares[top] = square;
  }

  #intersectsOctant(at: number, { x, y, z }: Neighbors): boolean {
    const { boxes } = this.#tree, octant = this.#octant;
    return (octant & 1 ? boxes[at + 1] > x : boxes[at] <= x) &&
      (octant & 2 ? boxes[at + 3] > y : boxes[at + 2] <= y) &&
      (octant & 4 ? boxes[at + 5] > z : boxes[at + 4] <= z);
  }

  #scanLeaf(leaf: number, found: Neighbors): void {
    const { nodes, boxes, xyz, ids, leafSize } = this.#tree;
    const start = nodes[NODE_WORDS * leaf + LINK];
    let count = countOf(nodes, leaf);
    // Of equal points, only those with the lowest ids can be kept.
    if (count > leafSize && isSinglePlace(boxes, leaf)) {
      const dx = xyz[3 * start] - found.x, dy = xyz[3 * start + 1] - found.y;
      const dz = xyz[3 * start + 2] - found.z;
      count = dx * dx + dy * dy + dz * dz > found.worst ? 0 : Math.min(count, found.k);
    }
    if (this.#octant === ANY_OCTANT) return found.scan(xyz, ids, start, start + count);
    for (let slot = start; slot < start + count; slot++) {
      const octant = +(xyz[3 * slot] > found.x) | +(xyz[3 * slot + 1] > found.y) << 1 |
        +(xyz[3 * slot + 2] > found.z) << 2;
      if (octant === this.#octant) found.scan(xyz, ids, slot, slot + 1);
    }
  }

  #grow(): void {
    const stack = this.#stack, squares = this.#squares;
    (this.#stack = new Int32Array(2 * stack.length)).set(stack);
    (this.#squares = new Float64Array(2 * stack.length)).set(squares);
  }
}

/** The one of two numbers that is positive, or 0, without a branch. */
function gap(below: number, above: number): number {
  return below * +(below > 0) + above * +(above > 0);
}
