/**
 * How the cells of fixed size split into simplices. A solid becomes the cones from its node of
 * lowest id over the faces that miss it, and every quadrilateral is cut through its own node of
 * lowest id. That depends on the face alone, so the cells on its two sides agree.
 */
import { exactOrientation } from "../../geometry/predicates.ts";
import { CellType } from "../cell_types.ts";
import { turnOver } from "../cut/case_tables.ts";
import type { Element } from "../reference/element.ts";
import { LINEAR_ELEMENTS } from "../reference/linear_elements.ts";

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
  /** The quadrilateral faces that miss a node, padded with zeros: [node][3][corner]. */
  readonly farQuads: Uint8Array;
  readonly faces: Element["faces"];
}

/** In place of a plan: no template gives this cell simplices that are all sound. */
export const IRREGULAR = 255;
/** A tetrahedron with less than this share of its cell's volume is taken for flat. */
export const FLAT_SHARE = 1e-6;

/** By cell type. */
export const TEMPLATES: (Templates | undefined)[] = new Array(256).fill(undefined);
for (const element of LINEAR_ELEMENTS) TEMPLATES[element.type] = templatesOf(element);

function templatesOf(element: Element): Templates {
  const { type, nodeCount, faces, domain: { dimension } } = element;
  const nodes = [...Array(nodeCount).keys()], farQuads = new Uint8Array(12 * nodeCount);
  let splits = [[nodes]];
  if (dimension === 2 && nodeCount === 4) {
    const ring = type === CellType.pixel ? [0, 1, 3, 2] : nodes;
    splits = [halves(ring, 0), halves(ring, 1)];
    farQuads.set(ring);
  } else if (nodeCount > 4) {
    splits = nodes.flatMap((apex) => {
      const far = faces.filter((face) => !face.includes(apex));
      const quads = far.filter((face) => face.length === 4);
      farQuads.set(quads.flat(), 12 * apex);
      return Array.from(
        { length: 8 },
        (_, diagonals) =>
          far.flatMap((face) =>
            face.length === 3 ? [face] : halves(face, diagonals >> quads.indexOf(face) & 1)
          ).map((triangle) => [apex, ...triangle]),
      );
    });
  }
  const corners = Uint8Array.from(splits.flatMap((split) => [split, split.map(turnOver)]).flat(2));
  const packed = new Int32Array(corners.buffer, 0, corners.length >> 2);
  return {
    nodeCount,
    size: dimension + 1,
    count: splits[0].length,
    corners,
    packed,
    farQuads,
    faces,
  };
}

/** The two triangles of a quadrilateral cut through its corner 0 or 1. */
export function halves(quad: readonly number[], corner: number): number[][] {
  return [1, 2].map((k) => [quad[corner], quad[corner + k], quad[(corner + k + 1) % 4]]);
}

/** Which diagonal of the quadrilateral with these ids meets the lowest: 0 for a to c, else 1. */
export function diagonalOf(a: number, b: number, c: number, d: number): number {
  return (+(b < a) & +(b < c)) | (+(d < a) & +(d < c));
}

/** The plan of the cell whose point ids begin at `ids[start]`, or IRREGULAR. */
export function planCell(
  templates: Templates,
  positions: Float64Array,
  ids: Int32Array,
  start: number,
): number {
  const { nodeCount, size } = templates;
  if (nodeCount > 4) return checkSolid(templates, positions, ids, start);
  for (let i = start + 1; i < start + nodeCount; i++) {
    for (let j = start; j < i; j++) if (ids[i] === ids[j]) return IRREGULAR;
  }
  if (nodeCount < 4) return 0;
  if (size === 3) return planQuad(templates, positions, ids, start);
  return +isInsideOut(positions, ids[start], ids[start + 1], ids[start + 2], ids[start + 3]);
}

/** The plan that the order of a solid's ids calls for, if the solid is not inside out. */
export function planByIds(
  { nodeCount, farQuads }: Templates,
  ids: Int32Array,
  start: number,
): number {
  let apex = 0;
  for (let node = 1, lowest = ids[start]; node < nodeCount; node++) {
    if (ids[start + node] < lowest) lowest = ids[start + (apex = node)];
  }
  let split = 8 * apex;
  for (let quad = 0, at = 12 * apex; quad < 3; quad++, at += 4) {
    const a = ids[start + farQuads[at]], b = ids[start + farQuads[at + 1]];
    const c = ids[start + farQuads[at + 2]], d = ids[start + farQuads[at + 3]];
    split |= diagonalOf(a, b, c, d) << quad;
  }
  return 2 * split;
}

const volumes = new Float64Array(6);

function checkSolid(templates: Templates, p: Float64Array, ids: Int32Array, start: number): number {
  const { count, corners } = templates, plan = planByIds(templates, ids, start);
  const apex = 3 * ids[start + (plan >> 4)], x = p[apex], y = p[apex + 1], z = p[apex + 2];
  // The two halves abc and acd of a hexahedron's face follow each other and share a cross product.
  const step = count === 6 ? 2 : 1;
  let total = 0;
  for (let k = 0, at = 4 * count * plan; k < count; k += step, at += 4 * step) {
    const a = 3 * ids[start + corners[at + 1]];
    const b = 3 * ids[start + corners[at + 2]];
    const c = 3 * ids[start + corners[at + 3]];
    const ax = p[a] - x;
    const ay = p[a + 1] - y;
    const az = p[a + 2] - z;
    const cx = p[c] - x;
    const cy = p[c + 1] - y;
    const cz = p[c + 2] - z;
    const nx = cy * az - cz * ay, ny = cz * ax - cx * az, nz = cx * ay - cy * ax;
    total += volumes[k] = (p[b] - x) * nx + (p[b + 1] - y) * ny + (p[b + 2] - z) * nz;
    if (step === 1) continue;
    const d = 3 * ids[start + corners[at + 7]];
    total += volumes[k + 1] = (x - p[d]) * nx + (y - p[d + 1]) * ny + (z - p[d + 2]) * nz;
  }
  const sign = total < 0 ? -1 : 1, flat = FLAT_SHARE * sign * total;
  let sound = 0;
  for (let k = 0; k < count; k++) sound += +(sign * volumes[k] > flat);
  return sound === count ? plan + +(total < 0) : IRREGULAR;
}

/** Cuts through the lowest id too, unless that folds a concave quadrilateral over. */
export function planQuad(
  { farQuads: ring }: Templates,
  positions: Float64Array,
  ids: Int32Array,
  start: number,
): number {
  const a = ids[start], b = ids[start + 1], c = ids[start + ring[2]], d = ids[start + ring[3]];
  const diagonal = diagonalOf(a, b, c, d);
  const first = diagonal ? unfolding(positions, b, c, d, a) : unfolding(positions, a, b, c, d);
  if (first > FLAT_SHARE) return 2 * diagonal;
  const second = diagonal ? unfolding(positions, a, b, c, d) : unfolding(positions, b, c, d, a);
  return 2 * (second > first ? 1 - diagonal : diagonal);
}

/** Whether a quadrilateral can be cut along either diagonal without folding over. */
export function isConvexQuad(positions: Float64Array, [a, b, c, d]: Int32Array): boolean {
  return unfolding(positions, a, b, c, d) > 0 && unfolding(positions, b, c, d, a) > 0;
}

/** Positive if the triangles abc and acd face the same way; near 0 if one of them is flat. */
function unfolding(xyz: Float64Array, a: number, b: number, c: number, d: number): number {
  let product = 0, squares = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3, v = (axis + 2) % 3, au = xyz[3 * a + u], av = xyz[3 * a + v];
    const cu = xyz[3 * c + u] - au, cv = xyz[3 * c + v] - av;
    const left = (xyz[3 * b + u] - au) * cv - (xyz[3 * b + v] - av) * cu;
    const right = cu * (xyz[3 * d + v] - av) - cv * (xyz[3 * d + u] - au);
    product += left * right;
    squares += left * left + right * right;
  }
  return product / squares;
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
