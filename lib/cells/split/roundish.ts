import type { CellArrays } from "../cell_arrays.ts";
import { CellType } from "../cell_types.ts";
import { FLAT_SHARE } from "./quad_diagonal.ts";
import { sixVolume } from "./split_templates.ts";

/** The mean of a cell's points, and three points in a row on a face: [point][xyz]. */
const cone = new Float64Array(12);

/**
 * Whether a cell is a polyhedron whose mean point sees all corners of each face turn the same way.
 * Other diagonals would not split such a cell any better, and this is far quicker than trying.
 */
export function isRoundish(arrays: CellArrays, cell: number): boolean {
  const { positions, cellTypes, offsets, connectivity, polyhedronFaces } = arrays;
  if (cellTypes[cell] !== CellType.polyhedron || !polyhedronFaces) return false;
  const { cellOffsets, faceOffsets, nodes } = polyhedronFaces;
  const begin = offsets[cell], end = offsets[cell + 1];
  for (let axis = 0; axis < 3; axis++) {
    let sum = 0;
    for (let at = begin; at < end; at++) sum += positions[3 * connectivity[at] + axis];
    cone[axis] = sum / (end - begin);
  }
  for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
    const first = faceOffsets[face], size = faceOffsets[face + 1] - first;
    let least = 0, most = 0;
    for (let corner = 0; corner < size; corner++) {
      for (let k = 0; k < 3; k++) {
        const at = 3 * nodes[first + (corner + k) % size];
        for (let axis = 0; axis < 3; axis++) cone[3 * k + 3 + axis] = positions[at + axis];
      }
      const volume = sixVolume(cone, 0, 1, 2, 3);
      least = Math.min(least, volume);
      most = Math.max(most, volume);
    }
    if (!(Math.min(-least, most) < FLAT_SHARE * (most - least))) return false;
  }
  return true;
}
