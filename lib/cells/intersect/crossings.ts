/** Crossings this close in parametric coordinates are one, found twice. */
const SAME_PCOORDS = 1e-7;

/** Where a segment crosses a cell, in ascending order of `t`, each place once. */
export class Crossings {
  count = 0;
  /** The share of the way along the segment. */
  t: Float64Array = new Float64Array(8);
  /** [crossing][rst] */
  pcoords: Float64Array = new Float64Array(24);
  /** The face of a solid that is crossed; -1 for other cells. */
  faces: Int32Array = new Int32Array(8);
  /** How far `t` is in doubt. */
  #doubts: Float64Array = new Float64Array(8);

  /** Adds a crossing. Of two that cannot be told apart, the surer stays. */
  protected add(t: number, doubt: number, pcoords: Float64Array, face: number): void {
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      if (this.#isSame(i, t, doubt, pcoords) && this.#doubts[i] <= doubt) return;
    }
    for (let i = 0; i < this.count; i++) {
      if (!this.#isSame(i, t, doubt, pcoords)) this.#move(i, kept++);
    }
    if (kept === this.t.length) this.#grow();
    this.count = kept + 1;
    for (; kept > 0 && this.t[kept - 1] > t; kept--) this.#move(kept - 1, kept);
    this.t[kept] = t;
    this.faces[kept] = face;
    this.#doubts[kept] = doubt;
    this.pcoords.set(pcoords, 3 * kept);
  }

  #isSame(i: number, t: number, doubt: number, pcoords: Float64Array): boolean {
    let apart = 0;
    for (let k = 0; k < 3; k++) apart += Math.abs(this.pcoords[3 * i + k] - pcoords[k]);
    return apart <= SAME_PCOORDS || Math.abs(this.t[i] - t) <= this.#doubts[i] + doubt;
  }

  #move(from: number, to: number): void {
    this.t[to] = this.t[from];
    this.faces[to] = this.faces[from];
    this.#doubts[to] = this.#doubts[from];
    this.pcoords.copyWithin(3 * to, 3 * from, 3 * from + 3);
  }

  #grow(): void {
    this.t = Float64Array.of(...this.t, ...this.t);
    this.pcoords = Float64Array.of(...this.pcoords, ...this.pcoords);
    this.faces = Int32Array.of(...this.faces, ...this.faces);
    this.#doubts = Float64Array.of(...this.#doubts, ...this.#doubts);
  }
}
