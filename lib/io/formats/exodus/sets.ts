/** Side sets as faces, edges or end points of elements, and node sets as vertices. */
import { lastAtMost } from "../../../algorithms/bit_vector.ts";
import { CellType } from "../../../cells/cell_types.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { cellsOfType, toIds } from "../blocks/cell_runs.ts";
import { nodeAt, nodesOf, placesAmong } from "../blocks/node_places.ts";
import { type CellParts, faceType } from "../mesh_parts.ts";
import type { ElementBlock, ElementBlocks } from "./blocks.ts";
import type { Entity } from "./catalog.ts";

/** A side of an element, with the element's nodes that it has. */
interface Side {
  readonly type: number;
  readonly places: ArrayLike<number>;
}

export function readNodeSet({ file, catalog }: ElementBlocks, set: Entity): CellParts | undefined {
  const nodes = file.netcdf.find(`node_ns${set.number}`);
  return nodes &&
    cellsOfType(CellType.vertex, 1, toIds(nodes.readInt32(), catalog.pointCount, nodes));
}

export class SideSets {
  readonly #all: Entity[];
  /** The first element of each block, and the end. */
  readonly #starts: Float64Array;
  readonly #sides = new Map<ElementBlock, Side[]>();

  constructor(readonly blocks: ElementBlocks, readonly positions: Float64Array) {
    this.#all = blocks.catalog.entities.filter(({ kind }) => kind === "eb");
    const starts = this.#starts = new Float64Array(this.#all.length + 1);
    this.#all.forEach((block, k) => starts[k + 1] = starts[k] + blocks.sizeOf(block));
  }

  /** One cell for each entry; it is empty for a side of a block that is skipped. */
  read({ number }: Entity): CellParts | undefined {
    const { file } = this.blocks, elementList = file.netcdf.find(`elem_ss${number}`);
    if (!elementList) return undefined;
    const sideList = file.variable(`side_ss${number}`), sides = sideList.readInt32();
    const elements = toIds(elementList.readInt32(), this.#starts.at(-1)!, elementList);
    if (sides.length !== elements.length) {
      throw sideList.error(`${elements.length} sides`, sides.length);
    }
    const cellTypes = new Uint8Array(sides.length), offsets = new Int32Array(sides.length + 1);
    const nodes: number[] = [];
    elements.forEach((element, i) => {
      const index = lastAtMost(this.#starts, element), block = this.blocks.get(this.#all[index]);
      const type = block ? this.#addSide(block, element - this.#starts[index], sides[i], nodes) : 0;
      if (type === undefined) {
        throw sideList.error(`a side of a ${block!.typeName}`, `${sides[i]} at index ${i}`);
      }
      cellTypes[i] = type;
      offsets[i + 1] = nodes.length;
    });
    return { cellTypes, offsets, connectivity: Int32Array.from(nodes) };
  }

  /** Adds the nodes of a side, and gives its type; undefined if there is no such side. */
  #addSide(block: ElementBlock, cell: number, number: number, nodes: number[]): number | undefined {
    const { offsets, connectivity, polyhedronFaces: faces } = block.cells, first = offsets[cell];
    if (number < 1) return undefined;
    if (faces) {
      const face = faces.cellOffsets[cell] + number - 1;
      if (face >= faces.cellOffsets[cell + 1]) return undefined;
      const [begin, end] = faces.faceOffsets.subarray(face, face + 2);
      for (let at = begin; at < end; at++) nodes.push(faces.nodes[at]);
      return faceType(end - begin);
    }
    if (!block.type) {
      const size = offsets[cell + 1] - first;
      if (number > size) return undefined;
      nodes.push(connectivity[first + number - 1], connectivity[first + number % size]);
      return CellType.line;
    }
    if (!this.#sides.has(block)) this.#sides.set(block, this.#sidesOf(block));
    const side = this.#sides.get(block)![number - 1];
    for (let i = 0; i < side?.places.length; i++) nodes.push(connectivity[first + side.places[i]]);
    return side?.type;
  }

  #sidesOf({ typeName, type }: ElementBlock): Side[] {
    const { element, sides } = type!, own = sides.map((corners) => sideOn(element, corners));
    const isInSpace = this.blocks.catalog.dimension > element.domain.dimension;
    const isShell = typeName.includes("SHELL") ||
      (isInSpace && /^(BAR|BEA|TRU)/.test(typeName)) ||
      (isInSpace && typeName.startsWith("TRI") && !this.#numbersTrianglesAsPlane());
    return isShell ? [...frontAndBack(element), ...own] : own;
  }

  /** By the standard a triangle in space is a shell, but flat meshes often number only its edges. */
  #numbersTrianglesAsPlane(): boolean {
    const { positions, blocks: { file, catalog } } = this;
    if (positions.some((x, i) => i % 3 === 2 && x !== positions[2])) return false;
    return catalog.entities.filter(({ kind }) => kind === "ss").every(({ number }) => {
      const sides = file.numbers(`side_ss${number}`);
      return file.numbers(`elem_ss${number}`).every((element, i) => {
        const block = sides[i] > 3 && this.#all[lastAtMost(this.#starts, element - 1)];
        return !block || !this.blocks.get(block)?.typeName.startsWith("TRI");
      });
    });
  }
}

function sideOn(element: Element, corners: readonly number[]): Side {
  if (corners.length === 1) return { type: CellType.vertex, places: corners };
  const isEdge = corners.length === 2, all = isEdge ? element.edges : element.faces;
  const index = all.findIndex((nodes) => corners.every((corner) => nodes.includes(corner)));
  const side = (isEdge ? element.edgeElements : element.faceElements)[index];
  // An edge must run the way the file has it, for its normal to point outwards.
  return isEdge ? turned(element, side, corners) : { type: side.type, places: all[index] };
}

function frontAndBack(element: Element): Side[] {
  const front = Array.from({ length: element.cornerCount }, (_, corner) => corner);
  const back = front.map((corner) => (front.length + 1 - corner) % front.length);
  return [front, back].map((corners) => turned(element, element, corners));
}

/** The element `side`, laid on the given corners of `element`. */
function turned(element: Element, side: Element, corners: readonly number[]): Side {
  const wanted = nodesOf(side).map((weights) => nodeAt(corners, weights));
  return { type: side.type, places: placesAmong(wanted, nodesOf(element)) };
}
