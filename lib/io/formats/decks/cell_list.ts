import type { NumberArray } from "../../../core/arrays.ts";
import { Growable } from "../../../core/growable.ts";
import { allocate, isShared } from "../../../core/shared_memory.ts";
import type { CellParts } from "../mesh_parts.ts";

/** Cells whose number is not known beforehand. Push a cell's nodes, then call `close`. */
export class CellList {
  readonly nodes = new Growable(Int32Array);
  readonly offsets = new Growable(Int32Array);
  readonly types = new Growable(Uint8Array);
  /** The index of each cell's block, or -1 for a cell that only a set holds. */
  readonly blocks = new Growable(Int32Array);
  /** The number that the file gives each cell. */
  readonly tags = new Growable(Int32Array);

  constructor() {
    this.offsets.push(0);
  }

  get length(): number {
    return this.types.length;
  }

  /** Makes room for `count` more cells of `size` nodes. */
  reserve(count: number, size: number): void {
    if (this.length === 0 && this.nodes.length === 0) {
      // The first run is often the only one, and the mesh then takes these arrays as they are.
      this.nodes.values = allocate(Int32Array, count * size);
      this.offsets.values = allocate(Int32Array, count + 1);
      this.types.values = allocate(Uint8Array, count);
      this.tags.values = allocate(Int32Array, count);
    }
    this.nodes.reserve(count * size);
    for (const list of [this.offsets, this.types, this.blocks, this.tags]) list.reserve(count);
  }

  /** Makes a cell of the nodes pushed since the last one, and returns its id. */
  close(type: number, block: number, tag: number): number {
    this.offsets.push(this.nodes.length);
    this.types.push(type);
    this.blocks.push(block);
    this.tags.push(tag);
    return this.types.length - 1;
  }

  /** As `close`, for as many cells of `size` nodes as were pushed. Room must be reserved. */
  closeRun(type: number, size: number, block: number, tag: number): void {
    const first = this.length, offsets = this.offsets.values;
    const end = first + (this.nodes.length - offsets[first]) / size;
    for (let cell = first; cell < end; cell++) offsets[cell + 1] = offsets[cell] + size;
    this.types.values.fill(type, first, end);
    this.blocks.values.fill(block, first, end);
    this.tags.values.fill(tag, first, end);
    this.types.length = this.blocks.length = this.tags.length = end;
    this.offsets.length = end + 1;
  }

  nodesOf(cell: number): Int32Array {
    return this.nodes.values.subarray(this.offsets.values[cell], this.offsets.values[cell + 1]);
  }

  toParts(): CellParts {
    return {
      cellTypes: handOver(this.types),
      offsets: handOver(this.offsets),
      connectivity: handOver(this.nodes),
    };
  }
}

/** The values of a list that is complete, on shared memory of exactly their size. */
export function handOver<T extends NumberArray>(list: Growable<T>): T {
  const { values, length } = list;
  return isShared(values) && values.length === length ? values : list.toShared();
}
