/** The cells of a structured zone, and of the ranges of indices that are its patches. */
import { checkEntries } from "../../../algorithms/lists.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { checkMemory } from "../../../core/memory_limit.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { cellsOfType, joinCells } from "../blocks/cell_runs.ts";
import type { CellParts } from "../mesh_parts.ts";
import type { CgnsNode } from "./node.ts";
import { locationOf, type ZoneCells, type ZonePart } from "./zone_arrays.ts";

const TYPES = [CellType.vertex, CellType.line, CellType.quad, CellType.hexahedron];
/** The corners of a hexahedron, with a bit for each axis. The first few are those of the others. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

export class StructuredCells implements ZoneCells {
  /** `sizes` has the number of points along each axis. */
  constructor(readonly sizes: readonly number[]) {}

  whole(): ZonePart {
    return { cells: this.#box(this.sizes.map(() => 0), this.sizes.map((size) => size - 1)) };
  }

  part(node: CgnsNode): ZonePart {
    const rank = this.sizes.length, range = node.find("PointRange") ?? node.find("ElementRange");
    const set = range ?? node.child("PointList"), location = locationOf(node);
    const indices = (range ? range.integers(2 * rank) : set.readInt32()).map((index) => index - 1);
    const boxes: CellParts[] = [];
    for (let at = 0; at < (range ? 1 : indices.length); at += rank) {
      const other = range ? rank : at;
      const [low, high] = [Math.min, Math.max].map((pick) =>
        this.sizes.map((_, axis) => pick(indices[at + axis], indices[other + axis]))
      );
      if (location !== "Vertex") this.#widenToPoints(low, high, location);
      if (!this.sizes.every((size, axis) => low[axis] >= 0 && high[axis] < size)) {
        const found = [low, high].map((corner) => `[${corner.map((index) => index + 1)}]`);
        throw set.error(`indices within [${this.sizes}]`, found.join(" to "));
      }
      boxes.push(this.#box(low, high));
    }
    const cells = joinCells(boxes);
    return { cells, rows: new Int32Array(cells.cellTypes.length).fill(-1) };
  }

  /** Turns a range of faces, or of the cells behind them, into that of their points. */
  #widenToPoints(low: number[], high: number[], location: string): void {
    const isOfCells = location === "CellCenter";
    const across = /^[IJK]Face/.test(location)
      ? "IJK".indexOf(location[0])
      : this.#axisAcross(low, high, isOfCells ? 2 : 1);
    for (let axis = 0; axis < low.length; axis++) {
      if (axis !== across) {
        high[axis] = Math.min(high[axis] + 1, Math.max(high[axis], this.sizes[axis] - 1));
      } else if (isOfCells && low[axis] > 0) low[axis] = ++high[axis];
    }
  }

  /** The axis on whose end a range lies. A zone that is one cell thick has every range on its start. */
  #axisAcross(low: number[], high: number[], fromEnd: number): number {
    const flat = [...this.sizes.keys()].filter((axis) => low[axis] === high[axis]);
    return flat.find((axis) => low[axis] > 0 && low[axis] === this.sizes[axis] - fromEnd) ??
      flat.find((axis) => low[axis] === 0 && this.sizes[axis] > 2) ??
      flat.find((axis) => low[axis] === 0) ?? -1;
  }

  /** The cells between two points. Faces on the boundary have their normals outwards. */
  #box(low: readonly number[], high: readonly number[]): CellParts {
    const [ni, nj = 1] = this.sizes, strides = [1, ni, ni * nj];
    const axes = [...low.keys()].filter((axis) => high[axis] > low[axis]);
    const corners = Int32Array.from(
      CORNERS.slice(0, 2 ** axes.length),
      (bits) => axes.reduce((sum, axis, k) => sum + (bits >> k & 1) * strides[axis], 0),
    );
    if (axes.length === low.length - 1) {
      const across = low.findIndex((_, axis) => !axes.includes(axis));
      if (this.sizes[across] > 1 && (low[across] === 0) !== (across === 1)) corners.reverse();
    }
    const [ci, cj, ck] = [0, 1, 2].map((axis) => axes.includes(axis) ? high[axis] - low[axis] : 1);
    const size = corners.length, length = checkEntries(ci * cj * ck * size, "nodes of cells");
    checkMemory(4 * length, () => "The cells of a structured zone");
    const ids = allocate(Int32Array, length);
    const origin = low.reduce((sum, index, axis) => sum + index * strides[axis], 0);
    for (let k = 0, at = 0; k < ck; k++) {
      for (let j = 0; j < cj; j++) {
        const first = origin + j * strides[1] + k * strides[2];
        for (let point = first; point < first + ci; point++) {
          for (let corner = 0; corner < size; corner++) ids[at++] = point + corners[corner];
        }
      }
    }
    return cellsOfType(TYPES[axes.length], size, ids);
  }
}
