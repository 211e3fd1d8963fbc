/** Carries particles from one step of a series to the next. */
import type { NumberArray } from "../../core/arrays.ts";
import { Growable } from "../../core/growable.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { type ListPool, storeList } from "../../parallel/list_pool.ts";
import { type Flow, Integrator, type Limits, REASONS } from "./integrator.ts";
import { LineRecorder, type Region, rowWidth, TIME_COLUMN, walkIn } from "./trace_lines.ts";
import type { Walk } from "./walk.ts";

/** The flow at one time. */
export interface Snapshot {
  readonly time: number;
  readonly region: Region;
  /** [point][xyz] */
  readonly positions: Float64Array;
  readonly velocities: NumberArray;
}

export interface AdvanceArgs {
  /** The step that the particles leave, and the one that they go towards. */
  readonly steps: readonly [Snapshot, Snapshot];
  readonly isSameRegion: boolean;
  readonly startTime: number;
  readonly endTime: number;
  readonly limits: Omit<Limits, "maxTime">;
  /** [particle][xyz], and how far each has come. */
  readonly starts: Float64Array;
  readonly lengths: Float64Array;
  /** Per particle: its rows as `LineRecorder` makes them, how far it has then come, why it stops. */
  readonly pool: ListPool<Float64Array>;
  readonly newLengths: Float64Array;
  readonly reasons: Uint8Array;
}

export const BOUNDARY = REASONS.indexOf("boundary"), MAX_TIME = REASONS.indexOf("maxTime");
/** How often a particle may pass from the mesh of one step to that of the other. */
const MOST_LEGS = 8;

/** Linear in time between two steps. Where the other step has no cell, its own velocity holds. */
class BlendedFlow implements Flow {
  readonly isSteady = false;
  readonly walk: Walk;
  readonly #otherWalk?: Walk;
  readonly #vector = new Float64Array(3);

  constructor(readonly own: Snapshot, readonly other: Snapshot, isSameRegion: boolean) {
    this.walk = walkIn(own.region);
    if (!isSameRegion) this.#otherWalk = walkIn(other.region);
  }

  velocity(time: number, out: Float64Array): void {
    const { walk, own, other } = this, otherWalk = this.#otherWalk, vector = this.#vector;
    walk.interpolate(own.velocities, 3, out, 0);
    if (otherWalk) {
      walk.interpolate(own.positions, 3, vector, 0);
      if (!otherWalk.start(vector)) return;
    }
    (otherWalk ?? walk).interpolate(other.velocities, 3, vector, 0);
    const share = (time - own.time) / (other.time - own.time);
    for (let k = 0; k < 3; k++) out[k] += share * (vector[k] - out[k]);
  }
}

export const advanceParticles = defineKernel(
  import.meta.url,
  "advanceParticles",
  (args: AdvanceArgs) => {
    const { steps, isSameRegion, starts, lengths, newLengths, reasons } = args;
    // Times count from the start, so that a clock far from zero costs no digits.
    const [from, to] = steps.map((step) => ({ ...step, time: step.time - args.startTime }));
    const sign = Math.sign(to.time - from.time), duration = Math.abs(args.endTime - args.startTime);
    const limits = { ...args.limits, maxTime: duration }, width = rowWidth([]);
    const tracers = (isSameRegion ? [[from, to]] : [[from, to], [to, from]]).map(([own, other]) => {
      const flow = new BlendedFlow(own, other, isSameRegion);
      return { particle: new Integrator(flow, limits), recorder: new LineRecorder(flow.walk, []) };
    });
    const rows = new Growable(Float64Array, 1 << 12), point = new Float64Array(3);
    const mostLegs = isSameRegion ? 1 : MOST_LEGS;

    function advance(index: number): void {
      let time = 0, length = lengths[index], reason = BOUNDARY;
      for (let k = 0; k < 3; k++) point[k] = starts[3 * index + k];
      for (let leg = 0; leg < mostLegs && reason === BOUNDARY; leg++) {
        const { particle, recorder } = tracers[leg % 2];
        limits.maxTime = Math.max(0, duration - Math.abs(time));
        limits.maxLength = Math.max(0, args.limits.maxLength - length);
        if (!particle.start(point, time, sign)) {
          // At the very time of a step, only its own mesh counts.
          if (leg === 0 && from.time !== 0) continue;
          break;
        }
        recorder.rows.length = 0;
        reason = recorder.follow(particle);
        if (leg > 0 && rows.length > 0 && reason === BOUNDARY && particle.time === time) break;
        rows.append(recorder.rows.view().subarray(rows.length > 0 ? width : 0));
        point.set(particle.position);
        time = particle.time;
        length += particle.length;
      }
      newLengths[index] = length;
      reasons[index] = reason;
    }

    return (begin, end) => {
      for (let index = begin; index < end; index++) {
        rows.length = 0;
        advance(index);
        const line = rows.view();
        for (let at = TIME_COLUMN; at < line.length; at += width) line[at] += args.startTime;
        if (reasons[index] === MAX_TIME) line[line.length - width + TIME_COLUMN] = args.endTime;
        storeList(args.pool, index, line);
      }
    };
  },
);
