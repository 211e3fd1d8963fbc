/**
 * The gradient of a field on stored cells. It needs only the stars of the vertices: an edge is
 * listed at its higher end, and a triangle is never numbered.
 */
import { sortKeys } from "../../../algorithms/sort_keys.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { boundsOfPoints } from "../../../geometry/bounds.ts";
import { curveThrough, keyOf } from "../../../geometry/curve_keys.ts";
import { collectLists, type ListPool } from "../../../parallel/list_pool.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { isBelow, type MeshField } from "../heights.ts";
import { type Gradient, RECORD } from "./gradient.ts";
import { DUPLICATE } from "./lower_link.ts";
import { CHUNK, type MatchArgs, matchLowerStars, SEVERAL } from "./match_stars.ts";
import { sortCorners } from "./sort_corners.ts";

const CURVE_BITS = 18;

export class MeshGradient implements Gradient {
  readonly critical: Int32Array[];
  readonly edgeIds: number;
  readonly cellIds: number;
  readonly #args: MatchArgs;

  constructor(input: MeshField, positions: Float64Array, { threads }: ThreadOptions) {
    const order = orderInSpace(positions, { threads });
    const field = { ...input, order, cells: sortCorners(input, { threads }) };
    const { cells } = field, count = field.heights.length, chunks = Math.ceil(count / CHUNK);
    this.cellIds = cells.width === 4 ? cells.count : 0;
    const descents = allocate(Int32Array, count), freeCorners = allocate(Int8Array, this.cellIds);
    const outputs = { descents, freeCorners, across: allocate(Int32Array, this.cellIds) };
    const guess = 4 * (count + cells.count);
    let edges!: ListPool<Int32Array>;
    const critical = collectLists(Int32Array, { lists: chunks, guess }, (critical) => {
      edges = collectLists(Int32Array, { lists: count, guess }, (edges) => {
        const args = { ...field, edges, critical, ...outputs };
        // The kernel runs again if either pool was too small.
        critical.demand[0] = 0n;
        runParallel(matchLowerStars, args, { count, chunkSize: CHUNK, threads });
      });
    });
    this.#args = { ...field, edges, critical, ...outputs };
    this.edgeIds = edges.items.length / 2;
    this.critical = splitByDimension(critical.items, count, { threads });
  }

  neighbor(_top: number, a: number): number {
    return a;
  }

  edge(top: number, a: number): number {
    const { items, starts, lengths } = this.#args.edges;
    const begin = starts[top] >> 1;
    return search(items, 2, begin, begin + (lengths[top] >> 1), a);
  }

  descend(vertex: number): number {
    return this.#args.descents[vertex];
  }

  pushEdgesOfTriangle(top: number, a: number, b: number, out: number[]): void {
    out.push(this.edge(top, a), this.edge(top, b), this.#edgeBetween(a, b));
  }

  pushCellsOfTriangle(top: number, a: number, b: number, out: number[]): void {
    this.#pushCells(top, a, b, -1, out);
  }

  pushNextEdges(edge: number, out: number[]): void {
    const { items } = this.#args.edges, side = edge + items[2 * edge + 1];
    if (side !== edge) out.push(side, this.#edgeBetween(items[2 * edge], items[2 * side]));
  }

  pushNextCells(cell: number, out: number[]): void {
    const { cells: { values }, freeCorners, across } = this.#args, other = across[cell];
    if (other >= 0 && freeCorners[other] !== DUPLICATE) out.push(other);
    if (other !== SEVERAL) return;
    const free = 4 * cell + freeCorners[cell];
    this.#pushCells(values[free ^ 1], values[free ^ 2], values[free ^ 3], cell, out);
  }

  #edgeBetween(a: number, b: number): number {
    return isBelow(this.#args.heights, a, b) ? this.edge(b, a) : this.edge(a, b);
  }

  /** The cells on a triangle are those of its smallest star that are in the other two. */
  #pushCells(a: number, b: number, c: number, except: number, out: number[]): void {
    const { stars: { offsets, values }, freeCorners } = this.#args;
    if (offsets[b + 1] - offsets[b] < offsets[a + 1] - offsets[a]) [a, b] = [b, a];
    if (offsets[c + 1] - offsets[c] < offsets[a + 1] - offsets[a]) [a, c] = [c, a];
    for (let i = offsets[a]; i < offsets[a + 1]; i++) {
      const cell = values[i];
      if (cell === except || !this.#isInStar(cell, b) || !this.#isInStar(cell, c)) continue;
      if (freeCorners[cell] !== DUPLICATE) out.push(cell);
    }
  }

  #isInStar(cell: number, vertex: number): boolean {
    const { offsets, values } = this.#args.stars;
    return values[search(values, 1, offsets[vertex], offsets[vertex + 1], cell)] === cell;
  }
}

/** The last place from `begin` to before `end` whose ascending key, at `stride` times it, is no more. */
function search(keys: Int32Array, stride: number, begin: number, end: number, key: number): number {
  for (let size = end - begin; size > 1; size -= size >> 1) {
    begin += size >> 1 & ~(key - keys[stride * (begin + (size >> 1))] >> 31);
  }
  return begin;
}

/** In this order the cells of a star are mostly still in the cache from the stars before. */
function orderInSpace(xyz: Float64Array, options: ThreadOptions): Int32Array {
  const { bits, grid, spread } = curveThrough(boundsOfPoints(xyz), CURVE_BITS);
  const keys = allocate(Int32Array, xyz.length / 3);
  for (let v = 0; v < keys.length; v++) {
    keys[v] = keyOf(grid, spread, xyz[3 * v], xyz[3 * v + 1], xyz[3 * v + 2]);
  }
  return sortKeys(keys, bits, options).order;
}

/** The records of each dimension, by ascending top. */
function splitByDimension(
  items: Int32Array,
  vertexCount: number,
  options: ThreadOptions,
): Int32Array[] {
  const tops = allocate(Int32Array, items.length / 4), counts = [0, 0, 0, 0];
  for (let k = 0; k < tops.length; k++) {
    counts[items[4 * k]]++;
    tops[k] = items[4 * k + 1];
  }
  const records = counts.map((count) => new Int32Array(RECORD * count)), ends = [0, 0, 0, 0];
  for (const k of sortKeys(tops, 32 - Math.clz32(vertexCount), options).order) {
    const dimension = items[4 * k];
    for (let at = 4 * k + 1; at < 4 * k + 4; at++) {
      records[dimension][ends[dimension]++] = items[at];
    }
  }
  return records;
}
