import { LeastSquares } from "../../geometry/least_squares.ts";
import { CellType } from "../cell_types.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import { clampToDomain, type Flat } from "../reference/domain.ts";
import { isConcave, isFolded, isOverspill } from "./concave.ts";
import { curvatureStep, warpOf } from "./curvature_step.ts";
import { dampedStep } from "./damped_step.ts";
import { InitialGuesses } from "./initial_guesses.ts";

const MOST_STEPS = 60;
/** A target of which a damped step removes less than this share is several widths off the cell. */
const STALLED = 0.2;
/** Following a bend of a thin cell takes steps that lead away at first; so many are let pass. */
const MOST_DETOURS = 8;
/** Off a surface, a step is done when the residual is this close to normal to it. */
const NORMAL_ENOUGH = 1e-12;
/** Comparing distances cannot steer steps finer than about the root of the machine epsilon. */
const NEARLY_NORMAL = 1e-6;
/** A distance from a linearised map may be this many times the true one. */
const CURVATURE_ALLOWANCE = 4;
/** Above this t, a root in a pyramid cannot safely be told from one past the apex. */
const NEAR_APEX = 0.9;
/** Within this share of its size, few parts of a cell are near a point. */
const SHORT_REACH = 0.01;
/** At under this share of a face's radius of curvature, a target has one closest point on it. */
const SLIGHT_WARP = 0.25;

/**
 * Finds the point of a cell closest to a target, by Gauss-Newton steps: first in the cell's
 * interior, then, for a target outside, on each face, edge and corner. On a simplex the first step
 * is the closed form.
 */
export class InverseMap {
  /** The parametric coordinates of the closest point. */
  readonly pcoords: Float64Array = new Float64Array(3);
  /** False if the answer is merely the best point seen. */
  converged = true;
  readonly #cell: LoadedCell;
  readonly #solver = new LeastSquares();
  readonly #target = new Float64Array(3);
  readonly #trial = new Float64Array(3);
  readonly #step = new Float64Array(3);
  readonly #mapped = new Float64Array(3);
  readonly #startOrientation = new Float64Array(3);
  readonly #endOrientation = new Float64Array(3);
  #trialDistance = 0.5;
  #best = 0.5;
  #reach = 0.5;
  /** Whether a descent of the search may have ended within reach of the cell. */
  #isNear = false;
  #isWarped = false;
  #checkedForFolds = -1;
  #hasFold = false;
  #checkedForConcavity = -1;
  #hasOverspill = false;
  #isConcave = false;
  #guesses?: InitialGuesses;

  constructor(cell: LoadedCell) {
    this.#cell = cell;
  }

  /**
   * The distance from (x, y, z) to the selected piece of the measured cell. It may give up, and
   * return Infinity, once the distance is known to exceed `reach`.
   */
  solve(x: number, y: number, z: number, reach: number): number {
    const { origin, element, rounding } = this.#cell, { flats } = element.domain;
    const target = this.#target, interior = flats[0];
    target[0] = x - origin[0];
    target[1] = y - origin[1];
    target[2] = z - origin[2];
    this.#best = Infinity;
    this.converged = false;
    if (this.#checkedForConcavity !== this.#cell.id) {
      this.#hasOverspill = isFolded(this.#cell);
      this.#isConcave = this.#hasOverspill && isConcave(this.#cell);
      this.#checkedForConcavity = this.#cell.id;
    }
    if (this.#isConcave) return this.#solveConcave(reach);

    this.#startAt(interior.centre, interior.centre);
    const converged = this.#descend(interior);
    if (element.isCurved) return this.#solveCurved(converged, reach);
    const isTrusted = converged && (element.isAffine || this.#keptOrientation());
    const isFar = isTrusted && this.#estimateDistance() > CURVATURE_ALLOWANCE * reach;
    // A solid can have a second root without a fold at any corner; a pyramid only past its apex.
    const mayTwist = !element.isAffine && interior.dimension === 3 &&
      (element.type !== CellType.pyramid || this.#trial[2] > NEAR_APEX);
    if (isFar && !mayTwist && (element.isAffine || !this.#hasInvertedCorner())) return Infinity;
    const isWithin = this.#keepIfBest(interior, converged);
    if (this.#best <= rounding || (isWithin && converged && element.isAffine)) return this.#best;

    if (!element.isAffine && (!isTrusted || (isFar && !mayTwist))) {
      this.#descendFromCorners(interior);
    }
    if (mayTwist) {
      this.#reach = reach < SHORT_REACH * this.#cell.size ? reach : 0;
      this.#isNear = !isFar;
      this.#search(interior);
      if (!this.#isNear && this.#best > reach) return Infinity;
    }
    for (let i = flats.length - 1; i > 0 && this.#best > rounding; i--) {
      this.#startAt(flats[i].centre, flats[i].centre);
      this.#keepIfBest(flats[i], this.#descend(flats[i]));
    }
    if (!element.isAffine) this.#searchWarpedFaces(reach);
    return this.#best;
  }

  /** Whether the point found is one that a warped, folded cell reaches only beyond its faces. */
  isBeyondFaces(): boolean {
    return this.#hasOverspill && !this.#isConcave && this.#isOverspill(this.pcoords);
  }

  /**
   * Corners and edges go first: beside a reflex corner the interior covers them a second time, with
   * values that the neighbours do not share.
   */
  #solveConcave(reach: number): number {
    const { element: { domain: { flats } }, rounding, size } = this.#cell;
    for (let i = flats.length - 1; i >= 0 && this.#best > rounding; i--) {
      const flat = flats[i];
      this.#startAt(flat.centre, flat.centre);
      this.#keepIfBest(flat, this.#descend(flat));
      if (flat.dimension < 2) continue;
      this.#descendFromCorners(flat);
      this.#reach = flat.dimension === 3 && reach >= SHORT_REACH * size ? 0 : reach;
      if (this.#best > rounding) this.#search(flat);
    }
    return this.#best;
  }

  /** Beyond a fold of the map lie false roots; a start near the right corner avoids them. */
  #descendFromCorners(flat: Flat): void {
    const { element: { domain: { flats } }, rounding } = this.#cell;
    for (let i = flats.length - 1; flats[i].dimension === 0 && this.#best > rounding; i--) {
      if (flat !== flats[0] && !hasCorner(flat, flats[i].centre)) continue;
      this.#startAt(flat.centre, flats[i].centre);
      this.#keepIfBest(flat, this.#descend(flat));
    }
  }

  /** From afar, a warped quadrilateral can have several points that are each locally closest. */
  #searchWarpedFaces(reach: number): void {
    const cell = this.#cell;
    this.#reach = reach;
    for (const flat of cell.element.domain.flats) {
      const distance = Math.min(this.#best, reach);
      if (distance <= SHORT_REACH * cell.size) return;
      if (flat.dimension !== 2 || flat.simplexAxes === 2) continue;
      if (distance * warpOf(cell, flat) < SLIGHT_WARP) continue;
      this.#isWarped = true;
      this.#search(flat);
      this.#isWarped = false;
    }
  }

  /**
   * A root outside a curved cell proves nothing: beyond the cell its polynomial can turn back over
   * the target without changing orientation. Only control points rule a part of the cell out.
   */
  #solveCurved(converged: boolean, reach: number): number {
    const { element: { domain: { flats } }, rounding, size } = this.#cell;
    this.#keepIfBest(flats[0], converged);
    // With a short reach, the search of the interior also tells whether the sides are worth one.
    const isShort = reach < SHORT_REACH * size;
    this.#isNear = false;
    for (let i = 0; i < flats.length && this.#best > rounding; i++) {
      this.#reach = flats[i].dimension === 3 && !isShort ? 0 : reach;
      this.#search(flats[i]);
      if (isShort && !this.#isNear) break;
    }
    return this.#best;
  }

  /** Descends from every part of the flat that may be nearer than the best point and `#reach`. */
  #search(flat: Flat): void {
    this.#guesses ??= new InitialGuesses(this.#cell, {
      limit: () => {
        const { rounding } = this.#cell;
        return this.#best <= rounding ? -1 : Math.min(this.#best, this.#reach) + rounding;
      },
      doubt: () => Math.min(this.#best / 2, this.#reach) + this.#cell.rounding,
      descendFrom: (flat, start) => {
        this.#trial.set(start);
        const converged = this.#descend(flat);
        this.#isNear ||= !converged ||
          this.#estimateDistance() <= CURVATURE_ALLOWANCE * this.#reach;
        this.#keepIfBest(flat, converged);
      },
    });
    this.#guesses.search(flat, this.#target);
  }

  #startAt(from: Float64Array, towards: Float64Array): void {
    for (let k = 0; k < 3; k++) this.#trial[k] = 0.25 * from[k] + 0.75 * towards[k];
  }

  /** Moves the trial point within `flat`, bounds ignored, to where the distance is least. */
  #descend(flat: Flat): boolean {
    const { dimension, directions } = flat;
    const cell = this.#cell, solver = this.#solver, trial = this.#trial, step = this.#step;
    const residual = this.#mapped, noise = 8 * Number.EPSILON * cell.size * cell.element.noiseGain;
    let previous = Infinity, isNearlyNormal = false, mayDetour = false, detours = 0;
    const { isCurved, isAffine, domain } = cell.element;
    const isInterior = flat === domain.flats[0] && dimension > (isCurved ? 1 : 2);
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const distance = this.#measureTrial();
      if (dimension === 0 || (isAffine && steps > 0)) return true;
      const isWorse = distance > previous * (1 + 4 * Number.EPSILON) + noise;
      if (isWorse && !(mayDetour && detours++ < MOST_DETOURS)) {
        for (let k = 0; k < 3; k++) trial[k] -= step[k] /= 2;
        continue;
      }
      previous = distance;
      cell.tangentsAlong(flat, trial, solver.columns);
      if (!solver.factor(dimension)) return distance <= noise;
      if (steps === 0) solver.orientation(this.#startOrientation);
      const reached = solver.solve(residual[0], residual[1], residual[2]);
      if (reached <= noise + NORMAL_ENOUGH * distance) return true;
      isNearlyNormal = reached <= cell.rounding + NEARLY_NORMAL * distance;
      mayDetour = isInterior && reached > 0.9 * distance;
      if (isInterior && isCurved && this.#isStepLong(dimension)) {
        const gain = dampedStep(cell, flat, trial, residual, reached / 2, solver.solution);
        if (gain < STALLED * reached) return true;
      } else if ((isCurved || this.#isWarped) && dimension < 3) {
        const isSlow = steps > 2 || 2 * reached < distance;
        if (isSlow) curvatureStep(cell, flat, trial, residual, solver.solution);
      }
      for (let k = 0; k < 3; k++) {
        step[k] = 0;
        for (let i = 0; i < dimension; i++) step[k] += solver.solution[i] * directions[3 * i + k];
        trial[k] += step[k];
      }
    }
    this.#measureTrial();
    return isNearlyNormal;
  }

  /** Whether Newton's step is longer than the cell along some axis. */
  #isStepLong(dimension: number): boolean {
    const { solution } = this.#solver;
    for (let i = 0; i < dimension; i++) if (Math.abs(solution[i]) > 1) return true;
    return false;
  }

  /** Leaves the residual of the trial point in `#mapped`, and returns its length. */
  #measureTrial(): number {
    const residual = this.#mapped, target = this.#target;
    this.#cell.map(this.#trial, residual);
    const x = residual[0] = target[0] - residual[0];
    const y = residual[1] = target[1] - residual[1];
    const z = residual[2] = target[2] - residual[2];
    return this.#trialDistance = Math.sqrt(x * x + y * y + z * z);
  }

  #keptOrientation(): boolean {
    const start = this.#startOrientation, end = this.#endOrientation;
    this.#solver.orientation(end);
    return start[0] * end[0] + start[1] * end[1] + start[2] * end[2] > 0;
  }

  /** Whether the map is inside out at a corner, so that a root outside hides another within. */
  #hasInvertedCorner(): boolean {
    const cell = this.#cell, { flats } = cell.element.domain, solver = this.#solver;
    if (this.#checkedForFolds === cell.id) return this.#hasFold;
    this.#checkedForFolds = cell.id;
    this.#hasFold = false;
    for (let i = flats.length - 1; flats[i].dimension === 0 && !this.#hasFold; i--) {
      cell.tangentsAlong(flats[0], flats[i].centre, solver.columns);
      this.#hasFold = solver.factor(flats[0].dimension) && !this.#keptOrientation();
    }
    return this.#hasFold;
  }

  /** After a descent in the interior: how far the target is off the cell, or past its sides. */
  #estimateDistance(): number {
    const { dimension, simplexAxes } = this.#cell.element.domain;
    const solver = this.#solver, trial = this.#trial;
    let estimate = this.#trialDistance, sum = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const excess = Math.max(-trial[axis], trial[axis] - 1);
      if (excess > 0) estimate = Math.max(estimate, excess / solver.sensitivity(axis, axis + 1));
      if (axis < simplexAxes) sum += trial[axis];
    }
    return sum > 1 ? Math.max(estimate, (sum - 1) / solver.sensitivity(0, simplexAxes)) : estimate;
  }

  /** Brings the trial point into the cell and keeps it if it is the closest. True if it was in. */
  #keepIfBest(flat: Flat, converged: boolean): boolean {
    const { element: { domain }, rounding } = this.#cell;
    const isWithin = !clampToDomain(domain, this.#trial);
    let distance = isWithin ? this.#trialDistance : this.#measureTrial();
    if (flat.dimension === 3 && isWithin && converged && distance <= rounding) distance = 0;
    if (this.#isConcave && distance < this.#best && this.#isOverspill(this.#trial)) return false;
    if (distance < this.#best) {
      // A gain within rounding does not undo the convergence of the point it replaces.
      const isSame = this.converged && distance > this.#best * (1 - NORMAL_ENOUGH) - rounding;
      this.converged = converged || isSame || distance <= rounding;
      this.#best = distance;
      for (let k = 0; k < 3; k++) this.pcoords[k] = this.#trial[k];
    } else if (converged && distance <= this.#best * (1 + NORMAL_ENOUGH) + rounding) {
      this.converged = true;
    }
    return isWithin;
  }

  #isOverspill(pcoords: Float64Array): boolean {
    this.#cell.map(pcoords, this.#mapped);
    return isOverspill(this.#cell, pcoords, this.#mapped);
  }
}

/** Whether a side of the unit cube has a corner. */
function hasCorner({ centre }: Flat, corner: Float64Array): boolean {
  return centre.every((value, axis) => Math.abs(value - corner[axis]) < 1);
}
