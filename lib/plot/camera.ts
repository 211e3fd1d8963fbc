/** Parallel projection, and the frame that shows it with equal scales on both axes. */
import { MeshframeError } from "../core/errors.ts";
import type { PlotOptions } from "./plot.ts";
import { marginFor, spacingFor, tickLabels } from "./ticks.ts";

const MARGINS_WITHOUT = { marginLeft: 16, marginRight: 16, marginTop: 16, marginBottom: 16 };
const LEAST_HEIGHT = 40;
const FLAT = 1e-6;

/** Three coordinates. */
type Triple = ArrayLike<number>;

/** Orthonormal directions: to the right, upwards, and towards the viewer. */
export type Camera = readonly [right: number[], up: number[], toward: number[]];

/** Left, right, bottom and top, in the camera's coordinates. */
export type Extent = [number, number, number, number];

/** Throws unless the option holds three finite numbers. */
export function checkTriple(value: Triple, name: string): number[] {
  const triple = Array.from(value ?? []);
  if (triple.length === 3 && triple.every(Number.isFinite)) return triple;
  throw new MeshframeError(`Expected three finite numbers for ${name}, found [${triple}].`);
}

/** The scalar product. */
export function dot(a: Triple, b: Triple): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function cross(a: Triple, b: Triple): number[] {
  return [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
}

function unit(vector: number[], problem: string): number[] {
  const length = Math.hypot(...vector);
  if (length === 0) throw new MeshframeError(problem);
  return vector.map((value) => value / length);
}

/** Up is z, or y when looking along z. */
export function defaultUp(toward: Triple): number[] {
  return Math.abs(toward[2]) > 0.999 ? [0, 1, 0] : [0, 0, 1];
}

/** A camera on the side that `from` points to. */
export function lookFrom(from: Triple, up?: Triple, name = "from"): Camera {
  const toward = unit(checkTriple(from, name), `Expected a direction for ${name}, found zero.`);
  up = checkTriple(up ?? defaultUp(toward), "up");
  const right = unit(cross(up, toward), `Expected up to differ from ${name}, found [${up}].`);
  return [right, cross(toward, right), toward];
}

/** The camera that looks along an axis from the side where the other two grow right and up. */
export function lookAlong(axis: number): Camera {
  return lookFrom([[1, 0, 0], [0, -1, 0], [0, 0, 1]][axis]);
}

/** The last axis along which a box of these sizes is flat, rounding aside, or -1. */
export function flatAxis(sizes: number[]): number {
  return sizes.findLastIndex((size) => size <= FLAT * Math.max(...sizes));
}

/** "x", "y" or "z" for the positive direction of an axis, else undefined. */
export function axisName(direction: number[]): string | undefined {
  return "xyz"[direction.indexOf(1)];
}

/** The points in camera coordinates, xyz interleaved. */
export function project(positions: ArrayLike<number>, camera: Camera): Float64Array {
  const projected = new Float64Array(positions.length);
  camera.forEach(([a, b, c], axis) => {
    for (let i = 0; i < positions.length; i += 3) {
      projected[i + axis] = a * positions[i] + b * positions[i + 1] + c * positions[i + 2];
    }
  });
  return projected;
}

/** The extent of the chosen projected points; empty (left > right) if there are none. */
export function extentOf(projected: Float64Array, ids: ArrayLike<number>): Extent {
  let left = Infinity, right = -Infinity, bottom = Infinity, top = -Infinity;
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i];
    left = Math.min(left, projected[3 * id]);
    right = Math.max(right, projected[3 * id]);
    bottom = Math.min(bottom, projected[3 * id + 1]);
    top = Math.max(top, projected[3 * id + 1]);
  }
  return [left, right, bottom, top];
}

/** Plot options that centre an extent in the picture without stretching it. */
export function frame(extent: Extent, options: PlotOptions, labels?: string[]): PlotOptions {
  const [left, right, bottom, top] = extent[0] <= extent[1] ? extent : [0, 1, 0, 1];
  const [x1, x2] = options.x?.domain ?? [left, right];
  const [y1, y2] = options.y?.domain ?? [bottom, top];
  // Both axes have one scale, so the longer side sets the step between ticks.
  const reach = Math.max(Math.abs(x2 - x1), Math.abs(y2 - y1)) / 2;
  const [xTicks, yTicks] = [(x1 + x2) / 2, (y1 + y2) / 2]
    .map((middle) => tickLabels([middle - reach, middle + reach]));
  const margins = labels
    ? {
      marginLeft: marginFor(yTicks),
      marginRight: Math.max(20, xTicks.width / 2),
      marginTop: 24,
      marginBottom: 36,
    }
    : { ...MARGINS_WITHOUT };
  const axes = labels && {
    x: { label: labels[0], tickFormat: xTicks.tickFormat, tickSpacing: spacingFor(xTicks, 80) },
    y: { label: labels[1], tickFormat: yTicks.tickFormat },
  };
  for (const side of Object.keys(margins) as (keyof typeof margins)[]) {
    margins[side] = options[side] ?? options.margin ?? margins[side];
  }
  const { width = 640 } = options;
  const across = width - margins.marginLeft - margins.marginRight;
  const around = margins.marginTop + margins.marginBottom;
  const natural = Math.min(across * Math.abs((y2 - y1) / (x2 - x1)) || 0, 0.68 * across);
  const { height = Math.round(Math.max(natural, LEAST_HEIGHT)) + around } = options;
  if (!(across > 0 && height > around && Number.isFinite(width * height))) {
    throw new MeshframeError(
      `Expected a picture larger than its margins, found ${width} × ${height}.`,
    );
  }
  const perPixel = Math.max(Math.abs(x2 - x1) / across, Math.abs(y2 - y1) / (height - around)) || 1;
  const scale = (name: "x" | "y", a: number, b: number, pixels: number): PlotOptions["x"] => {
    const half = (b < a ? -0.5 : 0.5) * pixels * perPixel;
    const axis = axes?.[name] ?? { axis: null };
    return { ...axis, ...options[name], domain: [(a + b) / 2 - half, (a + b) / 2 + half] };
  };
  const scales = { x: scale("x", x1, x2, across), y: scale("y", y1, y2, height - around) };
  return { ...options, ...margins, ...scales, width, height };
}
