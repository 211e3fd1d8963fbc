import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { RUN } from "../../../cells/cut/cut_pieces.ts";
import { flatTypeOf, type NewCells, SIMPLEX_TYPES } from "../../../cells/new_cells.ts";
import { TEMPLATES } from "../../../cells/split/split_templates.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
import { DROPPED, UNSPLIT } from "./classify_cells.ts";
import {
  CHUNK_CELLS,
  CORNER_LIST,
  type Cuttings,
  EDGE_LIST,
  listOf,
  RUN_LIST,
} from "./cuttings.ts";

interface WriteArgs {
  readonly arrays: CellArrays;
  /** Absent for a contour, whose pieces are flat. */
  readonly plans?: Uint8Array;
  /** The first end of each edge has been replaced by the number of its point. */
  readonly cuttings: Cuttings;
  /** [chunk]: its first cell and corner in `out`. */
  readonly starts: Int32Array;
  /** The result's id of each point of the input, if they differ. */
  readonly renumbering?: Int32Array;
  readonly firstNewPoint: number;
  readonly out: NewCells;
}

/** Writes the planned cells and the pieces of the others, in the order of the input's cells. */
export const writeCells: Kernel<WriteArgs> = defineKernel(import.meta.url, "writeCells", (args) => {
  const writer = new CellWriter(args);
  return (begin, end) => writer.writeChunk(begin, end);
});

class CellWriter {
  readonly #args: WriteArgs;
  readonly #ids = new Int32Array(8);
  /** The next cell and corner of the result. */
  #row = 0;
  #to = 0;

  constructor(args: WriteArgs) {
    this.#args = args;
  }

  writeChunk(begin: number, end: number): void {
    const { cuttings, starts, plans, renumbering, firstNewPoint, out } = this.#args;
    const chunk = begin / CHUNK_CELLS;
    const [runs, corners, edges] = [RUN_LIST, CORNER_LIST, EDGE_LIST].map((list) =>
      listOf(cuttings, chunk, list)
    );
    const { cellTypes, offsets, connectivity, sources } = out;
    this.#row = starts[2 * chunk];
    this.#to = starts[2 * chunk + 1];
    let next = begin;
    for (let run = 0, from = 0; run < runs.length; run += RUN) {
      const cell = runs[run], size = runs[run + 2];
      const type = plans ? SIMPLEX_TYPES[size] : flatTypeOf(size);
      if (plans) this.#writePlanned(plans, next, cell);
      next = cell + 1;
      let row = this.#row, to = this.#to;
      for (let left = runs[run + 1]; left > 0; left--) {
        for (let k = 0; k < size; k++) {
          const id = corners[from++];
          connectivity[to++] = id < 0
            ? firstNewPoint + edges[2 * ~id]
            : renumbering
            ? renumbering[id]
            : id;
        }
        cellTypes[row] = type;
        sources[row] = cell;
        offsets[++row] = to;
      }
      this.#row = row;
      this.#to = to;
    }
    if (plans) this.#writePlanned(plans, next, end);
  }

  #writePlanned(plans: Uint8Array, begin: number, end: number): void {
    const { arrays, renumbering, out: { cellTypes, offsets, connectivity, sources } } = this.#args;
    const { cellTypes: inputTypes, offsets: inputOffsets, connectivity: inputIds } = arrays;
    const ids = this.#ids;
    let row = this.#row, to = this.#to;
    for (let cell = begin; cell < end; cell++) {
      const plan = plans[cell];
      if (plan >= DROPPED) continue;
      const type = inputTypes[cell], start = inputOffsets[cell], stop = inputOffsets[cell + 1];
      if (plan === UNSPLIT || (plan === 0 && type === CellType.tetra)) {
        let at = start;
        for (; renumbering && at + 4 <= stop; at = at + 4 | 0, to = to + 4 | 0) {
          const a = renumbering[inputIds[at]], b = renumbering[inputIds[at + 1 | 0]];
          const c = renumbering[inputIds[at + 2 | 0]], d = renumbering[inputIds[at + 3 | 0]];
          connectivity[to] = a;
          connectivity[to + 1 | 0] = b;
          connectivity[to + 2 | 0] = c;
          connectivity[to + 3 | 0] = d;
        }
        for (; at < stop; at++) {
          connectivity[to++] = renumbering ? renumbering[inputIds[at]] : inputIds[at];
        }
        cellTypes[row] = type;
        sources[row] = cell;
        offsets[++row] = to;
        continue;
      }
      const { size, count, corners, packed } = TEMPLATES[type]!, simplexType = SIMPLEX_TYPES[size];
      for (let at = start; at < stop; at++) {
        ids[at - start] = renumbering ? renumbering[inputIds[at]] : inputIds[at];
      }
      if (size === 4) {
        for (let left = count, at = plan * count; left > 0; left--, at++) {
          const four = packed[at];
          connectivity[to] = ids[four & 7];
          connectivity[to + 1 | 0] = ids[four >> 8 & 7];
          connectivity[to + 2 | 0] = ids[four >> 16 & 7];
          connectivity[to + 3 | 0] = ids[four >> 24 & 7];
          cellTypes[row] = simplexType;
          sources[row] = cell;
          offsets[++row] = to += 4;
        }
        continue;
      }
      for (let left = count, at = plan * count * size; left > 0; left--, at += size) {
        connectivity[to] = ids[corners[at]];
        if (size > 1) connectivity[to + 1] = ids[corners[at + 1]];
        if (size > 2) connectivity[to + 2] = ids[corners[at + 2]];
        cellTypes[row] = simplexType;
        sources[row] = cell;
        offsets[++row] = to += size;
      }
    }
    this.#row = row;
    this.#to = to;
  }
}
