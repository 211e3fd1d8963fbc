/** Reads one `Elements_t` node, in the layout of version 4 or of those before. */
import { allocate } from "../../../core/shared_memory.ts";
import { cellsOfLayout, offsetsOfSizes, polygonCells, toIds } from "../blocks/cell_runs.ts";
import { type CellParts, faceType, type IdLists } from "../mesh_parts.ts";
import { type CgnsType, cgnsType, currentCode, MIXED, NFACE, NGON } from "./element_types.ts";
import type { CgnsNode } from "./node.ts";

/** A run of elements, which are numbered through the zone. */
export class Section {
  readonly code: number;
  readonly first: number;
  readonly count: number;
  /** Of all its elements; undefined if they may differ. */
  readonly dimension?: number;
  readonly #reduced = new Set<string>();

  constructor(readonly node: CgnsNode, readonly version: number) {
    const range = node.child("ElementRange"), [first, last] = range.integers(2);
    if (first < 0 || last < first - 1) throw range.error("a rising range", `${first} to ${last}`);
    const code = this.code = currentCode(node.readInt32()[0], version);
    this.first = first;
    this.count = last - first + 1;
    this.dimension = code === NFACE
      ? 3
      : code === NGON
      ? 2
      : cgnsType(code)?.element.domain.dimension;
  }

  /** Whether its elements have a shape, which user-defined ones lack. */
  get isKnown(): boolean {
    return this.code === MIXED || this.dimension !== undefined;
  }

  /** The cells of any section but one of polyhedra. */
  readCells(pointCount: number): CellParts {
    const stored = this.node.child("ElementConnectivity"), type = cgnsType(this.code);
    if (this.code === MIXED) return this.#readMixed(stored, pointCount);
    if (type) {
      const ids = toIds(stored.integers(this.count * type.nodeCount), pointCount, stored);
      return cellsOfLayout(this.#noting(type), ids);
    }
    const lists = this.readLists();
    toIds(lists.connectivity, pointCount, stored);
    return polygonCells(lists);
  }

  /** The numbers of the nodes of each polygon, or of the faces of each polyhedron. */
  readLists(): IdLists {
    const { count, node } = this, stored = node.child("ElementConnectivity");
    const starts = node.find("ElementStartOffset"), values = this.#readValues(stored);
    if (starts) {
      const ends = starts.integers(count + 1);
      const sizes = ends.subarray(1).map((end, i) => end - ends[i]);
      return { offsets: offsetsOfSizes(sizes, 3, values.length, starts), connectivity: values };
    }
    const offsets = allocate(Int32Array, count + 1);
    let from = 0, to = 0;
    for (let list = 0; list < count; list++) {
      const size = values[from++];
      if (!(size >= 3 && from + size <= values.length)) {
        throw stored.error(`the size of element ${this.first + list}`, size ?? "the end");
      }
      for (const end = to + size; to < end;) values[to++] = values[from++];
      offsets[list + 1] = to;
    }
    return { offsets, connectivity: values.subarray(0, to) };
  }

  #readValues(stored: CgnsNode): Int32Array {
    const values = stored.readInt32();
    if (values.length >= this.count) return values;
    throw stored.error(`${this.count} elements`, `${values.length} values`);
  }

  /** Each element starts with its type. Its nodes move down over the types, in place. */
  #readMixed(stored: CgnsNode, pointCount: number): CellParts {
    const { count, version } = this, values = this.#readValues(stored);
    const cellTypes = allocate(Uint8Array, count), offsets = allocate(Int32Array, count + 1);
    const nodes = new Int32Array(125);
    let from = 0, to = 0, lastCode = NaN, type: CgnsType | undefined, size = 0;
    for (let cell = 0; cell < count; cell++) {
      if (values[from] !== lastCode) {
        const code = currentCode(lastCode = values[from], version);
        const isPolygon = version < 3 && code >= NGON + 3;
        type = isPolygon ? undefined : cgnsType(code);
        size = isPolygon ? code - NGON : type ? this.#noting(type).nodeCount : NaN;
      }
      if (!(++from + size <= values.length)) {
        const expected = `the type and nodes of element ${this.first + cell}`;
        throw stored.error(expected, size > 0 ? "the end" : lastCode ?? "the end");
      }
      if (type) {
        const { places } = type;
        for (let i = 0; i < size; i++) nodes[i] = values[from + i];
        for (let i = 0; i < places.length; i++) values[to++] = nodes[places[i]];
      } else for (let i = 0; i < size; i++) values[to++] = values[from + i];
      from += size;
      cellTypes[cell] = type ? type.element.type : faceType(size);
      offsets[cell + 1] = to;
    }
    return { cellTypes, offsets, connectivity: toIds(values.subarray(0, to), pointCount, stored) };
  }

  /** Warns once of a type whose nodes are not all kept. */
  #noting(type: CgnsType): CgnsType {
    const { name, places, nodeCount } = type, { source, path } = this.node;
    if (places.length < nodeCount && !this.#reduced.has(name)) {
      source.warn(`kept ${places.length} nodes of each ${name} in ${path}`);
      this.#reduced.add(name);
    }
    return type;
  }
}
