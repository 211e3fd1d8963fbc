import type { Mesh } from "../mesh/mesh.ts";
import { axisName, type Camera, frame, lookAlong, lookFrom } from "./camera.ts";
import { fieldColor } from "./color.ts";
import { listLayers, type MeshLayer, prepareLayers } from "./layer.ts";
import { layersExtent, layersMark, type MeshMarkOptions } from "./mesh_mark.ts";
import type { Picture } from "./picture.ts";
import { plot, type PlotOptions } from "./plot.ts";

const OBLIQUE = [0.75, -1.2, 0.8];
const FLAT = 1e-6;

/** The style and view of the meshes, with any of Plot's options: `title`, `width`, `color`, … */
export interface PlotMeshOptions extends MeshMarkOptions, Omit<PlotOptions, "opacity"> {}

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
  meshes: Mesh | readonly (Mesh | MeshLayer)[],
  options: PlotMeshOptions = {},
): Picture {
  const camera = chooseCamera(listLayers(meshes), options);
  const layers = prepareLayers(meshes, options, camera);
  const [across, upward] = camera.map(axisName);
  const scalars = layers.find((layer) => layer.scalars)?.scalars;
  return plot(frame(layersExtent(layers), {
    ...options,
    opacity: undefined,
    color: scalars ? fieldColor(scalars, options.color) : options.color,
    marks: [layersMark(layers, camera, options.pixelRatio), ...options.marks ?? []],
  }, across && upward ? [across, upward] : undefined));
}

/** Meshes that all lie in one plane across an axis are seen face on, others from a corner. */
function chooseCamera(layers: MeshLayer[], { from, up }: MeshMarkOptions): Camera {
  if (from) return lookFrom(from, up);
  const bounds = layers.filter(({ mesh }) => mesh.pointCount > 0).map(({ mesh }) => mesh.bounds);
  const sizes = [0, 2, 4].map((k) =>
    Math.max(...bounds.map((b) => b[k + 1])) - Math.min(...bounds.map((b) => b[k]))
  );
  const flat = sizes.findLastIndex((size) => size <= FLAT * Math.max(...sizes));
  return lookFrom(flat < 0 ? OBLIQUE : lookAlong(flat)[2], up);
}
