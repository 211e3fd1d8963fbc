/** What the surface filters work on, whatever they are given. */
import { type CellArrays, countCellTypes } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType, isCurvedType } from "../../cells/cell_types.ts";
import { highestDimension } from "../../cells/ghosts.ts";
import { hasElement, unsupportedCell } from "../../cells/reference/elements.ts";
import { CellSplitter } from "../../cells/split/cell_splitter.ts";
import { piecesOf } from "../../cells/split/composite_cells.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { carryPoints, type Derivation, deriveMesh } from "../../data/derive_mesh.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { DEGREES_FIELD } from "../../data/mesh/degrees.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { tetrahedralize } from "../cut/tetrahedralize.ts";
import { boundary } from "../extract/boundary/boundary.ts";

const { pixel, quad, polygon, quadraticPolygon, triangle, triangleStrip } = CellType;
const REWRITTEN: readonly number[] = [pixel, quadraticPolygon, triangleStrip];

/** A surface whose every face has one ring of nodes. */
export interface Surface {
  readonly mesh: Mesh;
  readonly arrays: CellArrays;
  /** A mesh of new cells, whose `source_cell` names cells of the user's data set. */
  derive(derivation: Derivation & { sources: Int32Array }): Mesh;
}

/**
 * The boundary of solids, or else the data set itself, with strips as triangles, pixels as quads
 * and quadratic polygons as plain ones. Points keep their ids unless there were solids.
 */
export function surfaceOf(source: DataSet, call: string, threads?: number): Surface {
  const given = asMesh(source), dimension = highestDimension(arraysOf(given));
  if (dimension === 0 || dimension === 1) {
    const found = dimension === 0 ? "vertices" : "lines";
    throw new InvalidMeshError(`${call} needs a surface or solids, found only ${found}`);
  }
  const faces = dimension === 3 ? boundary(source, { threads }) : given;
  const types = [...countCellTypes(faces.cellTypes).keys()];
  for (const type of types) {
    if (CELL_DIMENSIONS[type] !== 2 || hasElement(type) || type === quadraticPolygon) continue;
    unsupportedCell(call, faces.cellTypes, faces.cellTypes.indexOf(type));
  }
  const surface = dimension === 3 ? withSources(faces, threads) : {
    mesh: faces,
    arrays: arraysOf(faces),
    derive: (derivation: Derivation) => deriveMesh(source, derivation, { threads }),
  };
  if (!types.some((type) => REWRITTEN.includes(type))) return surface;
  const { sources, ...cells } = rewriteCells(surface.arrays);
  if (sources.length > faces.cellCount) {
    return withSources(surface.derive({ ...cells, sources }), threads);
  }
  const mesh = deriveMesh(faces, cells, { threads });
  return { ...surface, mesh, arrays: arraysOf(mesh) };
}

/** A surface that has `source_cell` already, which is then carried like any other field. */
function withSources(mesh: Mesh, threads?: number): Surface {
  const derive: Surface["derive"] = ({ sources, degrees, ...cells }) => {
    const [arrays, pointFields] = carryPoints(cells.pointOwner ?? mesh, cells, { threads });
    const cellFields = gatherFields(mesh.cellFields, sources, { threads });
    if (degrees === null) cellFields.delete(DEGREES_FIELD);
    return assembleMesh(arrays, pointFields, cellFields, mesh.fieldData);
  };
  return { mesh, arrays: arraysOf(mesh), derive };
}

/** The surface itself if its faces are straight; else triangles, as `tetrahedralize` makes them. */
export function straighten(surface: Surface, threads?: number): Surface {
  const { mesh, arrays } = surface;
  if (!mesh.cellTypes.some(isCurvedType)) return surface;
  const orders = [...mesh.cellFields].filter(([name]) => name === DEGREES_FIELD);
  // Ghosts are split too, since they give context; the new cells take their marks from the old.
  const bare = assembleMesh(arrays, mesh.pointFields, new Map(orders));
  const split = tetrahedralize(bare, { threads }), { cellTypes, offsets, connectivity } = split;
  const sources = split.cellField<Int32Array>("source_cell").values;
  const cells = { cellTypes, offsets, connectivity, sources, pointOwner: split, degrees: null };
  return withSources(surface.derive(cells), threads);
}

/** Triangles on the points of a mesh: [triangle][corner], and the cell of each. */
export interface Triangles {
  readonly corners: Int32Array;
  readonly cells: Int32Array;
}

/** The straight faces whose ghost mark is wanted, as triangles of three different points. */
export function trianglesOf(arrays: CellArrays, isWanted: (ghost: number) => boolean): Triangles {
  const { cellTypes, offsets, connectivity, ghosts } = arrays, splitter = new CellSplitter(arrays);
  const corners = new Growable(Int32Array, connectivity.length);
  const cells = new Growable(Int32Array, cellTypes.length);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (CELL_DIMENSIONS[cellTypes[cell]] !== 2 || !isWanted(ghosts?.[cell] ?? 0)) continue;
    splitter.split(cell);
    for (let at = splitter.begin; at < splitter.end; at += 3) {
      for (let k = 0; k < 3; k++) {
        corners.push(connectivity[offsets[cell] + splitter.corners[at + k]]);
      }
      cells.push(cell);
    }
  }
  return { corners: corners.toShared(), cells: cells.toShared() };
}

function rewriteCells(arrays: CellArrays): Derivation & { sources: Int32Array } {
  const { cellTypes, offsets, connectivity } = arrays;
  const types = new Growable(Uint8Array), ends = new Growable(Int32Array);
  const nodes = new Growable(Int32Array, connectivity.length), sources = new Growable(Int32Array);
  const close = (type: number, cell: number): void => {
    types.push(type);
    ends.push(nodes.length);
    sources.push(cell);
  };
  ends.push(0);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const type = cellTypes[cell], first = offsets[cell], count = offsets[cell + 1] - first;
    if (type === triangleStrip) {
      piecesOf(arrays, cell).forEach((node, i) => {
        nodes.push(connectivity[first + node]);
        if (i % 3 === 2) close(triangle, cell);
      });
      continue;
    }
    for (let k = 0; k < count; k++) {
      let node = k;
      if (type === pixel) node = k ^ k >> 1;
      else if (type === quadraticPolygon) node = (k >> 1) + (k & 1) * (count >> 1);
      nodes.push(connectivity[first + node]);
    }
    close(type === pixel ? quad : type === quadraticPolygon ? polygon : type, cell);
  }
  return {
    cellTypes: types.toShared(),
    offsets: ends.toShared(),
    connectivity: nodes.toShared(),
    sources: sources.toShared(),
  };
}
