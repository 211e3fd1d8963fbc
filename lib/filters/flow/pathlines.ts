import { gatherRows } from "../../algorithms/gather_rows.ts";
import { MeshframeError } from "../../core/errors.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate, sequence, sharedCopy } from "../../core/shared_memory.ts";
import { toCoordinates } from "../../data/coordinates.ts";
import { Mesh } from "../../data/mesh/mesh.ts";
import { atPoints, findNumbers, requireComponents } from "../../data/point_values.ts";
import { checkSeries, type Series, stepOf } from "../../data/series/series.ts";
import { collectLists, emptyPool, listAt } from "../../parallel/list_pool.ts";
import { runParallel } from "../../parallel/run.ts";
import {
  type AdvanceArgs,
  advanceParticles,
  MAX_TIME,
  type Snapshot,
} from "./advance_particles.ts";
import { REASONS } from "./integrator.ts";
import { regionOf, reportBadCells } from "./region.ts";
import { assembleLines, inSpace, STREAMLINE_RULES, type StreamlineOptions } from "./streamlines.ts";
import { type Region, rowWidth } from "./trace_lines.ts";

/** Options of {@linkcode pathlines}. */
export interface PathlineOptions extends StreamlineOptions {
  /** On in time, or back to where the particles came from. Default: `"forward"`. */
  direction?: "forward" | "backward";
  /** When the particles are at the seeds. Default: the first time, or the last if backward. */
  startTime?: number;
  /** Default: no limit. */
  maxLength?: number;
  /** The longest time of flight. Default: to the end of the series. */
  maxTime?: number;
  /** The most steps of integration between two times of the series. Default: 100,000. */
  maxSteps?: number;
}

const checkOptions = defineOptions<PathlineOptions>({
  ...STREAMLINE_RULES,
  direction: rule.oneOf("forward", "backward"),
  startTime: rule.finite(),
});

const WIDTH = rowWidth([]);
const PARTICLES_PER_CHUNK = 32;
const ROOM_PER_PARTICLE = 1 << 14, MOST_ROOM = 1 << 27;

/** A stretch of time within two steps, which are given by index in the order of travel. */
interface Interval {
  readonly from: number;
  readonly to: number;
  readonly startTime: number;
  readonly endTime: number;
}

/**
 * The paths of massless particles in a flow that changes: one polyline for each seed that is inside.
 * The velocity is linear in time between steps, of which two are held at once.
 *
 * Its points have the `time` of the series. Each line has its `seed` and the `reason` for which it
 * ended: `"boundary"`, `"maxTime"` (also at the end of the series), `"maxLength"`, `"maxSteps"` or
 * `"noVelocity"` (the field is NaN).
 *
 * @example
 * ```ts
 * import { pathlines, RegularGrid, Series } from "@meshframe/core";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const duct = RegularGrid.from({ dimensions: [5, 2, 2] });
 * const startUp = Series.from([0, 1, 2], (time) => duct.withPointField("u", () => [time, 0, 0]));
 * const lines = await pathlines(startUp, { field: "u", seeds: [[1, 0.5, 0.5]] });
 * assertAlmostEquals(lines.positions.at(-3)!, 3);
 * ```
 */
export async function pathlines(series: Series, options: PathlineOptions): Promise<Mesh> {
  checkSeries(series);
  const { threads } = checkOptions("pathlines", options);
  const { maxLength = Infinity, maxSteps = 100_000, tolerance = 1e-4 } = options;
  const particles = new Particles(toCoordinates(options.seeds, "seeds"));
  let held: { index: number; step: Snapshot } | undefined;
  for (const { from, to, ...times } of intervalsOf(series.times, options)) {
    const first = held?.index === from ? held.step : await snapshotOf(series, from, options);
    held = { index: to, step: await snapshotOf(series, to, options) };
    const steps = [first, held.step] as const;
    const isSameRegion = areOneRegion(first.region, held.step.region);
    const limits = { maxLength, maxSteps, tolerance };
    particles.advance({ steps, isSameRegion, limits, ...times }, threads);
    if (!isSameRegion) reportBadCells(first.region, options);
    if (particles.moving.length === 0) break;
  }
  reportBadCells(held!.step.region, options);
  return particles.toLines();
}

/** At least one, which may have no duration. A time that is there twice is a jump in the flow. */
function intervalsOf(times: readonly number[], options: PathlineOptions): Interval[] {
  const fall = times.findIndex((time, step) => time < times[step - 1]);
  if (fall >= 0) {
    throw new MeshframeError(
      `pathlines needs times that rise, found ${times[fall]} after ${times[fall - 1]}`,
    );
  }
  const first = times[0], last = times.at(-1)!, sign = options.direction === "backward" ? -1 : 1;
  if (first === last) {
    throw new MeshframeError(`pathlines needs two times, found only ${first}; use streamlines`);
  }
  const { startTime = sign > 0 ? first : last, maxTime = Infinity } = options;
  if (startTime < first || startTime > last) {
    throw new MeshframeError(`startTime must be from ${first} to ${last}, found ${startTime}`);
  }
  const order = sign > 0 ? [...times.keys()] : [...times.keys()].reverse();
  const all = order.slice(1).map((to, k) => {
    const from = order[k], ends = [times[from], times[to]];
    const clamp = (time: number) => Math.max(Math.min(...ends), Math.min(Math.max(...ends), time));
    return { from, to, startTime: clamp(startTime), endTime: clamp(startTime + sign * maxTime) };
  }).filter(({ from, to }) => times[from] !== times[to]);
  const crossed = all.filter(({ startTime, endTime }) => startTime !== endTime);
  return crossed.length > 0 ? crossed : [all.findLast((each) => each.startTime === startTime)!];
}

async function snapshotOf(
  series: Series,
  index: number,
  options: PathlineOptions,
): Promise<Snapshot> {
  const mesh = await stepOf(series, index, [options.field]), { threads } = options;
  const found = requireComponents(findNumbers(mesh, options), 2, 3);
  return {
    time: series.times[index],
    region: regionOf(mesh, "pathlines", threads),
    positions: mesh.positions,
    velocities: inSpace(atPoints(mesh, found, { threads })),
  };
}

/** Steps that share their geometry share the arrays of their regions. */
function areOneRegion(a: Region, b: Region): boolean {
  return "arrays" in a && "arrays" in b && a.arrays === b.arrays;
}

type Conditions = Pick<AdvanceArgs, "steps" | "isSameRegion" | "startTime" | "endTime" | "limits">;

/** Where the particle of each seed is, and the way that it has come. */
class Particles {
  /** The seeds whose particles go on. */
  moving: Int32Array;
  readonly #positions: Float64Array;
  readonly #lengths: Float64Array;
  readonly #reasons: Uint8Array;
  /** Per seed, the rows of each interval. */
  readonly #paths: Float64Array[][];
  #itemCount = 0;

  constructor(seeds: Float64Array) {
    const count = seeds.length / 3;
    this.moving = sequence(count);
    this.#positions = sharedCopy(seeds);
    this.#lengths = allocate(Float64Array, count);
    this.#reasons = new Uint8Array(count);
    this.#paths = Array.from({ length: count }, () => []);
  }

  advance(conditions: Conditions, threads?: number): void {
    const { moving } = this, count = moving.length;
    const starts = gatherRows(this.#positions, 3, moving);
    const lengths = gatherRows(this.#lengths, 1, moving);
    const newLengths = allocate(Float64Array, count), reasons = allocate(Uint8Array, count);
    const pool = Scratch.use((scratch) => {
      const guess = Math.min(MOST_ROOM, ROOM_PER_PARTICLE * count);
      const size = { lists: count, guess, width: WIDTH, scratch };
      const filled = collectLists(Float64Array, size, (pool) => {
        const args = { ...conditions, starts, lengths, pool, newLengths, reasons };
        runParallel(advanceParticles, args, { count, chunkSize: PARTICLES_PER_CHUNK, threads });
      });
      this.#itemCount += filled.items.length;
      // The rows are held three times while the lines are put together.
      checkMemory(3 * 8 * this.#itemCount, () => `Path lines of ${this.#itemCount / WIDTH} points`);
      return { ...filled, items: filled.items.slice() };
    });
    moving.forEach((seed, index) => {
      const rows = listAt(pool, index), path = this.#paths[seed];
      this.#reasons[seed] = reasons[index];
      if (rows.length === 0) return;
      path.push(path.length > 0 ? rows.subarray(WIDTH) : rows);
      this.#positions.set(rows.subarray(-WIDTH, 3 - WIDTH), 3 * seed);
      this.#lengths[seed] = newLengths[index];
    });
    this.moving = sharedCopy(moving.filter((seed) => this.#reasons[seed] === MAX_TIME));
  }

  toLines(): Mesh {
    const count = this.#paths.length;
    const items = new Float64Array(this.#itemCount + WIDTH * count);
    const pool = { ...emptyPool(Float64Array, count), items };
    let end = 0;
    this.#paths.forEach((path, seed) => {
      const start = pool.starts[seed] = end;
      const add = (rows: Float64Array): void => {
        items.set(rows, end);
        end += rows.length;
      };
      path.forEach(add);
      // A polyline has two points at least.
      if (end - start === WIDTH) add(path[0]);
      pool.lengths[seed] = end - start;
    });
    const filled = { ...pool, items: items.subarray(0, end) };
    const lines = assembleLines(Mesh.from({ positions: [] }), filled, new Map());
    const seeds = lines.cellField("seed").values;
    return lines.withCellField("reason", Array.from(seeds, (seed) => REASONS[this.#reasons[seed]]));
  }
}
