/** Draws a dot mark of many rows as one image, where Plot would write an element for each. */
import * as Plot from "@observablehq/plot";
import type { Rgba } from "../../render/paint.ts";
import { type Bitmap, checkBitmapSize } from "../../render/png.ts";
import { parseColor } from "../color.ts";
import { imageElement } from "../document.ts";

const MOST_ELEMENTS = 5000;
const PIXEL_RATIO = 1.5;

/** The options that Plot leaves on a dot mark when they are constants and not channels. */
interface DotMark {
  r?: number;
  symbol?: unknown;
  fill?: string;
  stroke?: string;
  strokeWidth?: number;
  opacity?: number;
  fillOpacity?: number;
  strokeOpacity?: number;
  dx: number;
  dy: number;
  clip?: unknown;
  render: Plot.RenderFunction;
}

/** The marks, with dots that turn into an image if they are many, round and placed by x and y. */
export function withDenseDots(marks: Plot.Markish): Plot.Markish {
  if (Array.isArray(marks)) return marks.map(withDenseDots);
  // A mark with a render transform has a method of its own.
  if (!(marks instanceof Plot.Dot) || Object.hasOwn(marks, "render")) return marks;
  const mark = marks as unknown as DotMark;
  const render: Plot.RenderFunction = (index, scales, values, dimensions, context) => {
    const isRound = !values.symbol && mark.symbol === circleSymbol();
    const isPlain = isRound && values.x && values.y && !mark.clip &&
      [scales.x, scales.y].every((scale) =>
        !scale || !("bandwidth" in scale) || !(scale.bandwidth as () => number)()
      );
    if (index.length <= MOST_ELEMENTS || !isPlain) {
      return mark.render(index, scales, values, dimensions, context);
    }
    const canvas = new DotCanvas(dimensions);
    paintDots(canvas, mark, index, values);
    return imageElement(context.document, canvas.toBitmap(), PIXEL_RATIO, "dot");
  };
  return Object.assign(Object.create(marks), { render });
}

function circleSymbol(): unknown {
  return (Plot.dot([]) as unknown as DotMark).symbol;
}

function paintDots(
  canvas: DotCanvas,
  mark: DotMark,
  index: number[],
  values: Plot.ChannelValues,
): void {
  const parsed = new Map<string, Rgba>();
  const colorOf = (css: string): Rgba =>
    parsed.get(css) ?? parsed.set(css, parseColor(css)).get(css)!;
  for (const i of index) {
    const x = values.x![i] + mark.dx, y = values.y![i] + mark.dy, r = values.r?.[i] ?? mark.r;
    const opacity = values.opacity?.[i] ?? mark.opacity ?? 1;
    // Plot leaves out what SVG has for a default: a fill in the text's colour, and no stroke.
    const fill = colorOf(values.fill?.[i] ?? mark.fill ?? "currentColor");
    const stroke = colorOf(values.stroke?.[i] ?? mark.stroke ?? "none");
    const half = (values.strokeWidth?.[i] ?? mark.strokeWidth ?? 1) / 2;
    const fillOpacity = values.fillOpacity?.[i] ?? mark.fillOpacity ?? 1;
    const strokeOpacity = values.strokeOpacity?.[i] ?? mark.strokeOpacity ?? 1;
    canvas.ring(x, y, -1, r, fill, opacity * fillOpacity);
    canvas.ring(x, y, r - half, r + half, stroke, opacity * strokeOpacity);
  }
}

class DotCanvas {
  readonly width: number;
  readonly height: number;
  /** Premultiplied, and in floats so that very faint dots still add up. */
  readonly #pixels: Float32Array;

  constructor({ width, height }: Plot.Dimensions) {
    this.width = Math.ceil(width * PIXEL_RATIO);
    this.height = Math.ceil(height * PIXEL_RATIO);
    checkBitmapSize(this.width, this.height);
    this.#pixels = new Float32Array(4 * this.width * this.height);
  }

  /** Paints between two radii, given in CSS pixels like the centre. */
  ring(x: number, y: number, inner: number, outer: number, color: Rgba, opacity: number): void {
    if (color[3] === 0) return;
    const { width, height } = this, pixels = this.#pixels, strength = opacity * color[3] / 255;
    const cx = x * PIXEL_RATIO - 0.5, cy = y * PIXEL_RATIO - 0.5;
    const from = inner * PIXEL_RATIO - 0.5, to = outer * PIXEL_RATIO + 0.5;
    const left = Math.max(0, Math.ceil(cx - to)), right = Math.min(width - 1, cx + to);
    const bottom = Math.min(height - 1, cy + to);
    for (let row = Math.max(0, Math.ceil(cy - to)); row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const distance = Math.sqrt((column - cx) ** 2 + (row - cy) ** 2);
        const cover = Math.min(1, to - distance, distance - from, to - from - 1);
        if (cover <= 0) continue;
        const alpha = strength * cover, at = 4 * (row * width + column);
        for (let k = 0; k < 3; k++) pixels[at + k] += alpha * (color[k] - pixels[at + k]);
        pixels[at + 3] += alpha * (1 - pixels[at + 3]);
      }
    }
  }

  toBitmap(): Bitmap {
    const pixels = this.#pixels, data = new Uint8ClampedArray(pixels.length);
    for (let at = 0; at < data.length; at += 4) {
      for (let k = 0; k < 3; k++) data[at + k] = pixels[at + k] / pixels[at + 3];
      data[at + 3] = 255 * pixels[at + 3];
    }
    return { width: this.width, height: this.height, data };
  }
}
