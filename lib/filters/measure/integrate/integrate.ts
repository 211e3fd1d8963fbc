import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import { highestDimension } from "../../../cells/ghosts.ts";
import { isNumericArray } from "../../../core/arrays.ts";
import { InvalidMeshError } from "../../../core/errors.ts";
import { defineOptions, rule } from "../../../core/options.ts";
import type { FieldTable } from "../../../core/result_table.ts";
import { asMesh, checkDataSet, type DataSet, isRegularGrid } from "../../../data/data_set.ts";
import { numberValues } from "../../../data/fields/field.ts";
import { isSourceCell } from "../../../data/fields/gather_fields.ts";
import { gridGhosts } from "../../../data/grid/grid_ghosts.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { arraysOf } from "../../../data/mesh/mesh.ts";
import {
  findFields,
  findNumbers,
  NAMED_FIELD_RULES,
  type NamedField,
  requireComponents,
} from "../../../data/point_values.ts";
import { GROUP_RULES, type GroupOptions, sumByGroup, tableOfSums } from "./sum_by_group.ts";
import { sumGrid } from "./sum_grid.ts";

/** Options of {@linkcode integrate}. */
export interface IntegrateOptions extends GroupOptions, Pick<NamedField, "at"> {
  /** The point and cell fields to integrate, in this order. Default: all that hold numbers. */
  fields?: readonly string[];
  /** The dimension of the cells that count. Default: the highest there is. */
  dimension?: number;
}

/** Options of {@linkcode flux}. */
export interface FluxOptions extends NamedField, GroupOptions {}

const checkIntegrateOptions = defineOptions<IntegrateOptions>({
  ...GROUP_RULES,
  at: NAMED_FIELD_RULES.at,
  fields: rule.names,
  dimension: rule.integer(0, 3),
});

const checkFluxOptions = defineOptions<FluxOptions>({ ...NAMED_FIELD_RULES, ...GROUP_RULES });

/**
 * A table of one row: `size`, the total volume, area or length, then the integral of each field.
 * The quadrature is exact for each cell's own shape functions, and a cell that is inside out counts
 * as any other. Vertices have the size 1. A NaN in a field gives NaN.
 *
 * @example
 * ```ts
 * import { integrate, RegularGrid } from "@meshframe/core";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const box = RegularGrid.from({ dimensions: [3, 2, 2] }).withPointField("heat", (x, y) => x * y);
 * const { size, heat } = integrate(box).get(0)!;
 * assertAlmostEquals(size, 2);
 * assertAlmostEquals(heat, 1);
 * ```
 */
export function integrate(
  source: DataSet,
  options: IntegrateOptions = {},
): FieldTable<{ size: number }> {
  const { fields: names, at, by, threads } = checkIntegrateOptions("integrate", options);
  const fields = findFields(checkDataSet(source), names, at)
    .filter(({ name, values }) =>
      names || isNumericArray(values) && name !== by && !isSourceCell(name)
    )
    .map((found) => ({ ...found, values: numberValues(found, found.label) }));
  if (isRegularGrid(source) && by === undefined && countsWhole(source, options)) {
    const totals = sumGrid(source, fields, threads);
    return tableOfSums(fields, totals, totals.map(({ length }) => length));
  }
  const arrays = arraysOf(asMesh(source));
  const dimension = options.dimension ?? highestDimension(arrays);
  return sumByGroup(source, { arrays, dimension, fields, alongNormals: false }, options);
}

function countsWhole(grid: RegularGrid, { dimension = grid.dimension }: IntegrateOptions): boolean {
  return dimension > 0 && dimension === grid.dimension && !gridGhosts(grid);
}

/**
 * A table of one row: `size`, the area of the surface cells, and `flux`, the integral of a vector
 * field along their normals. A normal points to where the cell's nodes are seen to run
 * anticlockwise: outwards on a {@linkcode boundary}, and against the `normal` of a {@linkcode slice}.
 *
 * @example
 * ```ts
 * import { boundary, flux, RegularGrid } from "@meshframe/core";
 * import { assertAlmostEquals } from "@std/assert";
 *
 * const cube = RegularGrid.from({ dimensions: [2, 2, 2] })
 *   .withPointField("velocity", (x, y, z) => [x, y, z]);
 * assertAlmostEquals(flux(boundary(cube), { field: "velocity" }).get(0)!.flux, 3);
 * ```
 */
export function flux(
  surface: DataSet,
  options: FluxOptions,
): FieldTable<{ size: number; flux: number }> {
  const { field, at } = checkFluxOptions("flux", options), arrays = arraysOf(asMesh(surface));
  const fields = [{ ...requireComponents(findNumbers(surface, { field, at }), 3), name: "flux" }];
  const highest = highestDimension(arrays);
  if (highest >= 0 && !arrays.cellTypes.some((type) => CELL_DIMENSIONS[type] === 2)) {
    throw new InvalidMeshError(
      `flux needs a surface, such as a slice or a boundary, found cells of dimension ${highest}`,
    );
  }
  return sumByGroup(surface, { arrays, dimension: 2, fields, alongNormals: true }, options);
}
