/** The arrays that have a value for each point or cell of a zone: coordinates and solutions. */
import { arrayTypeOf, type NumericArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { lengthOf } from "../../hdf5/dataset.ts";
import { positionsOf } from "../blocks/components.ts";
import type { CellParts } from "../mesh_parts.ts";
import type { CgnsNode } from "./node.ts";

/** Cells on the points of a zone. */
export interface ZonePart {
  readonly cells: CellParts;
  /** Which of the zone's cells each is, or -1. Undefined for the whole zone. */
  readonly rows?: Int32Array;
}

export interface ZoneCells {
  whole(): ZonePart;
  /** The cells of a boundary condition or a section. */
  part(node: CgnsNode): ZonePart;
}

export function locationOf(node: CgnsNode): string {
  return node.find("GridLocation")?.text() ?? "Vertex";
}

/** How many layers of ghost values lie before and after the zone's own, along each axis. */
export function rindOf(node: CgnsNode, rank: number): Int32Array {
  const stored = node.find("Rind"), rind = stored?.integers(2 * rank) ?? new Int32Array(2 * rank);
  if (rind.every((layers) => layers >= 0)) return rind;
  throw stored!.error("counts of layers", rind.join());
}

/** The values of a child of `parent`, which has the given `sizes` once its rind is taken off. */
export function readCore(parent: CgnsNode, name: string, sizes: readonly number[]): NumericArray {
  const array = parent.child(name), rind = rindOf(parent, sizes.length);
  const stored = sizes.map((size, axis) => size + rind[2 * axis] + rind[2 * axis + 1]);
  if (array.shape.length === 0 || lengthOf(array.shape) !== lengthOf(stored)) {
    throw array.error(`the shape [${stored}]`, `[${array.shape}]`);
  }
  const values = array.read();
  if (values.length === lengthOf(sizes)) return values;
  const core = allocate(arrayTypeOf(values), lengthOf(sizes)), [ni, nj = 1, nk = 1] = sizes;
  const [i0, , j0 = 0, , k0 = 0] = rind, [si, sj = 1] = stored;
  for (let k = 0; k < nk; k++) {
    for (let j = 0; j < nj; j++) {
      const from = i0 + si * (j0 + j + sj * (k0 + k));
      core.set(values.subarray(from, from + ni) as never, ni * (j + nj * k));
    }
  }
  return core;
}

/** Cartesian, cylindrical or spherical coordinates, as x, y and z. */
export function readPositions(grid: CgnsNode, sizes: readonly number[]): Float64Array {
  const has = (axis: string): boolean => grid.find(`Coordinate${axis}`) !== undefined;
  const isRound = has("R") && has("Theta"), isSpherical = isRound && has("Phi");
  const about = ["Z", "X", "Y"].find(has) ?? "Z";
  const isAxial = has("R") && !isRound && !has("Y");
  const axes = isRound
    ? ["R", "Theta", isSpherical ? "Phi" : about]
    : isAxial
    ? [about, "R"]
    : ["X", "Y", "Z"];
  if (!axes.some(has)) throw grid.error("coordinates", "none");
  const columns = axes.map((axis) =>
    has(axis) ? readCore(grid, `Coordinate${axis}`, sizes) : undefined
  );
  const positions = positionsOf(lengthOf(sizes), columns);
  if (isRound) toCartesian(positions, isSpherical, "XYZ".indexOf(about), radiansPerUnit(grid));
  return positions;
}

function radiansPerUnit(grid: CgnsNode): number {
  const units = grid.child("CoordinateTheta").find("DimensionalUnits") ??
    grid.find("DimensionalUnits");
  return units?.textRows()[4] === "Degree" ? Math.PI / 180 : 1;
}

function toCartesian(
  points: Float64Array,
  isSpherical: boolean,
  about: number,
  unit: number,
): void {
  for (let at = 0; at < points.length; at += 3) {
    const r = points[at], theta = unit * points[at + 1], third = points[at + 2];
    const radius = isSpherical ? r * Math.sin(theta) : r, turn = isSpherical ? unit * third : theta;
    points[at + about] = isSpherical ? r * Math.cos(theta) : third;
    points[at + (about + 1) % 3] = radius * Math.cos(turn);
    points[at + (about + 2) % 3] = radius * Math.sin(turn);
  }
}
