/** The margins, size and domains of a chart that has equal scales on both axes. */
import { MeshframeError } from "../core/errors.ts";
import type { Extent } from "../render/camera.ts";
import type { PlotOptions } from "./plot.ts";
import { marginFor, spacingFor, tickLabels } from "./ticks.ts";

const MARGINS_WITHOUT = { marginLeft: 16, marginRight: 16, marginTop: 16, marginBottom: 16 };
const LEAST_HEIGHT = 40;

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
