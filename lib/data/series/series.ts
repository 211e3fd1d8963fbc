import { checkFinite, checkId, describe, wrongKind } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { asMesh, type DataSet } from "../data_set.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { shareGeometry } from "./shared_geometry.ts";

/** One step of a series. */
export interface TimeStep<Data extends DataSet = Mesh> {
  /** Its time. */
  readonly time: number;
  /** The data set at that time. */
  readonly mesh: Data;
}

/** Makes one step. If `fields` is given, no others are needed. */
export type StepLoader = (index: number, fields?: readonly string[]) => DataSet | Promise<DataSet>;

let loadStep: (series: Series, index: number, fields?: readonly string[]) => Promise<Mesh>;

/**
 * Meshes over time, each read when it is asked for. Only the last one is kept, and a step with the
 * same points and cells shares them, and their locators, with it.
 *
 * @example
 * ```ts
 * import { Mesh, Series } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const point = Mesh.from({ positions: [[0, 0, 0]] });
 * const series = Series.from([0, 0.5, 2], (step) => point.withPointField("heat", [10 * step]));
 * assertEquals((await series.atTime(0.6)).pointField("heat").values[0], 10);
 * ```
 */
export class Series implements AsyncIterable<TimeStep> {
  /** The time of each step. */
  readonly times: readonly number[];
  readonly #load: StepLoader;
  #last?: Mesh;

  static {
    loadStep = async (series, index, fields) => {
      const mesh = asMesh(await series.#load(index, fields));
      return series.#last = shareGeometry(mesh, series.#last);
    };
  }

  private constructor(times: readonly number[], load: StepLoader) {
    this.times = Object.freeze(times);
    this.#load = load;
  }

  /** A series whose steps `load` makes, given their index. */
  static from(times: ArrayLike<number>, load: StepLoader): Series {
    if (typeof times !== "object" || !(times?.length > 0)) {
      throw new MeshframeError(`times must be one number or more, found ${describe(times)}`);
    }
    if (typeof load !== "function") throw wrongKind("a function that makes a step", load);
    return new Series(Array.from(times, (time, i) => checkFinite(`times[${i}]`, time)), load);
  }

  /** The number of steps. */
  get length(): number {
    return this.times.length;
  }

  /** One step; a negative index counts from the end. */
  async at(index: number): Promise<Mesh> {
    const isFromEnd = Number.isInteger(index) && index < 0 && index >= -this.length;
    return await stepOf(
      this,
      checkId("step", isFromEnd ? index + this.length : index, this.length),
    );
  }

  /** The step nearest to a time; of two as near, the first. */
  async atTime(time: number): Promise<Mesh> {
    checkFinite("time", time);
    const { times } = this;
    let nearest = 0;
    for (let step = 1; step < times.length; step++) {
      // By the middle, since two distances from a far time would round to the same.
      const middle = times[step] / 2 + times[nearest] / 2;
      if (Math.sign(times[step] - times[nearest]) * (time - middle) > 0) nearest = step;
    }
    return await stepOf(this, nearest);
  }

  /** Each step in turn. */
  async *[Symbol.asyncIterator](): AsyncGenerator<TimeStep> {
    for (const [index, time] of this.times.entries()) {
      yield { time, mesh: await stepOf(this, index) };
    }
  }
}

/** Returns a user's argument if it is a series. */
export function checkSeries(series: Series): Series {
  if (series instanceof Series) return series;
  throw wrongKind("a Series", series);
}

/** One step, of which only `fields` are needed. It may hold others, or lack some. */
export function stepOf(series: Series, index: number, fields?: readonly string[]): Promise<Mesh> {
  return loadStep(series, index, fields);
}
