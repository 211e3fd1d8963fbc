/**
 * Faces of voxels that lie in the level. The cases alone are wrong about two kinds: a ridge that only
 * touches the level gets a sheet from each side, and a wall from which the values rise gets none.
 */
import { bitAt, countOnes } from "../../../algorithms/bit_vector.ts";
import { HIDDEN } from "../../../cells/ghosts.ts";
import { cellCountsOf, type GridGeometry } from "../../../data/grid/grid_geometry.ts";
import { type LevelBits, lowestBit } from "./level_bits.ts";
import type { VoxelCases, VoxelFace } from "./voxel_cases.ts";

const ALL_NODES = 0xff;

export class LevelFaces {
  /** Per axis: the number of cells, and the steps to the next cell and the next point. */
  readonly #counts: number[];
  readonly #cellStrides: number[];
  readonly #pointStrides: number[];

  constructor(
    readonly args: LevelBits & { grid: GridGeometry; ghosts?: Uint8Array },
    readonly cases: VoxelCases,
  ) {
    const [nx, ny] = args.grid.dimensions;
    this.#counts = cellCountsOf(args.grid);
    this.#cellStrides = [1, nx - 1, (nx - 1) * (ny - 1)];
    this.#pointStrides = [1, nx, nx * ny];
  }

  /** A bit for each such face of a voxel, given its nodes that are not below and those that are on. */
  find(point: number, cell: number, mask: number, on: number): number {
    const { faces, steps } = this.cases;
    let found = 0;
    for (let k = 0; k < faces.length; k++) {
      const face = faces[k], level = on & face.nodes;
      if (countOnes(level) < 3) continue;
      if (mask === ALL_NODES) {
        found |= +(level === face.nodes && !this.#hasNeighbor(point, cell, face)) << k;
      } else if ((mask & face.nodes) === level && this.#hasNeighbor(point, cell, face)) {
        const { reaches } = this.args, stride = this.#pointStrides[face.axis];
        let beside = 0;
        for (let rest = level; rest !== 0; rest &= rest - 1) {
          const own = point + steps[lowestBit(rest)];
          beside |= bitAt(reaches, own - stride) | bitAt(reaches, own + stride);
        }
        found |= (1 - beside) << k;
      }
    }
    return found;
  }

  /** Whether there is a voxel beyond a face that is neither hidden nor lacks a value. */
  #hasNeighbor(point: number, cell: number, { axis, sign, nodes }: VoxelFace): boolean {
    const { reaches, exceeds, ghosts } = this.args, stride = this.#cellStrides[axis];
    const index = (cell / stride | 0) % this.#counts[axis] + sign;
    if (index < 0 || index === this.#counts[axis]) return false;
    if (ghosts && ghosts[cell + sign * stride] === HIDDEN) return false;
    for (let rest = nodes; rest !== 0; rest &= rest - 1) {
      const beyond = point + this.cases.steps[lowestBit(rest)] + sign * this.#pointStrides[axis];
      if (bitAt(exceeds, beyond) > bitAt(reaches, beyond)) return false;
    }
    return true;
  }
}
