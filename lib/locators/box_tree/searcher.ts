/** Sends each kind of query to the kernel, the ray caster or the region searches. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { LoadedCell } from "../../cells/loaded_cell.ts";
import { ANSWER, FROM, MISS, RADIUS, ROW_COUNT, TO, VALUE } from "../../wasm/box_tree_memory.ts";
import { CellMeasurer } from "../queries/distance/cell_measurer.ts";
import { RayCaster } from "../queries/rays/ray_caster.ts";
import { openKernel, ROW, type TreeKernel } from "./kernel.ts";
import { cellsAlongPlane, cellsInBox } from "./regions.ts";
import { type BoxTree, TreeView } from "./tree.ts";

/** Queries with one answer, which goes into the query's row. `contact` is `crossings` cut short. */
export type RowQueryKind = "segment" | "ray" | "closest" | "crossings" | "contact";
/** Queries whose answer is a list: of hits for the first two, else of cells. */
export type ListQueryKind = "segment" | "ray" | "line" | "plane" | "box";

/** A hit in a list is its cell, t, position and pcoords, as in a row. */
export const HIT_WIDTH = 8;

/** A share of the way past all cells: enough to tell whether a ray starts on one. */
const SHORT = 2 ** -20;

export function widthOf(kind: ListQueryKind): number {
  return kind === "segment" || kind === "ray" ? HIT_WIDTH : 1;
}

/** One thread's means to search a tree. Single queries and batches both go through its rows. */
export class TreeSearcher {
  readonly rows: Float64Array;
  readonly #arrays: CellArrays;
  readonly #view: TreeView;
  readonly #kernel: TreeKernel;
  readonly #caster: RayCaster;
  readonly #measurer: CellMeasurer;
  /** A number for each row, kept while the kernel uses the row. */
  readonly #kept = new Float64Array(ROW_COUNT);

  constructor(arrays: CellArrays, tree: BoxTree, nextWorkspace: Int32Array) {
    const { kernel, rows } = openKernel(tree, nextWorkspace, {
      intersect: (cell) => this.#caster.intersect(cell),
      measure: (cell, row, reach) => this.#measurer.measure(cell, row, reach),
    });
    const view = new TreeView(tree), cell = new LoadedCell(arrays);
    this.rows = rows;
    this.#arrays = arrays;
    this.#view = view;
    this.#kernel = kernel;
    this.#caster = new RayCaster(kernel, rows, cell, view.worldBox(view.root, []));
    this.#measurer = new CellMeasurer(rows, cell);
  }

  /** Answers the first `count` rows. The answer of a row with no result is `MISS`. */
  answer(kind: RowQueryKind, count: number): void {
    if (kind === "segment") this.#caster.castFirst(count);
    else if (kind === "ray") this.#castRays(count);
    else if (kind === "closest") this.#kernel.findClosest(count);
    else this.#countCrossings(count, kind === "contact");
  }

  /** The answer to the first row, `widthOf(kind)` numbers to an item; null for a void query. */
  list(kind: ListQueryKind): number[] | null {
    const { rows } = this, query = rows.subarray(FROM, FROM + 6);
    if (kind === "box" ? query.some(Number.isNaN) : !query.every(Number.isFinite)) return null;
    const hasNoDirection = rows[TO] === 0 && rows[TO + 1] === 0 && rows[TO + 2] === 0;
    if (hasNoDirection && (kind === "ray" || kind === "plane")) return null;
    if (kind === "segment" || kind === "ray") {
      const stretch = kind === "ray" ? this.#caster.extendRay(0) : 1, items: number[] = [];
      for (const { cell, t, position: p, pcoords: r } of this.#caster.castAll(0)) {
        items.push(cell, t * stretch, p[0], p[1], p[2], r[0], r[1], r[2]);
      }
      return items;
    }
    const cells = kind === "line"
      ? this.#caster.cellsAlong(0)
      : kind === "box"
      ? cellsInBox(this.#view, this.#arrays, query)
      : cellsAlongPlane(this.#view, this.#arrays, query, rows[RADIUS]);
    return cells.sort((a, b) => a - b);
  }

  #castRays(count: number): void {
    const stretches = this.#kept;
    for (let row = 0; row < count; row++) stretches[row] = this.#caster.extendRay(row);
    this.#caster.castFirst(count);
    for (let row = 0; row < count; row++) this.rows[row * ROW + VALUE] *= stretches[row];
  }

  #countCrossings(count: number, isShort: boolean): void {
    const { rows } = this, { rootBox } = this.#view, isEmpty = rootBox[0] > rootBox[1];
    this.#caster.countCrossings(count, isShort ? SHORT : 1);
    for (let at = 0; at < count * ROW; at += ROW) {
      const isPoint = Number.isFinite(rows[at + FROM] + rows[at + FROM + 1] + rows[at + FROM + 2]);
      rows[at + ANSWER] = isPoint && !isEmpty ? 0 : MISS;
    }
  }
}
