/** The pieces of a layer in space, with their values: what both kinds of picture are drawn from. */
import type { Mesh } from "../../data/mesh/mesh.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import type { Outline } from "./outline.ts";

/** Dots (one corner), segments (two) and polygons (more). */
export interface Shape {
  /** Where each piece's corners begin. */
  offsets: number[];
  /** The cell that each piece belongs to. */
  cells: number[];
  positions: Float64Array;
  /** For each corner, which of the positions it lies at. */
  vertices: number[];
  /** The field at each position if it is blended between corners, else on each piece. */
  values?: Float64Array;
  isBlended: boolean;
  /** For each corner, what it is of its cell. Absent if all are nodes joined by edges. */
  parts?: number[];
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

/** A dot for each point. */
export function pointCloud({ pointCount }: Mesh): Outline {
  const offsets = new Array<number>(pointCount + 1);
  for (let point = 0; point <= pointCount; point++) offsets[point] = point;
  return { offsets, points: offsets.slice(0, -1), cells: new Array(pointCount).fill(-1) };
}

/** The shape with each piece scaled about the centre of its cell. */
export function shrinkShape(shape: Shape, mesh: Mesh, factor: number): Shape {
  const { offsets, vertices, values, isBlended } = shape;
  const positions = new Float64Array(3 * vertices.length);
  shape.cells.forEach((cell, piece) => {
    const centre = centreOf(mesh, cell);
    for (let i = offsets[piece]; i < offsets[piece + 1]; i++) {
      for (let k = 0; k < 3; k++) {
        const position = shape.positions[3 * vertices[i] + k];
        positions[3 * i + k] = centre[k] + factor * (position - centre[k]);
      }
    }
  });
  return {
    ...shape,
    positions,
    vertices: vertices.map((_, corner) => corner),
    values: values && isBlended ? new Float64Array(vertices).map((id) => values[id]) : values,
  };
}
