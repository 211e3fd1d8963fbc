/** Follows a particle through a flow, by Dormand and Prince's Runge-Kutta pair of orders 5 and 4. */
import { stopIfCancelled } from "../../parallel/job.ts";
import { CREASE, INSIDE, type Walk } from "./walk.ts";

/** A velocity field on a walk. A steady one ignores the time. */
export interface Flow {
  readonly walk: Walk;
  /** Whether a particle at rest stays so. */
  readonly isSteady: boolean;
  /** Writes the velocity at the walk's place. */
  velocity(time: number, out: Float64Array): void;
}

/** A quicker way to take a step, which serves in some cells only. */
export interface Stride {
  /** Of the last stride. */
  readonly duration: number;
  readonly length: number;
  /**
   * Moves `point` and the walk on by less than a time and a length. If it cannot, both are left
   * anywhere. It `goesOn` if the particle's last step was a stride too.
   */
  take(point: Float64Array, sign: number, time: number, length: number, goesOn: boolean): boolean;
}

/** When a line ends, and how well it is followed. */
export interface Limits {
  readonly maxLength: number;
  readonly maxTime: number;
  readonly maxSteps: number;
  /** The error of one step, as a share of the cell's width. */
  readonly tolerance: number;
}

/** Why a line ended. */
export const REASONS = [
  "boundary",
  "stagnation",
  "maxLength",
  "maxTime",
  "maxSteps",
  "noVelocity",
] as const;
const BOUNDARY = 0, STAGNATION = 1, MAX_LENGTH = 2, MAX_TIME = 3, MAX_STEPS = 4, NO_VELOCITY = 5;
/** What `step` answers while the line goes on. */
export const MOVED = -1;
const RETRY = -2;

const STAGES = 7;
const NODES = Float64Array.of(0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1);
/** The rows of the tableau, one after another. The last is the solution's. */
const TABLEAU = Float64Array.from([
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
].flat());
const WEIGHTS = TABLEAU.slice(-6);
const ERRORS = Float64Array.from(
  [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
);

/** The relative change of velocity that a step aims at, so that its chord is close to the curve. */
export const TURN = 0.1;
/** As shares of a cell's width: steps shorter than this may turn as they like. */
const SHORT_STEP = 0.02;
/** But within one cell, none that gains speed may change the velocity by more than this share. */
const RUNAWAY_TURN = 0.5;
/** The last step to a wall is straight, and at most this long. */
const WALL_STEP = 1e-4;
/** Every so many steps, the particle must have got somewhere. */
const STALL_STEPS = 32;
const STALL_DISTANCE = 1e-7;
/** Where flows from two sides meet, it goes to and fro: less than this share of its way counts. */
const STALL_SHARE = 0.05;
const STEPS_PER_CHECK = 256;
const MOST_RETRIES = 200;
/** `maxLength` is met to this share of it. */
const LENGTH_ERROR = 1e-11;

export class Integrator {
  /** Where and when the particle is, and how far it has come. */
  readonly position: Float64Array = new Float64Array(3);
  time = 0.5;
  length = 0.5;
  readonly #flow: Flow;
  readonly #walk: Walk;
  readonly #limits: Limits;
  readonly #stride?: Stride;
  #isStriding = false;
  /** [stage][xyz], the velocity in the direction of travel, and its magnitude. */
  readonly #slopes = new Float64Array(3 * STAGES);
  readonly #speeds = new Float64Array(STAGES);
  readonly #trial = new Float64Array(3);
  readonly #velocity = new Float64Array(3);
  readonly #checkpoint = { position: new Float64Array(3), length: 0.5, speed: 0.5 };
  #sign = 1;
  #startTime = 0.5;
  #elapsed = 0.5;
  #duration = 0.5;
  /** The cell at `position`, and its measures. */
  #cell = 0;
  #width = 0.5;
  #rounding = 0.5;
  #steps = 0;
  /** Why the next step will not be taken, or `MOVED`. */
  #end = MOVED;

  constructor(flow: Flow, limits: Limits, stride?: Stride) {
    this.#stride = stride;
    this.#flow = flow;
    this.#walk = flow.walk;
    this.#limits = limits;
  }

  /** Puts a particle at a point, to go with time (1) or against it (-1), if the point is inside. */
  start(point: Float64Array, time: number, sign: number): boolean {
    this.position.set(point);
    if (!this.#walk.start(this.position)) return false;
    this.time = this.#startTime = time;
    this.#sign = sign;
    this.length = this.#elapsed = this.#steps = 0;
    this.#end = MOVED;
    this.#isStriding = false;
    this.#duration = Infinity;
    this.#anchor();
    this.#evaluate(0, 0);
    this.#limitDuration();
    this.#setCheckpoint();
    return true;
  }

  /** Moves the particle and its walk on by one step: `MOVED`, or else an index into `REASONS`. */
  step(): number {
    const { maxLength, maxTime, maxSteps } = this.#limits, speed = this.#speeds[0];
    if (this.#end !== MOVED) return this.#end;
    if (!(speed < Infinity)) return NO_VELOCITY;
    if (this.#elapsed >= maxTime) return MAX_TIME;
    if (this.length >= maxLength * (1 - LENGTH_ERROR)) return MAX_LENGTH;
    if (this.#flow.isSteady && (speed === 0 || this.#hasStalled())) return STAGNATION;
    if (this.#steps++ >= maxSteps) return MAX_STEPS;
    if (this.#steps % STEPS_PER_CHECK === 1) stopIfCancelled();
    if (this.#stride && this.#takeStride(this.#stride)) return MOVED;
    // A little long, since the speed may drop; the attempt then finds the exact duration.
    const toLength = 1.2 * (maxLength - this.length) / speed;
    this.#duration = Math.min(this.#duration, maxTime - this.#elapsed, toLength);
    for (let retry = 0; retry < MOST_RETRIES; retry++) {
      const outcome = this.#attempt();
      if (outcome !== RETRY) return outcome;
      this.#walk.retreat();
    }
    return STAGNATION;
  }

  #takeStride(stride: Stride): boolean {
    const { maxLength, maxTime } = this.#limits, trial = this.#trial;
    const time = maxTime - this.#elapsed, length = maxLength - this.length;
    for (let k = 0; k < 3; k++) trial[k] = this.position[k];
    this.#isStriding = stride.take(trial, this.#sign, time, length, this.#isStriding);
    if (!this.#isStriding) {
      this.#walk.retreat();
      return false;
    }
    this.#advance(this.#elapsed + stride.duration, stride.length);
    this.#evaluate(0, 0);
    this.#duration = stride.duration;
    this.#limitDuration();
    return true;
  }

  #attempt(): number {
    const { position } = this, slopes = this.#slopes, trial = this.#trial, h = this.#duration;
    for (let stage = 1, at = 0; stage < STAGES; stage++) {
      let x = 0, y = 0, z = 0;
      for (let k = 0; k < 3 * stage; k += 3) {
        const weight = TABLEAU[at++];
        x += weight * slopes[k];
        y += weight * slopes[k + 1];
        z += weight * slopes[k + 2];
      }
      trial[0] = position[0] + h * x;
      trial[1] = position[1] + h * y;
      trial[2] = position[2] + h * z;
      const found = this.#walk.moveTo(trial);
      if (found !== INSIDE) return this.#meet(found, stage);
      this.#evaluate(stage, NODES[stage] * h);
      if (this.#speeds[stage] < Infinity) continue;
      this.#duration = NODES[stage] * h / 2;
      return this.#isTiny(h, stage) ? NO_VELOCITY : RETRY;
    }
    return this.#judge();
  }

  /** Takes or refuses the step whose stages are done, and chooses the next duration. */
  #judge(): number {
    const slopes = this.#slopes, speeds = this.#speeds, h = this.#duration, last = 3 * (STAGES - 1);
    let x = 0, y = 0, z = 0, length = 0;
    for (let stage = 0; stage < STAGES; stage++) {
      x += ERRORS[stage] * slopes[3 * stage];
      y += ERRORS[stage] * slopes[3 * stage + 1];
      z += ERRORS[stage] * slopes[3 * stage + 2];
      if (stage < STAGES - 1) length += h * WEIGHTS[stage] * speeds[stage];
    }
    const { tolerance, maxLength, maxTime } = this.#limits;
    const error = h * Math.sqrt(x * x + y * y + z * z) / (tolerance * this.#width + this.#rounding);
    x = slopes[last] - slopes[0];
    y = slopes[last + 1] - slopes[1];
    z = slopes[last + 2] - slopes[2];
    const turn = Math.sqrt(x * x + y * y + z * z) / Math.max(speeds[0], speeds[STAGES - 1]) || 0;
    const isShort = length < SHORT_STEP * this.#width;
    // Between cells the field has kinks, so errors fall more slowly than the method's order says.
    const factor = Math.min(
      Math.max(0.1, 0.8 / Math.sqrt(Math.sqrt(error))),
      Math.max(isShort ? 1 : 0.1, TURN / turn),
      4,
    );
    const left = maxLength - this.length;
    // Round a stagnation point a short step can be unstable, although its error is within tolerance.
    const isSmooth = this.#flow.isSteady && this.#walk.cell === this.#cell;
    const isRunaway = isSmooth && turn > RUNAWAY_TURN && speeds[STAGES - 1] > speeds[0];
    if (isRunaway) this.#duration *= Math.min(factor, 0.5);
    else if (error > 1 || (turn > 2 * TURN && !isShort)) this.#duration *= factor;
    else if (length > left + LENGTH_ERROR * maxLength) {
      this.#duration = Math.max(h - (length - left) / speeds[STAGES - 1], h * left / length / 2);
    } else {
      const toEnd = maxTime - this.#elapsed;
      this.#advance(h === toEnd ? maxTime : this.#elapsed + h, length);
      for (let k = 0; k < 3; k++) slopes[k] = slopes[last + k];
      speeds[0] = speeds[STAGES - 1];
      this.#duration *= factor;
      this.#limitDuration();
      return MOVED;
    }
    return RETRY;
  }

  /** A stage has met a wall or a crease: aims just short of it, or takes the last step to it. */
  #meet(found: number, stage: number): number {
    const walk = this.#walk, h = NODES[stage] * this.#duration, { reached } = walk;
    // From a stagnation point, the stages of a step that looks tiny can fly off to any distance.
    const trial = this.#trial, [x, y, z] = this.position;
    const way = reached * Math.hypot(trial[0] - x, trial[1] - y, trial[2] - z);
    if (!this.#isTiny(h, stage) || way > SHORT_STEP * this.#width + 8 * this.#rounding) {
      this.#duration = h * Math.max(0.01, 0.98 * reached);
      return RETRY;
    }
    walk.placeStop(this.#trial);
    if (found === CREASE) {
      walk.crossCrease();
      this.#evaluate(0, reached * h);
      walk.holdIfReturning(this.#velocity);
    } else this.#end = BOUNDARY;
    this.#advance(this.#elapsed + reached * h, reached * h * this.#speeds[0]);
    this.#evaluate(0, 0);
    this.#duration = Infinity;
    this.#limitDuration();
    return MOVED;
  }

  /** In a flow that changes, a particle at rest may be fast by a later one of the `stages` done. */
  #isTiny(duration: number, stages: number): boolean {
    let speed = this.#speeds[0];
    for (let k = 1; k < stages && !this.#flow.isSteady; k++) {
      speed = Math.max(speed, this.#speeds[k]);
    }
    return duration * speed <= WALL_STEP * this.#width + 8 * this.#rounding;
  }

  #advance(elapsed: number, length: number): void {
    for (let k = 0; k < 3; k++) this.position[k] = this.#trial[k];
    this.#elapsed = elapsed;
    this.time = this.#startTime + this.#sign * elapsed;
    this.length += length;
    this.#anchor();
  }

  #anchor(): void {
    this.#walk.anchor(this.position);
    this.#cell = this.#walk.cell;
    this.#width = this.#walk.width;
    this.#rounding = this.#walk.rounding;
  }

  #evaluate(stage: number, ahead: number): void {
    const velocity = this.#velocity, slopes = this.#slopes, sign = this.#sign;
    this.#flow.velocity(this.time + sign * ahead, velocity);
    for (let k = 0; k < 3; k++) velocity[k] *= sign;
    this.#walk.makeTangent(velocity);
    const x = slopes[3 * stage] = velocity[0], y = slopes[3 * stage + 1] = velocity[1];
    const z = slopes[3 * stage + 2] = velocity[2];
    this.#speeds[stage] = Math.sqrt(x * x + y * y + z * z);
  }

  #limitDuration(): void {
    this.#duration = Math.min(this.#duration, this.#walk.longestStep(this.#velocity));
  }

  #hasStalled(): boolean {
    if (this.#steps === 0 || this.#steps % STALL_STEPS !== 0) return false;
    const { position: [x, y, z] } = this, { position, length, speed } = this.#checkpoint;
    const distance = Math.hypot(x - position[0], y - position[1], z - position[2]);
    const way = this.length - length, least = STALL_DISTANCE * this.#width + this.#rounding;
    this.#setCheckpoint();
    return (distance <= least && this.#speeds[0] <= 2 * speed) ||
      (distance < STALL_SHARE * way && way < STALL_STEPS * SHORT_STEP * this.#width);
  }

  #setCheckpoint(): void {
    this.#checkpoint.position.set(this.position);
    this.#checkpoint.length = this.length;
    this.#checkpoint.speed = this.#speeds[0];
  }
}
