/** Meshes as a Plot mark: Plot makes the scales and the legend, and we draw the pixels. */
import * as Plot from "@observablehq/plot";
import { type OptionRules, rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type Camera, type Extent, extentOf, lookFrom, project } from "../../render/camera.ts";
import { paint, type Viewport } from "../../render/paint.ts";
import type { Bitmap } from "../../render/png.ts";
import { imageElement } from "../document.ts";
import { toPaintLayer } from "../layers/appearance.ts";
import type { Drawable } from "../layers/drawable.ts";
import {
  checkLayers,
  type Layer,
  listLayers,
  type MeshLayer,
  type MeshStyle,
  prepareLayer,
  STYLE_RULES,
} from "../layers/layer.ts";
import { centreOf } from "../layers/shape.ts";
import type { Markish } from "../observable.ts";
import { definePlotOptions } from "../option_rules.ts";
import { createPalette, domainSample } from "../palette.ts";

const OVERHANG = 6;

/** A style for all meshes, and where they are seen from. */
export interface MeshMarkOptions extends MeshStyle, WarningOptions {
  /** The direction from the mesh to the viewer. */
  from?: ArrayLike<number>;
  /** The direction that points up in the picture. Default: z, or y when looking along z. */
  up?: ArrayLike<number>;
  /** Image pixels per CSS pixel. Default 1.25; more is sharper and larger. */
  pixelRatio?: number;
}

export const MESH_MARK_RULES: OptionRules<MeshMarkOptions> = {
  ...STYLE_RULES,
  from: rule.checkedOnUse,
  up: rule.checkedOnUse,
  pixelRatio: rule.finite(0.1),
};

const checkMeshMarkOptions = definePlotOptions<MeshMarkOptions>(MESH_MARK_RULES);

/**
 * One or more meshes as a mark that shares the x, y and colour scales of the marks around it.
 * They are seen from +z unless `from` says otherwise, so x and y are the mesh's own.
 */
export function meshMark(
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  options: MeshMarkOptions = {},
): Markish {
  checkLayers("meshMark", meshes, checkMeshMarkOptions("meshMark", options));
  return buildMeshMark(meshes, options);
}

/** What `meshMark` does, for callers that have checked their own options. */
export function buildMeshMark(
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  options: MeshMarkOptions,
): Markish {
  const camera = lookFrom(options.from ?? [0, 0, 1], options.up);
  const layers = listLayers(meshes, options).map((layer) => prepareLayer(layer, camera));
  return layersMark(layers, camera, options.pixelRatio);
}

/** The extent of all that the layers show. */
export function layersExtent(layers: Layer[]): Extent {
  const extents = layers.map(({ projected, vertices }) => extentOf(projected, vertices));
  return [0, 1, 2, 3].map((side) =>
    (side % 2 ? Math.max : Math.min)(...extents.map((extent) => extent[side]))
  ) as Extent;
}

/** The mark for prepared layers. */
export function layersMark(layers: Layer[], camera: Camera, pixelRatio = 1.25): Markish {
  const [left, right, bottom, top] = layersExtent(layers);
  const fields = layers.flatMap((layer) => layer.scalars ?? []);
  const sample = fields.flatMap(domainSample);
  const label = [...new Set(fields.map((field) => field.label))].join(", ");
  return [
    // Two marks that draw nothing tell the scales what they must cover.
    Plot.dot(left <= right ? [[left, bottom], [right, top]] : [], { render: () => null }),
    sample.length === 0 ? null : Plot.dot(sample, {
      frameAnchor: "middle",
      fill: { value: sample, scale: "color", label },
      render: () => null,
    }),
    Plot.frame({ render: renderLayers(layers, pixelRatio) }),
    ...layers.map((layer) => labelMark(layer, camera)),
  ];
}

function renderLayers(layers: Layer[], pixelRatio: number): Plot.RenderFunction {
  return (_index, { x, y, scales }, _values, dimensions, { document }) => {
    if (!x || !y) return null;
    const view: Viewport = {
      width: Math.ceil(dimensions.width * pixelRatio),
      height: Math.ceil(dimensions.height * pixelRatio),
      pixelRatio,
      toX: (value) => x(value) * pixelRatio,
      toY: (value) => y(value) * pixelRatio,
    };
    const painted = layers.map((layer) =>
      toPaintLayer(layer, layer.scalars && createPalette(layer.scalars, scales.color))
    );
    const bitmap = paint(painted, view);
    clearMargins(bitmap, dimensions, pixelRatio);
    return imageElement(document, bitmap, pixelRatio, "mesh");
  };
}

/** Keeps a zoomed mesh off the axes, but leaves room for the dots and lines on its border. */
function clearMargins({ width, height, data }: Bitmap, box: Plot.Dimensions, ratio: number): void {
  const [left, right, top, bottom] = [
    box.marginLeft,
    box.marginRight,
    box.marginTop,
    box.marginBottom,
  ]
    .map((margin) => Math.max(0, Math.floor((margin - OVERHANG) * ratio)));
  data.fill(0, 0, 4 * width * top).fill(0, 4 * width * (height - bottom));
  for (let row = 0; row < data.length; row += 4 * width) {
    data.fill(0, row, row + 4 * left).fill(0, row + 4 * (width - right), row + 4 * width);
  }
}

function labelMark({ style: { mesh, labels }, chosen }: Layer, camera: Camera): Markish {
  if (!labels) return null;
  const onCells = labels === "cells";
  const ids = onCells ? [...chosen] : Array.from({ length: mesh.pointCount }, (_, id) => id);
  const at = project(onCells ? ids.flatMap((id) => centreOf(mesh, id)) : mesh.positions, camera);
  return Plot.text(ids, {
    x: ids.map((_, i) => at[3 * i]),
    y: ids.map((_, i) => at[3 * i + 1]),
    text: String,
    fill: "black",
    stroke: "white",
    fontSize: 11,
    ...onCells ? {} : { dx: 7, dy: -8 },
  });
}
