import type { Scratch } from "../core/scratch.ts";
import type { BoxTree } from "./box_tree/tree.ts";
import type { LocatorBox } from "./boxes.ts";
import type { Located } from "./cell_tree/find_cells.ts";
import type { Packet } from "./queries/containment/packet.ts";
import type { SearchableCells } from "./searchable_cells.ts";

/** Locates the points of its packet. */
export interface PointSearch {
  readonly packet: Packet;
  run(count: number): void;
}

/**
 * What a kind of tree supplies to `CellLocator`, which writes every query once over this.
 *
 * @internal
 */
export interface CellIndex {
  readonly cells: SearchableCells;
  readonly depth: number;
  readonly nodeCount: number;
  readonly byteLength: number;
  boxes(level: number): LocatorBox[];
  /** A search for one point at a time. */
  pointSearch(tolerance: number): PointSearch;
  locate(xyz: Float64Array, tolerance: number, scratch: Scratch, threads?: number): Located;
  /** The tree in the form that rays, distances and regions search. */
  boxTree(threads?: number): BoxTree;
}
