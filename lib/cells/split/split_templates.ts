/**
 * How the cells of fixed size split into simplices. A solid becomes the cones from its first node
 * over the faces that miss it, and every quadrilateral is cut through its own first node (see
 * `quad_diagonal.ts`). That depends on the face alone, so the cells on its two sides agree.
 */
import { exactOrientation } from "../../geometry/predicates.ts";
import { CellType } from "../cell_types.ts";
import { turnOver } from "../cut/case_tables.ts";
import type { Element } from "../reference/element.ts";
import { LINEAR_ELEMENTS } from "../reference/linear_elements.ts";
import {
  diagonalOf,
  firstDiagonal,
  FLAT_SHARE,
  type Places,
  RANK_X,
  RANK_Y,
} from "./quad_diagonal.ts";

/** The splits of one cell type. A plan is 2 · (which split) + (1 if the cell is inside out). */
export interface Templates {
  readonly nodeCount: number;
  /** Corners per simplex, and simplices per cell. */
  readonly size: number;
  readonly count: number;
  /** Nodes: [plan][simplex][corner]. */
  readonly corners: Uint8Array;
  /** For a solid, each four of `corners` as the bytes of one number. */
  readonly packed: Int32Array;
  /** The quadrilateral faces, or the ring of a quadrilateral: [quad][corner]. */
  readonly quads: Uint8Array;
  /**
   * [apex][FACE_SLOTS], the nodes of a face being the bytes of one number: the quadrilaterals that
   * miss the apex, those that begin at it, and the triangles that miss it. Each group ends with a 0.
   */
  readonly facesByApex: Int32Array;
  readonly faces: Element["faces"];
}

/** In place of a plan: no template gives this cell simplices that are all sound. */
export const IRREGULAR = 255;
/** In place of a plan that has not been worked out. */
export const UNPLANNED = 254;

const FACE_SLOTS = 9;

/** By cell type. */
export const TEMPLATES: (Templates | undefined)[] = new Array(256).fill(undefined);
for (const element of LINEAR_ELEMENTS) TEMPLATES[element.type] = templatesOf(element);

function templatesOf(element: Element): Templates {
  const { type, nodeCount, faces, domain: { dimension } } = element;
  const nodes = [...Array(nodeCount).keys()], facesByApex = new Int32Array(FACE_SLOTS * nodeCount);
  let quads = faces.filter((face) => face.length === 4), all = [[nodes]];
  if (dimension === 2 && nodeCount === 4) {
    quads = [type === CellType.pixel ? [0, 1, 3, 2] : nodes];
    all = [halves(quads[0], 0), halves(quads[0], 1)];
  } else if (nodeCount > 4) {
    all = nodes.flatMap((apex) => {
      const far = faces.filter((face) => !face.includes(apex));
      const farQuads = far.filter((face) => face.length === 4);
      const nearQuads = quads.filter((quad) => quad.includes(apex)).map((quad) =>
        quad.map((_, k) => quad[(quad.indexOf(apex) + k) % 4])
      );
      const groups = [farQuads, nearQuads, far.filter((face) => face.length === 3)];
      facesByApex.set(groups.flatMap((group) => [...group.map(packNodes), 0]), FACE_SLOTS * apex);
      return Array.from(
        { length: 8 },
        (_, diagonals) =>
          far.flatMap((face) =>
            face.length === 3 ? [face] : halves(face, diagonals >> farQuads.indexOf(face) & 1)
          ).map((triangle) => [apex, ...triangle]),
      );
    });
  }
  const corners = Uint8Array.from(all.flatMap((split) => [split, split.map(turnOver)]).flat(2));
  return {
    nodeCount,
    size: dimension + 1,
    count: all[0].length,
    corners,
    packed: new Int32Array(corners.buffer, 0, corners.length >> 2),
    quads: Uint8Array.from(quads.flat()),
    facesByApex,
    faces,
  };
}

function packNodes(face: readonly number[]): number {
  return face.reduce((bytes, node, k) => bytes | node << 8 * k, 0);
}

/** The two triangles of a quadrilateral cut through its corner 0 or 1. */
function halves(quad: readonly number[], corner: number): number[][] {
  return [1, 2].map((k) => [quad[corner], quad[corner + k], quad[(corner + k + 1) % 4]]);
}

/** The plan of the cell whose point ids begin at `ids[start]`, or IRREGULAR. */
export function planCell(
  templates: Templates,
  places: Places,
  ids: Int32Array,
  start: number,
): number {
  const { nodeCount, size, quads } = templates, { positions } = places;
  if (nodeCount > 4) return planSolid(templates, places, ids, start);
  for (let i = start + 1; i < start + nodeCount; i++) {
    for (let j = start; j < i; j++) if (ids[i] === ids[j]) return IRREGULAR;
  }
  if (nodeCount < 4) return 0;
  const a = ids[start], b = ids[start + 1];
  if (size === 3) return 2 * diagonalOf(places, a, b, ids[start + quads[2]], ids[start + quads[3]]);
  return places.keepsWinding ? 0 : +isInsideOut(positions, a, b, ids[start + 2], ids[start + 3]);
}

// The solid that is being planned: the rank of each node, [node][xyz], and its pieces' volumes.
const ranks = new Float64Array(8), corner = new Float64Array(24), volumes = new Float64Array(6);

/**
 * The plan of a solid with more than four nodes, turned over if that is inside out. IRREGULAR if the
 * template would fold a face over, or its pieces are not all wound alike.
 */
export function planSolid(
  { nodeCount, facesByApex }: Templates,
  places: Places,
  ids: Int32Array,
  start: number,
): number {
  const apex = loadSolid(nodeCount, places, ids, start), p = corner;
  const x = p[3 * apex], y = p[3 * apex + 1], z = p[3 * apex + 2];
  let at = FACE_SLOTS * apex, split = 8 * apex, total = 0, count = 0;

  // The fold test is that of `diagonalOf`, written out because a call takes as long as the test.
  for (let bit = 1, quad = facesByApex[at++]; quad !== 0; bit <<= 1, quad = facesByApex[at++]) {
    if (isOdd(quad, places, ids, start)) {
      quad = quad >> 8 | quad << 24;
      split |= bit;
    }
    const a = 3 * (quad & 7), b = 3 * (quad >> 8 & 7);
    const c = 3 * (quad >> 16 & 7), d = 3 * (quad >> 24 & 7);
    const ax = p[a], ay = p[a + 1], az = p[a + 2];
    const bx = p[b] - ax, by = p[b + 1] - ay, bz = p[b + 2] - az;
    const cx = p[c] - ax, cy = p[c + 1] - ay, cz = p[c + 2] - az;
    const dx = p[d] - ax, dy = p[d + 1] - ay, dz = p[d + 2] - az;
    const lx = by * cz - bz * cy, ly = bz * cx - bx * cz, lz = bx * cy - by * cx;
    const rx = cy * dz - cz * dy, ry = cz * dx - cx * dz, rz = cx * dy - cy * dx;
    const areas = lx * lx + ly * ly + lz * lz + rx * rx + ry * ry + rz * rz;
    if (!(lx * rx + ly * ry + lz * rz > FLAT_SHARE * areas)) return IRREGULAR;
    const left = (ax - x) * lx + (ay - y) * ly + (az - z) * lz;
    const right = (ax - x) * rx + (ay - y) * ry + (az - z) * rz;
    total += left + right;
    volumes[count++] = left;
    volumes[count++] = right;
  }
  for (let quad = facesByApex[at++]; quad !== 0; quad = facesByApex[at++]) {
    const b = 3 * (quad >> 8 & 7), c = 3 * (quad >> 16 & 7), d = 3 * (quad >> 24 & 7);
    const bx = p[b] - x, by = p[b + 1] - y, bz = p[b + 2] - z;
    const cx = p[c] - x, cy = p[c + 1] - y, cz = p[c + 2] - z;
    const dx = p[d] - x, dy = p[d + 1] - y, dz = p[d + 2] - z;
    const lx = by * cz - bz * cy, ly = bz * cx - bx * cz, lz = bx * cy - by * cx;
    const rx = cy * dz - cz * dy, ry = cz * dx - cx * dz, rz = cx * dy - cy * dx;
    const areas = lx * lx + ly * ly + lz * lz + rx * rx + ry * ry + rz * rz;
    if (!(lx * rx + ly * ry + lz * rz > FLAT_SHARE * areas)) return IRREGULAR;
  }
  for (let face = facesByApex[at++]; face !== 0; face = facesByApex[at++]) {
    total += volumes[count++] = sixVolume(p, apex, face & 7, face >> 8 & 7, face >> 16 & 7);
  }
  const sign = total < 0 ? -1 : 1, flat = FLAT_SHARE * sign * total;
  for (let k = 0; k < count; k++) if (!(sign * volumes[k] > flat)) return IRREGULAR;
  return 2 * split + +(total < 0);
}

/** Fills `ranks` and `corner`, and returns the node that comes first. */
function loadSolid(nodeCount: number, places: Places, ids: Int32Array, start: number): number {
  const { positions, shifts } = places;
  let apex = 0;
  for (let node = 0, lowest = Infinity; node < nodeCount; node++) {
    const id = ids[start + node];
    const x = corner[3 * node] = positions[3 * id];
    const y = corner[3 * node + 1] = positions[3 * id + 1];
    const z = corner[3 * node + 2] = positions[3 * id + 2];
    const rank = ranks[node] = RANK_X * x + RANK_Y * y + z + (shifts ? shifts[id] : 0);
    if (rank > lowest || (rank === lowest && id >= ids[start + apex])) continue;
    lowest = rank;
    apex = node;
  }
  return apex;
}

/** Whether a face of the loaded solid is cut along its second diagonal. */
function isOdd(quad: number, places: Places, ids: Int32Array, start: number): boolean {
  const a = quad & 7, b = quad >> 8 & 7, c = quad >> 16 & 7, d = quad >> 24 & 7;
  const gap = (ranks[b] < ranks[d] ? ranks[b] : ranks[d]) -
    (ranks[a] < ranks[c] ? ranks[a] : ranks[c]);
  if (gap !== 0) return gap < 0;
  return firstDiagonal(places, ids[start + a], ids[start + b], ids[start + c], ids[start + d]) ===
    1;
}

/** Six times the signed volume of the tetrahedron on four points of `xyz`. */
export function sixVolume(xyz: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = xyz[3 * a], y = xyz[3 * a + 1], z = xyz[3 * a + 2];
  const bx = xyz[3 * b] - x, by = xyz[3 * b + 1] - y, bz = xyz[3 * b + 2] - z;
  const cx = xyz[3 * c] - x, cy = xyz[3 * c + 1] - y, cz = xyz[3 * c + 2] - z;
  const dx = xyz[3 * d] - x, dy = xyz[3 * d + 1] - y, dz = xyz[3 * d + 2] - z;
  return bx * (cy * dz - cz * dy) + by * (cz * dx - cx * dz) + bz * (cx * dy - cy * dx);
}

/** Whether a tetrahedron has a negative volume. Rounding alone never turns one over. */
export function isInsideOut(
  xyz: Float64Array,
  a: number,
  b: number,
  c: number,
  d: number,
): boolean {
  return sixVolume(xyz, a, b, c, d) < 0 && exactOrientation(xyz, a, b, c, d) < 0;
}
