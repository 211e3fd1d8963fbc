import { highestDimension } from "../../cells/ghosts.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { sharedCopy } from "../../core/shared_memory.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import {
  atPoints,
  FIELD_RULES,
  type FieldChoice,
  findNumbers,
  requireComponents,
} from "../../data/point_values.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { normals } from "../surface/normals.ts";
import { withoutVoxels } from "./mirror_cells.ts";
import { onPoints } from "./transform.ts";

/** Options of {@linkcode warp}. */
export interface WarpOptions extends FieldChoice, ThreadOptions {
  /** What the field is multiplied by. Default: 1. */
  scale?: number;
}

const checkOptions = defineOptions<WarpOptions>({
  ...FIELD_RULES,
  ...THREAD_RULES,
  scale: rule.finite(),
});

/** Our name for stored normals, and VTK's. */
const NORMAL_FIELDS = ["normal", "Normals"];

/**
 * The mesh with its points moved by a vector field, or by a scalar along the normals of a surface.
 * Those are the point field `normal` or `Normals`, or else follow the cells' winding. A point stays
 * put where the field is NaN.
 *
 * @example
 * ```ts
 * import { RegularGrid, warp } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const map = RegularGrid.from({ dimensions: [2, 2, 1], pointFields: { height: [1, 1, 2, 3] } });
 * assertEquals(warp(map, { field: "height", scale: 10 }).bounds, [0, 1, 0, 1, 10, 30]);
 * ```
 */
export function warp(source: DataSet, options: WarpOptions): Mesh {
  const { scale = 1, threads } = checkOptions("warp", options), mesh = asMesh(source);
  const found = requireComponents(findNumbers(source, options), 1, 2, 3);
  const { values, components } = atPoints(source, found, { threads });
  const directions = components === 1 ? normalsOf(mesh, found.label, threads) : undefined;
  const positions = sharedCopy(mesh.positions), axes = directions ? 3 : components;
  for (let point = 0, count = mesh.pointCount; point < count; point++) {
    for (let k = 0, at = 3 * point; k < axes; k++, at++) {
      const step = directions ? values[point] * directions[at] : values[components * point + k];
      positions[at] += scale * step || 0;
    }
  }
  const arrays = onPoints(withoutVoxels(arraysOf(mesh)), positions);
  return assembleMesh(arrays, mesh.pointFields, mesh.cellFields, source.fieldData);
}

function normalsOf(mesh: Mesh, label: string, threads?: number): NumberArray {
  const stored = NORMAL_FIELDS.find((name) => mesh.pointFields.get(name)?.components === 3);
  if (stored) return findNumbers(mesh, { field: stored }).values;
  const dimension = highestDimension(arraysOf(mesh));
  if (dimension === 2 || mesh.pointCount === 0) {
    return normals(mesh.selectFields([]), { orient: false, threads }).pointField("normal").values;
  }
  throw new InvalidMeshError(
    `${label} is a scalar, so warp needs a surface or the point field "normal", found ` +
      (dimension < 0 ? "no cells" : `cells of dimension ${dimension}`),
  );
}
