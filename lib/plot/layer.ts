/** One mesh of a picture: its options, and the geometry and values that they select. */
import { checkFinite, describe, listNames } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import type { Vec3 } from "../geometry/bounds.ts";
import { arraysOf, type Mesh } from "../mesh/mesh.ts";
import { type Camera, project } from "./camera.ts";
import { type Outline, outline } from "./outline.ts";
import { type FieldChoice, type Scalars, toScalars } from "./scalars.ts";

/** How one mesh is drawn. */
export interface MeshStyle extends FieldChoice {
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
  /** The radius of dots, in pixels. Default 2.5. */
  pointRadius?: number;
  /** Scales each cell about its centre, say by 0.8, to show the cells inside. */
  shrink?: number;
  /** Draws only the cells that pass this test, given a cell's id and the mean of its points. */
  where?: (cell: number, centre: Vec3) => boolean;
}

/** A mesh with its own style, for a picture of several. */
export interface MeshLayer extends MeshStyle {
  /** The mesh to draw. */
  mesh: Mesh;
}

/** A layer that is ready to rasterise. */
export interface Layer {
  style: MeshLayer;
  cells: Int32Array;
  outline: Outline;
  /** Camera coordinates, and for each corner of the outline which of them it lies at. */
  projected: Float64Array;
  vertices: number[];
  /** The field at each corner of the outline. */
  cornerValues?: Float64Array;
  scalars?: Scalars;
}

/** Resolves a mesh or a list of layers; `style` supplies what a layer leaves out. */
export function prepareLayers(
  meshes: Mesh | readonly (Mesh | MeshLayer)[],
  style: MeshStyle,
  camera: Camera,
): Layer[] {
  return listLayers(meshes).map((layer) => {
    const ownColor = layer.fill !== undefined ? { field: undefined } : {};
    return prepareLayer({ ...style, ...ownColor, ...layer }, camera);
  });
}

/** A mesh, or a list of meshes and layers, as a list of layers. */
export function listLayers(meshes: Mesh | readonly (Mesh | MeshLayer)[]): MeshLayer[] {
  return [meshes].flat().map((item) => {
    const layer = (item as MeshLayer)?.mesh ? item as MeshLayer : { mesh: item as Mesh };
    arraysOf(layer.mesh);
    return layer;
  });
}

function prepareLayer(style: MeshLayer, camera: Camera): Layer {
  const { mesh, where, shrink = 1 } = style;
  for (const name of ["opacity", "lineWidth", "pointRadius", "shrink"] as const) {
    checkFinite(name, style[name] ?? 0, 0);
  }
  let cells = new Int32Array(mesh.cellCount).map((_, cell) => cell);
  if (where) cells = cells.filter((cell) => where(cell, centreOf(mesh, cell)));
  const shape = mesh.cellCount > 0
    ? outline(arraysOf(mesh), cells, shrink !== 1)
    : pointCloud(mesh);
  const shrinks = shrink !== 1 && mesh.cellCount > 0;
  return {
    style,
    cells,
    outline: shape,
    projected: project(shrinks ? shrunkCorners(mesh, shape, shrink) : mesh.positions, camera),
    vertices: shrinks ? shape.points.map((_, corner) => corner) : shape.points,
    ...style.field === undefined ? {} : fieldAtCorners(style, style.field, shape),
  };
}

/** The mean of a cell's points. */
export function centreOf(mesh: Mesh, cell: number): Vec3 {
  const { offsets, connectivity, positions } = mesh;
  const count = offsets[cell + 1] - offsets[cell];
  const centre: Vec3 = [0, 0, 0];
  for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
    for (let k = 0; k < 3; k++) centre[k] += positions[3 * connectivity[i] + k] / count;
  }
  return centre;
}

function pointCloud({ pointCount }: Mesh): Outline {
  const points = Array.from({ length: pointCount }, (_, point) => point);
  return { offsets: [...points, pointCount], points, cells: points.map(() => -1) };
}

function shrunkCorners(mesh: Mesh, shape: Outline, factor: number): Float64Array {
  const corners = new Float64Array(3 * shape.points.length);
  shape.cells.forEach((cell, piece) => {
    const centre = centreOf(mesh, cell);
    for (let i = shape.offsets[piece]; i < shape.offsets[piece + 1]; i++) {
      for (let k = 0; k < 3; k++) {
        const position = mesh.positions[3 * shape.points[i] + k];
        corners[3 * i + k] = centre[k] + factor * (position - centre[k]);
      }
    }
  });
  return corners;
}

function fieldAtCorners(style: MeshLayer, field: string, shape: Outline): Partial<Layer> {
  const { mesh } = style;
  const onPoints = isPointField(mesh, field);
  const scalars = toScalars(onPoints ? mesh.pointField(field) : mesh.cellField(field), style);
  const cornerValues = new Float64Array(shape.points.length);
  shape.cells.forEach((cell, piece) => {
    const first = shape.offsets[piece];
    for (let i = first; i < shape.offsets[piece + 1]; i++) {
      // Categories cannot be blended, so a whole piece takes that of its first corner.
      cornerValues[i] =
        scalars.values[onPoints ? shape.points[scalars.categories ? first : i] : cell];
    }
  });
  return { scalars, cornerValues };
}

/** Whether the name is that of a point field rather than a cell field; throws if it is neither. */
export function isPointField({ pointFields, cellFields }: Mesh, field: string): boolean {
  if (pointFields.has(field) || cellFields.has(field)) return pointFields.has(field);
  const known = listNames([...pointFields.keys(), ...cellFields.keys()]);
  throw new MeshframeError(`There is no field ${describe(field)}; known: ${known}`);
}
