/** The one way to look up the field that a user names, and to get its values at the points. */
import { gatherRows } from "../algorithms/gather_rows.ts";
import { arrayTypeOf, type NumberArray } from "../core/arrays.ts";
import { checkInteger } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { checkMemory } from "../core/memory_limit.ts";
import { type OptionRules, rule } from "../core/options.ts";
import { allocate } from "../core/shared_memory.ts";
import type { ThreadOptions } from "../parallel/run.ts";
import { cellIdsOf, checkDataSet, type DataSet, isRegularGrid } from "./data_set.ts";
import { averageOnGrid, averageOnMesh } from "./fields/average_cells.ts";
import { missingField, STRUCTURAL_FIELDS } from "./fields/choose_fields.ts";
import { type Field, fieldLabel, numberValues } from "./fields/field.ts";
import { GHOST_FIELD } from "./fields/ghost_field.ts";
import { arraysOf } from "./mesh/mesh.ts";

/** A field of a data set. */
export interface NamedField {
  /** The name of a point field or a cell field. */
  field: string;
  /** Which is meant, if points and cells both have the name. Default: the points'. */
  at?: "points" | "cells";
}

/** A field, or one component of it. */
export interface FieldChoice extends NamedField {
  /** Which component of a vector or tensor, from 0. */
  component?: number;
}

export const NAMED_FIELD_RULES: OptionRules<NamedField> = {
  field: rule.checkedOnUse,
  at: rule.oneOf("points", "cells"),
};

export const FIELD_RULES: OptionRules<FieldChoice> = {
  ...NAMED_FIELD_RULES,
  component: rule.checkedOnUse,
};

/** A field as it is stored: one of a hypertree grid has a row for every cell, coarse or leaf. */
export interface FoundField<Values extends Field["values"] = Field["values"]>
  extends Field<Values> {
  readonly at: "points" | "cells";
  /** How a message starts that is about it: `The cell field "p"`. */
  readonly label: string;
}

/** The field of that name, or an error that lists the fields there are. */
export function findField(source: DataSet, { field: name, at }: NamedField): FoundField {
  const { pointFields, cellFields } = checkDataSet(source);
  const onPoints = at === "cells" ? undefined : pointFields.get(name);
  if (onPoints) return { ...onPoints, at: "points", label: fieldLabel("point", name) };
  const onCells = at === "points" ? undefined : cellFields.get(name);
  if (onCells) return { ...onCells, at: "cells", label: fieldLabel("cell", name) };
  throw missingField(source, name, at);
}

/** `findField` for each name. Without names: every field, but for those that describe the cells. */
export function findFields(
  source: DataSet,
  names?: readonly string[],
  at?: NamedField["at"],
): (FoundField & { readonly name: string })[] {
  const find = (name: string, at: NamedField["at"]): FoundField & { name: string } => (
    { ...findField(source, { field: name, at }), name }
  );
  if (names) return Array.from(new Set(names), (name) => find(name, at));
  return (at ? [at] : ["points", "cells"] as const).flatMap((at) =>
    [...source[at === "points" ? "pointFields" : "cellFields"].keys()]
      .filter((name) => !STRUCTURAL_FIELDS.includes(name)).map((name) => find(name, at))
  );
}

/** As `findField`, for a field of numbers: the chosen `component` of it, or else all. */
export function findNumbers(source: DataSet, choice: FieldChoice): FoundField<NumberArray> {
  const found = findField(source, choice), { components } = found;
  const values = numberValues(found, found.label);
  if (choice.component === undefined) return { ...found, values };
  const chosen = checkInteger("component", choice.component, 0, components - 1);
  if (components === 1) return { ...found, values };
  const column = allocate(arrayTypeOf(values), values.length / components);
  for (let i = 0; i < column.length; i++) column[i] = values[components * i + chosen];
  return { ...found, values: column, components: 1 };
}

/** As `findNumbers`, where there must be one number per row. */
export function findScalars(source: DataSet, choice: FieldChoice): FoundField<NumberArray> {
  const found = findNumbers(source, choice);
  if (found.components === 1) return found;
  throw new MeshframeError(
    `${found.label} has ${found.components} components; choose one with the option component`,
  );
}

/** Returns `found` if it has one of the `allowed` numbers of components. */
export function requireComponents<Found extends { components: number; label: string }>(
  found: Found,
  ...allowed: number[]
): Found {
  if (allowed.includes(found.components)) return found;
  throw new MeshframeError(
    `${found.label} must have ${allowed.join(" or ")} components, found ${found.components}`,
  );
}

/**
 * The values at the points of `source.toMesh()`, on shared memory. Those of a cell field are
 * averaged as `average_cells.ts` says; a regular grid is expanded only if it has ghosts.
 */
export function atPoints(
  source: DataSet,
  found: Field<NumberArray> & Pick<FoundField, "at">,
  options: ThreadOptions = {},
): Field<NumberArray> {
  const { values, components } = found;
  if (found.at === "points") return { values, components };
  checkMemory(8 * values.length, () => `Averaging ${values.length} cell values to the points`);
  const hasGhosts = source.pointFields.has(GHOST_FIELD) || source.cellFields.has(GHOST_FIELD);
  if (isRegularGrid(source) && !hasGhosts) return averageOnGrid(source.dimensions, found, options);
  const arrays = arraysOf(source.toMesh()), ids = cellIdsOf(source);
  const rows = ids ? gatherRows(values, components, ids, options) : values;
  return averageOnMesh(arrays, { values: rows, components }, options);
}

/** `findNumbers`, then `atPoints`. */
export function pointValues(
  source: DataSet,
  choice: FieldChoice & ThreadOptions,
): Field<NumberArray> {
  return atPoints(source, findNumbers(source, choice), choice);
}

/** `findScalars`, then `atPoints`. */
export function pointScalars(source: DataSet, choice: FieldChoice & ThreadOptions): NumberArray {
  return atPoints(source, findScalars(source, choice), choice).values;
}
