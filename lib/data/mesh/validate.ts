import { type CellArrays, endOfRun, type PolyhedronFaces } from "../../cells/cell_arrays.ts";
import { CellType, describeCellType, FEWEST_NODES, MOST_NODES } from "../../cells/cell_types.ts";
import { firstOutOfRange } from "../../core/arrays.ts";
import { InvalidMeshError } from "../../core/errors.ts";

/** Throws unless positions are finite, node counts fit their types and ids are in range. */
export function validateCellArrays(arrays: CellArrays): void {
  const { positions, cellTypes, offsets, connectivity, polyhedronFaces } = arrays;
  checkFinitePositions(positions);
  checkOffsetEnds(offsets, cellTypes.length, connectivity.length, "offsets");
  checkNodeCounts(cellTypes, offsets);
  checkIds(connectivity, offsets, positions.length / 3, "Cell");
  if (polyhedronFaces) checkFaces(polyhedronFaces, cellTypes, positions.length / 3);
}

function checkFinitePositions(positions: Float64Array): void {
  for (let i = 0; i < positions.length; i++) {
    if (Number.isFinite(positions[i])) continue;
    throw new InvalidMeshError(
      `Point ${Math.floor(i / 3)} must have a finite position, ` +
        `found ${"xyz"[i % 3]} = ${positions[i]}`,
    );
  }
}

function checkOffsetEnds(offsets: Int32Array, lists: number, items: number, what: string): void {
  if (offsets.length !== lists + 1) {
    throw new InvalidMeshError(
      `${what} needs ${lists + 1} entries (one per cell, and the end), found ${offsets.length}`,
    );
  }
  if (offsets[0] !== 0 || offsets[lists] !== items) {
    throw new InvalidMeshError(
      `${what} must run from 0 to the ${items} entries given, ` +
        `found ${offsets[0]} to ${offsets[lists]}`,
    );
  }
}

function checkNodeCounts(cellTypes: Uint8Array, offsets: Int32Array): void {
  for (let cell = 0; cell < cellTypes.length; cell = endOfRun(cellTypes, offsets, cell)) {
    const code = cellTypes[cell], count = offsets[cell + 1] - offsets[cell];
    const fewest = FEWEST_NODES[code], most = MOST_NODES[code];
    if (count >= fewest && count <= most) continue;
    throw new InvalidMeshError(
      most < 0
        ? `Cell ${cell} has type ${code}, which is no VTK cell code`
        : `Cell ${cell} is a ${describeCellType(code)} and needs ` +
          `${fewest === most ? "" : "at least "}${fewest} nodes, found ${count}`,
    );
  }
}

function checkIds(ids: Int32Array, offsets: Int32Array, pointCount: number, owner: string): void {
  const at = firstOutOfRange(ids, pointCount);
  if (at < 0) return;
  let list = 0;
  while (offsets[list + 1] <= at) list++;
  throw new InvalidMeshError(
    `${owner} ${list} uses point ${ids[at]}, but the mesh has ${pointCount} points`,
  );
}

function checkFaces(faces: PolyhedronFaces, cellTypes: Uint8Array, pointCount: number): void {
  const { cellOffsets, faceOffsets, nodes } = faces;
  const faceCount = Math.max(0, faceOffsets.length - 1);
  checkOffsetEnds(cellOffsets, cellTypes.length, faceCount, "polyhedronFaces.cellOffsets");
  checkOffsetEnds(faceOffsets, faceCount, nodes.length, "polyhedronFaces.faceOffsets");
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const count = cellOffsets[cell + 1] - cellOffsets[cell];
    if (count === 0 || (count > 0 && cellTypes[cell] === CellType.polyhedron)) continue;
    throw new InvalidMeshError(
      `Cell ${cell} is a ${
        describeCellType(cellTypes[cell])
      } and cannot have ${count} listed faces`,
    );
  }
  for (let face = 0; face < faceCount; face++) {
    const count = faceOffsets[face + 1] - faceOffsets[face];
    if (count >= 3) continue;
    throw new InvalidMeshError(`Polyhedron face ${face} needs at least 3 nodes, found ${count}`);
  }
  checkIds(nodes, faceOffsets, pointCount, "Polyhedron face");
}
