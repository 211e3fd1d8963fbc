/**
 * A discrete gradient matches most simplices with a face or a coface in the same lower star. Those
 * left over are critical, and span a far smaller complex with the same persistence diagram.
 */

/** The entries per critical simplex: its highest vertex, then two that its gradient can read. */
export const RECORD = 3;

export interface Gradient {
  /**
   * The critical simplices of each dimension, by ascending id of their highest vertex:
   * `[top, _, _]`, `[top, a, _]`, `[top, a, b]` and `[top, cell, _]`, with neighbours a and b.
   */
  readonly critical: Int32Array[];
  /** Bounds on the ids of edges and of tetrahedra. Not every id is in use. */
  readonly edgeIds: number;
  readonly cellIds: number;
  neighbor(top: number, a: number): number;
  edge(top: number, a: number): number;
  /** The other end of the edge matched with a vertex that is not critical. */
  descend(vertex: number): number;
  pushEdgesOfTriangle(top: number, a: number, b: number, out: number[]): void;
  pushCellsOfTriangle(top: number, a: number, b: number, out: number[]): void;
  /** The other two edges of the triangle matched with an edge, if there is one. */
  pushNextEdges(edge: number, out: number[]): void;
  /** The other tetrahedra on the triangle matched with one that is not critical. */
  pushNextCells(cell: number, out: number[]): void;
}
