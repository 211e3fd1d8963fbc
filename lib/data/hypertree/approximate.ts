/** Forests that follow a function or an image to within a tolerance. */
import { BitWriter } from "../../algorithms/bit_vector.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { checkFinite, describe } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { defineOptions, type OptionCheck, rule } from "../../core/options.ts";
import { numberValues } from "../fields/field.ts";
import { IDENTITY } from "../grid/grid_geometry.ts";
import { geometryOf, type RegularGrid } from "../grid/regular_grid.ts";
import { middle, type VisitedCell } from "./breadth_first.ts";
import { type Forest, maskForest } from "./forest.ts";
import { BUDGET_RULES, type CellBudget, cellBudget, checkBudget, growForest } from "./grow.ts";
import { checkDepthOption } from "./limits.ts";
import { type HyperTreeLayout, LAYOUT_RULES, type RootGrid, toRootGrid } from "./root_grid.ts";

/** Options of {@linkcode HyperTreeGrid.fromFunction}. */
export interface FromFunctionOptions extends HyperTreeLayout, CellBudget {
  /** The name of the field that gets the values. Default: "value". */
  field?: string;
  /** How far the function may stray, within a leaf, from its value at the centre. */
  tolerance: number;
  /** The level at which refinement stops, whatever the error. */
  maxDepth: number;
  /** The level down to which every cell is refined, so that small features are met. Default: 0. */
  minDepth?: number;
}

export const checkFromFunctionOptions: OptionCheck<FromFunctionOptions> = defineOptions<
  FromFunctionOptions
>({
  ...LAYOUT_RULES,
  ...BUDGET_RULES,
  field: rule.checkedOnUse,
  tolerance: rule.checkedOnUse,
  maxDepth: rule.checkedOnUse,
  minDepth: rule.orNull(checkDepthOption),
});

/** Options of {@linkcode HyperTreeGrid.fromGrid}. */
export interface FromGridOptions extends CellBudget {
  /** The scalar point field, or else cell field, to follow. */
  field: string;
  /** How far any sample may be from the value of its leaf. */
  tolerance: number;
  /** Into how many parts a cell splits along each axis: 2 or 3. Default: 2. */
  branchFactor?: number;
}

export const checkFromGridOptions: OptionCheck<FromGridOptions> = defineOptions<FromGridOptions>({
  ...BUDGET_RULES,
  field: rule.checkedOnUse,
  tolerance: rule.checkedOnUse,
  branchFactor: rule.checkedOnUse,
});

/** A forest with a value for each leaf. */
export interface Approximation {
  readonly forest: Forest;
  readonly values: Float64Array;
}

type Sampler = (x: number, y: number, z: number) => number;

export function approximateFunction(valueAt: Sampler, options: FromFunctionOptions): Approximation {
  if (typeof valueAt !== "function") {
    throw new MeshframeError(`Expected a function of x, y and z, found ${describe(valueAt)}`);
  }
  const rootGrid = toRootGrid(options), tolerance = checkFinite("tolerance", options.tolerance, 0);
  const maxDepth = checkDepthOption("maxDepth", options.maxDepth);
  const minDepth = options.minDepth ?? 0;
  for (let level = 1, cells = rootGrid.rootCount; level <= Math.min(minDepth, maxDepth); level++) {
    cells += rootGrid.rootCount * rootGrid.childCount ** level;
    checkBudget(cells, cellBudget(options));
  }
  const values = new Growable(Float64Array);
  const forest = growForest(rootGrid, ({ box, level }) => {
    const x = middle(box, 0), y = middle(box, 1), z = middle(box, 2), value = valueAt(x, y, z);
    if (typeof value !== "number") {
      throw new MeshframeError(
        `The function must give a number, found ${describe(value)} at ${x}, ${y}, ${z}`,
      );
    }
    values.push(value);
    return level < maxDepth &&
      (level < minDepth || exceedsTolerance(valueAt, box, value, tolerance));
  }, cellBudget(options));
  return { forest, values: values.toShared() };
}

/** Tries the corners of a box, and the middles of its edges and faces. */
function exceedsTolerance(
  valueAt: Sampler,
  box: Float64Array,
  value: number,
  tolerance: number,
): boolean {
  const at = (axis: number, k: number): number => k === 2 ? middle(box, axis) : box[2 * axis + k];
  const first = (axis: number): number => box[2 * axis] === box[2 * axis + 1] ? 2 : 0;
  for (let k = first(2); k < 3; k++) {
    for (let j = first(1); j < 3; j++) {
      for (let i = first(0); i < 3; i++) {
        const sample = valueAt(at(0, i), at(1, j), at(2, k));
        if (!(Math.abs(sample - value) <= tolerance || Object.is(sample, value))) return true;
      }
    }
  }
  return false;
}

/** The samples of an image, each of which stands for one finest cell. */
interface Samples {
  readonly values: NumberArray;
  readonly counts: number[];
  readonly rootGrid: RootGrid;
  readonly depth: number;
}

export function approximateGrid(grid: RegularGrid, options: FromGridOptions): Approximation {
  const samples = samplesOf(grid, options);
  const tolerance = checkFinite("tolerance", options.tolerance, 0);
  const values = new Growable(Float64Array), masked = new BitWriter();
  const forest = growForest(samples.rootGrid, (place) => {
    const [begin, end] = blockOf(samples, place), { counts } = samples;
    const isOutside = begin.some((index, axis) => index >= counts[axis]);
    const isInside = end.every((index, axis) => index <= counts[axis]);
    const value = isInside ? commonValue(samples, begin, end, tolerance) : undefined;
    masked.push(+isOutside);
    values.push(value ?? NaN);
    return !isOutside && value === undefined;
  }, cellBudget(options));
  return { forest: maskForest(forest, masked.finish()), values: values.toShared() };
}

function samplesOf(grid: RegularGrid, options: FromGridOptions): Samples {
  const { dimensions, origin, spacing, direction } = geometryOf(grid);
  const { field: name, branchFactor = 2 } = options;
  const isOnCells = !grid.pointFields.has(name) && grid.cellFields.has(name);
  const field = isOnCells ? grid.cellField(name) : grid.pointField(name);
  if (field.components !== 1) {
    throw new MeshframeError(`field must be a scalar, found ${field.components} components`);
  }
  if (direction.some((x, i) => x !== IDENTITY[i]) || spacing.some((step) => step < 0)) {
    throw new InvalidMeshError(
      "A hypertree grid runs along +x, +y and +z, found a grid that is turned or mirrored",
    );
  }
  const counts = dimensions.map((size) => Math.max(1, size - +isOnCells));
  const shortest = Math.min(...counts.filter((_, axis) => dimensions[axis] > 1));
  let depth = 0;
  while (branchFactor > 1 && shortest < Infinity && branchFactor ** (depth + 1) <= shortest) {
    depth++;
  }
  const across = branchFactor ** depth, lead = isOnCells ? 0 : 0.5;
  const coordinates = counts.map((count, axis) =>
    dimensions[axis] === 1 ? [origin[axis]] : Array.from(
      { length: Math.ceil(count / across) + 1 },
      (_, root) => origin[axis] + (root * across - lead) * spacing[axis],
    )
  );
  const rootGrid = toRootGrid({ coordinates, branchFactor });
  return { values: numberValues(field, describe(name)), counts, rootGrid, depth };
}

/** The samples that a cell spans along each axis. */
function blockOf({ rootGrid, depth }: Samples, { root, index, level }: VisitedCell): number[][] {
  const { cellsAcross, parts } = rootGrid, size = cellsAcross[depth - level];
  const begin = parts.map((_, axis) => root[axis] * cellsAcross[depth] + index[axis] * size);
  return [begin, begin.map((first, axis) => parts[axis] > 1 ? first + size : 1)];
}

/** The middle of the range of a block, if that is within `tolerance` of every sample in it. */
function commonValue(
  { values, counts: [nx, ny] }: Samples,
  begin: number[],
  end: number[],
  tolerance: number,
): number | undefined {
  const first = values[begin[0] + nx * (begin[1] + ny * begin[2])];
  let min = first, max = first, mid = first;
  for (let k = begin[2]; k < end[2]; k++) {
    for (let j = begin[1]; j < end[1]; j++) {
      for (let row = nx * (j + ny * k), i = row + begin[0]; i < row + end[0]; i++) {
        const value = values[i];
        if ((value >= min && value <= max) || Object.is(value, first)) continue;
        min = Math.min(min, value);
        max = Math.max(max, value);
        mid = min + (max - min) / 2;
        if (!(max - mid <= tolerance && mid - min <= tolerance)) return undefined;
      }
    }
  }
  return mid;
}
