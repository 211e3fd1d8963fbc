/**
 * The map of a concave cell folds over, and so covers a part of the notch twice. This tells that
 * overspill from the cell, which is what its edges or faces enclose.
 *
 *            2
 *          /   \
 *         /  0  \        0 is the reflex corner
 *        / /   \ \
 *       3  notch  1
 */
import { quadSolidAngle, triangleSolidAngle } from "../../geometry/solid_angle.ts";
import { CellType } from "../cell_types.ts";
import type { LoadedCell } from "../loaded_cell.ts";

/** A corner that turns back by less than this share of the cell is straight but for rounding. */
const STRAIGHT = 1e-12;
/** The diagonals of a flat quad pass within this share of its size. */
const FLAT = 0.01;
/** So close to a face, in parametric coordinates, its solid angle cannot be trusted. */
const ON_SIDE = 1e-10;

export const QUAD_CORNERS: readonly number[] = [0, 1, 2, 3];

/** The one corner at which a quad on four points of `xyz` turns against its normal, or -1. */
export function reflexCorner(xyz: Float64Array, ids: ArrayLike<number>, first = 0): number {
  const a = 3 * ids[first], b = 3 * ids[first + 1], c = 3 * ids[first + 2], d = 3 * ids[first + 3];
  const ex = xyz[b] - xyz[a], ey = xyz[b + 1] - xyz[a + 1], ez = xyz[b + 2] - xyz[a + 2];
  const ux = xyz[c] - xyz[a], uy = xyz[c + 1] - xyz[a + 1], uz = xyz[c + 2] - xyz[a + 2];
  const vx = xyz[d] - xyz[b], vy = xyz[d + 1] - xyz[b + 1], vz = xyz[d + 2] - xyz[b + 2];
  const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
  // At right angles to the first edge, pointing into the quad.
  const x = ny * ez - nz * ey, y = nz * ex - nx * ez, z = nx * ey - ny * ex;
  const turn0 = x * vx + y * vy + z * vz, turn1 = x * ux + y * uy + z * uz;
  // The triangles at opposite corners add up to the quad.
  const whole = nx * nx + ny * ny + nz * nz, least = -STRAIGHT * whole;
  const turn2 = whole - turn0, turn3 = whole - turn1;
  const reflex = +(turn0 < least) | +(turn1 < least) << 1 | +(turn2 < least) << 2 |
    +(turn3 < least) << 3;
  return reflex & (reflex - 1) ? -1 : 31 - Math.clz32(reflex);
}

/** Whether a point of a quad's bilinear surface lies beyond both edges at a reflex corner. */
export function isInNotch(xyz: Float64Array, ids: ArrayLike<number>, point: Float64Array): boolean {
  const corner = reflexCorner(xyz, ids);
  return corner >= 0 && sideOfEdge(xyz, ids, corner, point) < 0 &&
    sideOfEdge(xyz, ids, (corner + 3) & 3, point) < 0;
}

/** Whether the selected piece is a quad, a pyramid or a hexahedron that folds over at a corner. */
export function isFolded({ element, coordinates }: LoadedCell): boolean {
  if (element.type === CellType.hexahedron) return hasInvertedCorner(coordinates);
  return (element.type === CellType.quad || element.type === CellType.pyramid) &&
    reflexCorner(coordinates, QUAD_CORNERS) >= 0;
}

/**
 * Whether it folds over and is flat, or has flat faces. A warped one has no plain outline, and
 * keeps all that its map reaches.
 */
export function isConcave(cell: LoadedCell): boolean {
  if (!isFolded(cell)) return false;
  const { element: { type, faces }, coordinates } = cell;
  if (type === CellType.quad) return isFlat(coordinates, QUAD_CORNERS);
  return faces.every((face) => face.length === 3 || isFlat(coordinates, face));
}

/** Whether the diagonals of a quad nearly meet. */
export function isFlat(xyz: Float64Array, ids: ArrayLike<number>): boolean {
  const a = 3 * ids[0], b = 3 * ids[1], c = 3 * ids[2], d = 3 * ids[3];
  let volume = 0, squaredArea = 0, squaredSize = 0;
  for (let k = 0; k < 3; k++) {
    const normal = normalOf(xyz, ids, k);
    volume += normal * (xyz[b + k] - xyz[a + k]);
    squaredArea += normal * normal;
    squaredSize += (xyz[c + k] - xyz[a + k]) ** 2 + (xyz[d + k] - xyz[b + k]) ** 2;
  }
  return Math.abs(volume) <= FLAT * Math.sqrt(squaredArea * squaredSize);
}

/** Whether `point`, to which the selected piece maps `pcoords`, is outside its edges or faces. */
export function isOverspill(cell: LoadedCell, pcoords: Float64Array, point: Float64Array): boolean {
  const { element: { domain, faces, nodes }, coordinates } = cell;
  let bounds = 0, axis = 0;
  for (let k = 0; k < domain.dimension; k++) {
    if (pcoords[k] > ON_SIDE && pcoords[k] < 1 - ON_SIDE) continue;
    bounds++;
    axis = k;
  }
  if (bounds >= domain.dimension - 1) return false;
  if (domain.dimension === 2) return isInNotch(coordinates, QUAD_CORNERS, point);
  if (bounds === 0) return !isEnclosed(cell, point);
  for (const face of faces) {
    const isOnFace = face.every((node) => nodes[3 * node + axis] === Math.round(pcoords[axis]));
    if (isOnFace && face.length === 4) return isInNotch(coordinates, face, point);
  }
  return false;
}

function isEnclosed({ element, coordinates }: LoadedCell, point: Float64Array): boolean {
  let angle = 0;
  for (const face of element.faces) {
    angle += face.length === 3
      ? triangleSolidAngle(coordinates, face[0], face[1], face[2], point)
      : quadSolidAngle(coordinates, face[0], face[1], face[2], face[3], point);
  }
  return Math.abs(angle) > 2 * Math.PI;
}

/** Positive if a point is on the inner side of the edge from a corner, seen along the normal. */
function sideOfEdge(
  xyz: Float64Array,
  ids: ArrayLike<number>,
  corner: number,
  point: Float64Array,
): number {
  const from = 3 * ids[corner], to = 3 * ids[(corner + 1) & 3];
  let side = 0;
  for (let k = 0; k < 3; k++) {
    const u = (k + 1) % 3, v = (k + 2) % 3;
    const turn = (xyz[to + u] - xyz[from + u]) * (point[v] - xyz[from + v]) -
      (xyz[to + v] - xyz[from + v]) * (point[u] - xyz[from + u]);
    side += normalOf(xyz, ids, k) * turn;
  }
  return side;
}

/** One coordinate of the cross product of a quad's diagonals. */
function normalOf(xyz: Float64Array, ids: ArrayLike<number>, axis: number): number {
  const a = 3 * ids[0], b = 3 * ids[1], c = 3 * ids[2], d = 3 * ids[3];
  const u = (axis + 1) % 3, v = (axis + 2) % 3;
  return (xyz[c + u] - xyz[a + u]) * (xyz[d + v] - xyz[b + v]) -
    (xyz[c + v] - xyz[a + v]) * (xyz[d + u] - xyz[b + u]);
}

/** Whether the Jacobians at the corners of a hexahedron differ in sign. */
function hasInvertedCorner(xyz: Float64Array): boolean {
  let least = 0, most = 0;
  for (let node = 0; node < 8; node++) {
    const layer = node & 4, at = 3 * node, across = 3 * (node ^ 4);
    const next = 3 * (layer | (node + 1) & 3), last = 3 * (layer | (node + 3) & 3);
    let volume = 0;
    for (let k = 0; k < 3; k++) {
      const u = (k + 1) % 3, v = (k + 2) % 3;
      const normal = (xyz[next + u] - xyz[at + u]) * (xyz[last + v] - xyz[at + v]) -
        (xyz[next + v] - xyz[at + v]) * (xyz[last + u] - xyz[at + u]);
      volume += normal * (xyz[across + k] - xyz[at + k]);
    }
    least = Math.min(least, layer ? -volume : volume);
    most = Math.max(most, layer ? -volume : volume);
  }
  return Math.min(most, -least) > STRAIGHT * (most - least);
}
