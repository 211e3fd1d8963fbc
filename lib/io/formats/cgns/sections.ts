/** Reads one `Elements_t` node, in the layout of version 4 or of those before. */
import { allocate } from "../../../core/shared_memory.ts";
import { cellsOfLayout, offsetsOfSizes, polygonCells, toIds } from "../blocks/cell_runs.ts";
import { isInOrder } from "../blocks/node_places.ts";
import { type CellParts, faceType, type IdLists } from "../mesh_parts.ts";
import { type CgnsType, cgnsType, currentCode, MIXED, NFACE, NGON } from "./element_types.ts";
import type { CgnsNode } from "./node.ts";

/** Those of a hexahedron of order 4. */
const MOST_NODES = 125;

/** An element of a mixed section: how many nodes it has, and their places unless they are in order. */
interface MixedLayout {
  readonly cellType: number;
  readonly size: number;
  readonly places: Int32Array | undefined;
}

/** A run of elements, which are numbered through the zone. */
export class Section {
  readonly code: number;
  readonly first: number;
  readonly count: number;
  /** Of all its elements; undefined if they may differ. */
  readonly dimension?: number;
  /** The cell types that reading found in a mixed section. */
  readonly #mixed = new Set<number>();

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

  get mixedTypes(): number[] {
    return [...this.#mixed];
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
    const { count } = this, values = this.#readValues(stored);
    const cellTypes = allocate(Uint8Array, count), offsets = allocate(Int32Array, count + 1);
    const layouts: MixedLayout[] = [], nodes = new Int32Array(MOST_NODES);
    let from = 0, to = 0;
    for (let cell = 0; cell < count; cell++) {
      const code = from < values.length ? values[from++] : 0;
      const layout = layouts[code] ?? this.#mixedLayout(code, layouts);
      if (!layout || from + layout.size > values.length) {
        const found = from < values.length && !layout ? code : "the end";
        throw stored.error(`the type and nodes of element ${this.first + cell}`, found);
      }
      const { size, places } = layout;
      if (places) {
        for (let i = 0; i < size; i++) nodes[i] = values[from + i];
        for (let i = 0; i < places.length; i++) values[to++] = nodes[places[i]];
      } else for (let i = 0; i < size; i++) values[to++] = values[from + i];
      from += size;
      cellTypes[cell] = layout.cellType;
      offsets[cell + 1] = to;
    }
    return { cellTypes, offsets, connectivity: toIds(values.subarray(0, to), pointCount, stored) };
  }

  /** Adds the layout of a stored code to those `known`. */
  #mixedLayout(stored: number, known: MixedLayout[]): MixedLayout | undefined {
    const code = currentCode(stored, this.version), type = cgnsType(code);
    if (this.version < 3 && code >= NGON + 3) {
      known[stored] = { cellType: faceType(code - NGON), size: code - NGON, places: undefined };
    } else if (type) {
      const { element, nodeCount: size } = this.#noting(type);
      known[stored] = {
        cellType: element.type,
        size,
        places: isInOrder(type) ? undefined : type.places,
      };
    } else return undefined;
    this.#mixed.add(known[stored].cellType);
    return known[stored];
  }

  /** Warns of a type whose nodes are not all kept. */
  #noting(type: CgnsType): CgnsType {
    const { name, places, nodeCount } = type, { source, path } = this.node;
    if (places.length < nodeCount) {
      source.warn(`kept ${places.length} nodes of each ${name} in ${path}`);
    }
    return type;
  }
}
