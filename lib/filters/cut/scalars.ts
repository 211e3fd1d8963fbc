/** The one number per point that a filter cuts by: a field's, or the height over a plane. */
import { planeHeights } from "../../cells/cut/level_sides.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { checkFinite, checkInteger, checkNumbers, describe, listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { type OptionRules, rule } from "../../core/options.ts";
import type { Scratch } from "../../core/scratch.ts";
import { type Field, fieldLabel, numberValues, requireField } from "../../data/fields/field.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { runParallel, type ThreadOptions } from "../../parallel/run.ts";

/** A point field, or one component of it. */
export interface FieldChoice {
  /** The name of a point field. */
  field: string;
  /** Which component of a vector or tensor, from 0. */
  component?: number;
}

/** A plane. */
export interface Plane {
  /** Any point of the plane. */
  origin: ArrayLike<number>;
  /** A vector at right angles to the plane, of any length but 0. */
  normal: ArrayLike<number>;
}

export const FIELD_RULES: OptionRules<FieldChoice> = {
  field: rule.checkedOnUse,
  component: rule.checkedOnUse,
};

export const PLANE_RULES: OptionRules<Plane> = {
  origin: rule.checkedOnUse,
  normal: rule.checkedOnUse,
};

/** Gives the numbers for a mesh, or for a finer version of it. They may live in `scratch`. */
export type Scalars = (mesh: Mesh, scratch: Scratch) => NumberArray;

/** The numbers of a point field, or an error that lists the fields there are. */
export function pointNumbers(mesh: Mesh, name: string): Field<NumberArray> {
  if (mesh.cellFields.has(name) && !mesh.pointFields.has(name)) {
    throw new MeshframeError(
      `Expected a point field, but ${describe(name)} is a cell field; ` +
        `known point fields: ${listNames(mesh.pointFields.keys())}`,
    );
  }
  const field = requireField(mesh.pointFields, name, "point");
  return { values: numberValues(field, fieldLabel("point", name)), components: field.components };
}

export function fieldScalars({ field: name, component }: FieldChoice): Scalars {
  return (mesh, scratch) => {
    const { values, components } = pointNumbers(mesh, name), label = fieldLabel("point", name);
    if (component === undefined && components > 1) {
      throw new MeshframeError(
        `${label} has ${components} components; choose one with the option component`,
      );
    }
    const chosen = checkInteger("component", component ?? 0, 0, components - 1);
    if (components === 1) return values;
    const column = scratch.take(Float64Array, mesh.pointCount);
    for (let i = 0; i < column.length; i++) column[i] = values[components * i + chosen];
    return column;
  };
}

export function planeScalars(plane: Plane & ThreadOptions): Scalars {
  const [origin, direction] = (["origin", "normal"] as const).map((name) =>
    Array.from(
      checkNumbers(name, plane[name], 3),
      (value, k) => checkFinite(`${name}[${k}]`, value),
    )
  );
  const longest = Math.max(...direction.map(Math.abs));
  if (longest === 0) throw new MeshframeError("normal must have a direction, found (0, 0, 0)");
  const normal = direction.map((value) => value / longest);
  return ({ positions, pointCount: count }, scratch) => {
    const heights = scratch.take(Float64Array, count);
    const schedule = { count, chunkSize: 1 << 16, threads: plane.threads };
    runParallel(planeHeights, { positions, origin, normal, heights }, schedule);
    return heights;
  };
}
