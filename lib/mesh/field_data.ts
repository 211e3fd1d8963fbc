import { describe } from "../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../core/errors.ts";
import { type FieldInput, type Fields, type FieldsInput, toField } from "./field.ts";

/** Checks fields of a whole data set, each of which has as many rows as it likes. */
export function toFieldData(inputs: FieldsInput | undefined): Fields {
  const entries = inputs instanceof Map ? [...inputs] : Object.entries(inputs ?? {});
  return new Map(entries.map(([name, input]) => {
    if (typeof name !== "string") {
      throw new MeshframeError(`A field name must be a string, found ${describe(name)}`);
    }
    const what = `The data set's field ${JSON.stringify(name)}`;
    return [name, toField(input, rowsOf(input, what), what)];
  }));
}

function rowsOf(input: FieldInput, what: string): number {
  const { length, values, components = 1 } = (input ?? {}) as {
    length?: number;
    values?: ArrayLike<unknown>;
    components?: number;
  };
  const rows = length ?? (values?.length ?? 0) / components;
  if (Number.isInteger(rows) || !(components >= 1)) return rows;
  throw new InvalidMeshError(
    `${what} needs a multiple of ${components} values, found ${values?.length}`,
  );
}
