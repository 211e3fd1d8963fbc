/** The point-in-cell test for any type, on which the faster ones fall back. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { FaceSlabs } from "../../../cells/inverse/face_slabs.ts";
import { InverseMap } from "../../../cells/inverse/inverse_map.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import { storageError } from "../../../cells/tolerance.ts";
import { boundsOfPoints } from "../../../geometry/bounds.ts";
import { handicapOf } from "./handicap.ts";
import type { Packet } from "./packet.ts";
import { SortedPoints } from "./sorted_points.ts";

/** With fewer pieces or points than this, trying every pair is cheaper than sorting. */
const FEWEST_TO_SORT = 64;

/** Tests points against a cell of any type, by its inverse map. It defines what "found" means. */
export class AnyCellTester {
  readonly packet: Packet;
  readonly tolerance: number;
  /** See `storageError`. */
  readonly storageError: number;
  readonly #cell: LoadedCell;
  readonly #inverse: InverseMap;
  readonly #slabs: FaceSlabs;
  readonly #pieceBox = new Float64Array(6);
  #handicap = 0.5;

  constructor(arrays: CellArrays, packet: Packet, tolerance: number) {
    this.packet = packet;
    this.tolerance = tolerance;
    this.storageError = storageError(arrays, tolerance);
    this.#cell = new LoadedCell(arrays);
    this.#inverse = new InverseMap(this.#cell);
    this.#slabs = new FaceSlabs(this.#cell);
  }

  /** Offers the cell to those of the packet's near points that it reaches. */
  test(id: number): void {
    const cell = this.#cell, { near, nearXyz, nearCount } = this.packet;
    const reach = this.#load(id);
    const sorted = Math.min(cell.pieceCount, nearCount) < FEWEST_TO_SORT
      ? undefined
      : new SortedPoints(nearXyz, nearCount);
    for (let piece = 0; piece < cell.pieceCount; piece++) {
      this.#select(piece);
      const box = cell.isComposite ? this.#boxOfPiece() : cell.box;
      const x0 = box[0] - reach, y0 = box[2] - reach, z0 = box[4] - reach;
      const x1 = box[1] + reach, y1 = box[3] + reach, z1 = box[5] + reach;
      const end = sorted ? sorted.countUpTo(box[2 * sorted.axis + 1] + reach) : nearCount;
      for (let k = sorted ? sorted.countBelow(box[2 * sorted.axis] - reach) : 0; k < end; k++) {
        const i = sorted ? sorted.order[k] : k;
        const x = nearXyz[3 * i], y = nearXyz[3 * i + 1], z = nearXyz[3 * i + 2];
        if (+(x >= x0) & +(x <= x1) & +(y >= y0) & +(y <= y1) & +(z >= z0) & +(z <= z1)) {
          this.#solve(near[i], piece, reach);
        }
      }
    }
  }

  /** Decides one point and a cell of one piece, for a faster tester that could not. */
  decide(id: number, point: number): void {
    if (!this.packet.prefers(point, id, 0)) return;
    const isLoaded = id === this.#cell.id, reach = this.#load(id);
    if (!isLoaded) this.#select(0);
    this.#solve(point, 0, reach);
  }

  /** Returns the distance within which the cell reaches a point. */
  #load(id: number): number {
    const cell = this.#cell;
    if (id !== cell.id) {
      cell.load(id);
      cell.measure();
      this.#handicap = handicapOf(cell.arrays, cell.element.domain.dimension);
    }
    return cell.reach(this.tolerance);
  }

  #select(piece: number): void {
    this.#cell.select(piece);
    this.#slabs.fit();
  }

  #boxOfPiece(): Float64Array {
    const { coordinates, origin, element } = this.#cell;
    const relative = boundsOfPoints(coordinates, 0, element.nodeCount);
    for (let k = 0; k < 6; k++) this.#pieceBox[k] = relative[k] + origin[k >> 1];
    return this.#pieceBox;
  }

  #solve(point: number, piece: number, reach: number): void {
    const { packet } = this, { xyz } = packet, { id, rounding } = this.#cell;
    const handicap = this.#handicap;
    if (!packet.prefers(point, id, handicap)) return;
    const inverse = this.#inverse, { pcoords } = inverse;
    const x = xyz[3 * point], y = xyz[3 * point + 1], z = xyz[3 * point + 2];
    if (this.#slabs.excludes(x, y, z, Math.min(reach, packet.gaps[point]))) return;
    const distance = inverse.solve(x, y, z, reach);
    if (distance > reach) return;
    // A neighbour that encloses the point goes before a cell that folds over it.
    const gap = handicap +
      (distance > rounding ? distance : inverse.isBeyondFaces() ? rounding : 0);
    packet.offer(point, id, gap, pcoords[0], pcoords[1], pcoords[2] + piece * this.#cell.pieceStep);
  }
}
