import { LeastSquares } from "../../geometry/least_squares.ts";
import { Patch } from "../basis/bezier_patch.ts";
import { isConcave, isOverspill } from "../inverse/concave.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import { clampToDomain, type Flat, liesIn } from "../reference/domain.ts";
import { sideFlats } from "../reference/side_flats.ts";
import { Crossings } from "./crossings.ts";

const MOST_STEPS = 40;
/** Only a segment that runs within a curved face needs more boxes than this. */
const MOST_BOXES = 2000;
const DEEPEST = 110;
/** Rounding can put a root this far outside the box that holds it. */
const BOX_MARGIN = 1e-9;
/** A segment that stays on a face for this share of the cell's size, each way, lies in it. */
const STRETCH = 0.25;
/** At a steeper angle to a face, in radians, it certainly does not. */
const SHALLOW = 1e-4;

/**
 * Finds where a segment crosses the boundary of a solid, or a surface, curve or vertex itself, on
 * the true map. Seen along the segment, a crossing is a zero of the map. Each side is halved until
 * a part either cannot hold a zero or can hold only one, which Newton's method then finds.
 */
export class SegmentIntersector extends Crossings {
  readonly #cell: LoadedCell;
  readonly #patch = new Patch();
  readonly #solver = new LeastSquares();
  /** Two unit vectors across the segment, then one along it: [axis][xyz]. */
  readonly #frame = new Float64Array(9);
  /** The cell's origin in that frame, from the start of the segment. */
  readonly #origin = new Float64Array(3);
  readonly #chords = new Float64Array(9);
  readonly #trial = new Float64Array(3);
  /** How far the trial point has moved along each direction of the flat. */
  readonly #moved = new Float64Array(2);
  readonly #seen = new Float64Array(3);
  #length = 0.5;
  #reach = 0.5;
  #rounding = 0.5;
  #piece = 0;
  #face = -1;
  #boxes = 0;
  /** Whether the segment is nearly parallel to the face where that was last factored. */
  #isShallow = false;
  #liesInFace = false;
  #isConcave = false;

  constructor(cell: LoadedCell) {
    super();
    this.#cell = cell;
  }

  /**
   * Finds the crossings with the measured cell, and returns how many there are. A segment that
   * passes within `tolerance` times the cell's size touches it. One that lies in a surface or a
   * curve crosses it at its edges or ends.
   */
  intersect(from: ArrayLike<number>, to: ArrayLike<number>, tolerance: number): number {
    const cell = this.#cell, { dimension, flats } = cell.element.domain;
    const sides = sideFlats(cell.element), origin = this.#origin;
    this.count = 0;
    this.#setFrame(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
    for (this.#piece = 0; this.#piece < cell.pieceCount; this.#piece++) {
      cell.select(this.#piece);
      this.#isConcave = isConcave(cell);
      for (let k = 0; k < 3; k++) origin[k] = cell.origin[k] - from[k];
      this.#turn(origin, 0);
      this.#rounding = cell.rounding + 8 * Number.EPSILON * Math.abs(origin[2]);
      this.#reach = tolerance * cell.size + this.#rounding;
      this.#face = -1;
      if (dimension < 3 && this.#cross(flats[0])) continue;
      // A bit for each side that is seen edge on.
      let edgeOn = 0;
      for (let side = 0; side < sides.length; side++) {
        if (dimension === 3) this.#face = cell.outerFace(this.#piece, side);
        if ((dimension < 3 || this.#face >= 0) && !this.#cross(sides[side])) edgeOn |= 1 << side;
      }
      if (dimension === 2) this.#crossCollapsed(flats[0]);
      for (let side = 0; dimension === 3 && edgeOn >> side > 0; side++) {
        this.#face = cell.outerFace(this.#piece, side);
        if (edgeOn >> side & 1) this.#crossCollapsed(sides[side]);
      }
    }
    return this.count;
  }

  /** Where a collapsed cell has no side that crosses the segment, edges or corners of a face do. */
  #crossCollapsed(face: Flat): void {
    const { dimension, flats } = this.#cell.element.domain;
    for (let lower = dimension - 2; lower >= 0 && this.count === 0; lower--) {
      for (const flat of flats) {
        if (flat.dimension === lower && liesIn(flat, face)) this.#cross(flat);
      }
    }
  }

  #setFrame(x: number, y: number, z: number): void {
    const frame = this.#frame, length = this.#length = Math.sqrt(x * x + y * y + z * z);
    if (length > 0) {
      x /= length;
      y /= length;
      z /= length;
    } else z = 1;
    // The rows of the reflection that takes the direction to the z axis.
    const sign = z < 0 ? -1 : 1, scale = 1 / (1 + sign * z);
    frame[0] = 1 - x * x * scale;
    frame[1] = -x * y * scale;
    frame[2] = -sign * x;
    frame[3] = frame[1];
    frame[4] = 1 - y * y * scale;
    frame[5] = -sign * y;
    frame[6] = x;
    frame[7] = y;
    frame[8] = z;
  }

  /** Takes the vector at `xyz[at]` into the frame. */
  #turn(xyz: Float64Array, at: number): void {
    const frame = this.#frame, x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
    for (let k = 0; k < 3; k++) {
      xyz[at + k] = frame[3 * k] * x + frame[3 * k + 1] * y + frame[3 * k + 2] * z;
    }
  }

  /** Adds the crossings with one flat. False if it holds the segment, so that only its rim counts. */
  #cross(flat: Flat): boolean {
    const patch = this.#patch, origin = this.#origin;
    patch.load(this.#cell, flat);
    for (let at = 0; at < patch.length; at += 3) this.#turn(patch.net, at);
    patch.translate(origin[0], origin[1], origin[2]);
    this.#boxes = 0;
    this.#liesInFace = false;
    return this.#search(patch, 0) && !this.#liesInFace;
  }

  #search(patch: Patch, depth: number): boolean {
    const { dimension } = patch.flat, chords = this.#chords, reach = this.#reach;
    patch.project(0, 0, 1);
    if (patch.most < -reach || patch.least > this.#length + reach) return true;
    if (patch.gapAlong(1, 0, 0) > reach) return true;
    let width = patch.most - patch.least;
    if (patch.gapAlong(0, 1, 0) > reach) return true;
    width += patch.most - patch.least;
    patch.chords(chords);
    const isDot = width <= reach;
    for (let axis = 0; axis < dimension; axis++) {
      const u = chords[3 * axis], v = chords[3 * axis + 1];
      if (patch.gapAlong(-v, u, 0) > reach) return true;
      if (dimension < 2 || (u === 0 && v === 0)) continue;
      width = Math.min(width, patch.most - patch.least);
    }

    const isEdgeOn = dimension > 0 && width <= (depth === 0 ? this.#rounding : reach);
    if (isEdgeOn && depth === 0) return false;
    const isOneToOne = this.#isOneToOne(patch);
    if (isOneToOne && this.#solve(patch, false) && (this.#liesInFace || this.#isInBox(patch))) {
      return true;
    }
    const isLast = isDot || depth === DEEPEST || ++this.#boxes > MOST_BOXES;
    if ((isEdgeOn || isLast) && (this.#solve(patch, true) || isLast)) return true;
    const axis = dimension === 2 && this.#spread(patch, 1) > this.#spread(patch, 0) ? 1 : 0;
    for (let side = 0; side < 2 && !this.#liesInFace; side++) {
      const half = patch.half(axis, side);
      if (half) this.#search(half, depth + 1);
    }
    return true;
  }

  /** The mean step of the net along an axis, as seen along the segment, times the order. */
  #spread(patch: Patch, axis: number): number {
    const { net, length } = patch, stride = patch.stride(axis), block = patch.stride(axis + 1);
    let sum = 0;
    for (let at = 0; at < length; at += 3) {
      if (at % block < stride) continue;
      sum += Math.abs(net[at] - net[at - stride]) + Math.abs(net[at + 1] - net[at + 1 - stride]);
    }
    return sum * block / stride / length;
  }

  /** In the basis of the chords, every step of the net must go mainly along its own axis. */
  #isOneToOne(patch: Patch): boolean {
    const { net, length, flat: { dimension } } = patch, chords = this.#chords;
    for (let axis = 0; axis < dimension; axis++) {
      const stride = patch.stride(axis), block = patch.stride(axis + 1);
      const u = chords[3 * axis], v = chords[3 * axis + 1];
      const otherU = dimension === 2 ? chords[3 - 3 * axis] : -v;
      const otherV = dimension === 2 ? chords[4 - 3 * axis] : u;
      const sign = Math.sign(u * otherV - v * otherU);
      for (let at = 0; at < length; at += 3) {
        if (at % block < stride) continue;
        const du = net[at] - net[at - stride], dv = net[at + 1] - net[at + 1 - stride];
        if (!(sign * (du * otherV - dv * otherU) > Math.abs(u * dv - v * du))) return false;
      }
    }
    return true;
  }

  #isInBox({ low, high, flat }: Patch): boolean {
    for (let axis = 0; axis < flat.dimension; axis++) {
      if (Math.abs(this.#moved[axis]) > (high[axis] - low[axis]) / 2 + BOX_MARGIN) return false;
    }
    return true;
  }

  /** Newton's method from the middle of the patch. True if it settled, on a crossing or not. */
  #solve(patch: Patch, isGrazing: boolean): boolean {
    const { dimension, directions } = patch.flat, solver = this.#solver;
    const trial = this.#trial, moved = this.#moved.fill(0), seen = this.#seen;
    const noise = 4 * Number.EPSILON * this.#cell.size;
    patch.centre(trial);
    let isSettled = false;
    for (let steps = 0, previous = Infinity; steps < MOST_STEPS; steps++) {
      this.#look();
      if (!this.#factor(patch.flat)) break;
      const reached = solver.solve(-seen[0], -seen[1], 0);
      isSettled = reached <= noise || (reached <= this.#rounding && reached > previous / 2);
      if (isSettled) break;
      previous = reached;
      for (let i = 0; i < dimension; i++) {
        moved[i] += solver.solution[i];
        for (let k = 0; k < 3; k++) trial[k] += solver.solution[i] * directions[3 * i + k];
      }
    }
    if (isGrazing && !isSettled) patch.centre(trial);
    if (dimension === 2 && (isGrazing || (isSettled && this.#isShallow))) {
      if ((this.#liesInFace = this.#followsFace(patch.flat))) return true;
    }
    if (isSettled && this.#offer(false)) return true;
    if (!isGrazing) return isSettled;
    patch.centre(trial);
    return this.#offer(true);
  }

  /** Whether the segment is a straight line of a curved face, as of a cylinder, by the trial point. */
  #followsFace(flat: Flat): boolean {
    const trial = this.#trial, start = trial.slice();
    const follows = [-1, 1, 0].every((side) => {
      trial.set(start);
      clampToDomain(this.#cell.element.domain, trial);
      return this.#slide(flat, side * STRETCH * this.#cell.size);
    });
    trial.set(start);
    this.#look();
    return follows;
  }

  /** Moves the trial point within a face, bounds ignored, to the segment `ahead` of it, if it can. */
  #slide(flat: Flat, ahead: number): boolean {
    const solver = this.#solver, trial = this.#trial, seen = this.#seen, { directions } = flat;
    this.#look();
    for (let level = seen[2] + ahead, previous = Infinity;; this.#look()) {
      const gap = Math.sqrt(seen[0] ** 2 + seen[1] ** 2 + (seen[2] - level) ** 2);
      if (gap <= this.#rounding) return true;
      this.#setTangents(flat);
      if (!(gap < 0.9 * previous && solver.factor(2))) return false;
      previous = gap;
      solver.solve(-seen[0], -seen[1], level - seen[2]);
      const [u, v] = solver.solution;
      for (let k = 0; k < 3; k++) trial[k] += u * directions[k] + v * directions[3 + k];
    }
  }

  /** Sets `#seen` to the trial point in the frame. */
  #look(): void {
    const seen = this.#seen;
    this.#cell.map(this.#trial, seen);
    this.#turn(seen, 0);
    for (let k = 0; k < 3; k++) seen[k] += this.#origin[k];
  }

  /** Sets the solver's columns to the flat's tangents at the trial point, in the frame. */
  #setTangents(flat: Flat): void {
    const { columns } = this.#solver;
    this.#cell.tangentsAlong(flat, this.#trial, columns);
    for (let i = 0; i < flat.dimension; i++) this.#turn(columns, 3 * i);
  }

  #factor(flat: Flat): boolean {
    const { columns: c } = this.#solver;
    this.#setTangents(flat);
    const x = c[1] * c[5] - c[2] * c[4], y = c[2] * c[3] - c[0] * c[5];
    this.#isShallow = (c[0] * c[4] - c[1] * c[3]) ** 2 <= SHALLOW ** 2 * (x * x + y * y);
    for (let i = 0; i < flat.dimension; i++) c[3 * i + 2] = 0;
    return this.#solver.factor(flat.dimension);
  }

  /** Brings the trial point into the cell, and adds it if it is then on the segment. */
  #offer(isGrazing: boolean): boolean {
    const cell = this.#cell, trial = this.#trial, seen = this.#seen, length = this.#length;
    const wasOutside = clampToDomain(cell.element.domain, trial);
    if (wasOutside || isGrazing) this.#look();
    const along = Math.max(0, Math.min(length, seen[2]));
    const gap = Math.sqrt(seen[0] ** 2 + seen[1] ** 2 + (seen[2] - along) ** 2);
    if (!(gap <= this.#reach)) return false;
    if (this.#isConcave) {
      cell.map(trial, seen);
      if (isOverspill(cell, trial, seen)) return false;
    }
    // A segment that grazes a curved side stays near it for the root of the gap.
    const doubt = isGrazing || gap > this.#rounding
      ? 4 * Math.sqrt((isGrazing ? this.#reach : gap) * cell.size)
      : 4 * this.#rounding;
    trial[2] += this.#piece * cell.pieceStep;
    this.add(length > 0 ? along / length : 0, doubt / (length || doubt || 1), trial, this.#face);
    return true;
  }
}
