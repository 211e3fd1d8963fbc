import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { isPrism } from "../../cells/pieces.ts";
import { AnyCellTester } from "./any_cell.ts";
import { CurvedSolidTester } from "./curved_solid.ts";
import { HexahedronTester } from "./hexahedron.ts";
import type { Packet } from "./packet.ts";
import { testQuadraticTetra } from "./quadratic_tetra.ts";
import { testTetrahedron } from "./tetrahedron.ts";

/** Offers cells to a packet's near points, each by the fastest test for its type. */
export class CellTester {
  readonly #arrays: CellArrays;
  readonly #general: AnyCellTester;
  readonly #hexahedra: HexahedronTester;
  readonly #solids: CurvedSolidTester;

  constructor(arrays: CellArrays, packet: Packet, tolerance: number) {
    this.#arrays = arrays;
    this.#general = new AnyCellTester(arrays, packet, tolerance);
    this.#hexahedra = new HexahedronTester(arrays, this.#general);
    this.#solids = new CurvedSolidTester(arrays, this.#general);
  }

  test(cell: number): void {
    const type = this.#arrays.cellTypes[cell];
    if (type === CellType.tetra) testTetrahedron(this.#arrays, cell, this.#general);
    else if (type === CellType.hexahedron || type === CellType.voxel) this.#hexahedra.test(cell);
    else if (type === CellType.quadraticTetra) {
      if (!testQuadraticTetra(this.#arrays, cell, this.#general)) this.#solids.test(cell);
    } else if (CELL_DIMENSIONS[type] === 3 && !isPrism(type)) this.#solids.test(cell);
    else if (type !== CellType.empty) this.#general.test(cell);
  }
}
