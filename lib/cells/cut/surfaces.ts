/** What a mesh can be cut along, and the height of its points over that. */
import type { Scratch } from "../../core/scratch.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import { type Level, ROUNDING, type SidedLevel, sideOf } from "./level_sides.ts";

/** A plane. The longest component of its normal is 1 or -1, so that axes stay exact. */
export interface PlaneSurface {
  readonly origin: Vec3;
  readonly normal: Vec3;
  /** For rounded coordinates: a point is in the plane within this share of them, up to a height. */
  readonly storage?: { readonly share: number; readonly most: number };
}

/** A sphere, whose inside is above it. */
export interface SphereSurface {
  readonly center: Vec3;
  readonly radius: number;
}

export type Surface = Level | PlaneSurface | SphereSurface;

/** A surface, with room for the height and the side of each point. A level brings its own values. */
export interface Sighting extends SidedLevel {
  readonly positions: Float64Array;
  readonly surface: Surface;
}

/** Room for what `sightPoints` finds, in `scratch`. */
export function sightingOf(surface: Surface, positions: Float64Array, scratch: Scratch): Sighting {
  const count = positions.length / 3, sides = scratch.take(Uint8Array, count);
  const { values, value } = "values" in surface
    ? surface
    : { values: scratch.take(Float64Array, count), value: 0 };
  return { positions, surface, values, value, sides };
}

/** `sightPoints` for all points. */
export function sightAll(sighting: Sighting, threads?: number): Sighting {
  runParallel(sightRuns, sighting, { count: sighting.sides.length, chunkSize: 1 << 16, threads });
  return sighting;
}

export const sightRuns: Kernel<Sighting> = defineKernel(
  import.meta.url,
  "sightRuns",
  (sighting) => (begin, end) => sightPoints(sighting, begin, end),
);

/**
 * Finds the sides of the points `begin` to `end`, or of those entries of `ids`, and their heights
 * over a plane or sphere. A height is exactly 0 where only rounding says otherwise.
 */
export function sightPoints(
  sighting: Sighting,
  begin: number,
  end: number,
  ids?: Int32Array,
): void {
  const { surface } = sighting;
  if ("normal" in surface) overPlane(sighting, surface, begin, end, ids);
  else if ("radius" in surface) withinSphere(sighting, surface, begin, end, ids);
  else overLevel(sighting, begin, end, ids);
}

function overLevel(
  { values, value, sides }: Sighting,
  begin: number,
  end: number,
  ids?: Int32Array,
): void {
  const low = value - ROUNDING * Math.abs(value), high = value + ROUNDING * Math.abs(value);
  if (ids) { for (let k = begin; k < end; k++) sides[ids[k]] = sideOf(values[ids[k]], low, high); }
  else for (let id = begin; id < end; id++) sides[id] = sideOf(values[id], low, high);
}

function overPlane(
  { positions, values, sides }: Sighting,
  { origin: [ox, oy, oz], normal: [nx, ny, nz], storage }: PlaneSurface,
  begin: number,
  end: number,
  ids?: Int32Array,
): void {
  const share = storage?.share ?? 0, most = storage?.most ?? 0;
  const reach = Math.abs(ox * nx) + Math.abs(oy * ny) + Math.abs(oz * nz);
  for (let k = begin; k < end; k++) {
    const id = ids ? ids[k] : k;
    const x = positions[3 * id], y = positions[3 * id + 1], z = positions[3 * id + 2];
    const height = (x - ox) * nx + (y - oy) * ny + (z - oz) * nz;
    const magnitude = Math.abs(x * nx) + Math.abs(y * ny) + Math.abs(z * nz),
      stored = share * magnitude;
    const rounding = 0.5 * ROUNDING * (magnitude + reach) + (stored < most ? stored : most);
    values[id] = Math.abs(height) <= rounding ? 0 : height;
    sides[id] = sideOf(height, -rounding, rounding);
  }
}

function withinSphere(
  { positions, values, sides }: Sighting,
  { center: [cx, cy, cz], radius }: SphereSurface,
  begin: number,
  end: number,
  ids?: Int32Array,
): void {
  const rounding = ROUNDING * (radius + Math.abs(cx) + Math.abs(cy) + Math.abs(cz));
  for (let k = begin; k < end; k++) {
    const id = ids ? ids[k] : k;
    const x = positions[3 * id] - cx,
      y = positions[3 * id + 1] - cy,
      z = positions[3 * id + 2] - cz;
    const height = radius - Math.sqrt(x * x + y * y + z * z);
    values[id] = Math.abs(height) <= rounding ? 0 : height;
    sides[id] = sideOf(height, -rounding, rounding);
  }
}
