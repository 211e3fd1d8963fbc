import { checkId, wrongKind } from "../../core/checks.ts";
import { Scratch } from "../../core/scratch.ts";
import { asMesh, cellIdsOf, type DataSet } from "../../data/data_set.ts";
import { deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { checkThreadOptions, type ThreadOptions } from "../../parallel/run.ts";
import { copyCells } from "./copy_cells.ts";

/** Cell ids, such as a column of a result, or a test of each id. Nulls are passed over. */
export type CellSelection = Iterable<number | bigint | null> | ((cell: number) => unknown);

/**
 * The chosen cells, each once and in their old order, on the points that they use. All fields are
 * carried over, and `source_cell` holds the old ids. Hidden cells, and the coarse and masked cells
 * of a hypertree grid, are never kept.
 *
 * @example
 * ```ts
 * import { RegularGrid, selectCells } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const row = RegularGrid.from({ dimensions: [5, 2, 1] });
 * assertEquals(selectCells(row, [1, 2]).bounds, [1, 3, 0, 1, 0, 0]);
 * assertEquals(selectCells(row, (cell) => cell % 2 === 0).pointCount, 8);
 * ```
 */
export function selectCells(
  source: DataSet,
  cells: CellSelection,
  options: ThreadOptions = {},
): Mesh {
  checkThreadOptions("selectCells", options);
  return keepFlagged(source, options, (flags) => {
    const ids = cellIdsOf(source);
    const isChosen = typeof cells === "function" ? cells : membership(cells, source.cellCount);
    for (let cell = 0; cell < flags.length; cell++) {
      flags[cell] = isChosen(ids ? ids[cell] : cell) ? 1 : 0;
    }
  });
}

/** The cells for which `setFlags` writes 1. It must write a flag for each cell of `toMesh()`. */
export function keepFlagged(
  source: DataSet,
  { threads }: ThreadOptions,
  setFlags: (flags: Uint8Array, mesh: Mesh) => void,
): Mesh {
  const mesh = asMesh(source);
  const cells = Scratch.use((scratch) => {
    const flags = scratch.take(Uint8Array, mesh.cellCount);
    setFlags(flags, mesh);
    return copyCells(arraysOf(mesh), flags, { threads });
  });
  return deriveMesh(source, cells, { threads });
}

function membership(ids: Iterable<number | bigint | null>, count: number): (id: number) => number {
  if (typeof ids?.[Symbol.iterator] !== "function") throw wrongKind("cell ids or a function", ids);
  const isMember = new Uint8Array(count);
  for (const id of ids) {
    if (id !== null) isMember[checkId("cell", typeof id === "bigint" ? Number(id) : id, count)] = 1;
  }
  return (id) => isMember[id];
}
