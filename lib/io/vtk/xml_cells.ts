import type { PolyhedronFaces } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { type CellParts, checkIds, checkOffsets, type IdLists } from "../mesh_parts.ts";
import { noCells, POLY_GROUPS, polyDataCells, type PolyGroup } from "./cells.ts";
import { facesFromStreams, facesFromTable } from "./polyhedra.ts";
import type { XmlArrays } from "./xml_arrays.ts";
import { childNamed, countAttribute, type XmlElement } from "./xml_document.ts";

/** The arrays that hold lists of ids: where each list ends, and the ids. */
type ListNames = readonly [offsets: string, ids: string];

const CELL_NODES: ListNames = ["offsets", "connectivity"];
const FACE_NODES: ListNames = ["face_offsets", "face_connectivity"];
const CELL_FACES: ListNames = ["polyhedron_offsets", "polyhedron_to_faces"];

/** The cells of one piece of an unstructured grid. */
export function readGridCells(arrays: XmlArrays, piece: XmlElement, pointCount: number): CellParts {
  const count = countAttribute(arrays.source, piece, "NumberOfCells");
  const cells = cellsElement(arrays, piece, "Cells", count);
  if (!cells) return noCells();
  const lists = readLists(arrays, cells, CELL_NODES, count, pointCount);
  const request = { what: "the cell types", count, as: "UInt8" } as const;
  const cellTypes = arrays.numbers(arrayNamed(arrays, cells, "types"), request) as Uint8Array;
  if (!cellTypes.includes(CellType.polyhedron)) return { ...lists, cellTypes };
  if (findArray(cells, "faces")) {
    const polyhedronFaces = readFaceStreams(arrays, cells, cellTypes, pointCount);
    return { ...lists, cellTypes, polyhedronFaces };
  }
  const table = readLists(arrays, cells, FACE_NODES, undefined, pointCount);
  const cellFaces = readLists(arrays, cells, CELL_FACES, count, table.offsets.length - 1);
  return { ...lists, cellTypes, polyhedronFaces: facesFromTable(cellFaces, table) };
}

/** The cells of one piece of polydata. */
export function readPolyCells(arrays: XmlArrays, piece: XmlElement, pointCount: number): CellParts {
  const groups = new Map<PolyGroup, IdLists>();
  for (const group of POLY_GROUPS) {
    const count = countAttribute(arrays.source, piece, `NumberOf${group}`, 0);
    const cells = cellsElement(arrays, piece, group, count);
    if (cells) groups.set(group, readLists(arrays, cells, CELL_NODES, count, pointCount));
  }
  return polyDataCells(groups);
}

/** The element that holds `count` cells; undefined if there are rightly none. */
function cellsElement(
  arrays: XmlArrays,
  piece: XmlElement,
  name: string,
  count: number,
): XmlElement | undefined {
  const cells = childNamed(arrays.source, piece, name);
  if (count > 0) {
    if (cells) return cells;
    throw arrays.source.error(piece.at, `<${name}> with ${count} cells`, "none");
  }
  // Reading no values refuses cells that the piece does not count.
  const offsets = cells && findArray(cells, "offsets");
  if (offsets) arrays.numbers(offsets, { what: `the offsets of <${name}>`, count });
  return undefined;
}

function readLists(
  arrays: XmlArrays,
  parent: XmlElement,
  [offsetsName, idsName]: ListNames,
  count: number | undefined,
  idCount: number,
): IdLists {
  const { source } = arrays;
  const offsets = readIds(arrays, parent, offsetsName, { count, lead: 1 });
  checkOffsets(source, arrayNamed(arrays, parent, offsetsName).at, offsets);
  const connectivity = readIds(arrays, parent, idsName, { count: offsets[offsets.length - 1] });
  checkIds(source, arrayNamed(arrays, parent, idsName).at, connectivity, idCount);
  return { offsets, connectivity };
}

/** Polyhedra before version 2.3: one stream each, and its end, which is -1 for other cells. */
function readFaceStreams(
  arrays: XmlArrays,
  cells: XmlElement,
  cellTypes: Uint8Array,
  pointCount: number,
): PolyhedronFaces {
  const { source } = arrays;
  const count = cellTypes.length;
  const offsets = readIds(arrays, cells, "faceoffsets", { count, lead: 1 });
  for (let cell = 0; cell < count; cell++) {
    if (cellTypes[cell] !== CellType.polyhedron) offsets[cell + 1] = offsets[cell];
  }
  checkOffsets(source, arrayNamed(arrays, cells, "faceoffsets").at, offsets);
  const connectivity = readIds(arrays, cells, "faces", { count: offsets[count] });
  const { at } = arrayNamed(arrays, cells, "faces");
  const faces = facesFromStreams(source, at, cellTypes, { offsets, connectivity });
  checkIds(source, at, faces.nodes, pointCount);
  return faces;
}

function readIds(
  arrays: XmlArrays,
  parent: XmlElement,
  name: string,
  size: { count?: number; lead?: number },
): Int32Array {
  const request = { what: `the ${name} of <${parent.name}>`, as: "Int32", ...size } as const;
  return arrays.numbers(arrayNamed(arrays, parent, name), request) as Int32Array;
}

function findArray(parent: XmlElement, name: string): XmlElement | undefined {
  return parent.children.find((child) => child.attributes.Name === name);
}

function arrayNamed({ source }: XmlArrays, parent: XmlElement, name: string): XmlElement {
  const array = findArray(parent, name);
  if (array) return array;
  throw source.error(parent.at, `an array named "${name}" in <${parent.name}>`, "none");
}
