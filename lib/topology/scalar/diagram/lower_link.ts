/**
 * Matches the simplices of one lower link. Each stands for the simplex that it spans with the
 * link's centre, one dimension higher. Vertices are matched with edges along a spanning forest, and
 * the other edges with triangles by collapsing. The link may be any complex, manifold or not.
 */
import { mixWord } from "../../../algorithms/hash.ts";

/** In `parents` and `freeCorners`: matched with nothing. */
export const UNMATCHED = -1;
/** In `freeCorners`: a second copy of another triangle. */
export const DUPLICATE = -2;
const PENDING = -3;

export class LowerLink {
  vertexCount = 0;
  edgeCount = 0;
  triangleCount = 0;
  /** For each vertex, the other end of its matched edge. */
  readonly parents: Int32Array;
  /** [edge][2] */
  readonly ends: Int32Array;
  readonly isEdgeMatched: Uint8Array;
  /** For each triangle, which of its corners (0 to 2) lies opposite its matched edge. */
  readonly freeCorners: Int32Array;
  /** Per edge: how often it was added, and the xor of the cells that added it. */
  readonly cellCounts: Int32Array;
  readonly cells: Int32Array;
  /** [triangle][corner]: the opposite edge. */
  readonly #sides: Int32Array;
  /** Linked lists of the entries of `ends` at each vertex. */
  readonly #firstEnd: Int32Array;
  readonly #nextEnd: Int32Array;
  /** Per edge: how many triangles are left on it, and the xor of their numbers. */
  readonly #degrees: Int32Array;
  readonly #triangles: Int32Array;
  readonly #queue: Int32Array;
  /** A hash table of edge numbers plus one, and the slot that each edge has in it. */
  readonly #table: Int32Array;
  readonly #slots: Int32Array;

  /** Makes room for the link of a vertex with this many cells. */
  constructor(cells: number) {
    const room = 3 * cells + 1;
    this.parents = new Int32Array(room);
    this.ends = new Int32Array(2 * room);
    this.isEdgeMatched = new Uint8Array(room);
    this.freeCorners = new Int32Array(cells);
    this.cellCounts = new Int32Array(room);
    this.cells = new Int32Array(room);
    this.#sides = new Int32Array(room);
    this.#firstEnd = new Int32Array(room);
    this.#nextEnd = new Int32Array(2 * room);
    this.#degrees = new Int32Array(room);
    this.#triangles = new Int32Array(room);
    this.#queue = new Int32Array(room);
    this.#table = new Int32Array(4 << 32 - Math.clz32(room));
    this.#slots = new Int32Array(room);
  }

  clear(): void {
    for (let edge = 0; edge < this.edgeCount; edge++) this.#table[this.#slots[edge]] = 0;
    this.vertexCount = this.edgeCount = this.triangleCount = 0;
  }

  addVertex(): number {
    this.#firstEnd[this.vertexCount] = -1;
    this.parents[this.vertexCount] = PENDING;
    return this.vertexCount++;
  }

  /** The number of the edge, which is added unless it is there. */
  addEdge(a: number, b: number, cell = 0): number {
    const { ends } = this, table = this.#table, mask = table.length - 1;
    const swap = (a - b) & (b - a) >> 31, low = a - swap, high = b + swap;
    let slot = mixWord(high << 16, low ^ high >>> 16) & mask;
    for (; table[slot] !== 0; slot = slot + 1 & mask) {
      const edge = table[slot] - 1;
      if (ends[2 * edge] !== low || ends[2 * edge + 1] !== high) continue;
      this.cellCounts[edge]++;
      this.cells[edge] ^= cell;
      return edge;
    }
    const edge = this.edgeCount++;
    table[slot] = edge + 1;
    this.#slots[edge] = slot;
    this.cellCounts[edge] = 1;
    this.cells[edge] = cell;
    this.#degrees[edge] = this.#triangles[edge] = this.isEdgeMatched[edge] = 0;
    this.#attach(2 * edge, low);
    this.#attach(2 * edge + 1, high);
    return edge;
  }

  addTriangle(a: number, b: number, c: number, cell = 0): void {
    const triangle = this.triangleCount++;
    this.freeCorners[triangle] = PENDING;
    this.#addSide(triangle, 0, this.addEdge(b, c, cell));
    this.#addSide(triangle, 1, this.addEdge(a, c, cell));
    this.#addSide(triangle, 2, this.addEdge(a, b, cell));
  }

  /** `root` is the vertex whose edge to the centre is matched with the centre itself. */
  match(root: number): void {
    this.#growTree(root);
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      if (this.parents[vertex] === PENDING) this.#growTree(vertex);
    }
    let left = this.triangleCount;
    for (let edge = 0; left > 0 && edge < this.edgeCount; edge++) {
      if (this.#degrees[edge] === 1 && !this.isEdgeMatched[edge]) left -= this.#collapse(edge);
    }
    if (left > 0) this.#openClosedSurfaces();
  }

  matchedEdge(triangle: number): number {
    return this.#sides[3 * triangle + this.freeCorners[triangle]];
  }

  #attach(end: number, vertex: number): void {
    this.ends[end] = vertex;
    this.#nextEnd[end] = this.#firstEnd[vertex];
    this.#firstEnd[vertex] = end;
  }

  #addSide(triangle: number, corner: number, edge: number): void {
    this.#sides[3 * triangle + corner] = edge;
    this.#degrees[edge]++;
    this.#triangles[edge] ^= triangle;
  }

  #growTree(root: number): void {
    const { parents, ends } = this, queue = this.#queue;
    parents[root] = UNMATCHED;
    queue[0] = root;
    for (let head = 0, tail = 1; head < tail; head++) {
      for (let end = this.#firstEnd[queue[head]]; end >= 0; end = this.#nextEnd[end]) {
        const other = ends[end ^ 1];
        if (parents[other] !== PENDING) continue;
        parents[other] = queue[head];
        this.isEdgeMatched[end >> 1] = 1;
        queue[tail++] = other;
      }
    }
  }

  /** Removes triangles through free edges, from this one on, and counts them. */
  #collapse(first: number): number {
    const { isEdgeMatched } = this, queue = this.#queue, degrees = this.#degrees;
    let removed = 0;
    queue[0] = first;
    for (let size = 1; size > 0;) {
      const edge = queue[--size];
      if (degrees[edge] !== 1 || isEdgeMatched[edge]) continue;
      const triangle = this.#triangles[edge];
      isEdgeMatched[edge] = 1;
      removed++;
      for (let corner = 0; corner < 3; corner++) {
        const side = this.#detach(triangle, corner);
        if (side === edge) this.freeCorners[triangle] = corner;
        else if (degrees[side] === 1) queue[size++] = side;
      }
    }
    return removed;
  }

  #detach(triangle: number, corner: number): number {
    const edge = this.#sides[3 * triangle + corner];
    this.#degrees[edge]--;
    this.#triangles[edge] ^= triangle;
    return edge;
  }

  /** No edge is free. Copies of a triangle block each other, so all of them are still here. */
  #openClosedSurfaces(): void {
    const { freeCorners, triangleCount } = this, sides = this.#sides, seen = new Set<number>();
    const duplicates: number[] = [];
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      if (freeCorners[triangle] !== PENDING) continue;
      const a = sides[3 * triangle], b = sides[3 * triangle + 1], c = sides[3 * triangle + 2];
      const key = Math.min(a, b, c) * this.edgeCount + Math.max(a, b, c);
      if (seen.has(key)) duplicates.push(triangle);
      seen.add(key);
    }
    for (const triangle of duplicates) this.#remove(triangle, DUPLICATE);
    if (duplicates.length > 0) {
      for (let edge = 0; edge < this.edgeCount; edge++) this.#collapse(edge);
    }
    for (let triangle = 0; triangle < triangleCount; triangle++) {
      if (freeCorners[triangle] !== PENDING) continue;
      this.#remove(triangle, UNMATCHED);
      for (let corner = 0; corner < 3; corner++) this.#collapse(sides[3 * triangle + corner]);
    }
  }

  #remove(triangle: number, state: number): void {
    this.freeCorners[triangle] = state;
    for (let corner = 0; corner < 3; corner++) this.#detach(triangle, corner);
  }
}
