/** A k-d tree over the corners of a polygon, to find one of a changing set within a triangle. */

const LEAF = 8;

export class CornerTree {
  readonly #u: readonly number[];
  readonly #v: readonly number[];
  /** Node n has the children 2n and 2n + 1, which take the halves of its run of these corners. */
  readonly #corners: Int32Array;
  /** [node][umin, umax, vmin, vmax] */
  readonly #boxes: Float64Array;
  /** Per node, how many of its corners are in the set. */
  readonly #counts: Int32Array;
  readonly #leafOf: Int32Array;
  readonly #isMember: Uint8Array;

  /** The set starts out empty. */
  constructor(u: readonly number[], v: readonly number[]) {
    const count = u.length, nodes = 2 + 4 * Math.ceil(count / LEAF);
    this.#u = u;
    this.#v = v;
    this.#corners = new Int32Array(count).map((_, corner) => corner);
    this.#boxes = new Float64Array(4 * nodes);
    this.#counts = new Int32Array(nodes);
    this.#leafOf = new Int32Array(count);
    this.#isMember = new Uint8Array(count);
    this.#build(1, 0, count);
  }

  has(corner: number): boolean {
    return this.#isMember[corner] === 1;
  }

  set(corner: number, isMember: boolean): void {
    const change = +isMember - this.#isMember[corner];
    this.#isMember[corner] = +isMember;
    for (let node = this.#leafOf[corner]; change && node > 0; node >>= 1) {
      this.#counts[node] += change;
    }
  }

  /** Whether a member passes the test. Only those near the anticlockwise triangle are tried. */
  some(triangle: readonly number[], test: (corner: number) => boolean): boolean {
    const search = (node: number, begin: number, end: number): boolean => {
      if (this.#counts[node] === 0 || (node > 1 && this.#misses(node, triangle))) return false;
      const middle = begin + end >> 1;
      if (end - begin > LEAF) {
        return search(2 * node, begin, middle) || search(2 * node + 1, middle, end);
      }
      return this.#corners.subarray(begin, end).some((corner) => this.has(corner) && test(corner));
    };
    return search(1, 0, this.#corners.length);
  }

  /** Whether a node's box lies beside that of the triangle, or clearly beyond one of its sides. */
  #misses(node: number, triangle: readonly number[]): boolean {
    const u = this.#u, v = this.#v, [a, b, c] = triangle, box = this.#boxes, at = 4 * node;
    if (box[at] > Math.max(u[a], u[b], u[c]) || box[at + 1] < Math.min(u[a], u[b], u[c])) {
      return true;
    }
    if (box[at + 2] > Math.max(v[a], v[b], v[c]) || box[at + 3] < Math.min(v[a], v[b], v[c])) {
      return true;
    }
    return triangle.some((from, k) => {
      const to = triangle[(k + 1) % 3], du = u[to] - u[from], dv = v[to] - v[from];
      const left = du * (box[at + 2 + +(du > 0)] - v[from]),
        right = dv * (box[at + +(dv < 0)] - u[from]);
      return right - left > 8 * Number.EPSILON * (Math.abs(left) + Math.abs(right));
    });
  }

  #build(node: number, begin: number, end: number): void {
    const u = this.#u, v = this.#v, own = this.#corners.subarray(begin, end);
    let u0 = Infinity, u1 = -Infinity, v0 = Infinity, v1 = -Infinity;
    for (const corner of own) {
      u0 = Math.min(u0, u[corner]);
      u1 = Math.max(u1, u[corner]);
      v0 = Math.min(v0, v[corner]);
      v1 = Math.max(v1, v[corner]);
      this.#leafOf[corner] = node;
    }
    this.#boxes.set([u0, u1, v0, v1], 4 * node);
    if (own.length <= LEAF) return;
    // The axes take turns: the teeth of a comb may run either way, whatever its outline.
    const along = Math.clz32(node) % 2 ? u : v,
      across = along === u ? v : u,
      middle = begin + end >> 1;
    own.sort((a, b) => along[a] - along[b] || across[a] - across[b]);
    this.#build(2 * node, begin, middle);
    this.#build(2 * node + 1, middle, end);
  }
}
