/**
 * The gradient of a field on a grid. A lower star is matched by its pattern alone, which is the set
 * of lower neighbours and the lowest of them, so each pattern is matched once and only patterns are
 * stored. Edge ids are 7 per point from which they lead ahead, and tetrahedra likewise 6.
 */
import { checkEntries } from "../../../algorithms/lists.ts";
import { Growable } from "../../../core/growable.ts";
import { checkMemory } from "../../../core/memory_limit.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { AHEAD, EVERY_NEIGHBOR, GridStencil, linkSimplices, NEIGHBORS } from "../grid_stencil.ts";
import { type GridField, isBelow } from "../heights.ts";
import type { Gradient } from "./gradient.ts";
import { LowerLink, UNMATCHED } from "./lower_link.ts";

const CELLS_PER_BOX = 6;
/** The patterns, and the chains that flow from a vertex, its edges and its tetrahedra. */
const BYTES_PER_VERTEX = 4 * (2 + AHEAD + CELLS_PER_BOX);
// A matching: the parent of each neighbour, the free corner of each triangle of the link, the number
// of critical simplices, and then the dimension and two entries of each.
const FREE_CORNERS = NEIGHBORS;
const CRITICAL = FREE_CORNERS + 4 * CELLS_PER_BOX;

/** The link of a point inside a volume. Triangle 4 c + k is that of chain c around its corner k. */
class FullLink {
  readonly edges = linkSimplices(2);
  readonly triangles = linkSimplices(3);
  readonly masks = this.triangles.map(([a, b, c]) => 1 << a | 1 << b | 1 << c);
  /** [a][b]: which neighbour of a the neighbour b is. */
  readonly between = new Int8Array(NEIGHBORS * NEIGHBORS);
  /** [a][b]: the two triangles on that edge. */
  readonly sides: number[][] = [];

  constructor() {
    const cornerOf = (n: number): number => n < AHEAD ? n + 1 : AHEAD - 1 - n;
    for (const [a, b] of this.edges.flatMap((edge) => [edge, edge.toReversed()])) {
      const corner = cornerOf(b) - cornerOf(a), mask = 1 << a | 1 << b;
      this.between[a * NEIGHBORS + b] = corner > 0 ? corner - 1 : AHEAD - 1 - corner;
      this.sides[a * NEIGHBORS + b] = [...this.masks.keys()]
        .filter((triangle) => (this.masks[triangle] & mask) === mask);
    }
  }
}

export class GridGradient implements Gradient {
  readonly critical: Int32Array[];
  readonly edgeIds: number;
  readonly cellIds: number;
  readonly #stencil: GridStencil;
  readonly #full = new FullLink();
  readonly #link = new LowerLink(4 * CELLS_PER_BOX);
  /** For each vertex: its lower neighbours, and in the bits above them the lowest. */
  readonly #patterns: Int32Array;
  /** Where the matching of each pattern begins in `#matchings`; 0 until it is met. */
  readonly #starts = new Int32Array(NEIGHBORS << NEIGHBORS);
  readonly #matchings = new Growable(Int8Array);

  constructor(field: GridField, { threads }: ThreadOptions) {
    const count = field.heights.length;
    this.edgeIds = checkEntries(AHEAD * count, "edge ids");
    this.cellIds = field.grid.sizes[2] > 1 ? CELLS_PER_BOX * count : 0;
    checkMemory(BYTES_PER_VERTEX * count, () => `The persistence diagram of ${count} points`);
    this.#stencil = new GridStencil(field.grid);
    const patterns = this.#patterns = allocate(Int32Array, count);
    runParallel(findPatterns, { ...field, patterns }, { count, chunkSize: 1 << 16, threads });
    this.#matchings.push(0);
    this.critical = this.#listCritical();
  }

  neighbor(top: number, a: number): number {
    return top + this.#stencil.steps[a];
  }

  edge(top: number, a: number): number {
    return a < AHEAD ? AHEAD * top + a : AHEAD * this.neighbor(top, a) + a - AHEAD;
  }

  descend(vertex: number): number {
    return this.neighbor(vertex, this.#patterns[vertex] >> NEIGHBORS);
  }

  pushEdgesOfTriangle(top: number, a: number, b: number, out: number[]): void {
    out.push(this.edge(top, a), this.edge(top, b), this.#edgeBetween(top, a, b));
  }

  pushCellsOfTriangle(top: number, a: number, b: number, out: number[]): void {
    this.#pushCells(top, a, b, -1, out);
  }

  pushNextEdges(edge: number, out: number[]): void {
    let top = edge / AHEAD | 0, a = edge - AHEAD * top;
    if (!(this.#patterns[top] >> a & 1)) {
      top = this.neighbor(top, a);
      a += AHEAD;
    }
    const b = this.#matched(top, a);
    if (b !== UNMATCHED) out.push(this.edge(top, b), this.#edgeBetween(top, a, b));
  }

  pushNextCells(cell: number, out: number[]): void {
    const { triangles, masks } = this.#full, anchor = cell / CELLS_PER_BOX | 0;
    const first = 4 * (cell - CELLS_PER_BOX * anchor);
    let top = anchor, triangle = first;
    while ((this.#patterns[top] & masks[triangle]) !== masks[triangle]) {
      top = this.neighbor(anchor, triangles[first][triangle++ - first]);
    }
    const free = this.#matched(top, FREE_CORNERS + triangle), corners = triangles[triangle];
    this.#pushCells(top, corners[(free + 1) % 3], corners[(free + 2) % 3], triangle, out);
  }

  #matched(top: number, entry: number): number {
    return this.#matchings.values[this.#starts[this.#patterns[top]] + entry];
  }

  #edgeBetween(top: number, a: number, b: number): number {
    return this.edge(this.neighbor(top, a), this.#full.between[a * NEIGHBORS + b]);
  }

  #cell(top: number, triangle: number): number {
    const anchor = triangle & 3 ? this.neighbor(top, this.#full.triangles[triangle][0]) : top;
    return CELLS_PER_BOX * anchor + (triangle >> 2);
  }

  #pushCells(top: number, a: number, b: number, except: number, out: number[]): void {
    const { sides, masks } = this.#full, absent = ~this.#stencil.present(top);
    for (const triangle of sides[a * NEIGHBORS + b]) {
      if (triangle !== except && !(masks[triangle] & absent)) out.push(this.#cell(top, triangle));
    }
  }

  #listCritical(): Int32Array[] {
    const records = [0, 1, 2, 3].map(() => new Growable(Int32Array)), patterns = this.#patterns;
    for (let top = 0; top < patterns.length; top++) {
      const start = (this.#starts[patterns[top]] ||= this.#match(patterns[top])) + CRITICAL;
      const matchings = this.#matchings.values;
      for (let at = start + 1, stop = at + 3 * matchings[start]; at < stop; at += 3) {
        const dimension = matchings[at], a = matchings[at + 1];
        records[dimension].push(top);
        records[dimension].push(dimension === 3 ? this.#cell(top, a) : a);
        records[dimension].push(matchings[at + 2]);
      }
    }
    return records.map((list) => list.toShared());
  }

  /** Adds the matching of a pattern, and returns where it begins. */
  #match(pattern: number): number {
    const link = this.#link, full = this.#full, root = pattern >> NEIGHBORS;
    const has = (mask: number): boolean => (pattern & mask) === mask;
    const triangles: number[] = [], critical = pattern & EVERY_NEIGHBOR ? [] : [0, 0, 0];
    link.clear();
    for (let a = 0; a < NEIGHBORS; a++) link.addVertex();
    for (const edge of full.edges) {
      if (has(1 << edge[0] | 1 << edge[1])) link.addEdge(edge[0], edge[1]);
    }
    full.triangles.forEach((corners, triangle) => {
      if (!has(full.masks[triangle])) return;
      link.addTriangle(corners[0], corners[1], corners[2]);
      triangles.push(triangle);
    });
    link.match(root);
    const start = this.#matchings.length;
    for (let k = 0; k < CRITICAL; k++) this.#matchings.push(k < NEIGHBORS ? link.parents[k] : 0);
    for (let a = 0; a < NEIGHBORS; a++) {
      if (has(1 << a) && a !== root && link.parents[a] === UNMATCHED) critical.push(1, a, 0);
    }
    for (let edge = 0; edge < link.edgeCount; edge++) {
      if (!link.isEdgeMatched[edge]) critical.push(2, link.ends[2 * edge], link.ends[2 * edge + 1]);
    }
    triangles.forEach((triangle, k) => {
      this.#matchings.values[start + FREE_CORNERS + triangle] = link.freeCorners[k];
      if (link.freeCorners[k] === UNMATCHED) critical.push(3, triangle, 0);
    });
    this.#matchings.push(critical.length / 3);
    for (const entry of critical) this.#matchings.push(entry);
    return start;
  }
}

export const findPatterns = defineKernel(
  import.meta.url,
  "findPatterns",
  ({ heights, grid, patterns }: GridField & { patterns: Int32Array }) => {
    const stencil = new GridStencil(grid), { steps } = stencil;
    return (begin, end) => {
      for (let vertex = begin; vertex < end; vertex++) {
        const lower = stencil.lower(heights, vertex, stencil.present(vertex));
        let root = 0, lowest = vertex;
        for (let rest = lower; rest !== 0; rest &= rest - 1) {
          const n = 31 - Math.clz32(rest & -rest);
          if (!isBelow(heights, vertex + steps[n], lowest)) continue;
          root = n;
          lowest = vertex + steps[n];
        }
        patterns[vertex] = lower | root << NEIGHBORS;
      }
    };
  },
);
