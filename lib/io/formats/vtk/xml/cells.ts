import type { PolyhedronFaces } from "../../../../cells/cell_arrays.ts";
import { CellType } from "../../../../cells/cell_types.ts";
import { type CellParts, checkIds, checkOffsets, type IdLists } from "../../mesh_parts.ts";
import { noCells, POLY_GROUPS, polyDataCells, type PolyGroup } from "../cells.ts";
import { facesFromStreams, facesFromTable } from "../polyhedra.ts";
import type { XmlArrays } from "./arrays.ts";
import { childNamed, countAttribute, type XmlElement } from "./document.ts";

/** The arrays that hold lists of ids: where each list ends, and the ids. */
type ListNames = readonly [offsets: string, ids: string];

const CELL_NODES: ListNames = ["offsets", "connectivity"];
const FACE_NODES: ListNames = ["face_offsets", "face_connectivity"];
const CELL_FACES: ListNames = ["polyhedron_offsets", "polyhedron_to_faces"];

/** The cells of one piece of an unstructured grid. */
export async function readGridCells(
  arrays: XmlArrays,
  piece: XmlElement,
  pointCount: number,
): Promise<CellParts> {
  const count = countAttribute(arrays.source, piece, "NumberOfCells");
  const cells = await cellsElement(arrays, piece, "Cells", count);
  if (!cells) return noCells();
  const lists = await readLists(arrays, cells, CELL_NODES, count, pointCount);
  const request = { what: "the cell types", count, as: "UInt8" } as const;
  const cellTypes = await arrays.readNumbers(
    arrayNamed(arrays, cells, "types"),
    request,
  ) as Uint8Array;
  if (!cellTypes.includes(CellType.polyhedron)) return { ...lists, cellTypes };
  if (findArray(cells, "faces")) {
    const polyhedronFaces = await readFaceStreams(arrays, cells, cellTypes, pointCount);
    return { ...lists, cellTypes, polyhedronFaces };
  }
  const table = await readLists(arrays, cells, FACE_NODES, undefined, pointCount);
  const cellFaces = await readLists(arrays, cells, CELL_FACES, count, table.offsets.length - 1);
  const { source } = arrays, sizes = table.offsets;
  source.checkDeferred();
  const nodeCount = cellFaces.connectivity.reduce((sum, id) => sum + sizes[id + 1] - sizes[id], 0);
  source.reserveDecompressed(cells.at, 4 * nodeCount);
  return { ...lists, cellTypes, polyhedronFaces: facesFromTable(cellFaces, table) };
}

/** The cells of one piece of polydata. */
export async function readPolyCells(
  arrays: XmlArrays,
  piece: XmlElement,
  pointCount: number,
): Promise<CellParts> {
  const groups = new Map<PolyGroup, IdLists>();
  for (const group of POLY_GROUPS) {
    const count = countAttribute(arrays.source, piece, `NumberOf${group}`, 0);
    const cells = await cellsElement(arrays, piece, group, count);
    if (cells) groups.set(group, await readLists(arrays, cells, CELL_NODES, count, pointCount));
  }
  return polyDataCells(groups);
}

/** The element that holds `count` cells; undefined if there are rightly none. */
async function cellsElement(
  arrays: XmlArrays,
  piece: XmlElement,
  name: string,
  count: number,
): Promise<XmlElement | undefined> {
  const cells = childNamed(arrays.source, piece, name);
  if (count > 0) {
    if (cells) return cells;
    throw arrays.source.error(piece.at, `<${name}> with ${count} cells`, "none");
  }
  // Reading no values refuses cells that the piece does not count.
  const offsets = cells && findArray(cells, "offsets");
  if (offsets) await arrays.readNumbers(offsets, { what: `the offsets of <${name}>`, count });
  return undefined;
}

async function readLists(
  arrays: XmlArrays,
  parent: XmlElement,
  [offsetsName, idsName]: ListNames,
  count: number | undefined,
  idCount: number,
): Promise<IdLists> {
  const { source } = arrays;
  const offsets = await readIds(arrays, parent, offsetsName, { count, lead: 1 });
  checkOffsets(source, arrayNamed(arrays, parent, offsetsName).at, offsets);
  const connectivity = await readIds(arrays, parent, idsName, {
    count: offsets[offsets.length - 1],
  });
  const { at } = arrayNamed(arrays, parent, idsName);
  source.defer(() => checkIds(source, at, connectivity, idCount));
  return { offsets, connectivity };
}

/** Polyhedra before version 2.3: one stream each, and its end, which is -1 for other cells. */
async function readFaceStreams(
  arrays: XmlArrays,
  cells: XmlElement,
  cellTypes: Uint8Array,
  pointCount: number,
): Promise<PolyhedronFaces> {
  const { source } = arrays;
  const count = cellTypes.length;
  const offsets = await readIds(arrays, cells, "faceoffsets", { count, lead: 1 });
  for (let cell = 0; cell < count; cell++) {
    if (cellTypes[cell] !== CellType.polyhedron) offsets[cell + 1] = offsets[cell];
  }
  checkOffsets(source, arrayNamed(arrays, cells, "faceoffsets").at, offsets);
  const connectivity = await readIds(arrays, cells, "faces", { count: offsets[count] });
  const { at } = arrayNamed(arrays, cells, "faces");
  const faces = facesFromStreams(source, at, cellTypes, { offsets, connectivity });
  checkIds(source, at, faces.nodes, pointCount);
  return faces;
}

async function readIds(
  arrays: XmlArrays,
  parent: XmlElement,
  name: string,
  size: { count?: number; lead?: number },
): Promise<Int32Array> {
  const request = { what: `the ${name} of <${parent.name}>`, as: "Int32", ...size } as const;
  return await arrays.readNumbers(arrayNamed(arrays, parent, name), request) as Int32Array;
}

function findArray(parent: XmlElement, name: string): XmlElement | undefined {
  return parent.children.find((child) => child.attributes.Name === name);
}

function arrayNamed({ source }: XmlArrays, parent: XmlElement, name: string): XmlElement {
  const array = findArray(parent, name);
  if (array) return array;
  throw source.error(parent.at, `an array named "${name}" in <${parent.name}>`, "none");
}
