/**
 * Fast winding numbers (Barill et al., 2018). From afar, a cluster of facets acts as one dipole with
 * a correction for its spread; the facets near a point give their exact solid angles.
 */
import { CellType } from "../../../cells/cell_types.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { boundsOfPoints } from "../../../geometry/bounds.ts";
import { quadSolidAngle, triangleSolidAngle } from "../../../geometry/solid_angle.ts";
import { MortonSplitter, type TreeShape } from "../../cell_tree/split.ts";
import { leftOf, rightOf } from "../../cell_tree/tree.ts";
import { type Facets, measureFacet } from "./facets.ts";

/** Nodes come parents first, so that a search needs no stack. */
export interface DipoleTree extends Facets {
  /** Per facet: 1 if it counts reversed. */
  readonly flips: Uint8Array;
  /** The facets in the order of the leaves. */
  readonly order: Int32Array;
  /** [node][the node after its subtree, its first entry of `order`], and one more for the end. */
  readonly links: Int32Array;
  /** [node][see below] */
  readonly moments: Float64Array;
}

// A node: its centre, its squared radius, the sum of normal times area, and
// the sum of those times offset as a quadratic form (xx, yy, zz, then xy, yz, zx both ways round).
const SQUARED_RADIUS = 3,
  DIPOLE = 4,
  SQUARES = 7,
  PRODUCTS = 10,
  AREA = 13,
  RADIUS = 14,
  WIDTH = 15;

const LEAF_SIZE = 8;
/** From how many radii a cluster is far. With the first, the error is a few hundredths. */
const FINE = 2, COARSE = 1.2;
/** Well over the error of a coarse sum. */
const COARSE_ERROR = 0.3;

export function buildDipoleTree(facets: Facets, flips: Uint8Array, threads?: number): DipoleTree {
  const { positions, corners } = facets, count = corners.length / 4;
  const cellTypes = allocate(Uint8Array, count).fill(CellType.quad);
  const quads = { positions, cellTypes, offsets: sequence(count + 1, 4), connectivity: corners };
  const shape = new MortonSplitter(quads, LEAF_SIZE, threads).split(boundsOfPoints(positions));
  const links = linksOf(shape), moments = allocate(Float64Array, WIDTH * (links.length / 2 - 1));
  const tree = { positions, corners, flips, order: shape.cells, links, moments };
  fitDipoles(tree);
  return tree;
}

function linksOf({ root, children, leafStarts, cells }: TreeShape): Int32Array {
  const links = allocate(Int32Array, 2 * (children.length + 2));
  let count = 0;
  const visit = (node: number): void => {
    const own = count++;
    if (node >= 0) {
      visit(leftOf(children, node));
      visit(rightOf(children, node));
    }
    links[2 * own] = count;
    links[2 * own + 1] = node < 0 ? leafStarts[~node] : links[2 * own + 3];
  };
  visit(root);
  links[2 * count + 1] = cells.length;
  return links;
}

/** Sets the moments. Call it again when `flips` have changed. */
export function fitDipoles(tree: DipoleTree): void {
  const { links, moments } = tree, parts = new Float64Array(WIDTH * LEAF_SIZE);
  for (let node = links.length / 2 - 2; node >= 0; node--) {
    const isLeaf = links[2 * node] === node + 1, at = WIDTH * node;
    const begin = links[2 * node + 1], count = isLeaf ? links[2 * node + 3] - begin : 2;
    for (let part = 0; part < count; part++) {
      if (isLeaf) loadFacet(tree, tree.order[begin + part], parts, WIDTH * part);
      else {
        const child = WIDTH * (part === 0 ? node + 1 : links[2 * node + 2]);
        for (let k = 0; k < WIDTH; k++) parts[WIDTH * part + k] = moments[child + k];
      }
    }
    merge(parts, WIDTH * count, moments, at);
    moments[at + SQUARED_RADIUS] = moments[at + RADIUS] ** 2;
  }
}

const measures = new Float64Array(6);

/** A facet as a cluster of its own. */
function loadFacet(tree: DipoleTree, facet: number, parts: Float64Array, at: number): void {
  const { positions, corners } = tree, sign = 1 - 2 * tree.flips[facet];
  parts[at + AREA] = measureFacet(tree, facet, measures);
  let farthest = 0;
  for (let corner = 4 * facet; corner < 4 * facet + 4; corner++) {
    const from = 3 * corners[corner], x = positions[from] - measures[0];
    const y = positions[from + 1] - measures[1], z = positions[from + 2] - measures[2];
    farthest = Math.max(farthest, x * x + y * y + z * z);
  }
  parts[at + RADIUS] = Math.sqrt(farthest);
  for (let k = 0; k < 3; k++) {
    parts[at + k] = measures[k];
    parts[at + DIPOLE + k] = sign * measures[3 + k];
    parts[at + SQUARES + k] = parts[at + PRODUCTS + k] = 0;
  }
}

/** Joins clusters round the centre of their area. */
function merge(parts: Float64Array, end: number, out: Float64Array, at: number): void {
  let area = 0, radius = 0;
  for (let part = 0; part < end; part += WIDTH) area += parts[part + AREA];
  for (let k = 0; k < 3; k++) {
    let moment = 0;
    for (let part = 0; part < end; part += WIDTH) {
      moment += parts[part + AREA] * (parts[part + k] - parts[k]);
    }
    out[at + k] = parts[k] + (area > 0 ? moment / area : 0);
    out[at + DIPOLE + k] = out[at + SQUARES + k] = out[at + PRODUCTS + k] = 0;
  }
  for (let part = 0; part < end; part += WIDTH) {
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      const j = k === 2 ? 0 : k + 1, offset = parts[part + k] - out[at + k];
      const dipole = parts[part + DIPOLE + k];
      squared += offset * offset;
      out[at + DIPOLE + k] += dipole;
      out[at + SQUARES + k] += parts[part + SQUARES + k] + offset * dipole;
      out[at + PRODUCTS + k] += parts[part + PRODUCTS + k] + offset * parts[part + DIPOLE + j] +
        (parts[part + j] - out[at + j]) * dipole;
    }
    radius = Math.max(radius, Math.sqrt(squared) + parts[part + RADIUS]);
  }
  out[at + AREA] = area;
  out[at + RADIUS] = radius;
}

/** Whether the size of the winding number is over a threshold. Most points need no fine sum. */
export function windsOver(tree: DipoleTree, point: Float64Array, threshold: number): boolean {
  const excess = Math.abs(windingNumber(tree, point, COARSE)) - threshold;
  if (Math.abs(excess) > COARSE_ERROR) return excess > 0;
  return Math.abs(windingNumber(tree, point)) > threshold;
}

/** How often the surface wraps round a point: 1 within a shell that faces outwards. */
export function windingNumber(tree: DipoleTree, point: Float64Array, radii: number = FINE): number {
  const far = radii * radii;
  const { links, moments: m } = tree, px = point[0], py = point[1], pz = point[2];
  let angle = 0;
  for (let node = 0, end = links[0]; node < end;) {
    const at = WIDTH * node, x = m[at] - px, y = m[at + 1] - py, z = m[at + 2] - pz;
    const squared = x * x + y * y + z * z, after = links[2 * node];
    if (squared > far * m[at + SQUARED_RADIUS]) {
      const inverse = 1 / squared;
      const xx = m[at + SQUARES], yy = m[at + SQUARES + 1], zz = m[at + SQUARES + 2];
      const form = x * (xx * x + m[at + PRODUCTS] * y) + y * (yy * y + m[at + PRODUCTS + 1] * z) +
        z * (zz * z + m[at + PRODUCTS + 2] * x);
      const flux = x * m[at + DIPOLE] + y * m[at + DIPOLE + 1] + z * m[at + DIPOLE + 2];
      angle += (flux + xx + yy + zz - 3 * form * inverse) * inverse * Math.sqrt(inverse);
      node = after;
    } else if (after === ++node) {
      angle += exactAngle(tree, links[2 * node - 1], links[2 * node + 1], point);
    }
  }
  return angle / (4 * Math.PI);
}

function exactAngle(tree: DipoleTree, begin: number, end: number, point: Float64Array): number {
  const { positions, corners, flips, order } = tree;
  let angle = 0;
  for (let i = begin; i < end; i++) {
    const facet = order[i], a = corners[4 * facet], b = corners[4 * facet + 1];
    const c = corners[4 * facet + 2], d = corners[4 * facet + 3];
    const own = c === d
      ? triangleSolidAngle(positions, a, b, c, point)
      : quadSolidAngle(positions, a, b, c, d, point);
    angle += flips[facet] ? -own : own;
  }
  return angle;
}
