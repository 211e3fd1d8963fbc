/** One mesh of a picture: its options, and the geometry and values that they select. */
import { checkFinite, describe, listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { type OptionRules, rule } from "../../core/options.ts";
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
  /** The cells that passed `where`. */
  chosen: Int32Array;
  hasEdges: boolean;
  /** The positions in camera coordinates. */
  projected: Float64Array;
  scalars?: Scalars;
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

/** Whether the name is that of a point field rather than a cell field; throws if it is neither. */
export function isPointField({ pointFields, cellFields }: Drawable, field: string): boolean {
  if (pointFields.has(field) || cellFields.has(field)) return pointFields.has(field);
  const known = listNames([...pointFields.keys(), ...cellFields.keys()]);
  throw new MeshframeError(`There is no field ${describe(field)}; known: ${known}`);
}
