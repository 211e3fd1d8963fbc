import { isNumericArray } from "../../core/arrays.ts";
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { ThreadOptions } from "../../parallel/run.ts";
import type { Field, Fields } from "./field.ts";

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
