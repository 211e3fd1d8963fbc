/** Matches the lower star of each vertex of stored cells. */
import { sortRange } from "../../../algorithms/lists.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { type ListPool, ListWriter, storeList } from "../../../parallel/list_pool.ts";
import { isBelow, type MeshField } from "../heights.ts";
import { LowerLink, UNMATCHED } from "./lower_link.ts";

export const CHUNK = 1 << 11;
// What lies across the matched triangle of a tetrahedron, if not just one other.
const NOTHING = -1;
export const SEVERAL = -2;

/** The corners of its cells ascend. */
export interface MatchArgs extends MeshField {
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
  /** The cells of the star that have one, two and three lower corners. */
  readonly #cells: Int32Array[];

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
    this.#cells = [1, 2, 3].map(() => new Int32Array(most));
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
    const link = this.#link, ones = this.#cells[0], twos = this.#cells[1], threes = this.#cells[2];
    let vertices = 0, edges = 0, triangles = 0;
    // Without branches nothing is mispredicted, and the cache misses of the cells overlap.
    for (let i = offsets[top], end = offsets[top + 1]; i < end; i++) {
      const cell = values[i], at = cell * width;
      ones[vertices] = twos[edges] = threes[triangles] = cell;
      vertices += +(corners[at + 1] === top);
      if (width > 2) edges += +(corners[at + 2] === top);
      if (width > 3) triangles += +(corners[at + 3] === top);
    }
    link.clear();
    for (let k = 0; k < triangles; k++) {
      const at = threes[k] * width, a = this.#numberOf(corners[at]);
      link.addTriangle(
        a,
        this.#numberOf(corners[at + 1]),
        this.#numberOf(corners[at + 2]),
        threes[k],
      );
    }
    for (let k = 0; k < edges; k++) {
      const at = twos[k] * width;
      link.addEdge(this.#numberOf(corners[at]), this.#numberOf(corners[at + 1]), twos[k]);
    }
    for (let k = 0; k < vertices; k++) this.#numberOf(corners[ones[k] * width]);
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
      const cell = this.#cells[2][triangle], free = freeCorners[triangle];
      this.#args.freeCorners[cell] = free;
      if (free === UNMATCHED) this.#critical.push(3, top, cell, 0);
      if (free < 0) continue;
      const edge = this.#link.matchedEdge(triangle), count = cellCounts[edge];
      this.#args.across[cell] = count === 2 ? cells[edge] ^ cell : count === 1 ? NOTHING : SEVERAL;
    }
  }
}
