/** Replaces the cells that a format cannot hold by ones that it can, with a warning. */
import { CELL_DIMENSIONS, CellType, cellTypeName } from "../../cells/cell_types.ts";
import { curvedElementOf, hasElement } from "../../cells/reference/elements.ts";
import { Growable } from "../../core/growable.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { GHOST_FIELD } from "../../data/fields/ghost_field.ts";
import { DEGREES_FIELD } from "../../data/mesh/degrees.ts";
import { arraysOf, assembleMesh, type Mesh, replaceFields } from "../../data/mesh/mesh.ts";
import { boundary } from "../../filters/extract/boundary/boundary.ts";
import { triangulatePolygon } from "../../geometry/triangulate_polygon.ts";
import type { WriteSettings } from "../format.ts";
import { idsWhere, keepRows, pointsOfCells } from "./keep_rows.ts";
import { faceType } from "./mesh_parts.ts";

/** Whether a format holds a cell as it is. */
export type Holds = (cell: number, type: number) => boolean;

/** The nodes of a voxel in the order of a hexahedron; the first four make a quad of a pixel. */
const AROUND = [0, 1, 3, 2, 4, 5, 7, 6];

/** The cells that stand in for one that a format does not hold, as a type and lists of ids. */
function substitutesFor(
  mesh: Mesh,
  cell: number,
  type: number,
  ids: number[],
): [number, number[][]] {
  const runs = (size: number): number[][] =>
    ids.slice(size - 1).map((_, i) => ids.slice(i, i + size));
  switch (type) {
    case CellType.pixel:
    case CellType.voxel:
      return [type + 1, [ids.map((_, i) => ids[AROUND[i]])]];
    case CellType.polyVertex:
      return [CellType.vertex, runs(1)];
    case CellType.polyLine:
      return [CellType.line, runs(2)];
    case CellType.triangleStrip:
      return [CellType.triangle, runs(3).map(([a, b, c], i) => i & 1 ? [b, a, c] : [a, b, c])];
    case CellType.quadraticPolygon:
      return [CellType.polygon, [ids.slice(0, ids.length >> 1)]];
    case CellType.quad:
    case CellType.polygon: {
      if (type === CellType.polygon && ids.length < 5) return [faceType(ids.length), [ids]];
      const corners = triangulatePolygon(mesh.positions, Int32Array.from(ids), 0, ids.length);
      const triangle = (i: number): number[] => corners.slice(3 * i, 3 * i + 3).map((k) => ids[k]);
      return [CellType.triangle, ids.slice(2).map((_, i) => triangle(i))];
    }
  }
  const element = hasElement(type) ? curvedElementOf(arraysOf(mesh), cell) : undefined;
  return element?.isCurved
    ? [element.linear.type, [ids.slice(0, element.cornerCount)]]
    : [type, []];
}

/** The mesh with only cells that a format holds: others are split, straightened or left out. */
export function convertCells(mesh: Mesh, holds: Holds, { warn }: WriteSettings): Mesh {
  const { cellTypes, offsets, connectivity, positions } = mesh;
  if (cellTypes.every((type, cell) => holds(cell, type))) return mesh;
  const types = new Growable(Uint8Array), origins = new Growable(Int32Array);
  const starts = new Growable(Int32Array), nodes = new Growable(Int32Array);
  starts.push(0);
  const add = (cell: number, type: number, ids: number[]): void => {
    if (!holds(cell, type)) {
      const [simplerType, parts] = substitutesFor(mesh, cell, type, ids);
      return parts.forEach((part) => add(cell, simplerType, part));
    }
    types.push(type);
    origins.push(cell);
    nodes.append(ids);
    starts.push(nodes.length);
  };
  // How many cells became what, by 256 times their type plus the new one.
  const changes = new Map<number, number>();
  cellTypes.forEach((type, cell) => {
    const before = types.length;
    add(cell, type, Array.from(connectivity.subarray(offsets[cell], offsets[cell + 1])));
    const key = 256 * type + (types.length > before ? types.values[before] : 255);
    const isRenamed = (type === CellType.pixel || type === CellType.voxel) &&
      key === 257 * type + 1;
    if (key !== 257 * type && !isRenamed) changes.set(key, (changes.get(key) ?? 0) + 1);
  });
  for (const [key, count] of changes) {
    const fate = (key & 255) === 255 ? "left out" : `written as ${cellTypeName(key & 255)} cells`;
    warn(`the format cannot hold ${count} ${cellTypeName(key >> 8)} cell(s), which are ${fate}`);
  }
  const arrays = {
    positions,
    cellTypes: types.toShared(),
    offsets: starts.toShared(),
    connectivity: nodes.toShared(),
  };
  const cellFields = gatherFields(mesh.cellFields, origins.toShared(), { threads: 1 });
  cellFields.delete(DEGREES_FIELD);
  return assembleMesh(arrays, mesh.pointFields, cellFields, mesh.fieldData);
}

/** For formats that cannot mark ghosts, whose readers would take them for cells that count. */
export function withoutGhosts(mesh: Mesh, { warn }: WriteSettings): Mesh {
  const { ghosts } = arraysOf(mesh);
  if (!ghosts) return mesh;
  const cells = idsWhere(mesh.cellCount, (cell) => !ghosts[cell]);
  warn(`the format cannot mark ${mesh.cellCount - cells.length} ghost cell(s), which are left out`);
  const kept = keepRows(mesh, cells, pointsOfCells(mesh, cells));
  const [pointFields, cellFields] = [kept.pointFields, kept.cellFields]
    .map((fields) => new Map([...fields].filter(([name]) => name !== GHOST_FIELD)));
  return replaceFields(kept, { pointFields, cellFields });
}

/** For formats of surfaces that hold the given types. A mesh with solids gives its boundary. */
export function convertToSurface(
  mesh: Mesh,
  types: number[],
  settings: WriteSettings,
  { marksGhosts = false } = {},
): Mesh {
  let surface = mesh;
  if (mesh.cellTypes.some((type) => CELL_DIMENSIONS[type] === 3)) {
    settings.warn("the format cannot hold solid cells, so their boundary is written");
    surface = boundary(mesh);
    surface = assembleMesh(
      arraysOf(surface),
      surface.pointFields,
      surface.cellFields,
      mesh.fieldData,
    );
  }
  if (!marksGhosts) surface = withoutGhosts(surface, settings);
  return convertCells(surface, (_, type) => types.includes(type), settings);
}
