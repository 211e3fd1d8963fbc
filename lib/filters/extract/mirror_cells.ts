/** Renumbers the nodes within cells, so that the cells stay valid when their points move. */
import type { CellArrays, CellTopology, PolyhedronFaces } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import type { Element } from "../../cells/reference/element.ts";
import { elementOf } from "../../cells/reference/elements.ts";
import { isPolyhedral, isPrism } from "../../cells/split/composite_cells.ts";
import { sixVolume } from "../../cells/split/split_templates.ts";
import { allocate, sharedCopy } from "../../core/shared_memory.ts";

/** Pixels and voxels must lie along the axes, so they become quads and hexahedra. */
export function withoutVoxels(arrays: CellArrays): CellArrays {
  const { positions, offsets, connectivity: old } = arrays;
  if (!arrays.cellTypes.includes(CellType.voxel) && !arrays.cellTypes.includes(CellType.pixel)) {
    return arrays;
  }
  const cellTypes = sharedCopy(arrays.cellTypes), connectivity = sharedCopy(arrays.connectivity);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const isVoxel = cellTypes[cell] === CellType.voxel, first = offsets[cell];
    if (!isVoxel && cellTypes[cell] !== CellType.pixel) continue;
    cellTypes[cell] = isVoxel ? CellType.hexahedron : CellType.quad;
    // A voxel is a box whichever way it runs, but a hexahedron has a sign.
    const isBackwards = isVoxel &&
      sixVolume(positions, old[first], old[first + 1], old[first + 2], old[first + 4]) < 0;
    for (let node = 0; first + node < offsets[cell + 1]; node++) {
      connectivity[first + node] = old[first + (node ^ node >> 1 & 1 ^ (isBackwards ? 4 : 0))];
    }
  }
  return { ...arrays, cellTypes, connectivity };
}

/** Every solid turned inside out, and every surface cell turned over. */
export function mirrorCells(arrays: CellArrays): CellTopology {
  const { cellTypes, offsets: old, polyhedronFaces: faces } = arrays;
  const offsets = allocate(Int32Array, old.length);
  cellTypes.forEach((type, cell) => {
    const count = old[cell + 1] - old[cell];
    offsets[cell + 1] = offsets[cell] + count +
      +(type === CellType.triangleStrip && count % 2 === 0);
  });
  const connectivity = allocate(Int32Array, offsets[cellTypes.length]);
  const orders = new Map<Element | number, number[]>();
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const type = cellTypes[cell], count = old[cell + 1] - old[cell];
    const key = hasOwnRule(type) ? 256 * count + type : elementOf(arrays, cell);
    if (!orders.has(key)) {
      orders.set(key, typeof key === "number" ? orderByRule(type, count) : reflectedNodes(key));
    }
    for (let k = 0, order = orders.get(key)!; k < order.length; k++) {
      connectivity[offsets[cell] + k] = arrays.connectivity[old[cell] + order[k]];
    }
  }
  return { cellTypes, offsets, connectivity, ...faces && { polyhedronFaces: reverseFaces(faces) } };
}

function hasOwnRule(type: number): boolean {
  return CELL_DIMENSIONS[type] < 2 || isPolyhedral(type) || isPrism(type) ||
    type === CellType.polygon || type === CellType.quadraticPolygon ||
    type === CellType.triangleStrip;
}

function orderByRule(type: number, count: number): number[] {
  const nodes = [...Array(count).keys()], half = count / 2;
  const backwards = (k: number): number => k - k % half + (half - k % half) % half;
  if (isPrism(type)) return nodes.map(backwards);
  switch (type) {
    case CellType.polygon:
      return nodes.map((k) => (count - k) % count);
    case CellType.quadraticPolygon:
      return nodes.map((k) => k < half ? backwards(k) : count - 1 - k % half);
    case CellType.triangleStrip:
      // A strip of even length faces the same way from both ends; a triangle without area turns it.
      return count % 2 === 1 ? nodes.reverse() : [0, ...nodes];
    default:
      return nodes;
  }
}

/** For each node, the one at its mirror image in the parametric domain. */
function reflectedNodes({ nodes, nodeCount, degrees }: Element): number[] {
  const all = [...Array(nodeCount).keys()];
  return all.map((node) => {
    const [r, s, t] = nodes.subarray(3 * node);
    const image = degrees[0] === degrees[1] ? [s, r, t] : [1 - r, s, t];
    return all.findIndex((other) =>
      image.every((c, k) => Math.abs(c - nodes[3 * other + k]) < 1e-9)
    );
  });
}

function reverseFaces(faces: PolyhedronFaces): PolyhedronFaces {
  const { faceOffsets } = faces, nodes = allocate(Int32Array, faces.nodes.length);
  for (let face = 0; face + 1 < faceOffsets.length; face++) {
    const first = faceOffsets[face], last = faceOffsets[face + 1] - 1;
    for (let at = first; at <= last; at++) nodes[at] = faces.nodes[first + last - at];
  }
  return { ...faces, nodes };
}
