/** CSS colours as numbers, and the colour scale that a field gets by default. */
import * as Plot from "@observablehq/plot";
import { MeshframeError } from "../core/errors.ts";
import type { Rgba } from "../render/paint.ts";
import type { Scalars } from "./scalars.ts";

const CANONICAL = /^rgba?\((\d+), (\d+), (\d+)(?:, ([\d.]+))?\)$/;
/** Plot's default scheme for categories repeats after this many. */
const DEFAULT_CATEGORIES = 10;
const UNPARSED = "rgba(1, 2, 3, 0.004)";

/** Reads a CSS colour: a name, hexadecimal, `rgb()` or `hsl()`. */
export function parseColor(css: string): Rgba {
  if (css === "currentColor") return [0, 0, 0, 255];
  if (css === "none") return [0, 0, 0, 0];
  if (/^#[\da-f]{6}$/i.test(css)) {
    const bits = parseInt(css.slice(1), 16);
    return [bits >> 16, (bits >> 8) & 255, bits & 255, 255];
  }
  const [, red, green, blue, alpha = 1] = CANONICAL.exec(css) ?? CANONICAL.exec(canonical(css))!;
  return [+red, +green, +blue, Math.round(255 * +alpha)];
}

/** A Plot scale prints its first colour as `rgb()`, or its second if it cannot read the first. */
function canonical(css: string): string {
  const range = [css, UNPARSED];
  const text = Plot.scale({ color: { type: "linear", domain: [0, 1], range } }).apply(0);
  if (text === UNPARSED || !CANONICAL.test(text)) {
    throw new MeshframeError(
      `Expected a colour such as "teal", "#08f" or "rgb(0, 128, 255)", found "${css}".`,
    );
  }
  return text;
}

/** A field's colour options: its label, and viridis unless it has categories or colours of its own. */
export function fieldColor(scalars: Scalars, color: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label: scalars.label, scheme: schemeFor(scalars, color), ...color };
}

function schemeFor(scalars: Scalars, color: Plot.ScaleOptions): Plot.ColorScheme | undefined {
  if ((color.range ?? color.interpolate ?? color.pivot) !== undefined) return undefined;
  if (scalars.categories || color.type === "categorical") {
    const count = scalars.categories?.length ?? new Set(scalars.values).size;
    return count > DEFAULT_CATEGORIES ? "turbo" : undefined;
  }
  return /^(ordinal|diverging|cyclical)/.test(color.type ?? "") ? undefined : "viridis";
}
