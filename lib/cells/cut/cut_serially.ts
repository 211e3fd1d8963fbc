/** Cuts a few straight cells, such as the pieces of one curved cell, in the calling thread. */
import type { Scratch } from "../../core/scratch.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { allocateCells, type NewCells, SIMPLEX_TYPES } from "../new_cells.ts";
import { compactPoints } from "../used_points.ts";
import type { Part } from "./case_tables.ts";
import { CellCutter, type Cut, RUN } from "./cell_cutter.ts";
import { exposedFacets } from "./level_facets.ts";
import { classifyPoints, CUT, type Level, WHOLE } from "./level_sides.ts";
import { blendsOfEdges, snapToLevel } from "./new_points.ts";

/** The simplices of one part of the cells, or without a level of all of them. */
export function cutSerially(
  arrays: CellArrays,
  level: Level & { part: Part } | undefined,
  scratch: Scratch,
): NewCells {
  const pointCount = arrays.positions.length / 3, used = new Uint8Array(pointCount);
  const cut = level && { ...level, sides: allocate(Uint8Array, pointCount) };
  if (cut) classifyPoints.prepare(cut)(0, pointCount);
  let cutter = cutEach(arrays, cut, used);
  if (cut && snapToLevel(arrays.positions, cut, cutter.edges)) cutter = cutEach(arrays, cut, used);

  const { edges } = cutter;
  const all = sequence(pointCount);
  const { newIds, kept } = cut ? compactPoints(used, scratch) : { newIds: all, kept: all };
  const corners = Array.from(
    cutter.corners.view(),
    (id) => id < 0 ? kept.length + ~id : newIds[id],
  );
  const simplices: { size: number; cell: number }[] = [];
  for (let at = 0; at < cutter.runs.length; at += RUN) {
    const [cell, count, size] = cutter.runs.values.subarray(at, at + RUN);
    for (let k = 0; k < count; k++) simplices.push({ size, cell });
  }
  for (const { ids, cell } of exposedFacets([cutter.facets.view()])) {
    corners.push(...ids.map((id) => edges.internPair(id, id)));
    simplices.push({ size: ids.length, cell });
  }

  const out = allocateCells(simplices.length, corners.length);
  out.connectivity.set(corners);
  simplices.forEach(({ size, cell }, row) => {
    out.cellTypes[row] = SIMPLEX_TYPES[size];
    out.sources[row] = cell;
    out.offsets[row + 1] = out.offsets[row] + size;
  });
  return { ...out, points: { ...blendsOfEdges(arrays, cut, edges, scratch), copies: kept } };
}

function cutEach(arrays: CellArrays, cut: Cut | undefined, used: Uint8Array): CellCutter {
  const { offsets, connectivity } = arrays, cutter = new CellCutter(arrays, cut, used.fill(0));
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
    const seen = cut ? ids.reduce((sides, id) => sides | cut.sides[id], 0) : 0;
    if (!cut || WHOLE[cut.part] >> seen & 1) cutter.addWhole(cell);
    else if (CUT[cut.part] >> seen & 1) cutter.addCell(cell);
  }
  return cutter;
}
