/** Rasterises layers, colours them, and blends them into one smooth-edged bitmap. */
import { checkMemory } from "../core/memory_limit.ts";
import { type Bitmap, checkBitmapSize } from "./png.ts";
import { DepthBuffer } from "./raster.ts";

/** Samples per pixel in each direction; `downsample` is written for two. */
const SAMPLES = 2;
/** Its colour and depth so far, and a `DepthBuffer`. */
const BYTES_PER_SAMPLE = 24;
/** Shades that mark a sample as part of an edge, or of a dot on a point, with its own colour. */
const EDGE = -1, DOT = -2;
/** A jump in depth of this share of the picture's size is drawn as a contour. */
const CONTOUR_JUMP = 0.02;
const CONTOUR_SHADE = 0.45;

/** Bits of `PaintLayer.parts`: the side from this corner to the next is a cell's edge; it is a node. */
export const ON_EDGE = 1, ON_NODE = 2;

/** Red, green, blue and alpha, each from 0 to 255. */
export type Rgba = readonly [number, number, number, number];

/** The bitmap's size, and how to reach it from camera coordinates. */
export interface Viewport {
  width: number;
  height: number;
  /** Bitmap pixels per CSS pixel. */
  pixelRatio: number;
  toX(x: number): number;
  toY(y: number): number;
}

/** The colour of a field's value in a layer. */
export type Palette = (value: number) => Rgba;

/** The colours of a layer. */
export interface Colors {
  palette: Palette;
  edge: Rgba;
  dot: Rgba;
}

/** Half the widths of edges and of segments, and the radius of dots, in CSS pixels. */
export type Radii = [edge: number, line: number, dot: number];

/** Pieces, which are dots (one corner), segments (two) or polygons (more), and how they look. */
export interface PaintLayer {
  /** Where each piece's corners begin. */
  offsets: number[];
  /** For each corner, which of the positions it lies at. */
  vertices: number[];
  /** The positions in camera coordinates. */
  projected: Float64Array;
  /** The field at each position if it is blended between corners, else on each piece. */
  values?: Float64Array;
  isBlended: boolean;
  /** For each corner, what it is of its cell. Absent if all are nodes joined by edges. */
  parts?: number[];
  isFilled: boolean;
  hasEdges: boolean;
  hasDots: boolean;
  opacity: number;
  radii: Radii;
  colors: Colors;
}

/** Draws the layers so that they hide each other as they would in space. */
export function paint(layers: PaintLayer[], view: Viewport): Bitmap {
  const width = SAMPLES * view.width, height = SAMPLES * view.height;
  checkBitmapSize(view.width, view.height);
  checkMemory(
    BYTES_PER_SAMPLE * width * height,
    () => `A picture of ${view.width} × ${view.height}`,
  );
  const pixels = new Uint8ClampedArray(4 * width * height);
  const nearest = new Float32Array(width * height).fill(-Infinity);
  const depthOf = depthScale(layers, view);
  const opacity = (index: number): number => layers[index].opacity;
  // Opaque layers go first, so that translucent ones know what lies behind them.
  for (const index of [...layers.keys()].sort((a, b) => +(opacity(a) < 1) - +(opacity(b) < 1))) {
    const layer = layers[index];
    const buffer = new DepthBuffer(width, height);
    // Each layer is a pixel nearer than the last, so that the later of two coincident ones shows.
    rasterize(layer, buffer, view, (z) => depthOf(z) + index);
    blend(buffer, layer.colors, layer.opacity, pixels, nearest);
  }
  return downsample(pixels, view);
}

/** Depth in samples, measured from a point of the scene so that it survives single precision. */
function depthScale(layers: PaintLayer[], view: Viewport): (z: number) => number {
  const layer = layers.find(({ vertices }) => vertices.length > 0);
  if (!layer) return (z) => z;
  const [x, , origin] = layer.projected.subarray(3 * layer.vertices[0]);
  const step = Math.abs(x) || 1;
  const scale = SAMPLES * Math.abs(view.toX(x + step) - view.toX(x)) / step;
  return (z) => (z - origin) * scale;
}

function rasterize(
  layer: PaintLayer,
  buffer: DepthBuffer,
  view: Viewport,
  depthOf: (z: number) => number,
): void {
  const { offsets, projected, vertices, values, isBlended, parts, hasEdges, hasDots } = layer;
  const zoom = SAMPLES * view.pixelRatio;
  const [edgeRadius, lineRadius, dotRadius] = layer.radii.map((radius) => zoom * radius);
  // Plot's scales are slow, so each position is looked up once, when a piece first needs it.
  const onScreen = new Float64Array(projected.length).fill(NaN);
  let corners = new Float64Array(64);
  for (let piece = 0; piece + 1 < offsets.length; piece++) {
    const first = offsets[piece], count = offsets[piece + 1] - first, end = 4 * count;
    if (end > corners.length) corners = new Float64Array(end);
    for (let i = first, at = 0; at < end; i++, at += 4) {
      const from = 3 * vertices[i];
      if (Number.isNaN(onScreen[from])) {
        onScreen[from] = SAMPLES * view.toX(projected[from]);
        onScreen[from + 1] = SAMPLES * view.toY(projected[from + 1]);
        onScreen[from + 2] = depthOf(projected[from + 2]);
      }
      for (let k = 0; k < 3; k++) corners[at + k] = onScreen[from + k];
      corners[at + 3] = values ? values[isBlended ? vertices[i] : piece] : +(count < 3);
    }
    if (count < 3) buffer.segment(corners, 0, end - 4, count === 1 ? dotRadius : lineRadius, 1);
    else if (layer.isFilled) buffer.polygon(corners, count, Math.max(edgeRadius, zoom));
    for (let i = first, at = 0; at < end; i++, at += 4) {
      const part = parts ? parts[i] : ON_EDGE | ON_NODE;
      if (hasEdges && count > 2 && part & ON_EDGE) {
        buffer.segment(corners, at, (at + 4) % end, edgeRadius, EDGE);
      }
      if (hasDots && part & ON_NODE) buffer.segment(corners, at, at, dotRadius, DOT);
    }
  }
}

/** Lays a buffer over `pixels`, whose colours are premultiplied by their alpha. */
function blend(
  { width, height, depth, value, shade }: DepthBuffer,
  { palette, edge, dot }: Colors,
  opacity: number,
  pixels: Uint8ClampedArray,
  nearest: Float32Array,
): void {
  const jump = CONTOUR_JUMP * Math.max(width, height);
  for (let pixel = 0; pixel < depth.length; pixel++) {
    const z = depth[pixel];
    if (z <= nearest[pixel]) continue;
    if (opacity >= 1) nearest[pixel] = z;
    let light = shade[pixel];
    const color = light === EDGE ? edge : light === DOT ? dot : palette(value[pixel]);
    if (light < 0) light = 1;
    else if (isBehindStep(depth, pixel, 2, jump) || isBehindStep(depth, pixel, 2 * width, jump)) {
      light *= CONTOUR_SHADE;
    }
    const alpha = opacity * color[3] / 255, at = 4 * pixel;
    for (let k = 0; k < 3; k++) pixels[at + k] += alpha * (light * color[k] - pixels[at + k]);
    pixels[at + 3] += alpha * (255 - pixels[at + 3]);
  }
}

/** Whether a nearer surface ends just beside this pixel. A mere slope cancels out. */
function isBehindStep(depth: Float32Array, pixel: number, stride: number, jump: number): boolean {
  if (pixel < stride || pixel + stride >= depth.length) return false;
  return depth[pixel - stride] + depth[pixel + stride] - 2 * depth[pixel] > jump;
}

function downsample(pixels: Uint8ClampedArray, { width, height }: Viewport): Bitmap {
  const data = new Uint8ClampedArray(4 * width * height);
  const row = 4 * SAMPLES * width;
  const sum = (i: number): number =>
    pixels[i] + pixels[i + 4] + pixels[i + row] + pixels[i + row + 4];
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0, from = SAMPLES * y * row; x < width; x++, from += 4 * SAMPLES, to += 4) {
      const alpha = sum(from + 3);
      if (alpha === 0) continue;
      for (let k = 0; k < 3; k++) data[to + k] = 255 * sum(from + k) / alpha;
      data[to + 3] = alpha / SAMPLES ** 2;
    }
  }
  return { width, height, data };
}
