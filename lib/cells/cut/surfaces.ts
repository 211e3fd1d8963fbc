/** What a mesh can be cut along, and the height of its points over that. */
import type { Scratch } from "../../core/scratch.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { type Level, ROUNDING } from "./level_sides.ts";

/** A plane. The longest component of its normal is 1 or -1, so that axes stay exact. */
export interface PlaneSurface {
  readonly origin: Vec3;
  readonly normal: Vec3;
}

/** A sphere, whose inside is above it. */
export interface SphereSurface {
  readonly center: Vec3;
  readonly radius: number;
}

export type Surface = Level | PlaneSurface | SphereSurface;

interface HeightArgs {
  readonly positions: Float64Array;
  readonly surface: PlaneSurface | SphereSurface;
  readonly heights: Float64Array;
}

/** The height of each point over a surface; exactly 0 where only rounding says otherwise. */
export const measureHeights: Kernel<HeightArgs> = defineKernel(
  import.meta.url,
  "measureHeights",
  ({ positions, surface, heights }) => (begin, end) => {
    if ("normal" in surface) overPlane(positions, surface, heights, begin, end);
    else withinSphere(positions, surface, heights, begin, end);
  },
);

/** A surface as one value per point, which may live in `scratch`. */
export function levelOf(
  surface: Surface,
  { arrays: { positions }, scratch, threads }:
    & { arrays: CellArrays; scratch: Scratch }
    & ThreadOptions,
): Level {
  if ("values" in surface) return surface;
  const count = positions.length / 3, heights = scratch.take(Float64Array, count);
  runParallel(measureHeights, { positions, surface, heights }, {
    count,
    chunkSize: 1 << 16,
    threads,
  });
  return { values: heights, value: 0 };
}

function overPlane(
  positions: Float64Array,
  { origin: [ox, oy, oz], normal: [nx, ny, nz] }: PlaneSurface,
  heights: Float64Array,
  begin: number,
  end: number,
): void {
  for (let i = begin; i < end; i++) {
    const x = positions[3 * i], y = positions[3 * i + 1], z = positions[3 * i + 2];
    const height = (x - ox) * nx + (y - oy) * ny + (z - oz) * nz;
    const magnitude = Math.abs(x * nx) + Math.abs(y * ny) + Math.abs(z * nz) +
      Math.abs(ox * nx) + Math.abs(oy * ny) + Math.abs(oz * nz);
    heights[i] = height * +(Math.abs(height) > 0.5 * ROUNDING * magnitude);
  }
}

function withinSphere(
  positions: Float64Array,
  { center: [cx, cy, cz], radius }: SphereSurface,
  heights: Float64Array,
  begin: number,
  end: number,
): void {
  const rounding = ROUNDING * (radius + Math.abs(cx) + Math.abs(cy) + Math.abs(cz));
  for (let i = begin; i < end; i++) {
    const x = positions[3 * i] - cx, y = positions[3 * i + 1] - cy, z = positions[3 * i + 2] - cz;
    const height = radius - Math.sqrt(x * x + y * y + z * z);
    heights[i] = height * +(Math.abs(height) > rounding);
  }
}
