import { CellType } from "../../../cells/cell_types.ts";
import type { LoadedCell } from "../../../cells/loaded_cell.ts";
import type { Hit, HitList, Segment } from "./hits.ts";

/** A straight vertex, edge, triangle or quad of a cell, about to be met by a segment. */
export class Facet {
  readonly cell: LoadedCell;
  readonly segment: Segment;
  readonly found: HitList;
  cornerCount = 0;
  readonly pointIds: Int32Array = new Int32Array(4);
  /** [corner][xyz], as in the mesh: a copy relative to the cell would round differently in each. */
  readonly xyz: Float64Array = new Float64Array(12);
  /** Where a hit is, as a weight for each corner. */
  readonly weights: Float64Array = new Float64Array(4);
  #nodes: readonly number[] = [];
  #piece = 0;

  constructor(cell: LoadedCell, segment: Segment, found: HitList) {
    this.cell = cell;
    this.segment = segment;
    this.found = found;
  }

  /** Moves to some nodes of the piece whose ids the cell has selected. */
  select(nodes: readonly number[], piece: number): void {
    const { arrays: { positions }, pointIds } = this.cell;
    this.#nodes = nodes;
    this.#piece = piece;
    this.cornerCount = nodes.length;
    for (let corner = 0; corner < nodes.length; corner++) {
      const id = this.pointIds[corner] = pointIds[nodes[corner]];
      for (let k = 0; k < 3; k++) this.xyz[3 * corner + k] = positions[3 * id + k];
    }
  }

  /** Records a hit at `weights`. */
  report(t: number, slack: number, isClean: boolean): Hit | undefined {
    const { cell: { id, element }, xyz, weights } = this;
    const hit = this.found.add(id, t, slack, isClean);
    if (!hit) return;
    const { position, pcoords } = hit;
    for (let k = 0; k < 3; k++) {
      let offset = 0, parameter = 0;
      for (let corner = 0; corner < this.cornerCount; corner++) {
        offset += weights[corner] * (xyz[3 * corner + k] - xyz[k]);
        parameter += weights[corner] * element.nodes[3 * this.#nodes[corner] + k];
      }
      position[k] = xyz[k] + offset;
      pcoords[k] = parameter;
    }
    // The base's coordinates keep their range all the way up to the apex.
    for (let k = 0; element.type === CellType.pyramid && pcoords[2] < 1 && k < 2; k++) {
      pcoords[k] = Math.min(1, pcoords[k] / (1 - pcoords[2]));
    }
    pcoords[2] += this.#piece * this.cell.pieceStep;
    return hit;
  }
}
