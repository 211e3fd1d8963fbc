/** What the surface filters work on, whatever they are given. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { countCellTypes } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType, isCurvedType } from "../../cells/cell_types.ts";
import { highestDimension } from "../../cells/ghosts.ts";
import { hasElement, unsupportedCell } from "../../cells/reference/elements.ts";
import { piecesOf } from "../../cells/split/composite_cells.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { asMesh, cellIdsOf, type DataSet } from "../../data/data_set.ts";
import { type Derivation, deriveMesh } from "../../data/derive_mesh.ts";
import { gatherFields } from "../../data/fields/gather_fields.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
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
  // Once a mesh has `source_cell`, the field is carried like any other.
  const deriveFrom = (mesh: Mesh, hasSources: boolean): Surface["derive"] => (derivation) => {
    if (!hasSources) return deriveMesh(source, derivation, { threads });
    const { sources, ...cells } = derivation;
    const bare = assembleMesh(arraysOf(mesh), mesh.pointFields, undefined, mesh.fieldData);
    const moved = deriveMesh(bare, cells, { threads });
    const cellFields = gatherFields(mesh.cellFields, sources, { threads });
    return assembleMesh(arraysOf(moved), moved.pointFields, cellFields, mesh.fieldData);
  };
  let mesh = faces, hasSources = dimension === 3;
  if (types.some((type) => REWRITTEN.includes(type))) {
    const { sources, ...cells } = rewriteCells(arraysOf(faces));
    if (sources.length === faces.cellCount && !cellIdsOf(source)) {
      mesh = deriveMesh(faces, cells, { threads });
    } else {
      mesh = deriveFrom(faces, hasSources)({ ...cells, sources });
      hasSources = true;
    }
  }
  return { mesh, arrays: arraysOf(mesh), derive: deriveFrom(mesh, hasSources) };
}

export function hasCurvedFaces({ cellTypes }: CellArrays): boolean {
  return [...countCellTypes(cellTypes).keys()]
    .some((type) => CELL_DIMENSIONS[type] === 2 && isCurvedType(type));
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
