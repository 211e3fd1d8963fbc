/** The corners, edges and faces of a cell, from which its quality is measured. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { hullFaces } from "../../../cells/split/convex_hull.ts";
import { polyhedronFaces, prismFaces } from "../../../cells/split/solid_surface.ts";

/** All of its lists hold indices into the cell's nodes. */
export interface Shape {
  /** Anticlockwise from outside; a surface cell is its own face. */
  readonly faces: readonly (readonly number[])[];
  /** [corner][node, then the far ends of three edges that span a positive volume] */
  readonly corners: readonly number[];
  /** Whether each edge has two faces. */
  readonly isClosed: boolean;
  /** The Jacobian of the ideal cell's unit edges, and its longest edge × surface / volume. */
  readonly idealJacobian: number;
  readonly idealAspect: number;
}

const { SQRT2, SQRT1_2 } = Math, SQRT3 = Math.sqrt(3);

/** By the number of corners: cells whose edges are all equal. Any other is compared with a cube. */
const IDEAL_SOLIDS: Record<number, [jacobian: number, aspect: number]> = {
  4: [SQRT1_2, 6 * SQRT2 * SQRT3],
  5: [SQRT1_2, 3 * SQRT2 * (1 + SQRT3)],
  6: [SQRT3 / 2, 2 + 4 * SQRT3],
};

const shapes = new Map<Element, Shape>();

/** The shape of a surface or solid element's corners. */
export function shapeOfElement({ linear }: Element): Shape {
  let shape = shapes.get(linear);
  if (shape) return shape;
  shape = linear.domain.dimension === 3 ? solidShape(linear.faces) : ringShape(
    linear.type === CellType.pixel ? [0, 1, 3, 2] : [...Array(linear.nodeCount).keys()],
  );
  shapes.set(linear, shape);
  return shape;
}

/** The shape of a polygon, or of a solid that is known by its faces. */
export function shapeOfFaceted(arrays: CellArrays, cell: number): Shape {
  const { positions, offsets, connectivity } = arrays, type = arrays.cellTypes[cell];
  const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
  if (CELL_DIMENSIONS[type] === 2) return ringShape([...ids.keys()]);
  if (type === CellType.polyhedron) {
    const starts = arrays.polyhedronFaces?.cellOffsets;
    const hasFaces = starts && starts[cell + 1] - starts[cell] >= 4;
    return solidShape(hasFaces ? polyhedronFaces(arrays, cell) : []);
  }
  const isPrism = type !== CellType.convexPointSet;
  return solidShape(isPrism ? prismFaces(ids.length / 2) : hullFaces(ids, positions));
}

function ringShape(ring: number[]): Shape {
  const sides = ring.length, idealJacobian = Math.sin(2 * Math.PI / sides);
  const idealAspect = 4 * Math.tan(Math.PI / sides);
  return { faces: [ring], corners: [], isClosed: true, idealJacobian, idealAspect };
}

function solidShape(faces: Shape["faces"]): Shape {
  // For each directed edge, the node before it in its face.
  const before = new Map<number, number>(),
    key = (from: number, to: number): number => from * 2 ** 26 + to;
  const turns = faces.flatMap((face) =>
    face.map((node, k) => [face.at(k - 1)!, node, face[(k + 1) % face.length]])
  );
  for (const [previous, node, next] of turns) before.set(key(node, next), previous);
  const corners: number[] = [];
  let isClosed = faces.length > 0;
  for (const [previous, node, next] of turns) {
    const third = before.get(key(node, previous));
    isClosed &&= third !== undefined;
    // A node of two edges lies along a side, and is no corner. One of three is listed just once.
    if (third === undefined || third === next) continue;
    if (before.get(key(node, third)) === next && next > Math.min(previous, third)) continue;
    corners.push(node, previous, next, third);
  }
  const [idealJacobian, idealAspect] = IDEAL_SOLIDS[new Set(faces.flat()).size] ?? [1, 6];
  return { faces, corners, isClosed, idealJacobian, idealAspect };
}
