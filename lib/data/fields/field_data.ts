import { InvalidMeshError } from "../../core/errors.ts";
import { type FieldInput, type Fields, type FieldsInput, namedInputs, toField } from "./field.ts";

/** Checks fields of a whole data set, each of which has as many rows as it likes. */
export function toFieldData(inputs: FieldsInput | undefined): Fields {
  return new Map(
    namedInputs(inputs, "fieldData").map(([name, input]) => {
      const what = `The data set's field ${JSON.stringify(name)}`;
      return [name, toField(input, rowsOf(input, what), what)];
    }),
  );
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
