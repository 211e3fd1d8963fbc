/** The mesh of one region at a step: its pieces joined, and cut down to the chosen blocks. */
import { posix } from "node:path";
import { gatherRows } from "../../../algorithms/gather_rows.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { appendCells, joinArrays } from "../../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { idsWhere, keepRows, pointsOfCells } from "../keep_rows.ts";
import { buildMesh, type CellParts } from "../mesh_parts.ts";
import { BLOCK_FIELD, blockFieldOfCells } from "../selection.ts";
import type { CaseFiles } from "./case_files.ts";
import { findMeshFile, type Step } from "./case_layout.ts";
import { type ChosenBlock, type PieceRows, type PieceTopology, readPiece } from "./piece.ts";
import { readPoints } from "./poly_mesh.ts";
import { numberPoints, statedIds } from "./seams.ts";

export const ONE_THREAD = { threads: 1 };

export interface RegionMesh {
  /** With the field `block` alone. */
  readonly mesh: Mesh;
  readonly pieces: PieceRows[];
  /** Where its points and cells lie among those of the pieces, end to end; undefined if in order. */
  readonly pointRows?: Int32Array;
  readonly cellRows?: Int32Array;
}

/** Reads only what differs from the step read before: nothing, the points, or all. */
export function readRegionMesh(
  files: CaseFiles,
  step: Step,
  region: string,
  chosen: readonly ChosenBlock[],
): Promise<RegionMesh> {
  const { source } = files, { pieces } = step.storage;
  const [pointsPath, facesPath] = ["points", "faces"]
    .map((name) => findMeshFile(files, step, region, name));
  const version = JSON.stringify([pieces[0].folder, facesPath, chosen]);
  return source.remember(`mesh ${region}`, version + pointsPath, async () => {
    const points: Float64Array[] = [];
    for (const piece of pieces) points.push(readPoints(await files.open(piece, pointsPath)));
    const counts = points.map(({ length }) => length / 3);
    const topologies = await source.remember(`cells ${region}`, version + counts, async () => {
      const all = [], folder = posix.dirname(facesPath);
      for (const [k, piece] of pieces.entries()) {
        all.push(await readPiece(files, piece, folder, { pointCount: counts[k], chosen }));
      }
      return all;
    });
    return joinPieces(files, topologies, points, chosen);
  });
}

function joinPieces(
  files: CaseFiles,
  pieces: PieceTopology[],
  points: Float64Array[],
  chosen: readonly ChosenBlock[],
): RegionMesh {
  const isDecomposed = pieces[0].piece.folder !== "";
  const joined = isDecomposed
    ? weld(files, pieces, points)
    : { ...pieces[0].rows, positions: points[0], pointRows: undefined };
  let mesh = buildMesh(files.source, 0, {
    ...joined,
    pointFields: new Map(),
    cellFields: new Map(),
  });
  let blocks = joinArrays(Int32Array, pieces.map(({ blocks }) => blocks));
  let { pointRows } = joined, cellRows;
  const hasAllCells = chosen.some(({ kind }) => kind === "cells");
  if (isDecomposed || !hasAllCells) {
    cellRows = orderRows(pieces, blocks);
    const used = hasAllCells ? undefined : pointsOfCells(mesh, cellRows);
    mesh = keepRows(mesh, cellRows, used);
    blocks = gatherRows(blocks, 1, cellRows, ONE_THREAD);
    if (used) pointRows = pointRows ? gatherRows(pointRows, 1, used, ONE_THREAD) : used;
  }
  const names = chosen.map(({ name }) => name);
  mesh = mesh.withCellField(BLOCK_FIELD, blockFieldOfCells(blocks, names));
  return { mesh, pieces, pointRows, cellRows };
}

/** The rows of all pieces, on points that they share. */
function weld(
  files: CaseFiles,
  pieces: PieceTopology[],
  points: Float64Array[],
): CellParts & { positions: Float64Array; pointRows: Int32Array } {
  const processors = new Set(pieces.map(({ piece }) => piece.processor));
  for (const other of pieces.flatMap(({ seams }) => [...seams.keys()])) {
    if (!processors.has(other)) throw files.lack("the folder", `processor${other}`);
  }
  const all = appendCells(pieces.map(({ rows }, k) => ({ ...rows, positions: points[k] })));
  const ids = numberPoints(pieces, all.positions);
  const pointRows = allocate(Int32Array, ids.reduce((most, id) => Math.max(most, id + 1), 0));
  for (let row = ids.length - 1; row >= 0; row--) pointRows[ids[row]] = row;
  for (const nodes of [all.connectivity, all.polyhedronFaces?.nodes ?? []]) {
    for (let i = 0; i < nodes.length; i++) nodes[i] = ids[nodes[i]];
  }
  return { ...all, positions: gatherRows(all.positions, 3, pointRows, ONE_THREAD), pointRows };
}

/** The rows in chosen blocks: cells as they were before decomposition, then faces by patch. */
function orderRows(pieces: readonly PieceTopology[], blocks: Int32Array): Int32Array {
  const isCell = new Uint8Array(blocks.length);
  let first = 0;
  for (const piece of pieces) {
    if (piece.hasCells) isCell.fill(1, first, first + piece.cellCount);
    first += piece.blocks.length;
  }
  const cells = idsWhere(blocks.length, (row) => isCell[row] === 1);
  const ids = statedIds(pieces.map(({ cellIds }) => cellIds));
  const order = ids?.includes(cells.length - 1) ? ids : sequence(cells.length);
  const ordered = new Int32Array(cells.length);
  cells.forEach((row, i) => ordered[order[i]] = row);
  const faces = idsWhere(blocks.length, (row) => !isCell[row])
    .sort((a, b) => blocks[a] - blocks[b] || a - b);
  return joinArrays(Int32Array, [ordered.filter((row) => blocks[row] >= 0), faces]);
}
