/** Which cells of a mesh take part in its boundary. */
import { TupleTable } from "../../../algorithms/tuple_table.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import { DUPLICATE, HIDDEN, highestDimension } from "../../../cells/ghosts.ts";
import { hasElement, unsupportedCell } from "../../../cells/reference/elements.ts";
import type { Scratch } from "../../../core/scratch.ts";
import { firstHash, secondHash } from "./side_signatures.ts";

/** Types whose sides are known although they have no element. */
const WITHOUT_ELEMENT: number[] = [
  CellType.pentagonalPrism,
  CellType.hexagonalPrism,
  CellType.convexPointSet,
  CellType.polyhedron,
  CellType.quadraticPolygon,
];
const HAS_SIDES = Uint8Array.from(
  { length: 256 },
  (_, type) => +(hasElement(type) || WITHOUT_ELEMENT.includes(type)),
);

/**
 * The cells of the highest dimension, none if that is 0, without the hidden ones and without the
 * `faceless` polyhedra, which have too few faces to be solids.
 */
export function chooseCells(
  arrays: CellArrays,
  scratch: Scratch,
): { cells: Int32Array; faceless: number[] } {
  const { cellTypes, ghosts } = arrays, faceStarts = arrays.polyhedronFaces?.cellOffsets;
  const dimension = Math.max(1, highestDimension(arrays)), faceless: number[] = [];
  const cells = scratch.take(Int32Array, cellTypes.length);
  let count = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const type = cellTypes[cell];
    if (CELL_DIMENSIONS[type] !== dimension || (ghosts && ghosts[cell] === HIDDEN)) continue;
    if (!HAS_SIDES[type]) unsupportedCell("boundary", cellTypes, cell);
    if (
      type !== CellType.polyhedron || (faceStarts && faceStarts[cell + 1] - faceStarts[cell] > 3)
    ) {
      cells[count++] = cell;
    } else faceless.push(cell);
  }
  const chosen = cells.subarray(0, count);
  return { cells: ghosts?.includes(DUPLICATE) ? dropCopies(arrays, chosen) : chosen, faceless };
}

/** Where pieces were merged, a duplicate lies on the points of its owner, and must not hide it. */
function dropCopies({ offsets, connectivity, ghosts }: CellArrays, cells: Int32Array): Int32Array {
  const duplicates = new TupleTable(2), key = new Int32Array(2), owned = new Set<number>();
  const keyOf = (cell: number): Int32Array => {
    key[0] = key[1] = 0;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      const hash = firstHash(connectivity[at]);
      key[0] += hash;
      key[1] += secondHash(hash);
    }
    return key;
  };
  for (const cell of cells) if (ghosts![cell]) duplicates.intern(keyOf(cell));
  for (const cell of cells) if (!ghosts![cell]) owned.add(duplicates.indexOf(keyOf(cell)));
  return cells.filter((cell) => !ghosts![cell] || !owned.has(duplicates.indexOf(keyOf(cell))));
}
