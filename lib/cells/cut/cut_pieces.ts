/** What cutting a run of cells leaves behind, before its points are numbered. */
import { TupleTable } from "../../algorithms/tuple_table.ts";
import { Growable } from "../../core/growable.ts";

/** The length of one entry of `CutPieces.runs`. */
export const RUN = 3;

/** A corner is the id of an input point, or ~n for entry n of `edges`; in a contour, the latter. */
export class CutPieces {
  /** [piece][corner] */
  readonly corners: Growable<Int32Array> = new Growable(Int32Array, 256);
  /** For each run of like pieces: their cell, their number, and the corners of each. */
  readonly runs: Growable<Int32Array> = new Growable(Int32Array, 256);
  /** The ends of each crossed edge by rising id, as in new_points.ts. */
  readonly edges: TupleTable = new TupleTable(2, 256);
  /** The facets that lie in the level, as `listFacet` writes them. */
  readonly facets: Growable<Int32Array> = new Growable(Int32Array);
  /** For each cell that could not be split soundly: its id, and its `Flaw`. */
  readonly flaws: Growable<Int32Array> = new Growable(Int32Array);

  clear(): void {
    this.corners.length =
      this.runs.length =
      this.facets.length =
      this.flaws.length =
        0;
    this.edges.clear();
  }

  /** Makes pieces of `size` corners of those that were added since there were `first`. */
  closeRun(cell: number, first: number, size: number): void {
    const { runs } = this, count = (this.corners.length - first) / size | 0;
    if (count === 0) return;
    const values = runs.reserve(RUN), at = runs.length;
    values[at] = cell;
    values[at + 1] = count;
    values[at + 2] = size;
    runs.length += RUN;
  }
}

/** Cuts one cell at a time. */
export interface Cutter {
  readonly pieces: CutPieces;
  addCell(cell: number): void;
}
