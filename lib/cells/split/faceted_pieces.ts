/** Polyhedra and convex point sets as chains of tetrahedra: those that the cutting filters use. */
import { groupBy } from "../../core/arrays.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { facesOf } from "../cell_sides.ts";
import { CellType } from "../cell_types.ts";
import { elementOfType } from "../reference/elements.ts";
import { CellSplitter } from "./cell_splitter.ts";
import type { Pieces } from "./composite_cells.ts";

export function tetrahedraOf(arrays: CellArrays, cell: number): Pieces {
  const splitter = new CellSplitter(arrays);
  splitter.split(cell);
  const { corners, begin, end, centre, nodeCount } = splitter, pieces: number[] = [];
  for (let at = begin; at < end; at += 4) {
    // Swapping two pairs brings the centre to the front and keeps the orientation.
    const first = Math.max(0, corners.slice(at, at + 4).indexOf(nodeCount));
    for (let k = 0; k < 4; k++) pieces.push(corners[at + (k ^ first)]);
  }
  // A cell that has collapsed altogether is its first node.
  return { corners: end > begin ? pieces : [0, 0, 0, 0], centre };
}

/** The cell's face under each face of its tetrahedra, or -1 between two of them: [piece][face]. */
export function outerFacesOf(arrays: CellArrays, cell: number, { corners }: Pieces): number[] {
  const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
  const { faces } = elementOfType(CellType.tetra)!, sides = facesOf(arrays, cell);
  const triangles = corners.map((_, i) =>
    faces[i % 4].map((corner) => ids[corners[i - i % 4 + corner]] ?? -1).sort()
  );
  const uses = groupBy(triangles, String);
  return triangles.map((triangle) =>
    uses.get(String(triangle))!.length > 1
      ? -1
      : sides.findIndex(({ pointIds }) => triangle.every((id) => pointIds.includes(id)))
  );
}
