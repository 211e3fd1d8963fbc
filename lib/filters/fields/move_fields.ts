/** Moves fields between the cells and the points. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS } from "../../cells/cell_types.ts";
import { HIDDEN } from "../../cells/ghosts.ts";
import { isNumericArray } from "../../core/arrays.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { allocate } from "../../core/shared_memory.ts";
import { checkDataSet, type DataSet, isRegularGrid } from "../../data/data_set.ts";
import { type Field, numberValues } from "../../data/fields/field.ts";
import { gatherField, isSourceCell } from "../../data/fields/gather_fields.ts";
import type { RegularGrid } from "../../data/grid/regular_grid.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { atPoints, findFields, type FoundField } from "../../data/point_values.ts";
import { runParallel, THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { averageGridPoints, averageMeshPoints } from "./average_points.ts";

/** Options of {@linkcode toPointFields} and {@linkcode toCellFields}. */
export interface MoveFieldsOptions extends ThreadOptions {
  /** The fields to move. Default: all, but for `source_cell` and the marks of ghosts and orders. */
  fields?: readonly string[];
}

/** What holds point fields for a data set: a hypertree grid has no points, but its mesh has. */
export type WithPoints<Source extends DataSet> = Source extends RegularGrid ? RegularGrid : Mesh;

const checkOptions = defineOptions<MoveFieldsOptions>({ ...THREAD_RULES, fields: rule.names });

export function withPoints(source: DataSet): Mesh | RegularGrid {
  return isRegularGrid(source) ? source : checkDataSet(source).toMesh();
}

/**
 * Moves cell fields to the points, under the same names. A point gets the mean, as Float64, of the
 * cells of highest dimension that have a value there, or NaN; of text, it gets the first such
 * cell's. Duplicate ghosts take part, and hidden cells do not.
 *
 * @example
 * ```ts
 * import { RegularGrid, toPointFields } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const row = RegularGrid.from({ dimensions: [3, 1, 1], cellFields: { p: [2, 4] } });
 * assertEquals([...toPointFields(row).pointField("p").values], [2, 3, 4]);
 * ```
 */
export function toPointFields<Source extends DataSet>(
  source: Source,
  options: MoveFieldsOptions = {},
): WithPoints<Source> {
  const { fields, threads } = checkOptions("toPointFields", options), owner = withPoints(source);
  const moved = findFields(owner, fields, "cells")
    .filter(({ name }) => fields || !isSourceCell(name));
  const averaged = (found: FoundField): Field =>
    isNumericArray(found.values)
      ? atPoints(owner, { ...found, values: numberValues(found, found.label) }, { threads })
      : gatherField(found, firstCells(arraysOf(owner.toMesh()), found));
  return moved.reduce(
    (result: Mesh | RegularGrid, found) => result.withPointField(found.name, averaged(found)),
    owner.dropFields(moved.map(({ name }) => name)),
  ) as WithPoints<Source>;
}

/**
 * Moves point fields to the cells, under the same names. A cell gets the mean of its points, as
 * Float64; of text, it gets its first point's.
 *
 * @example
 * ```ts
 * import { RegularGrid, toCellFields } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const row = RegularGrid.from({ dimensions: [3, 1, 1], pointFields: { p: [2, 4, 8] } });
 * assertEquals([...toCellFields(row).cellField("p").values], [3, 6]);
 * ```
 */
export function toCellFields<Source extends DataSet>(
  source: Source,
  options: MoveFieldsOptions = {},
): Source {
  const { fields, threads } = checkOptions("toCellFields", options);
  const moved = findFields(checkDataSet(source), fields, "points");
  return moved.reduce(
    (result: DataSet, found) => result.withCellField(found.name, atCells(source, found, threads)),
    source.dropFields(moved.map(({ name }) => name)),
  ) as Source;
}

function atCells(source: DataSet, found: FoundField, threads?: number): Field {
  if (!isNumericArray(found.values)) {
    const { offsets, connectivity } = source.toMesh();
    const firstPoints = offsets.slice(1)
      .map((end, cell) => end > offsets[cell] ? connectivity[offsets[cell]] : -1);
    return gatherField(found, firstPoints);
  }
  const { components } = found, length = source.cellCount * components;
  checkMemory(8 * length, () => `${found.label}, averaged to the cells,`);
  const means = allocate(Float64Array, length);
  const args = { values: numberValues(found, found.label), components, means };
  const schedule = { count: source.cellCount, chunkSize: 1 << 14, threads };
  if (isRegularGrid(source)) {
    runParallel(averageGridPoints, { ...args, dimensions: source.dimensions }, schedule);
  } else runParallel(averageMeshPoints, { ...args, arrays: arraysOf(source.toMesh()) }, schedule);
  return { values: means, components };
}

/** Per point: the first of the cells of highest dimension that have text there, or -1. */
function firstCells(arrays: CellArrays, { values, components }: Field): Int32Array {
  const { cellTypes, offsets, connectivity, ghosts } = arrays;
  const cells = new Int32Array(arrays.positions.length / 3).fill(-1);
  const dimensionOf = (cell: number): number => cell < 0 ? -1 : CELL_DIMENSIONS[cellTypes[cell]];
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (ghosts?.[cell] === HIDDEN || values[cell * components] === null) continue;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      if (dimensionOf(cell) > dimensionOf(cells[connectivity[at]])) cells[connectivity[at]] = cell;
    }
  }
  return cells;
}
