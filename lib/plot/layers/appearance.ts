/** A layer's style as the colours and sizes that are drawn. */
import type { Colors, PaintLayer, Palette, Radii, Rgba } from "../../render/paint.ts";
import { parseColor } from "../color.ts";
import type { Layer } from "./layer.ts";

const SURFACE_COLOR = "#c3ccd6";
const INK_COLOR = "#1d2733";
const MOST_PIECES_WITH_LARGE_DOTS = 50_000;

/** `palette` is for a layer that is coloured by a field. */
export function toPaintLayer(layer: Layer, palette?: Palette): PaintLayer {
  const { fill, points, opacity } = layer.style;
  return {
    ...layer,
    isFilled: fill !== "none",
    hasDots: Boolean(points),
    opacity: opacity ?? 1,
    radii: radiiOf(layer),
    colors: colorsOf(layer, palette),
  };
}

function radiiOf({ style, cells }: Layer): Radii {
  const { lineWidth, pointRadius = cells.length > MOST_PIECES_WITH_LARGE_DOTS ? 1 : 2.5 } = style;
  return [(lineWidth ?? 0.6) / 2, (lineWidth ?? 2) / 2, pointRadius];
}

/** Without a field, a piece's value is 1 for lines and dots, which are dark, and 0 for faces. */
function colorsOf({ style }: Layer, palette?: Palette): Colors {
  // An edge replaces the face under it, so a translucent one would be a hole.
  const ink = (choice: unknown): Rgba => {
    const [red, green, blue] = parseColor(typeof choice === "string" ? choice : INK_COLOR);
    return [red, green, blue, 255];
  };
  const fill = style.fill === "none" ? undefined : style.fill;
  const plain = [parseColor(fill ?? SURFACE_COLOR), ink(fill ?? style.edges)];
  return {
    palette: palette ?? ((value) => plain[value]),
    edge: ink(style.edges),
    dot: ink(style.points),
  };
}
