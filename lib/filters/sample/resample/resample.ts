import { CELL_DIMENSIONS } from "../../../cells/cell_types.ts";
import { highestDimension } from "../../../cells/ghosts.ts";
import { requireElements } from "../../../cells/reference/elements.ts";
import { DEFAULT_TOLERANCE } from "../../../cells/tolerance.ts";
import { isFloatArray, isNumericArray } from "../../../core/arrays.ts";
import { checkMemory } from "../../../core/memory_limit.ts";
import { defineOptions, rule } from "../../../core/options.ts";
import { Scratch } from "../../../core/scratch.ts";
import { allocate } from "../../../core/shared_memory.ts";
import {
  checkDataSet,
  type DataSet,
  isHyperTreeGrid,
  isRegularGrid,
} from "../../../data/data_set.ts";
import { fieldFromVector } from "../../../data/fields/arrow_field.ts";
import { type Field, numberValues } from "../../../data/fields/field.ts";
import { gatherField, isSourceCell } from "../../../data/fields/gather_fields.ts";
import { gridPositions, IDENTITY } from "../../../data/grid/grid_geometry.ts";
import type { RegularGrid } from "../../../data/grid/regular_grid.ts";
import { arraysOf, type Mesh } from "../../../data/mesh/mesh.ts";
import { findFields, type FoundField } from "../../../data/point_values.ts";
import type { FindCellOptions } from "../../../locators/cell_results.ts";
import { defaultLocatorOf } from "../../../locators/default_locator.ts";
import { runParallel, THREAD_RULES, threadCount } from "../../../parallel/run.ts";
import { selectCells } from "../../extract/select_cells.ts";
import { type WithPoints, withPoints } from "../../fields/move_fields.ts";
import { probe } from "../probe.ts";
import { cellsBySlab, findRanges, MOST_SAMPLES } from "./lattice_ranges.ts";
import { scanCells } from "./scan_cells.ts";

/** Options of {@linkcode resample}. */
export interface ResampleOptions extends FindCellOptions {
  /** The source's point and cell fields to take. Default: all. */
  fields?: readonly string[];
  /**
   * A point outside the source, but this near to it, takes the values at the closest point. It puts
   * a surface onto voxels, or bridges two meshes of one curved part. Default: 0.
   */
  distance?: number;
}

const checkOptions = defineOptions<ResampleOptions>({
  ...THREAD_RULES,
  tolerance: rule.finite(0),
  fields: rule.names,
  distance: (name, value) => value === Infinity || rule.finite(0)(name, value),
});

type Wanted = FoundField & { readonly name: string };

/** The cell that holds each point, or -1, and the wanted point fields there. */
interface Samples {
  readonly cells: Int32Array;
  readonly fields: readonly Field[];
}

const SAMPLES_PER_SLAB = 1 << 16;
/** A position, a cell and parametric coordinates. */
const BYTES_PER_PROBE = 52;
/** What a `Packet` holds for each sample of a slab, which is a whole layer at least. */
const BYTES_PER_SLAB_SAMPLE = 92;

/**
 * The target with the source's fields at its points, as {@linkcode probe} finds them in the cells
 * of highest dimension. They replace point fields of the same names.
 * Outside the source, numbers are NaN and text is null.
 *
 * @example
 * ```ts
 * import { RegularGrid, resample } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const rod = RegularGrid.from({ dimensions: [2, 1, 1], pointFields: { heat: [0, 8] } });
 * const ruler = RegularGrid.from({ dimensions: [3, 1, 1], spacing: [0.75, 1, 1] });
 * assertEquals([...resample(rod, ruler).pointField("heat").values], [0, 6, NaN]);
 * ```
 */
export function resample<Target extends DataSet>(
  source: DataSet,
  target: Target,
  options: ResampleOptions = {},
): WithPoints<Target> {
  const { fields: names, threads } = checkOptions("resample", options), owner = withPoints(target);
  const wanted = findFields(checkDataSet(source), names).filter(({ name, at }) =>
    names || !isSourceCell(name) && (at === "points" || !source.pointFields.has(name))
  );
  const onPoints = wanted.filter(({ at }) => at === "points");
  const isScanned = isRegularGrid(owner) && canScan(source, owner, onPoints, options);
  const bytesPerPoint = wanted.reduce(
    (bytes, { values, components }) =>
      bytes + components * (values instanceof Float32Array ? 4 : 8),
    isScanned ? Int32Array.BYTES_PER_ELEMENT : BYTES_PER_PROBE,
  );
  checkMemory(bytesPerPoint * owner.pointCount, () => `Resampling at ${owner.pointCount} points`);
  return Scratch.use((scratch) => {
    const { cells, fields } = isScanned
      ? scanLattice(source.toMesh(), owner, onPoints, options, scratch)
      : probeHighest(source, owner, onPoints, options);
    return wanted.reduce((result: Mesh | RegularGrid, found) => {
      const field = fields[onPoints.indexOf(found)] ??
        gatherField(cells.includes(-1) ? withRoomForNaN(found) : found, cells, { threads });
      return result.withPointField(found.name, field);
    }, owner) as WithPoints<Target>;
  });
}

function withRoomForNaN(field: FoundField): Field {
  if (!isNumericArray(field.values) || isFloatArray(field.values)) return field;
  return { ...field, values: Float64Array.from(numberValues(field, field.label)) };
}

/** `probe` falls back on cells of a lower dimension. Only if it did are they taken out. */
function probeHighest(
  source: DataSet,
  target: Mesh | RegularGrid,
  wanted: readonly Wanted[],
  options: ResampleOptions,
): Samples {
  const samples = probePoints(source, target, wanted, options);
  if (isRegularGrid(source) || isHyperTreeGrid(source)) return samples;
  const highest = highestDimension(arraysOf(source)), { cellTypes } = source;
  const counts = (cell: number): boolean => CELL_DIMENSIONS[cellTypes[cell]] === highest;
  if (samples.cells.every((cell) => cell < 0 || counts(cell))) return samples;
  const bare = source.selectFields(wanted.map(({ name }) => name));
  const part = selectCells(bare, counts, { threads: options.threads });
  const onPart = findFields(part, wanted.map(({ name }) => name), "points");
  const { cells, fields } = probePoints(part, target, onPart, options);
  const ids = part.cellField<Int32Array>("source_cell").values;
  return { cells: cells.map((cell) => cell < 0 ? -1 : ids[cell]), fields };
}

function probePoints(
  source: DataSet,
  target: Mesh | RegularGrid,
  wanted: readonly Wanted[],
  { distance: radius = 0, tolerance, threads }: ResampleOptions,
): Samples {
  let points = isRegularGrid(target) ? gridPositions(target) : target.positions;
  if (radius > 0) {
    const locator = defaultLocatorOf(source.toMesh(), threads);
    const closest = locator.closestPoints(points, { radius, threads }).getChild("position")!;
    points = fieldFromVector(closest, "position").values as Float64Array;
  }
  // Numbered, and without the cell fields, so that no two columns have one name.
  const bare = source.selectFields([]);
  const numbered = wanted.reduce(
    (all, { values, components }, k) =>
      withPoints(all).withPointField(`${k}`, { values, components }),
    bare,
  );
  const table = probe(numbered, points, {
    fields: wanted.map((_, k) => `${k}`),
    tolerance,
    threads,
  });
  return {
    cells: table.getChild("cell")!.toArray(),
    fields: wanted.map(({ label }, k) => fieldFromVector(table.getChild(`${k}`)!, label)),
  };
}

/** A grid is its own index, and is probed faster than it is scanned. */
function canScan(
  source: DataSet,
  { dimensions, spacing, direction }: RegularGrid,
  wanted: readonly Wanted[],
  { distance }: ResampleOptions,
): boolean {
  return !distance && !isRegularGrid(source) && !isHyperTreeGrid(source) &&
    direction.every((entry, k) => entry === IDENTITY[k]) && spacing.every((step) => step > 0) &&
    Math.max(...dimensions) <= MOST_SAMPLES &&
    wanted.every(({ values }) => isNumericArray(values)) &&
    highestDimension(arraysOf(source)) === 3;
}

function scanLattice(
  mesh: Mesh,
  { dimensions, origin, spacing, pointCount }: RegularGrid,
  wanted: readonly Wanted[],
  { tolerance = DEFAULT_TOLERANCE, threads }: ResampleOptions,
  scratch: Scratch,
): Samples {
  const arrays = arraysOf(mesh), count = mesh.cellCount, lattice = { dimensions, origin, spacing };
  requireElements(arrays, "resample");
  const axis = Math.max(0, dimensions.findLastIndex((size) => size > 1));
  const layerSize = pointCount / dimensions[axis];
  checkMemory(
    BYTES_PER_SLAB_SAMPLE * layerSize * Math.min(dimensions[axis], threadCount(threads)),
    () => `Resampling onto layers of ${layerSize} points`,
  );
  const ranges = dimensions.map(() => scratch.take(Uint16Array, 2 * count));
  const args = { arrays, lattice, tolerance, ranges, reaches: scratch.take(Float64Array, count) };
  runParallel(findRanges, args, { count, chunkSize: 1 << 14, threads });

  const fields = wanted.map((found) => {
    const values = numberValues(found, found.label), { components } = found;
    const Type = values instanceof Float32Array ? Float32Array : Float64Array;
    return {
      values,
      components,
      out: allocate<Float32Array | Float64Array>(Type, pointCount * components),
    };
  });
  const layers = Math.min(dimensions[axis], Math.ceil(SAMPLES_PER_SLAB / layerSize));
  const cells = scratch.take(Int32Array, pointCount);
  const schedule = { count: dimensions[axis], chunkSize: layers, threads };
  const slabs = cellsBySlab(ranges[axis], layers, Math.ceil(dimensions[axis] / layers), scratch);
  runParallel(scanCells, { ...args, axis, layers, slabs, fields, cells }, schedule);
  return { cells, fields: fields.map(({ out, components }) => ({ values: out, components })) };
}
