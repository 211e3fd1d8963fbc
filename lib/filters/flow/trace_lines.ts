/** Traces the streamline of each seed, and samples fields along it. */
import { CellType } from "../../cells/cell_types.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { Growable } from "../../core/growable.ts";
import type { GridGeometry } from "../../data/grid/grid_geometry.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { type ListPool, storeList } from "../../parallel/list_pool.ts";
import { GridWalk } from "./grid_walk.ts";
import { type Flow, Integrator, type Limits, MOVED } from "./integrator.ts";
import { MeshWalk, type WalkableMesh } from "./mesh_walk.ts";
import { FINEST_TOLERANCE, TetraStride } from "./tetra_stride.ts";
import type { Walk } from "./walk.ts";

/** Where particles move, as plain data that a thread can be given. */
export type Region = WalkableMesh | GridGeometry;

export interface Sampled {
  readonly values: NumberArray;
  readonly components: number;
}

export interface TraceArgs {
  readonly region: Region;
  /** [point][xyz] */
  readonly velocities: NumberArray;
  readonly seeds: Float64Array;
  /** The seeds to trace. */
  readonly order: Int32Array;
  /** -1, 1 or both, in this order. */
  readonly signs: readonly number[];
  readonly limits: Limits;
  readonly fields: readonly Sampled[];
  /** Per seed, a row for each point: x, y, z, time, cell, then the fields. */
  readonly pool: ListPool<Float64Array>;
  /** [seed][sign] */
  readonly reasons: Uint8Array;
}

export const TIME_COLUMN = 3, CELL_COLUMN = 4, FIELD_COLUMNS = 5;

/** The steps that close in on a wall or a limit are shorter than this share of a cell's width. */
const CLOSING_STEP = 0.02;

export function rowWidth(fields: readonly Sampled[]): number {
  return fields.reduce((width, { components }) => width + components, FIELD_COLUMNS);
}

export function walkIn(region: Region): Walk {
  return "tree" in region ? new MeshWalk(region) : new GridWalk(region);
}

/** Whether the walks have asked for cells that the region's tree lacks. */
export function lacksCells(region: Region): boolean {
  const flag = "tree" in region ? region.needsWholeTree : undefined;
  return flag !== undefined && Atomics.load(flag, 0) !== 0;
}

class SteadyFlow implements Flow {
  readonly isSteady = true;

  constructor(readonly walk: Walk, readonly velocities: NumberArray) {}

  velocity(_time: number, out: Float64Array): void {
    this.walk.interpolate(this.velocities, 3, out, 0);
  }
}

function strideIn(walk: Walk, { region, velocities, limits }: TraceArgs): TetraStride | undefined {
  const serves = walk instanceof MeshWalk && "tree" in region &&
    limits.tolerance >= FINEST_TOLERANCE && region.arrays.cellTypes.includes(CellType.tetra);
  return serves ? new TetraStride(region, walk, velocities) : undefined;
}

/** The rows of one line. */
export class LineRecorder {
  readonly rows: Growable<Float64Array> = new Growable(Float64Array, 1 << 12);
  readonly #width: number;

  constructor(readonly walk: Walk, readonly fields: readonly Sampled[]) {
    this.#width = rowWidth(fields);
  }

  /** Records the steps of a particle that has been started, and returns why it ended. */
  follow(particle: Integrator): number {
    const { rows } = this;
    this.#record(particle);
    for (let kept = 0, before = 0;;) {
      const outcome = particle.step();
      if (outcome !== MOVED) return outcome;
      // A step far shorter than the last takes its point along, rather than add one.
      const step = particle.length - before, isTiny = step < CLOSING_STEP * (before - kept);

      if (isTiny && step < CLOSING_STEP * this.walk.width) rows.length -= this.#width;
      else kept = before;
      before = particle.length;
      this.#record(particle);
    }
  }

  /** Turns the rows round. */
  reverse(): void {
    const rows = this.rows.view().reverse(), width = this.#width;
    for (let at = 0; at < rows.length; at += width) rows.subarray(at, at + width).reverse();
  }

  #record({ position, time }: Integrator): void {
    const { walk, fields } = this, out = this.rows.reserve(this.#width), first = this.rows.length;
    for (let k = 0; k < 3; k++) out[first + k] = position[k];
    out[first + TIME_COLUMN] = time;
    out[first + CELL_COLUMN] = walk.cell;
    for (let i = 0, at = first + FIELD_COLUMNS; i < fields.length; at += fields[i++].components) {
      walk.interpolate(fields[i].values, fields[i].components, out, at);
    }
    this.rows.length += this.#width;
  }
}

export const traceLines = defineKernel(import.meta.url, "traceLines", (args: TraceArgs) => {
  const { seeds, signs, fields, reasons } = args, walk = walkIn(args.region);
  const flow = new SteadyFlow(walk, args.velocities);
  const particle = new Integrator(flow, args.limits, strideIn(walk, args));
  const recorder = new LineRecorder(walk, fields), { rows } = recorder, width = rowWidth(fields);
  return (begin, end) => {
    for (let at = begin; at < end && !lacksCells(args.region); at++) {
      const seed = args.order[at], point = seeds.subarray(3 * seed, 3 * seed + 3);
      rows.length = 0;
      for (let i = 0; i < signs.length && particle.start(point, 0, signs[i]); i++) {
        if (i > 0) {
          recorder.reverse();
          rows.length -= width;
        }
        reasons[signs.length * seed + i] = recorder.follow(particle);
      }
      // A polyline has two points at least.
      if (rows.length === width) rows.append(rows.view().slice());
      if (!lacksCells(args.region)) storeList(args.pool, seed, rows.view());
    }
  };
});
