import type { OptionRules } from "../core/options.ts";
import { axisName, type Camera, flatAxis, lookAlong, lookFrom } from "../render/camera.ts";
import { fieldColor } from "./color.ts";
import { frame } from "./frame.ts";
import type { Drawable } from "./layers/drawable.ts";
import {
  checkLayers,
  type Layer,
  listLayers,
  type MeshLayer,
  prepareLayer,
  type StyledMesh,
} from "./layers/layer.ts";
import {
  layersExtent,
  layersMark,
  MESH_MARK_RULES,
  type MeshMarkOptions,
} from "./marks/mesh_mark.ts";
import { CHART_RULES, definePlotOptions } from "./option_rules.ts";
import type { Picture } from "./picture.ts";
import { buildFigure, type PlotOptions } from "./plot.ts";

const OBLIQUE = [0.75, -1.2, 0.8];

/** The style and view of the meshes, with any of Plot's options: `title`, `width`, `color`, … */
export interface PlotMeshOptions extends MeshMarkOptions, Omit<PlotOptions, "opacity"> {}

export const PLOT_MESH_RULES: OptionRules<PlotMeshOptions> = {
  ...CHART_RULES,
  ...MESH_MARK_RULES,
};

const checkPlotMeshOptions = definePlotOptions<PlotMeshOptions>(PLOT_MESH_RULES);

/**
 * A shaded still picture of one mesh, or of several that hide each other as they would in space.
 * A view along an axis has axes, and takes further `marks` in the mesh's coordinates.
 *
 * ```ts
 * import { readMesh } from "@meshframe/core";
 * import { plotMesh } from "@meshframe/core/plot";
 *
 * const picture = plotMesh(await readMesh("data/bracket.vtu"), { field: "von_mises" });
 * ```
 */
export function plotMesh(
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  options: PlotMeshOptions = {},
): Picture {
  checkLayers("plotMesh", meshes, checkPlotMeshOptions("plotMesh", options));
  return buildMeshPicture(meshes, options);
}

/** What `plotMesh` does, for callers that have checked their own options. */
export function buildMeshPicture(
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  options: PlotMeshOptions,
): Picture {
  const scene = prepareScene(meshes, options), [across, upward] = scene.camera.map(axisName);
  const axes = across && upward ? [across, upward] : undefined;
  return buildFigure(sceneChart(scene, options, axes)).picture;
}

/** Layers, and where they are seen from. */
export interface Scene {
  camera: Camera;
  layers: Layer[];
}

/** The meshes of a picture, ready to draw. */
export function prepareScene(
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  options: MeshMarkOptions,
): Scene {
  const styled = listLayers(meshes, options), camera = chooseCamera(styled, options);
  return { camera, layers: styled.map((layer) => prepareLayer(layer, camera)) };
}

/** The options for `plot` that draw a scene, with axes if they are named. */
export function sceneChart(
  { camera, layers }: Scene,
  options: PlotMeshOptions,
  axes?: string[],
): PlotOptions {
  const scalars = layers.find((layer) => layer.scalars)?.scalars;
  return frame(layersExtent(layers), {
    ...options,
    opacity: undefined,
    color: scalars ? fieldColor(scalars, options.color) : options.color,
    marks: [layersMark(layers, camera, options.pixelRatio), ...options.marks ?? []],
  }, axes);
}

/** Meshes that all lie in one plane across an axis are seen face on, others from a corner. */
function chooseCamera(layers: StyledMesh[], { from, up }: MeshMarkOptions): Camera {
  if (from) return lookFrom(from, up);
  const bounds = layers.filter(({ mesh }) => mesh.pointCount > 0).map(({ mesh }) => mesh.bounds);
  const sizes = [0, 2, 4].map((k) =>
    Math.max(...bounds.map((b) => b[k + 1])) - Math.min(...bounds.map((b) => b[k]))
  );
  const flat = flatAxis(sizes);
  return lookFrom(flat < 0 ? OBLIQUE : lookAlong(flat)[2], up);
}
