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
import { buildSeedTree } from "./seed_tree.ts";
import type { Region } from "./trace_lines.ts";

const LEAF_SIZE = 8;
/** With fewer cells than this for each seed, most cells are near one. */
const CELLS_PER_SEED = 100;

type LinkedMesh = Pick<WalkableMesh, "arrays" | "dimension" | "stars">;

const cellsOfArrays = new WeakMap<CellArrays, SearchableCells>();
const traced = new WeakSet<CellArrays>();

/**
 * The cells of highest dimension that are no ghosts. `call` is named in errors. Given `seeds`, the
 * tree may hold only the cells round them; see `needsWholeTree`.
 */
export function regionOf(
  source: DataSet,
  call: string,
  threads?: number,
  seeds?: Float64Array,
): Region {
  const mesh = (mesh: Mesh): Region => walkableMeshOf(mesh, call, threads, seeds);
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
  if ("arrays" in region) cellsOfArrays.get(region.arrays)?.report(options);
}

const linkedMeshOf = perGeometry((all: CellArrays, call: string, threads?: number): LinkedMesh => {
  const dimension = highestDimension(all);
  if (dimension === 0 || dimension === 1) {
    const found = dimension === 0 ? "vertices" : "lines";
    throw new InvalidMeshError(`${call} needs a surface or solids, found only ${found}`);
  }
  const cells = new SearchableCells(keepDimension(all, dimension)), { arrays } = cells;
  cellsOfArrays.set(arrays, cells);
  return { arrays, dimension, stars: cellsOfPoints(arrays, threads) };
});

const treeOf = perGeometry((arrays: CellArrays, threads?: number) =>
  buildCellTree(arrays, LEAF_SIZE, threads)
);

function walkableMeshOf(mesh: Mesh, call: string, threads?: number, seeds?: Float64Array): Region {
  const linked = linkedMeshOf(arraysOf(mesh), call, threads), { arrays, dimension } = linked;
  // A geometry that is traced twice will be traced again, and repays a whole tree.
  const isFirst = !traced.has(arrays);
  traced.add(arrays);
  if (
    !seeds || !isFirst || dimension !== 3 ||
    CELLS_PER_SEED * seeds.length / 3 > arrays.cellTypes.length ||
    [...countCellTypes(arrays.cellTypes).keys()].some((type) => type > CellType.pyramid)
  ) return { ...linked, tree: treeOf(arrays, threads) };
  const tree = buildSeedTree(arrays, { seeds, bounds: mesh.bounds, leafSize: LEAF_SIZE, threads });
  return { ...linked, tree, needsWholeTree: allocate(Int32Array, 1) };
}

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
