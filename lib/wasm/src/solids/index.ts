// The kernel that tests points against tetrahedra and hexahedra.
import { CELL_BYTES, CELLS } from "../../solids_memory.ts";
import { hitCount, nodeCountOf, startBatch } from "./batch.ts";
import { pickCandidates } from "./hexahedron.ts";
import { invertCandidates } from "./newton.ts";
import { testTetrahedron } from "./tetrahedron.ts";

/** Tests each cell of the batch against its points, and returns the number of hits. */
export function testBatch(cellCount: i32, tolerance: f64, storageError: f64): i32 {
  startBatch(tolerance, storageError);
  let candidates = 0;
  for (let index = 0; index < cellCount; index++) {
    const cell = <usize> (CELLS + index * CELL_BYTES);
    if (nodeCountOf(cell) == 4) testTetrahedron(cell);
    else candidates = pickCandidates(cell, index, candidates);
  }
  invertCandidates(candidates);
  return hitCount;
}
