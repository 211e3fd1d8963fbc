/** The threaded pass of a contour: the cells of each chunk that the level meets are found and cut. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellContourer } from "../../../cells/cut/cell_contourer.ts";
import type { Tracing } from "../../../cells/cut/level_sides.ts";
import { type Sighting, sightPoints } from "../../../cells/cut/surfaces.ts";
import { DUPLICATE } from "../../../cells/ghosts.ts";
import { Growable } from "../../../core/growable.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
import { type CellIndex, listNear } from "./cell_index.ts";
import { dropGhosts, keepMet, listMet } from "./classify_cells.ts";
import { type CellList, chunkList, cutListed, type Cuttings, storeChunk } from "./cuttings.ts";

interface ContourArgs extends Cuttings {
  readonly arrays: CellArrays;
  readonly level: Tracing & Sighting;
  /** With it, no point has been sighted yet. */
  readonly index?: CellIndex;
}

export const contourChunks: Kernel<ContourArgs> = defineKernel(
  import.meta.url,
  "contourChunks",
  (args) => {
    const { arrays, level, index } = args, { ghosts } = arrays;
    const contourer = new CellContourer(arrays, level),
      met = chunkList(arrays),
      ids = new Growable(Int32Array);
    const ofDuplicates = ghosts && new CellContourer(arrays, level);
    return (begin, end) => {
      if (index) {
        listNear(index, level.surface, [begin, end], met);
        listPoints(arrays, met, ids);
        sightPoints(level, 0, ids.length, ids.values);
        keepMet(arrays, level.sides, met);
      } else listMet(arrays, level.sides, begin, end, met);
      if (ofDuplicates) {
        // A duplicate adds no piece, but a facet that it shares is no boundary.
        const cells = met.cells.subarray(0, met.length).filter((cell) =>
          ghosts[cell] === DUPLICATE
        );
        cutListed(args, ofDuplicates, { cells, length: cells.length });
        dropGhosts(ghosts, met);
      }
      const sink = cutListed(args, contourer, met), { pieces } = contourer;
      if (ofDuplicates) pieces.facets.append(ofDuplicates.pieces.facets.view());
      storeChunk(args, begin, pieces, sink);
    };
  },
);

function listPoints(
  { offsets, connectivity }: CellArrays,
  { cells, length }: CellList,
  ids: Growable<Int32Array>,
): void {
  let count = 0;
  for (let k = 0; k < length; k++) count += offsets[cells[k] + 1] - offsets[cells[k]];
  ids.length = 0;
  const out = ids.reserve(count);
  for (let k = 0, to = 0; k < length; k++) {
    for (let at = offsets[cells[k]], end = offsets[cells[k] + 1]; at < end; at++) {
      out[to++] = connectivity[at];
    }
  }
  ids.length = count;
}
