/** Leaves cells and points out of a mesh on its way from or to a file. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { allocate, sequence, share } from "../../core/shared_memory.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";

type Cells = Pick<CellArrays, "cellTypes" | "offsets" | "connectivity" | "polyhedronFaces">;

const ONE_THREAD = { threads: 1 };

/** The ids below `count` that pass a test. */
export function idsWhere(count: number, test: (id: number) => boolean): Int32Array {
  return share(sequence(count, 1).filter(test));
}

/** The points that the given cells use, in rising order. */
export function pointsOfCells(mesh: Mesh, cells: Int32Array): Int32Array {
  const isUsed = new Uint8Array(mesh.pointCount);
  for (const point of gatherLists(mesh.offsets, mesh.connectivity, cells).items) isUsed[point] = 1;
  return idsWhere(mesh.pointCount, (point) => isUsed[point] === 1);
}

/** The given cells with their fields, on the given points or else on all. */
export function keepRows(mesh: Mesh, cells: Int32Array, points?: Int32Array): Mesh {
  const kept = gatherCells(mesh, cells), { connectivity, polyhedronFaces } = kept;
  if (points) {
    const newIds = new Int32Array(mesh.pointCount);
    points.forEach((point, id) => newIds[point] = id);
    for (const ids of [connectivity, polyhedronFaces?.nodes ?? []]) {
      for (let i = 0; i < ids.length; i++) ids[i] = newIds[ids[i]];
    }
  }
  const positions = points ? gatherRows(mesh.positions, 3, points, ONE_THREAD) : mesh.positions;
  return assembleMesh(
    { positions, ...kept },
    points ? gatherFields(mesh.pointFields, points, ONE_THREAD) : mesh.pointFields,
    gatherFields(mesh.cellFields, cells, ONE_THREAD),
    mesh.fieldData,
  );
}

/** The given cells, on the same points. */
export function gatherCells(all: Cells, cells: Int32Array): Cells {
  const { offsets, items: connectivity } = gatherLists(all.offsets, all.connectivity, cells);
  const cellTypes = gatherRows(all.cellTypes, 1, cells, ONE_THREAD);
  const polyhedronFaces = gatherFaces(all, cells);
  return { cellTypes, offsets, connectivity, ...polyhedronFaces && { polyhedronFaces } };
}

function gatherFaces(
  { polyhedronFaces: all }: Cells,
  cells: Int32Array,
): CellArrays["polyhedronFaces"] {
  if (!all) return undefined;
  const faces = gatherLists(all.cellOffsets, sequence(all.faceOffsets.length - 1, 1), cells);
  const { offsets: faceOffsets, items: nodes } = gatherLists(
    all.faceOffsets,
    all.nodes,
    faces.items,
  );
  return { cellOffsets: faces.offsets, faceOffsets, nodes };
}

function gatherLists(
  starts: Int32Array,
  all: Int32Array,
  lists: Int32Array,
): { offsets: Int32Array; items: Int32Array } {
  const offsets = allocate(Int32Array, lists.length + 1);
  lists.forEach((list, i) => offsets[i + 1] = offsets[i] + starts[list + 1] - starts[list]);
  const items = allocate(Int32Array, offsets[lists.length]);
  for (let i = 0, at = 0; i < lists.length; i++) {
    for (let from = starts[lists[i]]; at < offsets[i + 1];) items[at++] = all[from++];
  }
  return { offsets, items };
}
