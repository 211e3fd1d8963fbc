/** One mesh of a picture: its options, and the geometry and values that they select. */
import { checkFinite, describe, listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, type OptionRules, rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { type Camera, project } from "../../render/camera.ts";
import { FIELD_RULES, type FieldOptions, type Scalars, toScalars } from "../scalars.ts";
import { bendShape } from "./curved_shape.ts";
import { type Drawable, meshToDraw } from "./drawable.ts";
import { outline } from "./outline.ts";
import { centreOf, pointCloud, type Shape, shrinkShape } from "./shape.ts";

const MOST_FACES_WITH_EDGES = 1000;

/** How one mesh is drawn. */
export interface MeshStyle extends FieldOptions {
  /** The colour when there is no field. "none" leaves a wireframe. */
  fill?: string;
  /** Whether to draw cell edges, or their colour. Default: up to 1,000 visible faces. */
  edges?: boolean | string;
  /** Whether to draw the points of the visible cells as dots, or their colour. */
  points?: boolean | string;
  /** Writes ids beside the points or on the cells, hidden ones too. For small meshes. */
  labels?: "points" | "cells";
  /** From 0 to 1. Below 1, other meshes show through this one's nearest surface. */
  opacity?: number;
  /** The width of line cells (default 2) and edges (default 0.6), in pixels. */
  lineWidth?: number;
  /** The radius of dots, in pixels. Default 2.5, or 1 past 50,000 pieces. */
  pointRadius?: number;
  /** Scales each cell about its centre, say by 0.8, to show the cells inside. */
  shrink?: number;
  /** Draws only the cells that pass this test, given a cell's id and the mean of its points. */
  where?: (cell: number, centre: Vec3) => boolean;
}

/** A layer can override each of these, so they are checked once the two are merged. */
export const STYLE_RULES: OptionRules<MeshStyle> = {
  ...FIELD_RULES,
  fill: rule.checkedOnUse,
  edges: rule.checkedOnUse,
  points: rule.checkedOnUse,
  labels: rule.checkedOnUse,
  opacity: rule.checkedOnUse,
  lineWidth: rule.checkedOnUse,
  pointRadius: rule.checkedOnUse,
  shrink: rule.checkedOnUse,
  where: rule.checkedOnUse,
};

/** A mesh with its own style, for a picture of several. */
export interface MeshLayer extends MeshStyle {
  /** The mesh or grid to draw. */
  mesh: Drawable;
}

/** A mesh with all of its style. */
export type StyledMesh = MeshStyle & { mesh: Mesh };

/** A layer that is ready to rasterise. */
export interface Layer extends Shape {
  style: StyledMesh;
  /** The cells that count and passed `where`. */
  chosen: Int32Array;
  hasEdges: boolean;
  /** The positions in camera coordinates. */
  projected: Float64Array;
  scalars?: Scalars;
}

const checkLayer = defineOptions<MeshLayer>({ ...STYLE_RULES, mesh: rule.checkedOnUse });

/** Warns of the unknown options of those meshes that come with a style of their own. */
export function checkLayers(
  call: string,
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  { onWarning }: WarningOptions,
): void {
  for (const item of [meshes].flat()) {
    if ((item as MeshLayer)?.mesh) checkLayer(call, { onWarning, ...item as MeshLayer });
  }
}

/** A mesh, or a list of meshes and layers, as layers; `shared` supplies what one leaves out. */
export function listLayers(
  meshes: Drawable | readonly (Drawable | MeshLayer)[],
  shared: MeshStyle,
): StyledMesh[] {
  return [meshes].flat().map((item) => {
    const layer = (item as MeshLayer)?.mesh ? item as MeshLayer : { mesh: item as Drawable };
    const style = { ...shared, ...layer.fill !== undefined ? { field: undefined } : {}, ...layer };
    const isWhole = Boolean(style.where ?? style.labels) || (style.shrink ?? 1) !== 1;
    return { ...style, mesh: meshToDraw(style.mesh, isWhole) };
  });
}

/** Finds what can be seen of a mesh, and the field on it. */
export function prepareLayer(style: StyledMesh, camera: Camera): Layer {
  const { mesh, field, where, shrink = 1 } = style, arrays = arraysOf(mesh);
  for (const name of ["opacity", "lineWidth", "pointRadius", "shrink"] as const) {
    checkFinite(name, style[name] ?? 0, 0);
  }
  const onPoints = field !== undefined && isPointField(mesh, field);
  const scalars = field === undefined
    ? undefined
    : toScalars(onPoints ? mesh.pointField(field) : mesh.cellField(field), style);
  let chosen = new Int32Array(mesh.cellCount);
  for (let cell = 0; cell < chosen.length; cell++) chosen[cell] = cell;
  const { ghosts } = arrays;
  if (ghosts) chosen = chosen.filter((cell) => !ghosts[cell]);
  if (ghosts && scalars) blankGhosts(scalars, mesh, onPoints);
  if (where) chosen = chosen.filter((cell) => where(cell, centreOf(mesh, cell)));
  const { offsets, points, cells } = mesh.cellCount > 0
    ? outline(arrays, chosen, shrink !== 1)
    : pointCloud(mesh);
  // Categories cannot be blended, so a whole piece takes that of its first corner.
  const isBlended = onPoints && !scalars!.categories;
  const values = isBlended ? scalars!.values : scalars && new Float64Array(cells).map(
    (cell, piece) => scalars.values[onPoints ? points[offsets[piece]] : cell],
  );
  const { positions } = mesh;
  let shape = bendShape({ offsets, cells, positions, vertices: points, values, isBlended }, arrays);
  if (shrink !== 1 && mesh.cellCount > 0) shape = shrinkShape(shape, mesh, shrink);
  const hasEdges = style.edges !== "none" &&
    Boolean(style.edges ?? (style.fill === "none" || cells.length <= MOST_FACES_WITH_EDGES));
  const projected = project(shape.positions, camera);
  return { ...shape, style, chosen, hasEdges, projected, scalars };
}

/** Keeps the values that only ghosts have, which may be anything, out of the colour scale. */
function blankGhosts(scalars: Scalars, mesh: Mesh, onPoints: boolean): void {
  const { ghosts, offsets, connectivity } = arraysOf(mesh), { values, categories } = scalars;
  const counts = new Uint8Array(values.length);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (ghosts![cell]) continue;
    if (!onPoints) counts[cell] = 1;
    else for (let i = offsets[cell]; i < offsets[cell + 1]; i++) counts[connectivity[i]] = 1;
  }
  for (let row = 0; row < values.length; row++) if (!counts[row]) values[row] = NaN;
  if (!categories) return;
  const kept = [...new Set(values)].filter((code) => code >= 0);
  const codes = new Map(kept.map((old, code) => [old, code]));
  scalars.values = values.map((old) => codes.get(old) ?? NaN);
  scalars.categories = kept.map((old) => categories[old]);
}

/** Whether the name is that of a point field rather than a cell field; throws if it is neither. */
export function isPointField({ pointFields, cellFields }: Drawable, field: string): boolean {
  if (pointFields.has(field) || cellFields.has(field)) return pointFields.has(field);
  const known = listNames([...pointFields.keys(), ...cellFields.keys()]);
  throw new MeshframeError(`There is no field ${describe(field)}; known: ${known}`);
}
