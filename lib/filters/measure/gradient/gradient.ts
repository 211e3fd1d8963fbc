import { isPolyhedral } from "../../../cells/split/composite_cells.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import { type NamedColumn, numericColumn, tableOf, validityOfIds } from "../../../core/columns.ts";
import { checkMemory } from "../../../core/memory_limit.ts";
import { defineOptions, rule } from "../../../core/options.ts";
import type { ListValue, ResultTable } from "../../../core/result_table.ts";
import { Scratch } from "../../../core/scratch.ts";
import { allocate, sharedCopy } from "../../../core/shared_memory.ts";
import { byKind, type DataSet } from "../../../data/data_set.ts";
import type { Field } from "../../../data/fields/field.ts";
import { arraysOf, type Mesh } from "../../../data/mesh/mesh.ts";
import { atPoints, findNumbers, requireComponents } from "../../../data/point_values.ts";
import {
  runParallel,
  THREAD_RULES,
  threadCount,
  type ThreadOptions,
} from "../../../parallel/run.ts";
import { warnOfOpenCells } from "../../bad_cells.ts";
import { withPoints } from "../../fields/move_fields.ts";
import { differentiateCells, differentiatePoints } from "./differentiate.ts";
import { type Gradients, gradientsOfGrid } from "./grid_gradient.ts";

/** Options of {@linkcode gradient}. */
export interface GradientOptions extends ThreadOptions {
  /** The name of a point field, or else of a cell field, which is first averaged to the points. */
  field: string;
  /** Whether the rows are the points or the centres of the cells. Default: points. */
  at?: "points" | "cells";
  /** For a velocity: adds the columns `vorticity`, which is the curl, and `q_criterion`. */
  vortices?: boolean;
}

const checkOptions = defineOptions<GradientOptions>({
  ...THREAD_RULES,
  field: rule.checkedOnUse,
  at: rule.oneOf("points", "cells"),
  vortices: rule.flag,
});

const CHUNK = 1 << 11;

/**
 * The derivatives of a field, as a table with one row per point or cell. Its column `gradient`
 * holds those by x, y and z of each component in turn; a field of three components also gets
 * `divergence` and `curl`. On surfaces and curves the gradient lies along them.
 *
 * At a point it is the mean over the cells there, weighted by their size. Cells that are flat,
 * hidden or have a NaN value are left out, as are, with a warning, polyhedra whose faces do not
 * close. A row that is left with none is null.
 *
 * @example
 * ```ts
 * import { CellType, gradient, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 * }).withPointField("heat", (x, y, z) => x + 2 * y + 3 * z);
 * const table = gradient(mesh, { field: "heat", at: "cells" });
 * const withSlope = mesh.withCellField("slope", table.getChild("gradient")!);
 * assertEquals([...withSlope.cellField("slope").values], [1, 2, 3]);
 * ```
 */
export function gradient(
  source: DataSet,
  options: GradientOptions,
): ResultTable<{
  gradient: ListValue;
  divergence: number;
  curl: ListValue;
  vorticity: ListValue;
  q_criterion: number;
}> {
  const { field, at = "points", vortices, threads } = checkOptions("gradient", options ?? {});
  const found = findNumbers(source, { field }), { components } = found;
  if (vortices) requireComponents(found, 3);
  const rows = at === "points" ? withPoints(source).pointCount : source.cellCount;
  const width = components === 3 ? 14 : 3 * components;
  checkMemory(8 * width * rows, () => `The gradient at ${rows} ${at}`);
  const numbers = atPoints(source, found, { threads });
  const { out, validity } = byKind(source, {
    mesh: (mesh) => gradientsOfMesh(mesh, numbers, { ...options, at }),
    regularGrid: (grid) => gradientsOfGrid(grid, numbers, { at, threads }),
  });
  const columns: NamedColumn[] = [["gradient", numericColumn(out, 3 * components, validity)]];
  if (components !== 3) return tableOf(columns);
  const { divergence, curl } = vectorCalculus(out);
  columns.push(["divergence", numericColumn(divergence, 1, validity)]);
  columns.push(["curl", numericColumn(curl, 3, validity)]);
  if (vortices) {
    columns.push(["vorticity", numericColumn(sharedCopy(curl), 3, validity)]);
    columns.push(["q_criterion", numericColumn(qCriterion(out), 1, validity)]);
  }
  return tableOf(columns);
}

function gradientsOfMesh(
  mesh: Mesh,
  { values, components }: Field<NumberArray>,
  options: { at: "points" | "cells" } & ThreadOptions,
): Gradients {
  const { at, threads } = options;
  const count = at === "points" ? mesh.pointCount : mesh.cellCount;
  const out = allocate(Float64Array, 3 * components * count);
  return Scratch.use((scratch) => {
    const weights = scratch.take(Float64Array, count), found = scratch.take(Int32Array, count);
    const open = mesh.cellTypes.some(isPolyhedral)
      ? scratch.take(Uint8Array, mesh.cellCount).fill(0)
      : undefined;
    const args = { arrays: arraysOf(mesh), values, components, out, weights, found, open };
    if (at === "points") {
      // Every chunk goes through all cells, so each thread gets just one.
      const chunkSize = Math.max(CHUNK, Math.ceil(count / threadCount(threads)));
      runParallel(differentiatePoints, args, { count, chunkSize, threads });
    } else runParallel(differentiateCells, args, { count, chunkSize: CHUNK, threads });
    const openCells: number[] = [];
    open?.forEach((isOpen, cell) => isOpen && openCells.push(cell));
    warnOfOpenCells("gradient", openCells, options);
    return { out, validity: validityOfIds(found) };
  });
}

function vectorCalculus(g: Float64Array): { divergence: Float64Array; curl: Float64Array } {
  const divergence = allocate(Float64Array, g.length / 9);
  const curl = allocate(Float64Array, g.length / 3);
  for (let row = 0, at = 0; at < g.length; row++, at += 9) {
    divergence[row] = g[at] + g[at + 4] + g[at + 8];
    curl[3 * row] = g[at + 7] - g[at + 5];
    curl[3 * row + 1] = g[at + 2] - g[at + 6];
    curl[3 * row + 2] = g[at + 3] - g[at + 1];
  }
  return { divergence, curl };
}

/** Half of what the squared norm of the rotation exceeds that of the strain rate by. */
function qCriterion(g: Float64Array): Float64Array {
  const q = allocate(Float64Array, g.length / 9);
  for (let row = 0, at = 0; at < g.length; row++, at += 9) {
    const stretch = g[at] ** 2 + g[at + 4] ** 2 + g[at + 8] ** 2;
    q[row] = -stretch / 2 - (g[at + 1] * g[at + 3] + g[at + 2] * g[at + 6] + g[at + 5] * g[at + 7]);
  }
  return q;
}
