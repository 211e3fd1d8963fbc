import { checkFinite } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { DataSet } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { clipCells } from "./cut_cells.ts";
import { cutMesh, SPLIT_RULES, type SplitOptions } from "./cut_mesh.ts";
import {
  FIELD_RULES,
  type FieldChoice,
  fieldScalars,
  type Plane,
  PLANE_RULES,
  planeScalars,
  type Scalars,
} from "./scalars.ts";

/** Options of {@linkcode clip}: a field and a value, or a plane. */
export type ClipOptions = (FieldChoice & { value: number } | Plane) & SplitOptions & {
  /** Keep the other side. */
  invert?: boolean;
  /**
   * Leave the linear cells that are not cut as they are. The result is smaller and quicker to make,
   * but a quadrilateral face may then meet two triangles.
   */
  keepWhole?: boolean;
};

const checkOptions = defineOptions<ClipOptions>({
  ...FIELD_RULES,
  ...PLANE_RULES,
  ...SPLIT_RULES,
  value: rule.checkedOnUse,
  invert: rule.flag,
  keepWhole: rule.flag,
});

/**
 * The part of a mesh where a point field is at least `value`, or on the side of a plane that
 * `normal` points to. With `invert` it is the rest, and the two add up to the whole.
 *
 * The result is made of simplices that meet face to face, as from {@linkcode tetrahedralize}. Point
 * fields are interpolated, cell fields copied, and the cell field `source_cell` names the cell that
 * each piece came from. Cells in which the field is NaN or infinite are left out of both sides.
 *
 * @example
 * ```ts
 * import { CellType, clip, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 *   pointFields: { pressure: [0, 4, 0, 0] },
 * });
 * assertEquals(clip(mesh, { field: "pressure", value: 2 }).bounds, [0.5, 1, 0, 0.5, 0, 0.5]);
 * assertEquals(clip(mesh, { origin: [0.5, 0, 0], normal: [1, 0, 0], invert: true }).cellCount, 3);
 * ```
 */
export function clip(source: DataSet, options: ClipOptions): Mesh {
  const [scalars, value] = levelOf(checkOptions("clip", options ?? {}));
  return cutMesh(
    source,
    (context, straight) =>
      clipCells(context, { values: scalars(straight, context.scratch), value }, options),
    options,
    { scalars, isWanted: (low, high) => options.invert ? low <= value : high >= value },
  );
}

function levelOf(options: ClipOptions): [scalars: Scalars, value: number] {
  const { field, value, origin, normal } = options as Partial<
    FieldChoice & Plane & { value: number }
  >;
  const byField = field !== undefined || value !== undefined;
  const byPlane = origin !== undefined || normal !== undefined;
  if (byField === byPlane) {
    throw new MeshframeError(
      `clip needs either field and value or origin and normal, found ${
        byField ? "parts of both" : "neither"
      }`,
    );
  }
  return byField
    ? [fieldScalars(options as FieldChoice), checkFinite("value", value)]
    : [planeScalars(options as Plane), 0];
}
