/**
 * Wedges and polyhedra may be wound either way, so one that is inside out looks sound by itself.
 * It shows against its neighbours: it lies on the same side of a shared face as they do.
 */
import { mixWord } from "../../../algorithms/hash.ts";
import { TupleTable } from "../../../algorithms/tuple_table.ts";
import { findRoot, unite } from "../../../algorithms/union_find.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { elementOf } from "../../../cells/reference/elements.ts";
import { isFaceted } from "../../../cells/split/cell_splitter.ts";
import { Growable } from "../../../core/growable.ts";
import { shapeOfElement, shapeOfFaceted } from "./cell_shape.ts";

/** How the faces of a sound solid run, as `cell_shape.ts` lists them. */
export const Winding = { unknown: 0, fixed: 1, outwards: 2, inwards: 3 } as const;

/**
 * The solids of a free winding that lie folded back over others. Cells that lie on opposite sides of
 * their faces form a patch. Where two patches fold over each other, one with a cell of fixed winding
 * is right, or else the larger, or else the earlier. Cells of unknown winding take no part.
 */
export function findFoldedSolids(arrays: CellArrays, windings: Uint8Array): number[] {
  if (!windings.some((winding) => winding > Winding.fixed)) return [];
  const { patches, folds } = matchFaces(arrays, windings), count = windings.length;
  const weights = new Float64Array(count), isFolded = new Uint8Array(count);
  for (let cell = 0; cell < count; cell++) {
    weights[findRoot(patches, cell)] += windings[cell] === Winding.fixed ? Infinity : 1;
  }
  for (let at = 0; at < folds.length; at += 2) {
    const a = findRoot(patches, folds[at]), b = findRoot(patches, folds[at + 1]);
    const loser = weights[a] === weights[b] ? Math.max(a, b) : weights[a] < weights[b] ? a : b;
    if (a !== b && weights[loser] < Infinity) isFolded[loser] = 1;
  }
  const cells: number[] = [];
  for (let cell = 0; cell < count; cell++) if (isFolded[findRoot(patches, cell)]) cells.push(cell);
  return cells;
}

/** A union-find of the patches, and the pairs of cells on one side of a face. */
function matchFaces(
  arrays: CellArrays,
  windings: Uint8Array,
): { patches: Int32Array; folds: number[] } {
  const { cellTypes, offsets, connectivity } = arrays, folds: number[] = [];
  const patches = new Int32Array(windings.length).map((_, cell) => cell);
  // A face is known by its lowest point, the two beside it, and a hash of all its points: the three
  // alone may lie along an edge that other faces have too.
  const table = new TupleTable(4, windings.length), key = new Int32Array(4);
  /** Per face: 2 × its first cell + its direction there. */
  const firstUses = new Growable(Int32Array);
  for (let cell = 0; cell < windings.length; cell++) {
    if (windings[cell] === Winding.unknown) continue;
    const type = cellTypes[cell], first = offsets[cell];
    const { faces } = isFaceted(type)
      ? shapeOfFaceted(arrays, cell)
      : shapeOfElement(elementOf(arrays, cell));
    for (const face of faces) {
      let lowest = 0;
      for (let k = 1; k < face.length; k++) {
        if (connectivity[first + face[k]] < connectivity[first + face[lowest]]) lowest = k;
      }
      const before = connectivity[first + face.at(lowest - 1)!];
      const after = connectivity[first + face[(lowest + 1) % face.length]];
      key[0] = connectivity[first + face[lowest]];
      key[1] = Math.min(before, after);
      key[2] = Math.max(before, after);
      key[3] = 0;
      for (const node of face) key[3] += mixWord(0, connectivity[first + node]);
      if (key[0] === key[1] || before === after) continue;
      const direction = +(before < after) ^ +(windings[cell] === Winding.inwards);
      const id = table.internQuad(key, 0);
      if (id === firstUses.length) {
        firstUses.push(2 * cell + direction);
        continue;
      }
      const use = firstUses.values[id];
      if ((use & 1) === direction) folds.push(use >> 1, cell);
      else unite(patches, use >> 1, cell);
    }
  }
  return { patches, folds };
}
