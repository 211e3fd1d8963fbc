import type { NumberArray } from "../../core/arrays.ts";
import { describe, listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { type Field, fieldLabel, numberValues, requireField } from "../../data/fields/field.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";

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
