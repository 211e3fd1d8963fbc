import type { CellArrays } from "../../cells/cell_arrays.ts";
import { isFloatArray, type NumberArray } from "../../core/arrays.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { allocate } from "../../core/shared_memory.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { numberValues } from "../../data/fields/field.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { findFields, requireComponents } from "../../data/point_values.ts";
import { runParallel, THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { affineOf, handedness, type Placement, turningMatrix } from "./affine_matrix.ts";
import { affineRows } from "./affine_rows.ts";
import { mirrorCells, withoutVoxels } from "./mirror_cells.ts";

/** Options of {@linkcode transform}. */
export interface TransformOptions extends Placement, ThreadOptions {
  /**
   * The vectors and tensors that turn with the mesh; `true` for all floating-point fields of 3, 6
   * or 9 components. They are rotated and mirrored, but not stretched. Default: none.
   */
  turnFields?: boolean | readonly string[];
}

const checkOptions = defineOptions<TransformOptions>({
  ...THREAD_RULES,
  matrix: rule.checkedOnUse,
  scale: rule.checkedOnUse,
  rotate: rule.checkedOnUse,
  translate: rule.checkedOnUse,
  turnFields: (name, value) => typeof value === "boolean" || rule.names(name, value),
});

const TURNABLE = [3, 6, 9];

/**
 * The mesh under an affine map. A mirror renumbers the nodes of each cell, so that solids stay
 * positive and surfaces keep facing out. Voxels and pixels that leave the axes become hexahedra and
 * quads.
 *
 * @example
 * ```ts
 * import { cellSizes, RegularGrid, transform } from "@meshframe/core";
 * import { assertAlmostEquals, assertEquals } from "@std/assert";
 *
 * const cube = RegularGrid.from({ dimensions: [2, 2, 2] });
 * const mirrored = transform(cube, { scale: [-2, 1, 1], translate: [0, 0, 5] });
 * assertEquals(mirrored.bounds, [-2, 0, 0, 1, 5, 6]);
 * assertAlmostEquals(cellSizes(mirrored).get(0)!.size, 2);
 * ```
 */
export function transform(source: DataSet, options: TransformOptions): Mesh {
  const { turnFields, threads } = checkOptions("transform", options), mesh = asMesh(source);
  const { linear, shift } = affineOf(options);
  const apply = (values: NumberArray, matrix: number[][]): Float64Array => {
    const out = allocate(Float64Array, values.length), count = values.length / matrix.length;
    runParallel(affineRows, { values, matrix, out }, { count, chunkSize: 1 << 15, threads });
    return out;
  };
  const keepsAxes = linear.every((row, i) => row.every((x, k) => i === k ? x > 0 : x === 0));
  let arrays = keepsAxes ? arraysOf(mesh) : withoutVoxels(arraysOf(mesh));
  if (handedness(linear) < 0) arrays = { ...arrays, ...mirrorCells(arrays) };

  const fields = { points: new Map(mesh.pointFields), cells: new Map(mesh.cellFields) };
  const turned = turnFields === true
    ? findFields(mesh).filter((f) => isFloatArray(f.values) && TURNABLE.includes(f.components))
    : findFields(mesh, turnFields || []);
  for (const found of turned) {
    const { name, at, components, label } = requireComponents(found, ...TURNABLE);
    const matrix = turningMatrix(linear, components).map((row) => [...row, 0]);
    fields[at].set(name, { values: apply(numberValues(found, label), matrix), components });
  }
  const positions = apply(mesh.positions, linear.map((row, i) => [...row, shift[i]]));
  return assembleMesh(onPoints(arrays, positions), fields.points, fields.cells, source.fieldData);
}

/** The same cells on moved points, which must be finite. */
export function onPoints(arrays: CellArrays, positions: Float64Array): CellArrays {
  for (let at = 0; at < positions.length; at++) {
    if (Number.isFinite(positions[at])) continue;
    const point = Math.floor(at / 3);
    throw new InvalidMeshError(`Points must stay finite, found ${positions[at]} at point ${point}`);
  }
  return { ...arrays, positions };
}
