/** Polyhedra and convex point sets as chains of tetrahedra: those that the cutting filters use. */
import { groupBy } from "../../core/arrays.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { tripleAt } from "../../geometry/vectors.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { facesOf } from "../cell_sides.ts";
import { CellType } from "../cell_types.ts";
import { elementOfType } from "../reference/elements.ts";
import { CellSplitter, Flaw } from "./cell_splitter.ts";
import type { Pieces } from "./composite_cells.ts";
import { facesOfSolid } from "./solid_surface.ts";
import { MOST_NODES, untangle } from "./untangle.ts";

/** Throws if the cell cannot be filled. */
export function tetrahedraOf(arrays: CellArrays, cell: number): Pieces {
  let splitter = new CellSplitter(arrays);
  splitter.split(cell);
  if (splitter.flaw === Flaw.leftOut) splitter = splitAlone(arrays, cell) ?? splitter;
  if (splitter.flaw === Flaw.leftOut) {
    throw new InvalidMeshError(
      `Cell ${cell} could not be filled with tetrahedra: it is flat, crosses itself or lacks faces`,
    );
  }
  const { corners, begin, end, centre, nodeCount } = splitter, pieces: number[] = [];
  for (let at = begin; at < end; at += 4) {
    // Swapping two pairs brings the centre to the front and keeps the orientation.
    const first = Math.max(0, corners.slice(at, at + 4).indexOf(nodeCount));
    for (let k = 0; k < 4; k++) pieces.push(corners[at + (k ^ first)]);
  }
  // A cell that has collapsed altogether is its first node.
  return { corners: end > begin ? pieces : [0, 0, 0, 0], centre };
}

/** Tries other diagonals on the faces, which the neighbours do not follow: that beats having no pieces. */
function splitAlone(arrays: CellArrays, cell: number): CellSplitter | undefined {
  const faces = facesOfSolid(arrays, cell), { positions, offsets, connectivity } = arrays;
  const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
  if (!faces || ids.length > MOST_NODES) return undefined;
  const faceOffsets = new Int32Array(faces.length + 1);
  faces.forEach((face, k) => faceOffsets[k + 1] = faceOffsets[k] + face.length);
  const alone: CellArrays = {
    positions: Float64Array.from([...ids].flatMap((id) => tripleAt(positions, id))),
    cellTypes: Uint8Array.of(CellType.polyhedron),
    offsets: Int32Array.of(0, ids.length),
    connectivity: Int32Array.from(ids.keys()),
    polyhedronFaces: {
      cellOffsets: Int32Array.of(0, faces.length),
      faceOffsets,
      nodes: Int32Array.from(faces.flat()),
    },
  };
  let splitter: CellSplitter | undefined;
  untangle(alone, (ranked) => {
    splitter = new CellSplitter(ranked);
    splitter.split(0);
    return splitter.flaw === Flaw.leftOut ? [0, splitter.flaw] : [];
  });
  return splitter;
}

/** The cell's face under each face of its tetrahedra, or -1 between two of them: [piece][face]. */
export function outerFacesOf(arrays: CellArrays, cell: number, { corners }: Pieces): number[] {
  const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
  const { faces } = elementOfType(CellType.tetra)!, sides = facesOf(arrays, cell);
  const triangles = corners.map((_, i) =>
    faces[i % 4].map((corner) => ids[corners[i - i % 4 + corner]] ?? -1).sort()
  );
  const uses = groupBy(triangles, String);
  const facesAt = new Map(Array.from(ids, (id) => [id, new Set<number>()]));
  sides.forEach(({ pointIds }, face) => pointIds.forEach((id) => facesAt.get(id)?.add(face)));
  return triangles.map((triangle) => {
    if (uses.get(String(triangle))!.length > 1) return -1;
    const [fewest, ...others] = triangle.map((id) => facesAt.get(id) ?? new Set<number>()).sort((
      a,
      b,
    ) => a.size - b.size);
    return [...fewest].find((face) => others.every((faces) => faces.has(face))) ?? -1;
  });
}
