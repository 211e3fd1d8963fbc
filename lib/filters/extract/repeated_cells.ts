/** Finds the cells that lie on the same points as an earlier one. */
import { mixWord } from "../../algorithms/hash.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";

/**
 * Per cell: 1 if another of the same dimension on the same set of points comes before it, however
 * it is wound. Ghosts come after all cells that count. Cells whose flag in `among` is 0 are
 * passed over.
 */
export function findRepeatedCells(
  arrays: CellArrays,
  { threads, among }: ThreadOptions & { among?: Uint8Array },
): Uint8Array {
  const { ghosts, cellTypes: { length: count } } = arrays, hashes = allocate(Int32Array, count);
  runParallel(hashCells, { arrays, hashes }, { count, chunkSize: 1 << 14, threads });
  // Open addressing, at most half full; a slot holds a cell's id + 1.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 1))), mask = slots.length - 1;
  const repeated = new Uint8Array(count);
  for (const takesGhosts of ghosts ? [false, true] : [false]) {
    for (let cell = 0; cell < count; cell++) {
      if (!!ghosts?.[cell] !== takesGhosts || among?.[cell] === 0) continue;
      let slot = hashes[cell] & mask;
      for (; slots[slot] !== 0; slot = slot + 1 & mask) {
        const other = slots[slot] - 1;
        if (hashes[other] === hashes[cell] && areSame(arrays, cell, other)) break;
      }
      if (slots[slot] === 0) slots[slot] = cell + 1;
      else repeated[cell] = 1;
    }
  }
  return repeated;
}

export const hashCells = defineKernel(
  import.meta.url,
  "hashCells",
  ({ arrays, hashes }: { arrays: CellArrays; hashes: Int32Array }) => {
    const { offsets, connectivity } = arrays, seenBy = new Int32Array(arrays.positions.length / 3);
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        let hash = 0;
        for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
          const point = connectivity[at];
          if (seenBy[point] !== cell + 1) hash = hash + mixWord(mixWord(1, point), 1) | 0;
          seenBy[point] = cell + 1;
        }
        hashes[cell] = hash;
      }
    };
  },
);

function areSame({ cellTypes, offsets, connectivity }: CellArrays, a: number, b: number): boolean {
  if (CELL_DIMENSIONS[cellTypes[a]] !== CELL_DIMENSIONS[cellTypes[b]]) return false;
  const [first, second] = [a, b].map((cell) => [
    ...connectivity.subarray(offsets[cell], offsets[cell + 1]),
  ]);
  // Two paths through the same points need not be the same path.
  if (cellTypes[a] === CellType.polyLine || cellTypes[a] === CellType.triangleStrip) {
    return [`${second}`, `${second.reverse()}`].includes(`${first}`);
  }
  const points = new Set(first);
  return points.size === new Set(second).size && second.every((point) => points.has(point));
}
