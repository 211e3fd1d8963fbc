/** The chosen cells and patches of one piece of a case, read with no regard to the other pieces. */
import { allocate } from "../../../core/shared_memory.ts";
import { joinCells, polygonCells } from "../blocks/cell_runs.ts";
import type { CellParts, IdLists } from "../mesh_parts.ts";
import type { CaseFiles, Piece } from "./case_files.ts";
import { cellsOfFaces, facesOfCells } from "./cell_shapes.ts";
import {
  cellsOfZone,
  type Patch,
  readFaceCells,
  readFaces,
  readPatches,
  readZones,
} from "./poly_mesh.ts";

/** A block of a region that the user chose. */
export interface ChosenBlock {
  readonly name: string;
  readonly kind: "cells" | "zone" | "patch";
  /** The name of the zone or patch in the files. */
  readonly own: string;
}

/** What is needed of a piece to read its fields. */
export interface PieceRows {
  readonly piece: Piece;
  readonly pointCount: number;
  readonly cellCount: number;
  /** Whether its rows start with its cells, all of them. The faces of `patches` follow. */
  readonly hasCells: boolean;
  /** The chosen patches, with the cell behind each face. */
  readonly patches: (Patch & { readonly owners: Int32Array })[];
}

export interface PieceTopology extends PieceRows {
  readonly rows: CellParts;
  /** For each row, its place among the chosen blocks, or -1 if it is in none. */
  readonly blocks: Int32Array;
  /** The faces that it shares with each other processor. */
  readonly seams: Map<number, IdLists>;
  /** The ids that its points and cells have in the whole mesh, if the case says. */
  readonly pointIds?: Int32Array;
  readonly cellIds?: Int32Array;
}

/** `folder` is the path of the `polyMesh` folder within the piece. */
export async function readPiece(
  files: CaseFiles,
  piece: Piece,
  folder: string,
  { pointCount, chosen }: { pointCount: number; chosen: readonly ChosenBlock[] },
): Promise<PieceTopology> {
  const open = (name: string) => files.open(piece, folder, name);
  const has = (name: string): boolean => files.has(piece.folder, folder, name);
  const placeOf = (kind: string, own?: string): number =>
    chosen.findIndex((block) => block.kind === kind && (kind === "cells" || block.own === own));

  const faces = readFaces(await open("faces"), pointCount), faceCount = faces.offsets.length - 1;
  const ownerFile = await open("owner"), owner = readFaceCells(ownerFile, faceCount, faceCount);
  const neighbour = readFaceCells(await open("neighbour"), 0, faceCount);
  const all = await readPatches(await open("boundary"), files.source, [
    neighbour.length,
    faceCount,
  ]);
  const cellFaces = facesOfCells(owner, neighbour), cellCount = cellFaces.offsets.length - 1;
  for (let cell = 0; cell < cellCount; cell++) {
    const count = cellFaces.offsets[cell + 1] - cellFaces.offsets[cell];
    if (count >= 4) continue;
    throw ownerFile.source.error(0, "cells of 4 faces or more", `${count} in cell ${cell}`);
  }

  const { threads } = files.source, hasCells = chosen.some(({ kind }) => kind !== "patch");
  const patches = all.filter(({ block, count }) => count > 0 && placeOf("patch", block) >= 0)
    .map((patch) => ({ ...patch, owners: owner.slice(patch.start, patch.start + patch.count) }));
  const rows = joinCells([
    ...hasCells ? [cellsOfFaces(cellFaces, faces, { pointCount, threads })] : [],
    ...patches.map((patch) => polygonCells(facesOf(patch, faces))),
  ]);

  const blocks = allocate(Int32Array, rows.cellTypes.length).fill(placeOf("cells"));
  let row = hasCells ? cellCount : 0;
  for (const { block, count } of patches) blocks.fill(placeOf("patch", block), row, row += count);
  if (chosen.some(({ kind }) => kind === "zone") && has("cellZones")) {
    for (const [name, zone] of await readZones(await open("cellZones"), files.source)) {
      const place = placeOf("zone", name);
      if (place >= 0) cellsOfZone(zone, cellCount).forEach((cell) => blocks[cell] = place);
    }
  }

  for (const name of ["faceZones", "pointZones"]) {
    if (piece.processor > 0 || !has(name)) continue;
    const zones = await open(name), count = zones.listLength(name);
    if (count > 0) zones.source.warn(`left out ${count} zone(s), since only cell zones are read`);
  }

  const seams = new Map<number, IdLists>();
  for (const patch of all) {
    if (patch.neighbour === undefined || patch.count === 0) continue;
    seams.set(patch.neighbour, facesOf(patch, faces));
  }
  // Addressing of another length is left from before the mesh was changed.
  const addressing = async (name: string, length: number): Promise<Int32Array | undefined> => {
    const ids = piece.folder && has(name) ? (await open(name)).labels(name) : undefined;
    return ids?.length === length ? ids : undefined;
  };
  const pointIds = await addressing("pointProcAddressing", pointCount);
  const cellIds = await addressing("cellProcAddressing", cellCount);
  return {
    piece,
    pointCount,
    cellCount,
    hasCells,
    patches,
    rows,
    blocks,
    seams,
    pointIds,
    cellIds,
  };
}

function facesOf({ start, count }: Patch, { offsets, connectivity }: IdLists): IdLists {
  const first = offsets[start];
  return {
    offsets: offsets.slice(start, start + count + 1).map((offset) => offset - first),
    connectivity: connectivity.slice(first, offsets[start + count]),
  };
}
