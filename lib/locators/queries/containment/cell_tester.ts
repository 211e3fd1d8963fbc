import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import { reflexCorner } from "../../../cells/inverse/concave.ts";
import { isFaceted } from "../../../cells/split/cell_splitter.ts";
import { stopIfCancelled } from "../../../parallel/job.ts";
import { AnyCellTester } from "./any_cell.ts";
import { CurvedSolidTester } from "./curved_solid.ts";
import type { Packet } from "./packet.ts";
import { testQuadraticTetra } from "./quadratic_tetra.ts";
import { SolidBatch } from "./solid_batch.ts";

/** Offers cells to a packet's near points, each by the fastest test for its type. */
export class CellTester {
  readonly #arrays: CellArrays;
  readonly #general: AnyCellTester;
  readonly #batch: SolidBatch;
  readonly #solids: CurvedSolidTester;

  constructor(arrays: CellArrays, packet: Packet, tolerance: number) {
    this.#arrays = arrays;
    this.#general = new AnyCellTester(arrays, packet, tolerance);
    this.#batch = new SolidBatch(arrays, this.#general);
    this.#solids = new CurvedSolidTester(arrays, this.#general);
  }

  /** Call it whenever the packet's near points have changed. */
  nextLeaf(): void {
    stopIfCancelled();
    this.#batch.forgetNear();
  }

  /** Tests may be put off; the packet's answers are complete only after this. */
  finish(): void {
    this.#batch.flush();
  }

  test(cell: number): void {
    const type = this.#arrays.cellTypes[cell];
    if (type === CellType.tetra || type === CellType.hexahedron || type === CellType.voxel) {
      this.#batch.add(cell, type);
    } else if (type === CellType.quadraticTetra) {
      if (!testQuadraticTetra(this.#arrays, cell, this.#general)) this.#solids.test(cell);
    } else if (type === CellType.pyramid && this.#hasConcaveBase(cell)) this.#general.test(cell);
    else if (CELL_DIMENSIONS[type] === 3 && !isFaceted(type)) this.#solids.test(cell);
    else if (type !== CellType.empty) this.#general.test(cell);
  }

  #hasConcaveBase(cell: number): boolean {
    const { positions, connectivity, offsets } = this.#arrays;
    return reflexCorner(positions, connectivity, offsets[cell]) >= 0;
  }
}
