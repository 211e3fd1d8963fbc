import type { Table } from "apache-arrow";
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { DEFAULT_TOLERANCE } from "../../cells/tolerance.ts";
import { isNumericArray, type NumericArray } from "../../core/arrays.ts";
import { describe, listNames } from "../../core/checks.ts";
import {
  distinctName,
  type NamedColumn,
  numericColumn,
  stringColumn,
  tableOf,
  validityOfIds,
} from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { FieldTable } from "../../core/result_table.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import { byKind, cellIdsOf, type DataSet } from "../../data/data_set.ts";
import { type Field, type Fields, numberValues } from "../../data/fields/field.ts";
import { gatherField } from "../../data/fields/gather_fields.ts";
import { ghostBits } from "../../data/fields/ghost_field.ts";
import { perGeometry } from "../../data/geometry_cache.ts";
import { gridGhosts } from "../../data/grid/grid_ghosts.ts";
import type { RegularGrid } from "../../data/grid/regular_grid.ts";
import { forestOf, type HyperTreeGrid } from "../../data/hypertree/hyper_tree_grid.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { CellLocator, type FindCellOptions, locateInTree } from "../../locators/cell_locator.ts";
import { toSourceIds } from "../../locators/cell_queries.ts";
import type { Located } from "../../locators/cell_tree/find_cells.ts";
import { defaultLocatorOf } from "../../locators/default_locator.ts";
import { checkQuerySize } from "../../locators/query_points.ts";
import { runParallel, THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { sampleGrid } from "./grid_sampling.ts";
import { interpolate, type Interpolated } from "./interpolate.ts";
import { locateLeaves } from "./locate_leaves.ts";

/** Options of {@linkcode probe}. */
export interface ProbeOptions extends FindCellOptions {
  /** The point and cell fields to report, in this order. Default: all. */
  fields?: readonly string[];
  /**
   * An index of the same cells. Default: a cell tree, built on first use and kept. A grid is its own
   * index, and needs none.
   */
  locator?: CellLocator;
}

const checkOptions = defineOptions<ProbeOptions>({
  ...THREAD_RULES,
  tolerance: rule.orNull(rule.finite(0)),
  fields: rule.names,
  locator: rule.checkedOnUse,
});

/** A field to report. */
export interface SelectedField {
  readonly name: string;
  readonly field: Field;
  readonly isOnPoints: boolean;
}

const CHUNK_SIZE = 1 << 14;

/** Kept with the grid, so that a small probe makes no pass over its cells. */
const ghostsOf = perGeometry(gridGhosts);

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
  source: DataSet,
  points: Points,
  options: ProbeOptions = {},
): FieldTable<{ cell: number }> {
  checkOptions("probe", options);
  const onGrid = (run: (query: GridQuery, scratch: Scratch) => Table): Table => {
    if (options.locator !== undefined) checkLocator(options.locator, source.toMesh());
    checkProbeSize(points, selectFields(source, options.fields));
    return Scratch.use((scratch) => {
      const xyz = toCoordinates(points, "points", scratch);
      const tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
      return run({ xyz, tolerance, cells: allocate(Int32Array, xyz.length / 3) }, scratch);
    });
  };
  return byKind(source, {
    mesh: (mesh) => probeMesh(mesh, points, options),
    regularGrid: (grid) =>
      onGrid((query, scratch) => probeRegularGrid(grid, query, options, scratch)),
    hyperTreeGrid: (grid) => onGrid((query) => probeHyperTreeGrid(grid, query, options)),
  });
}

/** The points to look for in a grid, and room for the cell of each. */
interface GridQuery {
  readonly xyz: Float64Array;
  readonly tolerance: number;
  readonly cells: Int32Array;
}

function probeHyperTreeGrid(grid: HyperTreeGrid, query: GridQuery, options: ProbeOptions): Table {
  const { cells } = query, { threads } = options;
  const wanted = selectFields(grid, options.fields);
  const schedule = { count: cells.length, chunkSize: CHUNK_SIZE, threads };
  if (ghostBits(grid.cellFields)) findAmongGhosts(grid, query, threads);
  else runParallel(locateLeaves, { forest: forestOf(grid), ...query }, schedule);
  return probeTable(
    cells,
    wanted.map(({ name, field }) => [name, gatherField(field, cells, { threads })]),
  );
}

/** A descent ends in one leaf, but a point on the face of a ghost belongs to the leaf beside it. */
function findAmongGhosts(grid: HyperTreeGrid, query: GridQuery, threads?: number): void {
  const { xyz, tolerance, cells } = query, locator = defaultLocatorOf(grid.toMesh(), threads);
  Scratch.use((scratch) => {
    const found = locateInTree(locator, xyz, scratch, { tolerance, threads });
    cells.set(toSourceIds(gatherRows(found.cells, 1, found.slots, { threads }), cellIdsOf(grid)));
  });
}

function probeRegularGrid(
  grid: RegularGrid,
  query: GridQuery,
  { fields, threads }: ProbeOptions,
  scratch: Scratch,
): Table {
  const { cells } = query, count = cells.length, wanted = selectFields(grid, fields);
  const outputs = new Map(
    wanted.filter(({ isOnPoints, field }) => isOnPoints && isNumericArray(field.values))
      .map((entry) => [entry, interpolatedOf(entry, count, { take: allocate })]),
  );
  const { dimensions, origin, spacing, direction } = grid;
  const geometry = { dimensions, origin, spacing, direction };
  const nearestPoints = scratch.take(Int32Array, count);
  const ghosts = ghostsOf(grid);
  const args = { geometry, ghosts, ...query, fields: [...outputs.values()], nearestPoints };
  runParallel(sampleGrid, args, { count, chunkSize: CHUNK_SIZE, threads });
  return probeTable(
    cells,
    wanted.map((entry) => {
      const { name, field, isOnPoints } = entry, output = outputs.get(entry);
      if (output) return [name, { values: output.out, components: field.components }];
      return [name, gatherField(field, isOnPoints ? nearestPoints : cells, { threads })];
    }),
  );
}

function probeMesh(mesh: Mesh, points: Points, options: ProbeOptions): Table {
  const arrays = arraysOf(mesh), wanted = selectFields(mesh, options.fields);
  const { locator: given, tolerance, threads, onWarning } = options;
  checkProbeSize(points, wanted);
  const isUsable = given !== undefined && hasSameGhosts(checkLocator(given, mesh).mesh, mesh);
  const locator = isUsable ? given : defaultLocatorOf(mesh, threads, options);
  return Scratch.use((scratch) => {
    const found = locateInTree(locator, points, scratch, { tolerance, threads, onWarning });
    return sample(arrays, found, wanted, { scratch, threads });
  });
}

/** Locates points once, and gives a probe of them for any mesh with the geometry of this one. */
export function probeOfFixedPoints(
  mesh: Mesh,
  points: Points,
  options: FindCellOptions,
): (wanted: readonly SelectedField[]) => Table {
  const arrays = arraysOf(mesh), { threads } = options;
  const found = locateInTree(
    defaultLocatorOf(mesh, threads, options),
    points,
    new Scratch(),
    options,
  );
  return (wanted) => Scratch.use((scratch) => sample(arrays, found, wanted, { scratch, threads }));
}

/** Interpolates in the order of `found`, which is kind to the cache, then puts the rows back. */
function sample(
  arrays: CellArrays,
  { cells, pcoords, slots }: Located,
  wanted: readonly SelectedField[],
  { scratch, threads }: { scratch: Scratch } & ThreadOptions,
): Table {
  const count = cells.length, outputs = new Map<SelectedField, Interpolated>();
  let heaviestPoints: Int32Array | undefined;
  for (const entry of wanted.filter(({ isOnPoints }) => isOnPoints)) {
    if (isNumericArray(entry.field.values)) {
      outputs.set(entry, interpolatedOf(entry, count, scratch));
    } else heaviestPoints ??= scratch.take(Int32Array, count);
  }
  if (outputs.size > 0 || heaviestPoints) {
    const args = { arrays, cells, pcoords, fields: [...outputs.values()], heaviestPoints };
    runParallel(interpolate, args, { count, chunkSize: CHUNK_SIZE, threads });
  }
  const inOrder = <T extends NumericArray>(values: T, width = 1): T =>
    gatherRows(values, width, slots, { threads });
  const cellIds = inOrder(cells), pointIds = heaviestPoints && inOrder(heaviestPoints);
  return probeTable(
    cellIds,
    wanted.map((entry) => {
      const { name, field, isOnPoints } = entry,
        { components } = field,
        output = outputs.get(entry);
      if (output) return [name, { values: inOrder(output.out, components), components }];
      return [name, gatherField(field, isOnPoints ? pointIds! : cellIds, { threads })];
    }),
  );
}

/** The fields that `names` ask for; a name on both points and cells gives both. */
export function selectFields(
  { pointFields, cellFields }: { pointFields: Fields; cellFields: Fields },
  names?: readonly string[],
): SelectedField[] {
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

/** Each component is held twice: in the order of the search, and in that of the points. */
function checkProbeSize(points: Points, wanted: readonly SelectedField[]): void {
  checkQuerySize(points, wanted.reduce((bytes, { field }) => bytes + 16 * field.components, 0));
}

function interpolatedOf(
  { name, field }: SelectedField,
  count: number,
  memory: Pick<Scratch, "take">,
): Interpolated {
  const { components } = field, values = numberValues(field, name);
  const out = values instanceof Float32Array
    ? memory.take(Float32Array, count * components)
    : memory.take(Float64Array, count * components);
  return { values, components, out };
}

/** A locator knows the ghosts of the mesh that it was built on, which a field may since have changed. */
function hasSameGhosts(one: Mesh, other: Mesh): boolean {
  const a = arraysOf(one).ghosts, b = arraysOf(other).ghosts;
  return a && b && a !== b ? a.every((ghost, cell) => !ghost === !b[cell]) : a === b;
}

function checkLocator(locator: CellLocator, mesh: Mesh): CellLocator {
  if (!(locator instanceof CellLocator)) {
    throw new MeshframeError(`locator must be a cell locator, found ${describe(locator)}`);
  }
  const own = arraysOf(locator.mesh), arrays = arraysOf(mesh);
  const parts = ["positions", "cellTypes", "offsets", "connectivity"] as const;
  const isSame = own === arrays ||
    parts.every((part) =>
      own[part].length === arrays[part].length &&
      own[part].every((value, i) => value === arrays[part][i])
    );
  if (isSame) return locator;
  throw new MeshframeError(
    "locator must index the cells of the probed data set, but has another's",
  );
}
