/** Colours and normals, whose components other programs expect as properties of fixed names. */
import type { NumberArray, NumericArray } from "../../../core/arrays.ts";
import type { Field } from "../../../data/fields/field.ts";
import { allocateScalars, scalarTypeOf } from "../../source/scalar_types.ts";
import type { FieldPart } from "../mesh_parts.ts";
import type { PlyVector } from "./header.ts";

const COLOR = /^(colou?rs?|rgba?)$/i;
const NORMAL = /^normals?$/i;

/** The standard properties for a field, if it has any, and the values that they take. */
export function standardForm(
  name: string,
  { values, components }: Field<NumberArray>,
): { names: string[]; values: NumberArray } | undefined {
  if (NORMAL.test(name) && components === 3) return { names: ["nx", "ny", "nz"], values };
  if (!COLOR.test(name) || (components !== 3 && components !== 4)) return undefined;
  const names = ["red", "green", "blue", "alpha"].slice(0, components);
  if (values instanceof Uint8Array) return { names, values };
  const areFractions = scalarTypeOf(values).startsWith("Float") && !values.some((x) => x > 1);
  const bytes = Uint8ClampedArray.from(values, (x) => areFractions ? 255 * x : x);
  return { names, values: new Uint8Array(bytes.buffer) };
}

/** Makes the properties of a vector one field again, unless the file has that field as well. */
export function joinVectors(
  fields: Map<string, FieldPart>,
  { name, properties }: PlyVector,
): Map<string, FieldPart> {
  const parts = properties.map((property) => fields.get(property));
  if (parts.length === 0 || parts.length > 4 || !parts.every((part) => part?.components === 1)) {
    return fields;
  }
  const columns = parts.map((part) => part!.values as NumericArray), components = parts.length;
  if (new Set(columns.map(scalarTypeOf)).size > 1) return fields;
  const values = allocateScalars(scalarTypeOf(columns[0]), components * columns[0].length);
  columns.forEach((column, k) => {
    for (let row = 0; row < column.length; row++) values[components * row + k] = column[row];
  });
  const joined = new Map<string, FieldPart>();
  for (const [key, field] of fields) {
    if (!properties.includes(key)) joined.set(key, field);
    else if (!fields.has(name)) joined.set(name, { values, components });
  }
  return joined;
}
