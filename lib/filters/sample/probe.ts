import type { Table } from "apache-arrow";
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { DEFAULT_TOLERANCE } from "../../cells/tolerance.ts";
import { isNumericArray, type NumericArray } from "../../core/arrays.ts";
import { checkFinite, checkObject, describe, listNames } from "../../core/checks.ts";
import {
  distinctName,
  type NamedColumn,
  numericColumn,
  stringColumn,
  tableOf,
  validityOfIds,
} from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import { type Field, type Fields, numberValues } from "../../data/fields/field.ts";
import { gatherField } from "../../data/fields/gather_fields.ts";
import { RegularGrid } from "../../data/grid/regular_grid.ts";
import { forestOf, HyperTreeGrid } from "../../data/hypertree/hyper_tree_grid.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { CellLocator, type FindCellOptions, locateInTree } from "../../locators/cell_locator.ts";
import type { Located } from "../../locators/cell_tree/find_cells.ts";
import { CellTreeLocator } from "../../locators/cell_tree_locator.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { sampleGrid } from "./grid_sampling.ts";
import { interpolate, type Interpolated } from "./interpolate.ts";
import { locateLeaves } from "./locate_leaves.ts";

/** Options of {@linkcode probe}. */
export interface ProbeOptions extends FindCellOptions {
  /** The point and cell fields to report, in this order. Default: all. */
  fields?: readonly string[];
  /** For a mesh: an index of the same cells. Default: a cell tree, built on first use and kept. */
  locator?: CellLocator;
}

/** A field to report. */
export interface Wanted {
  readonly name: string;
  readonly field: Field;
  readonly isOnPoints: boolean;
}

const CHUNK_SIZE = 1 << 14;

const defaultLocators = new WeakMap<CellArrays, CellLocator>();

/**
 * The fields of a mesh or grid at any points: a table with one row per point, holding `cell` and
 * then one column per field. A point in no cell has null in every column.
 *
 * Point fields are interpolated (integers give Float64, strings the value of the node with the
 * greatest weight); cell fields are looked up. A name that is taken gets an underscore after it.
 * In a hypertree grid `cell` is the unmasked leaf at the point.
 *
 * @example
 * ```ts
 * import { CellType, Mesh, probe } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 *   pointFields: { pressure: [0, 4, 0, 0] },
 * });
 * const table = probe(mesh, [[0.25, 0.25, 0.25], [2, 0, 0]]);
 * assertEquals([...table.getChild("pressure")!], [1, null]);
 * ```
 */
export function probe(
  source: Mesh | RegularGrid | HyperTreeGrid,
  points: Points,
  options: ProbeOptions = {},
): Table {
  checkObject("options", options);
  if (!(source instanceof RegularGrid || source instanceof HyperTreeGrid)) {
    return probeMesh(source, points, options);
  }
  if (options.locator !== undefined) {
    throw new MeshframeError("A grid is its own index and takes no locator, found one");
  }
  const tolerance = checkFinite("tolerance", options.tolerance ?? DEFAULT_TOLERANCE, 0);
  return Scratch.use((scratch) => {
    const xyz = toCoordinates(points, "points", scratch);
    const query = { xyz, tolerance, cells: allocate(Int32Array, xyz.length / 3) };
    return source instanceof RegularGrid
      ? probeRegularGrid(source, query, options, scratch)
      : probeHyperTreeGrid(source, query, options);
  });
}

/** The points to look for in a grid, and room for the cell of each. */
interface GridQuery {
  readonly xyz: Float64Array;
  readonly tolerance: number;
  readonly cells: Int32Array;
}

function probeHyperTreeGrid(grid: HyperTreeGrid, query: GridQuery, options: ProbeOptions): Table {
  const { cells } = query, { threads } = options, { cellFields } = grid;
  const wanted = selectFields({ pointFields: new Map(), cellFields }, options.fields);
  const schedule = { count: cells.length, chunkSize: CHUNK_SIZE, threads };
  runParallel(locateLeaves, { forest: forestOf(grid), ...query }, schedule);
  return probeTable(
    cells,
    wanted.map(({ name, field }) => [name, gatherField(field, cells, { threads })]),
  );
}

function probeRegularGrid(
  grid: RegularGrid,
  query: GridQuery,
  { fields, threads }: ProbeOptions,
  scratch: Scratch,
): Table {
  const { cells } = query, count = cells.length, wanted = selectFields(grid, fields);
  const blends = new Map(
    wanted.filter(({ isOnPoints, field }) => isOnPoints && isNumericArray(field.values))
      .map((entry) => [entry, blendOf(entry, count, { take: allocate })]),
  );
  const { dimensions, origin, spacing, direction } = grid;
  const geometry = { dimensions, origin, spacing, direction };
  const nearestPoints = scratch.take(Int32Array, count);
  const args = { geometry, ...query, fields: [...blends.values()], nearestPoints };
  runParallel(sampleGrid, args, { count, chunkSize: CHUNK_SIZE, threads });
  return probeTable(
    cells,
    wanted.map((entry) => {
      const { name, field, isOnPoints } = entry, blend = blends.get(entry);
      if (blend) return [name, { values: blend.out, components: field.components }];
      return [name, gatherField(field, isOnPoints ? nearestPoints : cells, { threads })];
    }),
  );
}

function probeMesh(mesh: Mesh, points: Points, options: ProbeOptions): Table {
  const arrays = arraysOf(mesh), wanted = selectFields(mesh, options.fields);
  const locator = locatorFor(mesh, options), { tolerance, threads } = options;
  return Scratch.use((scratch) => {
    const found = locateInTree(locator, points, scratch, { tolerance, threads });
    return sample(arrays, found, wanted, { scratch, threads });
  });
}

/** Interpolates in the order of `found`, which is kind to the cache, then puts the rows back. */
function sample(
  arrays: CellArrays,
  { cells, pcoords, slots }: Located,
  wanted: readonly Wanted[],
  { scratch, threads }: { scratch: Scratch } & ThreadOptions,
): Table {
  const count = cells.length, blends = new Map<Wanted, Interpolated>();
  let heaviestPoints: Int32Array | undefined;
  for (const entry of wanted.filter(({ isOnPoints }) => isOnPoints)) {
    if (isNumericArray(entry.field.values)) blends.set(entry, blendOf(entry, count, scratch));
    else heaviestPoints ??= scratch.take(Int32Array, count);
  }
  if (blends.size > 0 || heaviestPoints) {
    const args = { arrays, cells, pcoords, fields: [...blends.values()], heaviestPoints };
    runParallel(interpolate, args, { count, chunkSize: CHUNK_SIZE, threads });
  }
  const inOrder = <T extends NumericArray>(values: T, width = 1): T =>
    gatherRows(values, width, slots, { threads });
  const cellIds = inOrder(cells), pointIds = heaviestPoints && inOrder(heaviestPoints);
  return probeTable(
    cellIds,
    wanted.map((entry) => {
      const { name, field, isOnPoints } = entry, { components } = field, blend = blends.get(entry);
      if (blend) return [name, { values: inOrder(blend.out, components), components }];
      return [name, gatherField(field, isOnPoints ? pointIds! : cellIds, { threads })];
    }),
  );
}

/** The fields that `names` ask for; a name on both points and cells gives both. */
export function selectFields(
  { pointFields, cellFields }: { pointFields: Fields; cellFields: Fields },
  names?: readonly string[],
): Wanted[] {
  const all = [pointFields, cellFields].flatMap((fields, i) =>
    Array.from(fields, ([name, field]) => ({ name, field, isOnPoints: i === 0 }))
  );
  if (names === undefined) return all;
  if (!Array.isArray(names)) {
    throw new MeshframeError(`fields must be an array of names, found ${describe(names)}`);
  }
  return [...new Set(names)].flatMap((name) => {
    const matches = all.filter((entry) => entry.name === name);
    if (matches.length > 0) return matches;
    throw new MeshframeError(
      `There is no field ${describe(name)}; point fields: ${listNames(pointFields.keys())}; ` +
        `cell fields: ${listNames(cellFields.keys())}`,
    );
  });
}

/** The result of a probe, from the cell and the fields' tuples at each point. */
export function probeTable(
  cells: Int32Array,
  fields: readonly (readonly [name: string, field: Field])[],
): Table {
  const validity = validityOfIds(cells);
  const names = new Set(fields.map(([name]) => name)), used = new Set(["cell"]);
  const columns = fields.map(([own, { values, components }]): NamedColumn => {
    const name = used.has(own) ? distinctName(own, new Set([...names, ...used])) : own;
    used.add(name);
    return isNumericArray(values)
      ? [name, numericColumn(values, components, validity)]
      : [name, stringColumn(values, components, validity)];
  });
  return tableOf([["cell", numericColumn(cells, 1, validity)], ...columns]);
}

function blendOf(
  { name, field }: Wanted,
  count: number,
  memory: Pick<Scratch, "take">,
): Interpolated {
  const { components } = field, values = numberValues(field, name);
  const out = values instanceof Float32Array
    ? memory.take(Float32Array, count * components)
    : memory.take(Float64Array, count * components);
  return { values, components, out };
}

function locatorFor(mesh: Mesh, { locator, threads }: ProbeOptions): CellLocator {
  const arrays = arraysOf(mesh);
  if (locator === undefined) {
    if (!defaultLocators.has(arrays)) {
      defaultLocators.set(arrays, new CellTreeLocator(mesh, { threads }));
    }
    return defaultLocators.get(arrays)!;
  }
  if (!(locator instanceof CellLocator)) {
    throw new MeshframeError(`locator must be a cell locator, found ${describe(locator)}`);
  }
  const own = arraysOf(locator.mesh);
  const parts = ["positions", "cellTypes", "offsets", "connectivity"] as const;
  const isSame = own === arrays ||
    parts.every((part) =>
      own[part].length === arrays[part].length &&
      own[part].every((value, i) => value === arrays[part][i])
    );
  if (isSame) return locator;
  throw new MeshframeError("locator must index the cells of the probed mesh, but has another's");
}
