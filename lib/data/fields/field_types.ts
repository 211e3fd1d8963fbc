import type { NumericArray } from "../../core/arrays.ts";

/** What a field can hold: numbers of any Arrow type, or strings. */
export type FieldValues = NumericArray | readonly (string | null)[];

/** The values of a field, one tuple after another. Treat them as read-only. */
export interface Field<Values extends FieldValues = FieldValues> {
  /** [point or cell][component] */
  readonly values: Values;
  /** 1 for scalars, 3 for vectors, 6 or 9 for tensors. */
  readonly components: number;
}

/** Fields by name, in column order. */
export type Fields = ReadonlyMap<string, Field>;
