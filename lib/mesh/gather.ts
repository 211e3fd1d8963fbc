import { arrayTypeOf, isNumericArray, type NumericArray } from "../core/arrays.ts";
import { allocate } from "../core/shared_memory.ts";
import type { Field, Fields } from "./field.ts";

/**
 * The rows `ids` of a field, in its own type. A negative id sets all bits, which is NaN in floats and
 * -1 in signed integers; strings get null.
 */
export function gatherField({ values, components }: Field, ids: Int32Array): Field {
  if (isNumericArray(values)) return { values: gatherRows(values, components, ids), components };
  const strings = Array.from({ length: ids.length * components }, (_, i) => {
    const id = ids[Math.floor(i / components)];
    return id < 0 ? null : values[id * components + i % components];
  });
  return { values: strings, components };
}

export function gatherFields(fields: Fields, ids: Int32Array): Map<string, Field> {
  return new Map(Array.from(fields, ([name, field]) => [name, gatherField(field, ids)]));
}

/** The rows `ids` of `width` values each, on shared memory; see `gatherField` for negative ids. */
export function gatherRows<T extends NumericArray>(values: T, width: number, ids: Int32Array): T {
  const out = allocate(arrayTypeOf(values), ids.length * width);
  // Copying words rather than values keeps the loop to three array types, which V8 inlines.
  const Words = [Int8Array, Int16Array, Int32Array][Math.min(2, values.BYTES_PER_ELEMENT >> 1)];
  const asWords = ({ buffer, byteOffset, byteLength }: T) =>
    new Words(buffer as ArrayBuffer, byteOffset, byteLength / Words.BYTES_PER_ELEMENT);
  const source = asWords(values), target = asWords(out);
  const words = width * values.BYTES_PER_ELEMENT / Words.BYTES_PER_ELEMENT;
  for (let row = 0, to = 0; row < ids.length; row++) {
    const from = ids[row] * words;
    for (let k = 0; k < words; k++) target[to++] = from < 0 ? -1 : source[from + k];
  }
  return out;
}
