import type { CellArrays } from "./cell_arrays.ts";
import { CellType } from "./cell_types.ts";
import type { Degrees, Element } from "./reference/element.ts";
import { elementOf, hasElement, unsupportedCell } from "./reference/elements.ts";
import { isPrism } from "./split/composite_cells.ts";
import { hullFaces } from "./split/convex_hull.ts";

/** An edge or face of a cell. */
export interface Side {
  readonly type: number;
  readonly pointIds: Int32Array;
  readonly degrees?: Degrees;
}

function idsOf({ offsets, connectivity }: CellArrays, cell: number): number[] {
  return [...connectivity.subarray(offsets[cell], offsets[cell + 1])];
}

function sidesOf(
  ids: readonly number[],
  lists: Element["edges"],
  elements: readonly Element[],
): Side[] {
  return elements.map(({ type, degrees }, i) => ({
    type,
    degrees,
    pointIds: Int32Array.from(lists[i], (node) => ids[node]),
  }));
}

function ring(ids: readonly number[]): number[][] {
  return ids.map((id, i) => [id, ids[(i + 1) % ids.length]]);
}

/** The faces of a solid; other cells have none. */
export function facesOf(arrays: CellArrays, cell: number): Side[] {
  const type = arrays.cellTypes[cell], ids = idsOf(arrays, cell);
  const polygon = (corners: ArrayLike<number>): Side => ({
    type: [CellType.triangle, CellType.quad][corners.length - 3] ?? CellType.polygon,
    pointIds: Int32Array.from(corners),
  });
  if (isPrism(type)) {
    const top = ids.splice(ids.length / 2), tops = ring(top);
    const walls = ring(ids).map((edge, i) => [...edge, ...tops[i].toReversed()]);
    return [[ids[0], ...ids.slice(1).reverse()], top, ...walls].map(polygon);
  }
  if (type === CellType.polyhedron && arrays.polyhedronFaces) {
    const { cellOffsets, faceOffsets, nodes } = arrays.polyhedronFaces, first = cellOffsets[cell];
    return Array.from(
      faceOffsets.subarray(first, cellOffsets[cell + 1]),
      (begin, i) => polygon(nodes.subarray(begin, faceOffsets[first + i + 1])),
    );
  }
  if (type === CellType.convexPointSet) {
    return hullFaces(Int32Array.from(ids), arrays.positions)
      .map((face) => polygon(face.map((node) => ids[node])));
  }
  if (type === CellType.empty) return [];
  if (!hasElement(type)) unsupportedCell("Listing edges and faces", arrays.cellTypes, cell);
  const { faces, faceElements } = elementOf(arrays, cell);
  return sidesOf(ids, faces, faceElements);
}

/** The edges of a surface or solid; other cells have none. A strip gives its outline. */
export function edgesOf(arrays: CellArrays, cell: number): Side[] {
  const type = arrays.cellTypes[cell], ids = idsOf(arrays, cell);
  const lines = (pairs: number[][]): Side[] =>
    pairs.map((pair) => ({ type: CellType.line, pointIds: Int32Array.from(pair) }));
  if (type === CellType.polygon) return lines(ring(ids));
  if (type === CellType.triangleStrip) {
    const [even, odd] = [0, 1].map((parity) => ids.filter((_, i) => i % 2 === parity));
    return lines(ring([even[0], ...odd, ...even.slice(1).reverse()]));
  }
  if (isPrism(type)) {
    const top = ids.splice(ids.length / 2);
    return lines([...ring(ids), ...ring(top), ...ids.map((id, i) => [id, top[i]])]);
  }
  if (!hasElement(type)) {
    const pairs = facesOf(arrays, cell).flatMap(({ pointIds }) => ring([...pointIds]));
    return lines([
      ...new Map(pairs.map((pair) => [pair.sort((a, b) => a - b).join(), pair])).values(),
    ]);
  }
  const { edges, edgeElements } = elementOf(arrays, cell);
  return sidesOf(ids, edges, edgeElements);
}

/** A mesh of one side, on the points of the mesh that it comes from. */
export function arraysOfSide({ positions, rationalWeights }: CellArrays, side: Side): CellArrays {
  return {
    positions,
    rationalWeights,
    cellTypes: Uint8Array.of(side.type),
    offsets: Int32Array.of(0, side.pointIds.length),
    connectivity: side.pointIds,
    degrees: side.degrees && Uint8Array.from(side.degrees),
  };
}
