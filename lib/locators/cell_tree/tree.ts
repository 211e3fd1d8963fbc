/**
 * A bounding interval hierarchy (Garth and Joy, 2010) in flat arrays. An inner node splits its
 * cells along one axis and keeps two planes: no cell on the left reaches past `leftMax`, and none
 * on the right begins before `rightMin`. Each cell is in exactly one leaf.
 *
 *     |-------- left --------|
 *                      |-------- right --------|
 *                  rightMin  leftMax
 *
 * Inner nodes are numbered children first, so those of a subtree form one range.
 * A reference to a node is its number if it is inner, and ~number if it is a leaf. Planes and boxes
 * are single precision, rounded outward, in the frame (x - origin) * scale.
 */
export interface CellTree {
  readonly root: number;
  /** The number of levels below the root. */
  readonly depth: number;
  /** [inner node][left reference * 4 + axis, right reference] */
  readonly children: Int32Array;
  /** [inner node][leftMax, rightMin] */
  readonly planes: Float32Array;
  /** Leaf `i` has the entries `leafStarts[i]` up to `leafStarts[i + 1]` of `cells`. */
  readonly leafStarts: Int32Array;
  /** [leaf][xmin, xmax, ymin, ymax, zmin, zmax]; they spare a visit to the leaf's cells. */
  readonly leafBoxes: Float32Array;
  readonly cells: Int32Array;
  /** [origin x, y, z, scale] */
  readonly frame: Float64Array;
  /** The box of all cells, in world coordinates. */
  readonly bounds: readonly number[];
}

export function axisOf(children: Int32Array, node: number): number {
  return children[2 * node] & 3;
}

export function leftOf(children: Int32Array, node: number): number {
  return children[2 * node] >> 2;
}

export function rightOf(children: Int32Array, node: number): number {
  return children[2 * node + 1];
}

export function toFrame(frame: Float64Array, axis: number, value: number): number {
  return (value - frame[axis]) * frame[3];
}

export function toWorld(frame: Float64Array, axis: number, value: number): number {
  return value / frame[3] + frame[axis];
}

export function byteLengthOf(tree: CellTree): number {
  const { children, planes, leafStarts, leafBoxes, cells, frame } = tree;
  return [children, planes, leafStarts, leafBoxes, cells, frame]
    .reduce((bytes, array) => bytes + array.byteLength, 0);
}
