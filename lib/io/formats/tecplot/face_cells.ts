/** Polygons and polyhedra, which Tecplot gives as faces with a cell on their left and right. */
import { CellType } from "../../../cells/cell_types.ts";
import { Growable } from "../../../core/growable.ts";
import { sequence } from "../../../core/shared_memory.ts";
import { CellList } from "../decks/cell_list.ts";
import { type CellParts, reserveFill } from "../mesh_parts.ts";
import { readIntegers, readNodes } from "./cells.ts";
import type { Tokens } from "./tokens.ts";
import type { Zone } from "./zone.ts";

/** Gives the faces of a cell, each wound as seen from outside it. */
type FacesOf = (cell: number) => Int32Array[];

export function cellsFromFaces(tokens: Tokens, zone: Zone): CellParts {
  const { at, source } = tokens, facesOf = readFaces(tokens, zone), cells = new CellList();
  if (zone.type === CellType.polygon) {
    for (let cell = 0; cell < zone.cellCount; cell++) {
      const ring = ringOf(facesOf(cell));
      if (!ring) {
        throw source.error(at, "edges that form one ring", `others in element ${cell + 1}`);
      }
      cells.nodes.append(ring);
      cells.close(CellType.polygon, 0, 0);
    }
    return cells.toParts();
  }
  const [cellOffsets, faceOffsets, nodes] = [0, 1, 2].map(() => new Growable(Int32Array));
  const lastCell = new Int32Array(zone.pointCount).fill(-1);
  cellOffsets.push(0);
  faceOffsets.push(0);
  for (let cell = 0; cell < zone.cellCount; cell++) {
    for (const face of facesOf(cell)) {
      nodes.append(face);
      faceOffsets.push(nodes.length);
      for (const node of face) {
        if (lastCell[node] !== cell) cells.nodes.push(node);
        lastCell[node] = cell;
      }
    }
    cellOffsets.push(faceOffsets.length - 1);
    cells.close(CellType.polyhedron, 0, 0);
  }
  const polyhedronFaces = {
    cellOffsets: cellOffsets.toShared(),
    faceOffsets: faceOffsets.toShared(),
    nodes: nodes.toShared(),
  };
  return { ...cells.toParts(), polyhedronFaces };
}

function readFaces(tokens: Tokens, zone: Zone): FacesOf {
  const { at, source } = tokens, { faceCount, cellCount } = zone;
  reserveFill(source, at, 12 * faceCount + 32 * cellCount, "faces");
  const starts = sequence(faceCount + 1, 2);
  if (zone.type === CellType.polyhedron) {
    readIntegers(tokens, faceCount, "the sizes of the faces").forEach((size, face) => {
      starts[face + 1] = starts[face] + size;
      if (size < 1 || starts[face + 1] < 0) throw source.error(at, "the size of a face", size);
    });
  }
  const nodes = readNodes(tokens, zone, starts[faceCount]);
  // All left cells, then all right ones. Each cell's sides are chained through `next`.
  const owners = readIntegers(tokens, 2 * faceCount, "the cells beside the faces");
  const first = new Int32Array(cellCount).fill(-1), next = new Int32Array(owners.length);
  owners.forEach((owner, side) => {
    if (owner > cellCount) throw source.error(at, `elements up to ${cellCount}`, owner);
    if (owner < 1) return;
    next[side] = first[owner - 1];
    first[owner - 1] = side;
  });
  return (cell) => {
    const faces = [];
    for (let side = first[cell]; side >= 0; side = next[side]) {
      const face = side % faceCount, own = nodes.slice(starts[face], starts[face + 1]);
      faces.push(side < faceCount ? own : own.reverse());
    }
    return faces;
  };
}

/** Follows the edges whichever way each runs, since writers do not all tell left from right. */
function ringOf(edges: Int32Array[]): number[] | undefined {
  if (edges.length < 3) return undefined;
  const neighbours = new Map<number, number[]>();
  for (const [a, b] of edges) {
    for (const [from, to] of [[a, b], [b, a]]) {
      if (!neighbours.has(from)) neighbours.set(from, []);
      if (neighbours.get(from)!.push(to) > 2) return undefined;
    }
  }
  const ring = [...edges[0]];
  while (ring.length <= edges.length) {
    const onward = neighbours.get(ring.at(-1)!)!.find((node) => node !== ring.at(-2));
    if (onward === ring[0] && ring.length === edges.length) return ring;
    if (onward === undefined || onward === ring[0]) break;
    ring.push(onward);
  }
}
