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
  isUnfolded,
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
  /** For a node and a bit per quad that is set for its second diagonal: the split. [node][bits] */
  readonly splits: Uint8Array;
  readonly faces: Element["faces"];
}

/** In place of a plan: no template gives this cell simplices that are all sound. */
export const IRREGULAR = 255;

/** By cell type. */
export const TEMPLATES: (Templates | undefined)[] = new Array(256).fill(undefined);
for (const element of LINEAR_ELEMENTS) TEMPLATES[element.type] = templatesOf(element);

function templatesOf(element: Element): Templates {
  const { type, nodeCount, faces, domain: { dimension } } = element;
  const nodes = [...Array(nodeCount).keys()], splits = new Uint8Array(64 * nodeCount);
  let quads = faces.filter((face) => face.length === 4), all = [[nodes]];
  if (dimension === 2 && nodeCount === 4) {
    quads = [type === CellType.pixel ? [0, 1, 3, 2] : nodes];
    all = [halves(quads[0], 0), halves(quads[0], 1)];
  } else if (nodeCount > 4) {
    all = nodes.flatMap((apex) => {
      const far = faces.filter((face) => !face.includes(apex));
      const farQuads = far.filter((face) => face.length === 4);
      for (let bits = 0; bits < 64; bits++) {
        splits[64 * apex + bits] = farQuads.reduce(
          (split, quad, k) => split | (bits >> quads.indexOf(quad) & 1) << k,
          8 * apex,
        );
      }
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
    splits,
    faces,
  };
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
  return +isInsideOut(positions, a, b, ids[start + 2], ids[start + 3]);
}

// The solid that is being planned: the rank of each node, [node][xyz], and its pieces' volumes.
const ranks = new Float64Array(8), corner = new Float64Array(24), volumes = new Float64Array(6);

/** IRREGULAR if the template would fold a face over, or its pieces are not all wound alike. */
function planSolid(templates: Templates, places: Places, ids: Int32Array, start: number): number {
  const { nodeCount, quads, splits } = templates, { positions, shifts } = places;
  let apex = 0, bits = 0;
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
  for (let at = 0; at < quads.length; at += 4) {
    const a = quads[at], b = quads[at + 1], c = quads[at + 2], d = quads[at + 3];
    const gap = (ranks[b] < ranks[d] ? ranks[b] : ranks[d]) -
      (ranks[a] < ranks[c] ? ranks[a] : ranks[c]);
    const odd = gap === 0
      ? firstDiagonal(places, ids[start + a], ids[start + b], ids[start + c], ids[start + d])
      : +(gap < 0);
    if (
      !isUnfolded(corner, quads[at + odd], quads[at + odd + 1], quads[at + odd + 2], odd ? a : d)
    ) return IRREGULAR;
    bits |= odd << (at >> 2);
  }
  return windPlan(templates, 2 * splits[64 * apex + bits]);
}

/** The plan, turned over if the solid is inside out; IRREGULAR unless all its pieces agree. */
function windPlan({ count, corners }: Templates, plan: number): number {
  const p = corner, apex = 3 * (plan >> 4), x = p[apex], y = p[apex + 1], z = p[apex + 2];
  // The two halves abc and acd of a hexahedron's face follow each other and share a cross product.
  const step = count === 6 ? 2 : 1;
  let total = 0;
  for (let k = 0, at = 4 * count * plan; k < count; k += step, at += 4 * step) {
    const a = 3 * corners[at + 1], b = 3 * corners[at + 2], c = 3 * corners[at + 3];
    const ax = p[a] - x, ay = p[a + 1] - y, az = p[a + 2] - z;
    const cx = p[c] - x, cy = p[c + 1] - y, cz = p[c + 2] - z;
    const nx = cy * az - cz * ay, ny = cz * ax - cx * az, nz = cx * ay - cy * ax;
    total += volumes[k] = (p[b] - x) * nx + (p[b + 1] - y) * ny + (p[b + 2] - z) * nz;
    if (step === 1) continue;
    const d = 3 * corners[at + 7];
    total += volumes[k + 1] = (x - p[d]) * nx + (y - p[d + 1]) * ny + (z - p[d + 2]) * nz;
  }
  const sign = total < 0 ? -1 : 1, flat = FLAT_SHARE * sign * total;
  let sound = 0;
  for (let k = 0; k < count; k++) sound += +(sign * volumes[k] > flat);
  return sound === count ? plan + +(total < 0) : IRREGULAR;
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
