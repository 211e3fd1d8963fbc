/** The point-in-cell test for linear solids, batched for WebAssembly. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { createMemory, defineWasmModule } from "../../../wasm/loader.ts";
import { KERNEL_BASE64 } from "../../../wasm/solids_bytes.ts";
import {
  CELL_BYTES,
  CELLS,
  COLUMN,
  HIT_BYTES,
  HITS,
  MOST_CELLS,
  MOST_PAIRS,
  NODES,
  PAGES,
  POINT_IDS,
  POINTS,
} from "../../../wasm/solids_memory.ts";
import type { AnyCellTester } from "./any_cell.ts";

interface SolidKernel {
  readonly testBatch: (cellCount: number, tolerance: number, storageError: number) => number;
  readonly integers: Int32Array;
  readonly doubles: Float64Array;
}

const instantiate = defineWasmModule<Pick<SolidKernel, "testBatch">>(KERNEL_BASE64);

// One per thread is enough: a search empties its batch before it returns.
let opened: SolidKernel | undefined;

function openKernel(): SolidKernel {
  const memory = createMemory(PAGES, { purpose: "locating points" });
  return {
    testBatch: instantiate(memory).testBatch,
    integers: new Int32Array(memory.buffer),
    doubles: new Float64Array(memory.buffer),
  };
}

/**
 * Collects tetrahedra, hexahedra and voxels, each with the points near it, for the SIMD kernel in
 * `wasm/src/solids`. What that cannot call goes to the general tester.
 */
export class SolidBatch {
  readonly #kernel: SolidKernel = opened ??= openKernel();
  readonly #arrays: CellArrays;
  readonly #general: AnyCellTester;
  #cellCount = 0;
  #pairCount = 0;
  /** The rows of the near points in the batch; they are not there yet if the two are equal. */
  #firstRow = 0;
  #endRow = 0;

  /** The general tester's packet holds at most `MOST_PAIRS` points. */
  constructor(arrays: CellArrays, general: AnyCellTester) {
    this.#arrays = arrays;
    this.#general = general;
  }

  /** Notes that the packet has other near points now. */
  forgetNear(): void {
    this.#firstRow = this.#endRow;
  }

  add(cell: number, type: number): void {
    const { nearCount } = this.#general.packet;
    if (this.#cellCount === MOST_CELLS || this.#pairCount + nearCount > MOST_PAIRS) this.flush();
    if (this.#firstRow === this.#endRow) this.#addNear();
    const { integers, doubles } = this.#kernel, { positions, connectivity, offsets } = this.#arrays;
    const record = CELLS + CELL_BYTES * this.#cellCount++;
    const nodeCount = type === CellType.tetra ? 4 : 8;
    const header = record >> 2, start = offsets[cell];
    integers[header] = cell;
    integers[header + 1] = nodeCount;
    integers[header + 2] = this.#firstRow;
    integers[header + 3] = this.#endRow;
    // The kernel takes corners in the order of a voxel; a hexahedron's go round each face.
    const swap = +(type === CellType.hexahedron);
    for (let node = 0, to = (record + NODES) >> 3; node < nodeCount; node++, to += 3) {
      const from = 3 * connectivity[start + (node ^ (node >> 1 & swap))];
      doubles[to] = positions[from];
      doubles[to + 1] = positions[from + 1];
      doubles[to + 2] = positions[from + 2];
    }
    this.#pairCount += nearCount;
  }

  /** Tests what has been added, and offers the hits to the packet. */
  flush(): void {
    const { testBatch, integers, doubles } = this.#kernel;
    const general = this.#general;
    const { packet } = general;
    const hitCount = testBatch(this.#cellCount, general.tolerance, general.storageError);
    const end = HITS + HIT_BYTES * hitCount;
    this.#cellCount = this.#pairCount = 0;
    this.#firstRow = this.#endRow = 0;
    for (let hit = HITS; hit < end; hit += HIT_BYTES) {
      const cell = integers[hit >> 2], point = integers[(hit >> 2) + 1], at = hit >> 3;
      if (Number.isNaN(doubles[at + 1])) general.decide(cell, point);
      else packet.offer(point, cell, 0, doubles[at + 1], doubles[at + 2], doubles[at + 3]);
    }
  }

  #addNear(): void {
    const { integers, doubles } = this.#kernel, { near, nearXyz, nearCount } = this.#general.packet;
    const ids = (POINT_IDS >> 2) + this.#firstRow, x = (POINTS >> 3) + this.#firstRow;
    const y = x + (COLUMN >> 3), z = y + (COLUMN >> 3);
    for (let i = 0; i < nearCount; i++) {
      integers[ids + i] = near[i];
      doubles[x + i] = nearXyz[3 * i];
      doubles[y + i] = nearXyz[3 * i + 1];
      doubles[z + i] = nearXyz[3 * i + 2];
    }
    this.#endRow += nearCount;
  }
}
