import { gatherRows } from "../../algorithms/gather_rows.ts";
import { isNumericArray } from "../../core/arrays.ts";
import { distinctName } from "../../core/columns.ts";
import { blend, heaviestPoints, type PointRecipe } from "../../geometry/point_recipe.ts";
import type { ThreadOptions } from "../../parallel/run.ts";
import { type Field, type Fields, numberValues } from "./field.ts";
import { GHOST_FIELD } from "./ghost_field.ts";

/**
 * The rows `ids` of a field, in its own type. A negative id sets all bits, which is NaN in floats and
 * -1 in signed integers; strings get null.
 */
export function gatherField(
  { values, components }: Field,
  ids: Int32Array,
  options: ThreadOptions = {},
): Field {
  if (isNumericArray(values)) {
    return { values: gatherRows(values, components, ids, options), components };
  }
  const strings = Array.from({ length: ids.length * components }, (_, i) => {
    const id = ids[Math.floor(i / components)];
    return id < 0 ? null : values[id * components + i % components];
  });
  return { values: Object.freeze(strings), components };
}

export function gatherFields(
  fields: Fields,
  ids: Int32Array,
  options: ThreadOptions = {},
): Map<string, Field> {
  return new Map(Array.from(fields, ([name, field]) => [name, gatherField(field, ids, options)]));
}

/**
 * The cell fields of a derived mesh: the row of each cell's source, and its id as `source_cell`.
 * The `own` fields are added as they are.
 */
export function carryCellFields(
  fields: Fields,
  sources: Int32Array,
  options: ThreadOptions = {},
  own: Iterable<[string, Field]> = [],
): Map<string, Field> {
  return new Map([...gatherFields(fields, sources, options), ...own])
    .set(distinctName("source_cell", fields), { values: sources, components: 1 });
}

/** Whether a field is the `source_cell` of this or an earlier derivation. */
export function isSourceCell(name: string): boolean {
  return /^source_cell_*$/.test(name);
}

/** The point fields of a derived mesh. Strings and ghost bits are the heaviest point's. */
export function blendFields(
  fields: Fields,
  recipe: PointRecipe,
  options: ThreadOptions = {},
): Map<string, Field> {
  let heaviest: Int32Array | undefined;
  return new Map(Array.from(fields, ([name, field]): [string, Field] => {
    const { components } = field;
    if (!isNumericArray(field.values) || name === GHOST_FIELD) {
      return [name, gatherField(field, heaviest ??= heaviestPoints(recipe))];
    }
    const values = blend(recipe, numberValues(field, name), components, options);
    return [name, { values, components }];
  }));
}
