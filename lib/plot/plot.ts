import * as Plot from "@observablehq/plot";
import type { WarningOptions } from "../core/warnings.ts";
import { createDocument, type SvgNode } from "./document.ts";
import { withDenseDots } from "./marks/dense_dots.ts";
import type { ChartOptions } from "./observable.ts";
import { CHART_RULES, definePlotOptions } from "./option_rules.ts";
import { type Picture, SvgPicture } from "./picture.ts";
import { arrange, type Block, paragraph, shift, textBlock, toBlock } from "./svg.ts";
import { spacingFor, tickLabels } from "./ticks.ts";

const PADDING = 12;
const SWATCH_GAP = 12;

/** Observable Plot's options, with plain text for the headings. */
export interface PlotOptions extends ChartOptions, WarningOptions {
  /** A bold line above the picture. */
  title?: string;
  /** A line below the title. */
  subtitle?: string;
  /** Small text below the picture. */
  caption?: string;
}

const checkPlotOptions = definePlotOptions<PlotOptions>(CHART_RULES);

/**
 * `Plot.plot` without a browser. Title, legends and plot become one picture, and a colour scale
 * gets its legend unless `color.legend` is false.
 *
 * ```ts
 * import { Plot, plot } from "@meshframe/core/plot";
 *
 * const picture = plot({ title: "Squares", marks: [Plot.lineY([0, 1, 4, 9])] });
 * ```
 */
export function plot(options: PlotOptions): Picture {
  return buildFigure(checkPlotOptions("plot", options)).picture;
}

/** A picture, with the scales of its chart and the part of its height that the chart takes. */
export interface Figure {
  picture: Picture;
  scale: Plot.Plot["scale"];
  top: number;
  height: number;
}

/** What `plot` does, for callers that have checked their own options. */
export function buildFigure(options: PlotOptions): Figure {
  const { title, subtitle, caption, ...rest } = options;
  const chart = Plot.plot({
    ...rest,
    marks: [withDenseDots(options.marks)],
    color: { ...options.color, legend: false },
    opacity: { ...options.opacity, legend: false },
    symbol: { ...options.symbol, legend: false },
    document: createDocument() as Plot.PlotOptions["document"],
    figure: false,
  });
  const body = toBlock(chart as unknown as SvgNode);
  const inner = body.width - 2 * PADDING;
  const text = (words: string | undefined, size: number, weight?: string): Block[] =>
    words ? [paragraph(String(words), size, inner, weight)] : [];
  const above = [...text(title, 14, "bold"), ...text(subtitle, 11)];
  const indented = (blocks: Block[]): Block[][] => blocks.map((b) => [shift(b, PADDING, 4)]);
  const head = arrange(indented([...above, ...legends(chart, options, inner)]));
  const picture = new SvgPicture(arrange([[head], [body], ...indented(text(caption, 10))]));
  return { picture, scale: chart.scale, top: head.height, height: body.height };
}

function legends(chart: Plot.Plot, options: PlotOptions, width: number): Block[] {
  const domainOf = (name: "color" | "symbol"): string => `${chart.scale(name)?.domain}`;
  const symbolsShowColor = options.symbol?.legend && domainOf("symbol") === domainOf("color");
  return (["color", "opacity", "symbol"] as const).flatMap((name) => {
    const wanted = options[name]?.legend ?? options.legend ??
      (name === "color" && !symbolsShowColor);
    const scale = chart.scale(name);
    if (!wanted || !scale) return [];
    const legend = chart.legend(name, {
      ...rampLayout(scale, Math.min(width, 320)),
      ...options[name],
      legend: wanted === true ? undefined : wanted,
    } as Plot.LegendOptions) as unknown as SvgNode | undefined;
    if (!legend) return [];
    if (legend.localName === "svg") return [toBlock(legend)];
    return [swatches(legend, options[name]?.label, width)];
  });
}

function rampLayout({ type, domain }: Plot.Scale, width: number): Plot.LegendOptions {
  if (type !== "linear" && type !== "diverging") return { width, marginLeft: 12, marginRight: 16 };
  const labels = tickLabels(domain!), overhang = labels.width / 2;
  const marginLeft = Math.max(12, overhang - PADDING), marginRight = Math.max(16, overhang);
  const ticks = (width - marginLeft - marginRight) / spacingFor(labels, 64);
  return { width, marginLeft, marginRight, ticks, tickFormat: labels.tickFormat };
}

/** Plot lays swatches out in HTML; this sets the same symbols and labels in wrapped SVG rows. */
function swatches(legend: SvgNode, label: string | null | undefined, width: number): Block {
  const items = label ? [textBlock(label, 10, "bold")] : [];
  for (const item of legend.querySelectorAll('[class$="-swatch"]')) {
    const [icon] = item.querySelectorAll("svg");
    const { markup, ...size } = toBlock(icon);
    const viewBox = icon.getAttribute("viewBox") ?? `0 0 ${size.width} ${size.height}`;
    const framed = `<svg width="${size.width}" height="${size.height}" viewBox="${viewBox}">`;
    const symbol = { ...size, markup: `${framed}${markup}</svg>` };
    items.push(arrange([[symbol, textBlock(item.textContent, 10)]], 4));
  }
  const rows: Block[][] = [];
  let used = Infinity;
  for (const item of items) {
    if (used + item.width > width) {
      rows.push([]);
      used = 0;
    }
    rows.at(-1)!.push(item);
    used += item.width + SWATCH_GAP;
  }
  return arrange(rows, SWATCH_GAP);
}
