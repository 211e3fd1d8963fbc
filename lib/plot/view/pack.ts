/** Packs layers for the browser, where `unpack.ts` reads them. */
import type * as Plot from "@observablehq/plot";
import { deflateSync } from "node:zlib";
import { sortKeys } from "../../algorithms/sort_keys.ts";
import { Growable } from "../../core/growable.ts";
import { allocate } from "../../core/shared_memory.ts";
import type { Palette, Rgba } from "../../render/paint.ts";
import { toPaintLayer } from "../layers/appearance.ts";
import type { Layer } from "../layers/layer.ts";
import { createPalette, domainSample, evenRamp, NO_VALUE, rampBetween } from "../palette.ts";
import type { Primitives } from "./primitives.ts";
import type { Cube } from "./simplify.ts";

const RAMP_STEPS = 1023;
/** Values beyond the ramp keep their distance, up to this many steps, to blend correctly. */
const FURTHEST_STEP = 1e5;
/** The step that stands for NaN. The shader takes all far below `-FURTHEST_STEP` for it. */
const MISSING = -1e9;
/** Few primitives can afford the digits that deep zooming needs. */
const MOST_WITH_FINE_POSITIONS = 10_000;

/** One layer, in numbers only. */
export interface PackedLayer {
  /**
   * Lists of integers, each as its length and the differences between neighbours in zigzag LEB128,
   * deflated and in base64: x, y, z, corners, marks, steps, and the colours' r, g, b, a. A step is a
   * place in the colours, not counting the first, which is that of NaN.
   */
  data: string;
  /** The integer coordinate of the cube's far side. */
  resolution: number;
  isBlended: boolean;
  isFilled: boolean;
  opacity: number;
  radii: number[];
  edgeColor: Rgba;
  dotColor: Rgba;
}

/** Rounds the primitives to a grid in the cube, and their values to colours of the scale. */
export function packLayer(
  layer: Layer,
  primitives: Primitives,
  cube: Cube,
  scale?: Plot.Scale,
): PackedLayer {
  const { positions, isBlended, marks } = primitives, { scalars } = layer;
  const resolution = 2 ** (marks.length <= MOST_WITH_FINE_POSITIONS ? 22 : 14);
  const { order, points, corners } = arrangeNearby(primitives, cube);
  const axes = cube.low.map((low, k) =>
    points.map((point) => Math.round((positions[3 * point + k] - low) / cube.side * resolution))
  );
  const painted = toPaintLayer(layer, scalars && createPalette(scalars, scale));
  const { palette, edge, dot } = painted.colors;
  const isLine = (i: number): boolean => corners[3 * i + 1] === corners[3 * i + 2];
  const values = new Float64Array(isBlended ? points : order)
    .map((id, i) => primitives.values?.[id] ?? +isLine(i));
  const { steps, colors } = isBlended
    ? rampColors(values, palette, layer, scale)
    : exactColors(values, palette);
  const channels = [0, 1, 2, 3].map((k) => [NO_VALUE, ...colors].map((color) => color[k]));
  return {
    data: packLists([...axes, corners, order.map((id) => marks[id]), steps, ...channels]),
    resolution,
    isBlended,
    isFilled: painted.isFilled,
    opacity: Math.min(1, painted.opacity),
    radii: painted.radii,
    edgeColor: edge,
    dotColor: dot,
  };
}

/** Primitives along a Morton curve, and points in order of first use, so differences are small. */
function arrangeNearby(
  { positions, corners, marks }: Primitives,
  { low, side }: Cube,
): { order: Int32Array; points: Int32Array; corners: Int32Array } {
  const keys = allocate(Int32Array, marks.length);
  for (let i = 0; i < keys.length; i++) {
    for (let k = 0; k < 3; k++) {
      const box = Math.floor((positions[3 * corners[3 * i] + k] - low[k]) / side * 1023);
      for (let bit = 0; bit < 10; bit++) keys[i] |= (box >> bit & 1) << (3 * bit + k);
    }
  }
  const { order } = sortKeys(keys, 30, { threads: 1 });
  const newId = new Int32Array(positions.length / 3).fill(-1), points = new Growable(Int32Array);
  const renumbered = corners.map((_, at) => {
    const point = corners[3 * order[Math.floor(at / 3)] + at % 3];
    if (newId[point] < 0) {
      newId[point] = points.length;
      points.push(point);
    }
    return newId[point];
  });
  return { order, points: points.view(), corners: renumbered };
}

interface Coloring {
  steps: Int32Array;
  colors: Rgba[];
}

function exactColors(values: Float64Array, palette: Palette): Coloring {
  const colors = new Map<number, Rgba>();
  const keys = values.map((value) => {
    const color = palette(value);
    const key = ((color[0] * 256 + color[1]) * 256 + color[2]) * 256 + color[3];
    colors.set(key, color);
    return key;
  });
  const places = new Map(Array.from(colors.keys(), (key, place) => [key, place]));
  return {
    steps: new Int32Array(keys.map((key) => places.get(key)!)),
    colors: [...colors.values()],
  };
}

function rampColors(
  values: Float64Array,
  palette: Palette,
  { scalars }: Layer,
  scale?: Plot.Scale,
): Coloring {
  const sample = domainSample(scalars!) as number[];
  const ramp = (scale && evenRamp(scale, RAMP_STEPS)) ??
    rampBetween(Math.min(...sample), Math.max(...sample), RAMP_STEPS);
  const steps = values.map((value) => {
    if (palette(value) === NO_VALUE) return MISSING;
    return Math.round(Math.max(-FURTHEST_STEP, Math.min(FURTHEST_STEP, ramp.stepOf(value) || 0)));
  });
  const colors = Array.from({ length: RAMP_STEPS + 1 }, (_, step) => palette(ramp.valueAt(step)));
  return { steps: new Int32Array(steps), colors };
}

function packLists(lists: ArrayLike<number>[]): string {
  const bytes = new Growable(Uint8Array);
  const write = (value: number): void => {
    let rest = (value << 1 ^ value >> 31) >>> 0;
    for (; rest > 127; rest >>>= 7) bytes.push(rest & 127 | 128);
    bytes.push(rest);
  };
  for (const list of lists) {
    write(list.length);
    for (let i = 0; i < list.length; i++) write(list[i] - (i > 0 ? list[i - 1] : 0));
  }
  return deflateSync(new Uint8Array(bytes.view()), { level: 4 }).toString("base64");
}
