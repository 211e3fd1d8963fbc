/** The elements of an unstructured zone: its cells, its sections and its boundary patches. */
import { lastAtMost } from "../../../algorithms/bit_vector.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { joinArrays } from "../../../data/mesh/append_meshes.ts";
import { cellsOfType, joinCells, listsOf, polyhedronCells, toIds } from "../blocks/cell_runs.ts";
import { gatherCells, idsWhere } from "../keep_rows.ts";
import type { CellParts } from "../mesh_parts.ts";
import { NFACE, NGON } from "./element_types.ts";
import type { CgnsNode } from "./node.ts";
import { Section } from "./sections.ts";
import { locationOf, rindOf, type ZoneCells, type ZonePart } from "./zone_arrays.ts";

/** Cells with their element numbers. */
interface Elements {
  readonly cells: CellParts;
  readonly numbers: Int32Array;
}

export class UnstructuredCells implements ZoneCells {
  readonly #sections: Section[];
  readonly #read = new Map<Section, Elements>();
  #faces?: Elements;
  #volume?: Elements;

  constructor(
    readonly zone: CgnsNode,
    readonly pointCount: number,
    readonly dimension: number,
    version: number,
  ) {
    const all = zone.children("Elements_t").map((node) => new Section(node, version));
    for (const { isKnown, node, code } of all) {
      if (!isKnown) zone.source.warn(`skipped ${node.path}, whose elements have the type ${code}`);
    }
    this.#sections = all.filter(({ isKnown, count }) => isKnown && count > 0)
      .sort((a, b) => a.first - b.first);
  }

  whole(): ZonePart {
    return { cells: this.#cells().cells };
  }

  part(node: CgnsNode): ZonePart {
    if (node.label === "Elements_t") {
      const sections = this.#sections.filter((section) => section.node === node);
      return this.#withRows(join(sections.map((section) => this.#elementsOf(section))));
    }
    const ofElements = node.find("ElementRange") ?? node.find("ElementList");
    const set = ofElements ?? node.find("PointRange") ?? node.child("PointList");
    const isAtPoints = !ofElements && locationOf(node) === "Vertex";
    const numbers = set.label === "IndexRange_t" ? this.#expand(set, isAtPoints) : set.readInt32();
    if (isAtPoints) return this.#onPoints(toIds(numbers, this.pointCount, set));
    const found = this.#sections.filter(({ first, count }) =>
      numbers.some((number) => number >= first && number < first + count)
    );
    const all = join(found.map((section) => this.#elementsOf(section)));
    const rows = numbers.map((number) => {
      const row = rowOf(all.numbers, number);
      if (row < 0) throw set.error("numbers of elements", number);
      return row;
    });
    return this.#withRows(select(all, rows));
  }

  /** The elements of the highest dimension, in the order in which solutions have them. */
  #cells(): Elements {
    for (let dimension = this.dimension; !this.#volume; dimension--) {
      const found = this.#ofDimension(dimension);
      if (found.cells.cellTypes.length > 0 || dimension === 0) this.#volume = found;
      else if (dimension === 3) this.#volume = this.#fromParents();
    }
    return this.#volume;
  }

  #ofDimension(dimension: number): Elements {
    const sections = this.#sections.filter((each) => (each.dimension ?? dimension) === dimension);
    return join(sections.map((section) => {
      const all = this.#elementsOf(section), { cellTypes } = all.cells;
      const fits = (type: number): boolean => CELL_DIMENSIONS[type] === dimension;
      if (section.dimension !== undefined || section.mixedTypes.every(fits)) return all;
      return select(all, idsWhere(cellTypes.length, (cell) => fits(cellTypes[cell])));
    }));
  }

  #elementsOf(section: Section): Elements {
    if (this.#read.has(section)) return this.#read.get(section)!;
    const { node, first, count, code } = section;
    const cells = code === NFACE ? this.#polyhedra(section) : section.readCells(this.pointCount);
    let numbers: Int32Array | undefined;
    let elements: Elements = {
      cells,
      // Most reads never ask.
      get numbers() {
        return numbers ??= rangeFrom(first, count);
      },
    };
    const [before, after] = rindOf(node, 1);
    if (before + after > 0) {
      elements = select(elements, rangeFrom(before, Math.max(0, count - before - after)));
    }
    this.#read.set(section, elements);
    return elements;
  }

  /** A face is listed with a minus if its normal points into the cell. */
  #polyhedra(section: Section): CellParts {
    const { cells, numbers } = this.#faces ??= this.#ofDimension(2);
    const lists = section.readLists(), faces = lists.connectivity;
    for (let i = 0; i < faces.length; i++) {
      const row = rowOf(numbers, Math.abs(faces[i]));
      if (row < 0) throw section.node.error("numbers of faces", `${faces[i]} at index ${i}`);
      faces[i] = faces[i] < 0 ? ~row : row;
    }
    return polyhedronCells(lists, cells, this.pointCount);
  }

  /** Polyhedra that are given only as the cells behind and before each face. */
  #fromParents(): Elements | undefined {
    const sections = this.#sections.filter(({ code }) => code === NGON);
    const parentsOf = ({ node }: Section) => node.find("ParentElements") ?? node.find("ParentData");
    if (!sections.some(parentsOf)) return undefined;
    const faces = join(sections.map((section) => this.#elementsOf(section)));
    const columns = sections.map((section) => {
      const stored = parentsOf(section) ?? section.node.child("ParentElements");
      return stored.integers(section.count * (stored.name === "ParentData" ? 4 : 2));
    });
    const [behind, before] = [0, 1].map((side) =>
      joinArrays(
        Int32Array,
        sections.map(({ count }, k) => columns[k].subarray(side * count, (side + 1) * count)),
      )
    );
    let first = Infinity, last = 0;
    for (const parents of [behind, before]) {
      for (const parent of parents) {
        if (parent > 0) first = Math.min(first, parent);
        last = Math.max(last, parent);
      }
    }
    const count = last - first + 1;
    if (!(count > 0 && count <= behind.length && behind.length === faces.numbers.length)) {
      const expected = `parents of ${faces.numbers.length} faces`;
      throw sections[0].node.error(expected, `the numbers ${first} to ${last}`);
    }
    const lists = listsOf(count, (add) => {
      for (let face = 0; face < behind.length; face++) {
        if (behind[face] > 0) add(behind[face] - first, face);
        if (before[face] > 0) add(before[face] - first, ~face);
      }
    });
    const cells = polyhedronCells(lists, faces.cells, this.pointCount);
    return { cells, numbers: rangeFrom(first, count) };
  }

  /** The boundary elements that have all their nodes among these; if there are none, the points. */
  #onPoints(points: Int32Array): ZonePart {
    const isListed = new Uint8Array(this.pointCount);
    for (const point of points) isListed[point] = 1;
    const sides = this.#ofDimension(this.dimension - 1), { offsets, connectivity } = sides.cells;
    const rows = idsWhere(sides.numbers.length, (side) => {
      let at = offsets[side];
      while (at < offsets[side + 1] && isListed[connectivity[at]]) at++;
      return at === offsets[side + 1];
    });
    if (rows.length > 0) return this.#withRows(select(sides, rows));
    return { cells: cellsOfType(CellType.vertex, 1, points), rows: points.map(() => -1) };
  }

  #withRows({ cells, numbers }: Elements): ZonePart {
    const all = this.#cells().numbers;
    return { cells, rows: numbers.map((number) => rowOf(all, number)) };
  }

  #expand(range: CgnsNode, isAtPoints: boolean): Int32Array {
    const [first, last] = range.integers(2).sort();
    // Reading the sections shows that their counts are true.
    const most = isAtPoints ? this.pointCount : this.#sections
      .filter((section) => section.first <= last && section.first + section.count > first)
      .reduce((sum, section) => sum + this.#elementsOf(section).numbers.length, 0);
    if (last - first < most) return rangeFrom(first, last - first + 1);
    throw range.error("a range that the zone has", `${first} to ${last}`);
  }
}

function rangeFrom(first: number, count: number): Int32Array {
  const numbers = allocate(Int32Array, count);
  for (let i = 0; i < count; i++) numbers[i] = first + i;
  return numbers;
}

/** Where a number is among rising ones, or -1. They seldom have gaps. */
function rowOf(numbers: Int32Array, number: number): number {
  const guess = number - numbers[0];
  if (guess >= 0 && guess < numbers.length && numbers[guess] === number) return guess;
  const row = lastAtMost(numbers, number);
  return numbers[row] === number ? row : -1;
}

function join(runs: readonly Elements[]): Elements {
  if (runs.length === 1) return runs[0];
  return {
    cells: joinCells(runs.map(({ cells }) => cells)),
    numbers: joinArrays(Int32Array, runs.map(({ numbers }) => numbers)),
  };
}

function select({ cells, numbers }: Elements, rows: Int32Array): Elements {
  return { cells: gatherCells(cells, rows), numbers: rows.map((row) => numbers[row]) };
}
