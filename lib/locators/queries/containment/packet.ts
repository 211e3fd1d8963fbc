/**
 * Points that are located together, with the best cell found for each so far. A cell that holds
 * the point, to within rounding, beats one that is merely within tolerance; of those the nearer
 * wins; ties go to the highest dimension, then to the lowest id. So the answer does not depend on
 * the order of the tests.
 */
export class Packet {
  /** [point][xyz] */
  readonly xyz: Float64Array;
  /** -1 until a cell is found. */
  readonly cells: Int32Array;
  /** How far the point is from that cell; 0 if it is inside. It includes `handicapOf` the cell. */
  readonly gaps: Float64Array;
  /** [point][rst] */
  readonly pcoords: Float64Array;
  /** The points near the cells being tested: their numbers, and their positions side by side. */
  readonly near: Int32Array;
  readonly nearXyz: Float64Array;
  nearCount = 0;
  /** Scratch for the tests: places in `nearXyz`. */
  readonly picked: Int32Array;

  constructor(capacity: number) {
    this.xyz = new Float64Array(3 * capacity);
    this.cells = new Int32Array(capacity);
    this.gaps = new Float64Array(capacity);
    this.pcoords = new Float64Array(3 * capacity);
    this.near = new Int32Array(capacity);
    this.nearXyz = new Float64Array(3 * capacity);
    this.picked = new Int32Array(capacity);
  }

  /** Forgets what was found for a point. */
  forget(point: number): void {
    this.cells[point] = -1;
    this.gaps[point] = Infinity;
    this.pcoords[3 * point] = this.pcoords[3 * point + 1] = this.pcoords[3 * point + 2] = NaN;
  }

  /** Whether `cell`, at that gap, would beat what the point has. */
  prefers(point: number, cell: number, gap: number): boolean {
    return gap < this.gaps[point] || (gap === this.gaps[point] && cell < this.cells[point]);
  }

  offer(point: number, cell: number, gap: number, r: number, s: number, t: number): void {
    if (!this.prefers(point, cell, gap)) return;
    this.cells[point] = cell;
    this.gaps[point] = gap;
    this.pcoords[3 * point] = r;
    this.pcoords[3 * point + 1] = s;
    this.pcoords[3 * point + 2] = t;
  }
}
