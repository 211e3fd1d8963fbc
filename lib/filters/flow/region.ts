/** Prepares a data set for walks. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import { invert } from "../../algorithms/invert_lists.ts";
import type { Lists } from "../../algorithms/lists.ts";
import { type CellArrays, countCellTypes, endOfRun } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { highestDimension } from "../../cells/ghosts.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { allocate, sharedCopy } from "../../core/shared_memory.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { byKind, type DataSet } from "../../data/data_set.ts";
import { GHOST_FIELD } from "../../data/fields/ghost_field.ts";
import { perGeometry } from "../../data/geometry_cache.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { buildCellTree } from "../../locators/cell_tree/build.ts";
import { SearchableCells } from "../../locators/searchable_cells.ts";
import type { WalkableMesh } from "./mesh_walk.ts";
import type { Region } from "./trace_lines.ts";

const LEAF_SIZE = 8;

const cellsOfRegions = new WeakMap<Region, SearchableCells>();

/** The cells of highest dimension that are no ghosts. `call` is named in errors. */
export function regionOf(source: DataSet, call: string, threads?: number): Region {
  const mesh = (mesh: Mesh): Region => walkableMeshOf(arraysOf(mesh), call, threads);
  return byKind(source, {
    mesh,
    regularGrid(grid): Region {
      const { dimensions, origin, spacing, direction, pointFields, cellFields } = grid;
      const isPlain = dimensions.filter((size) => size > 1).length > 1 &&
        !pointFields.has(GHOST_FIELD) && !cellFields.has(GHOST_FIELD);
      return isPlain ? { dimensions, origin, spacing, direction } : mesh(grid.toMesh());
    },
  });
}

/** After the walks: warns of the cells that they could not enter. */
export function reportBadCells(region: Region, options: WarningOptions): void {
  cellsOfRegions.get(region)?.report(options);
}

const walkableMeshOf = perGeometry(
  (all: CellArrays, call: string, threads?: number): WalkableMesh => {
    const dimension = highestDimension(all);
    if (dimension === 0 || dimension === 1) {
      const found = dimension === 0 ? "vertices" : "lines";
      throw new InvalidMeshError(`${call} needs a surface or solids, found only ${found}`);
    }
    const cells = new SearchableCells(keepDimension(all, dimension)), { arrays } = cells;
    const tree = buildCellTree(arrays, LEAF_SIZE, threads);
    const region = { arrays, dimension, tree, stars: cellsOfPoints(arrays, threads) };
    cellsOfRegions.set(region, cells);
    return region;
  },
);

function keepDimension(arrays: CellArrays, dimension: number): CellArrays {
  const types = [...countCellTypes(arrays.cellTypes).keys()];
  if (types.every((type) => CELL_DIMENSIONS[type] === dimension)) return arrays;
  const cellTypes = sharedCopy(arrays.cellTypes);
  cellTypes.forEach((type, cell) => {
    if (CELL_DIMENSIONS[type] !== dimension) cellTypes[cell] = CellType.empty;
  });
  return { ...arrays, cellTypes };
}

function cellsOfPoints(arrays: CellArrays, threads?: number): Lists {
  const { positions, cellTypes, offsets, connectivity: values } = arrays, count = cellTypes.length;
  const pointCount = positions.length / 3;
  if (values.length > 0 && endOfRun(cellTypes, offsets, 0) === count) {
    return invert({ width: offsets[1], count, values }, pointCount, { threads });
  }
  const entries = invert({ width: 1, count: values.length, values }, pointCount, { threads });
  const cells = allocate(Int32Array, values.length);
  for (let cell = 0, at = 0; cell < count; cell++) {
    while (at < offsets[cell + 1]) cells[at++] = cell;
  }
  return { offsets: entries.offsets, values: gatherRows(cells, 1, entries.values, { threads }) };
}
