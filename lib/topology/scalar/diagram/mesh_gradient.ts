/**
 * The gradient of a field on stored cells. It needs only the stars of the vertices: an edge is
 * listed at its higher end, and a triangle is never numbered.
 */
import { sortRange } from "../../../algorithms/lists.ts";
import { Growable } from "../../../core/growable.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import {
  collectLists,
  listAt,
  type ListPool,
  ListWriter,
  storeList,
} from "../../../parallel/list_pool.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { isBelow, type MeshField } from "../heights.ts";
import type { Gradient } from "./gradient.ts";
import { DUPLICATE, LowerLink, UNMATCHED } from "./lower_link.ts";

const CHUNK = 1 << 11;
// What lies across the matched triangle of a tetrahedron, if not just one other.
const NOTHING = -1;
const SEVERAL = -2;

interface MatchArgs extends MeshField {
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

  constructor(field: MeshField, { threads }: ThreadOptions) {
    const { cells } = field, count = field.heights.length, chunks = Math.ceil(count / CHUNK);
    this.cellIds = cells.width === 4 ? cells.count : 0;
    const descents = allocate(Int32Array, count), freeCorners = allocate(Int8Array, this.cellIds);
    const outputs = { descents, freeCorners, across: allocate(Int32Array, this.cellIds) };
    const guess = 4 * (count + cells.count);
    let edges!: ListPool<Int32Array>;
    const critical = collectLists(Int32Array, { lists: chunks, guess }, (critical) => {
      edges = collectLists(Int32Array, { lists: count, guess }, (edges) => {
        const args = { ...field, edges, critical, ...outputs };
        critical.demand[0] = 0n;
        runParallel(matchLowerStars, args, { count, chunkSize: CHUNK, threads });
      });
    });
    this.#args = { ...field, edges, critical, ...outputs };
    this.edgeIds = edges.items.length / 2;
    this.critical = splitByDimension(critical);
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

function splitByDimension(pool: ListPool<Int32Array>): Int32Array[] {
  const records = [0, 1, 2, 3].map(() => new Growable(Int32Array));
  for (let chunk = 0; chunk < pool.lengths.length; chunk++) {
    const list = listAt(pool, chunk);
    for (let at = 0; at < list.length; at += 4) {
      for (let k = 1; k < 4; k++) records[list[at]].push(list[at + k]);
    }
  }
  return records.map((list) => list.toShared());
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
  /** For each triangle of the link, where its centre is in the corners of all cells. */
  readonly #centres: Int32Array;
  /** The lower corners of one cell. */
  readonly #lower = new Int32Array(4);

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
    this.#centres = new Int32Array(most);
  }

  matchChunk(begin: number, end: number): void {
    const { stars: { offsets }, heights, descents } = this.#args, link = this.#link;
    const vertices = this.#vertices;
    this.#critical = [];
    for (let top = begin; top < end; top++) {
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
    const { heights, cells: { width, values: corners }, stars: { offsets, values } } = this.#args;
    const link = this.#link, lower = this.#lower, height = heights[top];
    link.clear();
    // Touching the star's cells first lets their cache misses overlap.
    for (let i = offsets[top]; i < offsets[top + 1]; i++) lower[0] ^= corners[values[i] * width];
    for (let i = offsets[top]; i < offsets[top + 1]; i++) {
      let count = 0, centre = 0;
      for (let k = values[i] * width, stop = k + width; k < stop; k++) {
        const other = corners[k], level = heights[other];
        lower[count] = other;
        count += +(level < height) | +(level === height) & +(other < top);
        centre |= k & -(other === top);
      }
      if (count === 0) continue;
      const a = this.#numberOf(lower[0]);
      if (count === 2) link.addEdge(a, this.#numberOf(lower[1]), values[i]);
      if (count < 3) continue;
      this.#centres[link.triangleCount] = centre;
      link.addTriangle(a, this.#numberOf(lower[1]), this.#numberOf(lower[2]), values[i]);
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
      const centre = this.#centres[triangle], free = freeCorners[triangle];
      this.#args.freeCorners[centre >> 2] = free + +(free >= (centre & 3));
      if (free === UNMATCHED) this.#critical.push(3, top, centre >> 2, 0);
      if (free < 0) continue;
      const edge = this.#link.matchedEdge(triangle), count = cellCounts[edge];
      this.#args.across[centre >> 2] = count === 2
        ? cells[edge] ^ centre >> 2
        : count === 1
        ? NOTHING
        : SEVERAL;
    }
  }
}
