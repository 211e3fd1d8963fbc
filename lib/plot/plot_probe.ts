/** Pictures of a field sampled along a line or over a plane. */
import * as Plot from "@observablehq/plot";
import { LimitError } from "../core/errors.ts";
import { rule } from "../core/options.ts";
import { sequence } from "../core/shared_memory.ts";
import { byKind, checkDataSet } from "../data/data_set.ts";
import { probe } from "../filters/sample/probe.ts";
import { dot } from "../geometry/vectors.ts";
import {
  axisName,
  type Camera,
  type Extent,
  extentOf,
  flatAxis,
  lookAlong,
  lookFrom,
  project,
  toPoint,
} from "../render/camera.ts";
import { fieldColor } from "./color.ts";
import { frame } from "./frame.ts";
import type { Drawable } from "./layers/drawable.ts";
import { isPointField } from "./layers/layer.ts";
import { CHART_RULES, definePlotOptions } from "./option_rules.ts";
import type { Picture } from "./picture.ts";
import { buildFigure, type PlotOptions } from "./plot.ts";
import {
  columnScalars,
  FIELD_RULES,
  type FieldOptions,
  plotValues,
  type Scalars,
} from "./scalars.ts";
import { marginFor, tickLabels } from "./ticks.ts";

const MOST_SAMPLES = 4096;
const MOST_LINE_SAMPLES = 2 ** 24;

/** A field and a segment, with any of Plot's options. */
export interface PlotLineOptions extends FieldOptions, PlotOptions {
  /** The field to plot. */
  field: string;
  /** Where the segment starts. */
  from: ArrayLike<number>;
  /** Where it ends. */
  to: ArrayLike<number>;
  /** The number of evenly spaced samples, both ends included. Default 500. */
  samples?: number;
}

const checkPlotLineOptions = definePlotOptions<PlotLineOptions>({
  ...CHART_RULES,
  ...FIELD_RULES,
  from: rule.checkedOnUse,
  to: rule.checkedOnUse,
  samples: rule.orNull(rule.integer(2)),
});

/** A field and a plane, with any of Plot's options. */
export interface PlotPlaneOptions extends FieldOptions, PlotOptions {
  /** The field to colour by. */
  field: string;
  /** A point of the plane. Default: the centre of the mesh's bounds. */
  origin?: ArrayLike<number>;
  /** The plane's normal. Default: z, or the axis along which the mesh is flat. */
  normal?: ArrayLike<number>;
  /** The number of samples along the picture's longer side. Default 600. */
  samples?: number;
}

const checkPlotPlaneOptions = definePlotOptions<PlotPlaneOptions>({
  ...CHART_RULES,
  ...FIELD_RULES,
  origin: rule.checkedOnUse,
  normal: rule.checkedOnUse,
  samples: rule.orNull(rule.integer(2, MOST_SAMPLES)),
});

/** A field against the distance along a segment. The curve breaks where it leaves the mesh. */
export function plotLine(mesh: Drawable, options: PlotLineOptions): Picture {
  checkDataSet(mesh);
  checkPlotLineOptions("plotLine", options);
  const from = toPoint("from", options.from), to = toPoint("to", options.to);
  const count = options.samples ?? 500;
  if (count > MOST_LINE_SAMPLES) {
    throw new LimitError(`samples must be at most ${MOST_LINE_SAMPLES}, found ${count}`);
  }
  const steps = Array.from({ length: count }, (_, i) => i / (count - 1));
  const points = steps.flatMap((t) => from.map((start, k) => start + t * (to[k] - start)));
  const scalars = sample(mesh, Float64Array.from(points), options);
  const length = Math.hypot(...from.map((start, k) => to[k] - start));
  const channels = { x: steps.map((t) => t * length), y: plotValues(scalars), stroke: "#2a6fb0" };
  const labels = tickLabels(scalars.categories ? [] : options.y?.domain ?? scalars.values);
  return buildFigure({
    height: 280,
    marginLeft: options.margin ?? marginFor(labels),
    ...options,
    x: {
      label: "distance",
      domain: [0, length],
      tickFormat: tickLabels([0, length]).tickFormat,
      ...options.x,
    },
    y: {
      label: scalars.label,
      grid: true,
      nice: true,
      tickFormat: labels.tickFormat,
      ...options.y,
    },
    marks: [(scalars.categories ? Plot.dot : Plot.line)(steps, channels), ...options.marks ?? []],
  }).picture;
}

/** A field on a plane through the mesh, with a colour legend. Outside the mesh it is blank. */
export function plotPlane(mesh: Drawable, options: PlotPlaneOptions): Picture {
  const positions = byKind<ArrayLike<number>>(mesh, {
    mesh: ({ positions }) => positions,
    regularGrid: cornersOf,
    hyperTreeGrid: cornersOf,
  });
  checkPlotPlaneOptions("plotPlane", options);
  const isEmpty = positions.length === 0;
  const bounds = isEmpty ? [0, 1, 0, 1, 0, 1] : mesh.bounds;
  const flat = flatAxis([0, 2, 4].map((k) => bounds[k + 1] - bounds[k]));
  const normal = toPoint("normal", options.normal ?? lookAlong(flat < 0 ? 2 : flat)[2]);
  const axis = normal.filter(Boolean).length === 1 ? normal.findIndex(Boolean) : -1;
  const camera = axis < 0 ? lookFrom(normal, undefined, "normal") : lookAlong(axis);
  const centre = [0, 2, 4].map((k) => (bounds[k] + bounds[k + 1]) / 2);
  const depth = dot(toPoint("origin", options.origin ?? centre), camera[2]);

  const whole = extentOf(project(positions, camera), sequence(positions.length / 3));
  const [x1, x2] = options.x?.domain ?? (isEmpty ? [0, 1] : whole.slice(0, 2));
  const [y1, y2] = options.y?.domain ?? (isEmpty ? [0, 1] : whole.slice(2));
  const sides = [Math.abs(x2 - x1), Math.abs(y2 - y1)];
  const count = options.samples ?? 600;
  const [width, height] = sides.map((side) => Math.ceil(count * side / Math.max(...sides)) || 1);
  const extent: Extent = [x1, x2, y1, y2];
  const scalars = sample(mesh, pixelCentres(camera, depth, extent, width, height), options);

  const raster = Plot.raster(plotValues(scalars), { width, height, x1, x2, y1, y2 });
  const isBlank = scalars.values.every(Number.isNaN);
  const labels = [axisName(camera[0]) ?? "u", axisName(camera[1]) ?? "v"];
  return buildFigure(frame(extent, {
    ...options,
    color: isBlank ? { legend: false } : fieldColor(scalars, options.color),
    caption: isBlank ? "The field has no value on this plane." : options.caption,
    marks: [raster, ...options.marks ?? []],
  }, labels)).picture;
}

function cornersOf({ bounds }: Drawable): number[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) =>
    [0, 1, 2].map((k) => bounds[2 * k + (i >> k & 1)])
  );
}

function pixelCentres(
  [right, up, toward]: Camera,
  depth: number,
  [x1, x2, y1, y2]: Extent,
  width: number,
  height: number,
): Float64Array {
  const points = new Float64Array(3 * width * height);
  for (let row = 0, at = 0; row < height; row++) {
    const v = y1 + (y2 - y1) * (row + 0.5) / height;
    for (let column = 0; column < width; column++) {
      const u = x1 + (x2 - x1) * (column + 0.5) / width;
      for (let k = 0; k < 3; k++) points[at++] = u * right[k] + v * up[k] + depth * toward[k];
    }
  }
  return points;
}

function sample(
  mesh: Drawable,
  points: Float64Array,
  choice: FieldOptions & { field: string },
): Scalars {
  isPointField(mesh, choice.field); // Refuses a name that is no field.
  // By position, since a field that is itself called "cell" comes back under another name.
  return columnScalars(probe(mesh, points, { fields: [choice.field] }).getChildAt(1)!, choice);
}
