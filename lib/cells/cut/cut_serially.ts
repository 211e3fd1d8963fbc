/** Cuts a few straight cells, such as the pieces of one curved cell, in the calling thread. */
import type { Scratch } from "../../core/scratch.ts";
import { sequence } from "../../core/shared_memory.ts";
import { joinBlends } from "../../geometry/point_recipe.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { allocateCells, type NewCells, SIMPLEX_TYPES } from "../new_cells.ts";
import { untangle } from "../split/untangle.ts";
import { compactPoints } from "../used_points.ts";
import type { KeptPart } from "./case_tables.ts";
import { CellClipper } from "./cell_clipper.ts";
import { CellContourer } from "./cell_contourer.ts";
import { type CutPieces, RUN } from "./cut_pieces.ts";
import { settleFacets } from "./level_facets.ts";
import { CUT, WHOLE } from "./level_sides.ts";
import { blendsOfEdges, snapToLevel } from "./new_points.ts";
import { sightAll, sightingOf, type Surface } from "./surfaces.ts";

/** One simplex of a result, and the cell that it came from. */
interface Simplex {
  readonly corners: ArrayLike<number>;
  readonly cell: number;
}

/** Where the cells meet a surface. */
export function contourSerially(arrays: CellArrays, surface: Surface, scratch: Scratch): NewCells {
  const level = sightAll(sightingOf(surface, arrays.positions, scratch), 1);
  const cutAll = (): CutPieces => {
    const contourer = new CellContourer(arrays, level);
    for (const cell of arrays.cellTypes.keys()) {
      if (hasSides(arrays, cell, level.sides, CUT.level)) contourer.addCell(cell);
    }
    return contourer.pieces;
  };
  let pieces = cutAll();
  if (snapToLevel(arrays.positions, level, pieces.edges)) pieces = cutAll();
  const facets = settleFacets(arrays, level, [pieces.facets.view()], pieces.edges);
  const points = joinBlends([blendsOfEdges(arrays, level, pieces.edges, scratch), facets.blends]);
  return { ...cellsOf([...simplicesOf(pieces, (id) => ~id), ...facets.pieces]), points };
}

/** The simplices on one side of a surface, or without one all of them. */
export function clipSerially(
  arrays: CellArrays,
  kept: { surface: Surface; part: KeptPart } | undefined,
  scratch: Scratch,
): NewCells {
  const { positions } = arrays, used = new Uint8Array(positions.length / 3);
  const level = kept && { ...sightAll(sightingOf(kept.surface, positions, scratch), 1), ...kept };
  let pieces!: CutPieces;
  const split = (own: CellArrays): number[] => {
    const clipper = new CellClipper(own, level, used.fill(0));
    for (const cell of own.cellTypes.keys()) {
      if (!level || hasSides(own, cell, level.sides, WHOLE[level.part])) clipper.addWhole(cell);
      else if (hasSides(own, cell, level.sides, CUT[level.part])) clipper.addCell(cell);
    }
    return [...(pieces = clipper.pieces).flaws.view()];
  };
  let ranked = untangle(arrays, split);
  if (level && snapToLevel(positions, level, pieces.edges)) ranked = untangle(arrays, split);
  const all = sequence(used.length);
  const { newIds, kept: copies } = level
    ? compactPoints(used, scratch)
    : { newIds: all, kept: all };
  return {
    ...cellsOf(simplicesOf(pieces, (id) => id < 0 ? copies.length + ~id : newIds[id])),
    flaws: [...pieces.flaws.view()],
    points: { ...blendsOfEdges(ranked, level, pieces.edges, scratch), copies },
  };
}

/** Whether the sides of a cell's points are one of the `sets`, as `WHOLE` and `CUT` give them. */
function hasSides(arrays: CellArrays, cell: number, sides: Uint8Array, sets: number): boolean {
  const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
  return (sets >> ids.reduce((seen, id) => seen | sides[id], 0) & 1) === 1;
}

function simplicesOf({ runs, corners }: CutPieces, pointOf: (id: number) => number): Simplex[] {
  const simplices: Simplex[] = [], points = corners.view().map(pointOf);
  for (let at = 0, from = 0; at < runs.length; at += RUN) {
    const [cell, count, size] = runs.values.subarray(at, at + RUN);
    for (let k = 0; k < count; k++) {
      simplices.push({ corners: points.subarray(from, from += size), cell });
    }
  }
  return simplices;
}

function cellsOf(simplices: readonly Simplex[]): NewCells {
  const cornerCount = simplices.reduce((sum, { corners }) => sum + corners.length, 0);
  const out = allocateCells(simplices.length, cornerCount);
  simplices.forEach(({ corners, cell }, row) => {
    out.cellTypes[row] = SIMPLEX_TYPES[corners.length];
    out.sources[row] = cell;
    out.connectivity.set(corners, out.offsets[row]);
    out.offsets[row + 1] = out.offsets[row] + corners.length;
  });
  return out;
}
