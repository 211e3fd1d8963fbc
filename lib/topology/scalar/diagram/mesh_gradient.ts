/**
 * The gradient of a field on stored cells. It needs only the stars of the vertices: an edge is
 * listed at its higher end, and a triangle is never numbered.
 */
import { sortRange } from "../../../algorithms/lists.ts";
import { sortKeys } from "../../../algorithms/sort_keys.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { boundsOfPoints } from "../../../geometry/bounds.ts";
import { curveThrough, keyOf } from "../../../geometry/curve_keys.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { collectLists, type ListPool, ListWriter, storeList } from "../../../parallel/list_pool.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { isBelow, type MeshField } from "../heights.ts";
import { type Gradient, RECORD } from "./gradient.ts";
import { DUPLICATE, LowerLink, UNMATCHED } from "./lower_link.ts";
import { sortCorners } from "./sort_corners.ts";

const CHUNK = 1 << 11;
const CURVE_BITS = 18;
// What lies across the matched triangle of a tetrahedron, if not just one other.
const NOTHING = -1;
const SEVERAL = -2;

/** The corners of its cells ascend. */
interface MatchArgs extends MeshField {
  /** The vertices in the order of work. */
  readonly order: Int32Array;
  /**
   * For each vertex, two entries per edge that leads down, by ascending lower end: that end, and how
   * many edges further on the other side of its matched triangle is (0 if it has none).
   */
  readonly edges: ListPool<Int32Array>;
  /** For each chunk, four entries per critical simplex: its dimension and its record. */
  readonly critical: ListPool<Int32Array>;
  readonly descents: Int32Array;
  /** For each tetrahedron: the corner opposite its matched triangle, `UNMATCHED` or `DUPLICATE`. */
  readonly freeCorners: Int8Array;
  readonly across: Int32Array;
}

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

export const matchLowerStars = defineKernel(
  import.meta.url,
  "matchLowerStars",
  (args: MatchArgs) => {
    const matcher = new StarMatcher(args);
    return (begin, end) => matcher.matchChunk(begin, end);
  },
);

class StarMatcher {
  readonly #args: MatchArgs;
  readonly #link: LowerLink;
  readonly #edges: ListWriter;
  #critical: number[] = [];
  /** One more than the number in the link of each vertex of the mesh; 0 if it is not in it. */
  readonly #numbers: Int32Array;
  /** The vertex of the mesh for each of the link; the same, ascending; and where each went. */
  readonly #vertices: Int32Array;
  readonly #sorted: Int32Array;
  readonly #places: Int32Array;
  /** The cell of each triangle of the link. */
  readonly #cells: Int32Array;
  /** For each cell of the star, how many corners are lower. */
  readonly #lowerCounts: Int32Array;

  constructor(args: MatchArgs) {
    const { offsets } = args.stars;
    let most = 0;
    for (let v = 1; v < offsets.length; v++) most = Math.max(most, offsets[v] - offsets[v - 1]);
    this.#args = args;
    this.#link = new LowerLink(most);
    this.#edges = new ListWriter(args.edges);
    this.#numbers = new Int32Array(args.heights.length);
    this.#vertices = new Int32Array(3 * most);
    this.#sorted = new Int32Array(3 * most);
    this.#places = new Int32Array(3 * most);
    this.#cells = new Int32Array(most);
    this.#lowerCounts = new Int32Array(most);
  }

  matchChunk(begin: number, end: number): void {
    const { stars: { offsets }, heights, descents, order } = this.#args, link = this.#link;
    const vertices = this.#vertices;
    this.#critical = [];
    for (let i = begin; i < end; i++) {
      const top = order[i];
      if (offsets[top] === offsets[top + 1]) continue;
      this.#gatherLink(top);
      if (link.vertexCount === 0) {
        this.#critical.push(0, top, 0, 0);
        continue;
      }
      let root = 0;
      for (let k = 1; k < link.vertexCount; k++) {
        if (isBelow(heights, vertices[k], vertices[root])) root = k;
      }
      descents[top] = vertices[root];
      link.match(root);
      this.#storeEdges(top, root);
      this.#storeTrianglesAndCells(top);
    }
    this.#edges.flush();
    storeList(this.#args.critical, begin / CHUNK, this.#critical);
  }

  #gatherLink(top: number): void {
    const { cells: { width, values: corners }, stars: { offsets, values } } = this.#args;
    const link = this.#link,
      counts = this.#lowerCounts,
      begin = offsets[top],
      end = offsets[top + 1];
    link.clear();
    // A loop without branches lets the cache misses of the star's cells overlap.
    const second = Math.min(2, width - 1), third = width - 1;
    for (let i = begin; i < end; i++) {
      const at = values[i] * width;
      counts[i - begin] = +(corners[at + 1] === top) | second & -(corners[at + second] === top) |
        third & -(corners[at + third] === top);
    }
    for (let i = begin; i < end; i++) {
      const count = counts[i - begin], cell = values[i], at = cell * width;
      if (count === 0) continue;
      const a = this.#numberOf(corners[at]);
      if (count === 1) continue;
      const b = this.#numberOf(corners[at + 1]);
      if (count === 2) link.addEdge(a, b, cell);
      else {
        this.#cells[link.triangleCount] = cell;
        link.addTriangle(a, b, this.#numberOf(corners[at + 2]), cell);
      }
    }
  }

  #numberOf(vertex: number): number {
    if (this.#numbers[vertex] === 0) {
      this.#vertices[this.#link.addVertex()] = vertex;
      this.#numbers[vertex] = this.#link.vertexCount;
    }
    return this.#numbers[vertex] - 1;
  }

  #storeEdges(top: number, root: number): void {
    const { vertexCount, parents } = this.#link, vertices = this.#vertices;
    const sorted = this.#sorted, places = this.#places, numbers = this.#numbers;
    for (let k = 0; k < vertexCount; k++) sorted[k] = vertices[k];
    sortRange(sorted, 0, vertexCount);
    for (let place = 0; place < vertexCount; place++) {
      places[numbers[sorted[place]] - 1] = place;
      numbers[sorted[place]] = 0;
    }
    const start = this.#edges.open(top, 2 * vertexCount), { items } = this.#edges;
    for (let k = 0; k < vertexCount; k++) {
      const at = start + 2 * places[k], isMatched = parents[k] !== UNMATCHED;
      items[at] = vertices[k];
      items[at + 1] = isMatched ? places[parents[k]] - places[k] : 0;
      if (!isMatched && k !== root) this.#critical.push(1, top, vertices[k], 0);
    }
  }

  #storeTrianglesAndCells(top: number): void {
    const { edgeCount, triangleCount, ends, isEdgeMatched, freeCorners, cellCounts, cells } =
      this.#link;
    for (let edge = 0; edge < edgeCount; edge++) {
      if (isEdgeMatched[edge]) continue;
      this.#critical.push(
        2,
        top,
        this.#vertices[ends[2 * edge]],
        this.#vertices[ends[2 * edge + 1]],
      );
    }
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      const cell = this.#cells[triangle], free = freeCorners[triangle];
      this.#args.freeCorners[cell] = free;
      if (free === UNMATCHED) this.#critical.push(3, top, cell, 0);
      if (free < 0) continue;
      const edge = this.#link.matchedEdge(triangle), count = cellCounts[edge];
      this.#args.across[cell] = count === 2 ? cells[edge] ^ cell : count === 1 ? NOTHING : SEVERAL;
    }
  }
}
