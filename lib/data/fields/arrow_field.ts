/** Fields as Arrow columns, and back. */
import { Data, DataType, type Table, Vector } from "apache-arrow";
import { isBigIntArray, isNumericArray, type NumericArray } from "../../core/arrays.ts";
import {
  boolColumn,
  type Column,
  distinctName,
  type NamedColumn,
  numericColumn,
  packBits,
  stringColumn,
  type Validity,
} from "../../core/columns.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import {
  type ColumnRange,
  isListType,
  isNumberType,
  listItems,
  listParts,
  nullRows,
  numbersOf,
  rangesOf,
  withNaN,
} from "../../core/read_columns.ts";
import { allocate, share } from "../../core/shared_memory.ts";
import type { Field, Fields } from "./field_types.ts";

/** Column metadata: the field's own name, where the column had to take another. */
const OWN_NAME = "meshframe.name";

// One column per field, shared by every mesh that has the field. A column that came from Arrow
// keeps here what `values` cannot show: its nulls, or that it is Bool.
const columns = new WeakMap<Field, Column>();

export function columnOf(field: Field): Column {
  let column = columns.get(field);
  if (!column) {
    const { values, components } = field;
    column = isNumericArray(values)
      ? numericColumn(values, components)
      : stringColumn(values, components);
    columns.set(field, column);
  }
  return column;
}

/** The columns of `fields`; one that bears a reserved name takes another and remembers its own. */
export function fieldColumns(fields: Fields, reserved: readonly string[]): NamedColumn[] {
  const taken = new Set([...reserved, ...fields.keys()]);
  return Array.from(fields, ([name, field]): NamedColumn => {
    if (!reserved.includes(name)) return [name, columnOf(field)];
    const alias = distinctName(name, taken);
    taken.add(alias);
    return [alias, columnOf(field), new Map([[OWN_NAME, name]])];
  });
}

/** The columns of `table` other than the reserved ones, by their fields' own names. */
export function fieldVectors(table: Table, reserved: readonly string[]): Map<string, Vector> {
  const vectors = new Map<string, Vector>();
  table.schema.fields.forEach(({ name, metadata }, index) => {
    if (reserved.includes(name)) return;
    const ownName = metadata.get(OWN_NAME) ?? name;
    if (vectors.has(ownName)) {
      throw new InvalidMeshError(`Two columns are named ${JSON.stringify(ownName)}; rename one`);
    }
    vectors.set(ownName, table.getChildAt(index)!);
  });
  return vectors;
}

/**
 * Makes a column contiguous. Numbers with nulls become floats with NaN under each null, booleans
 * read as 0 and 1, and dictionaries are decoded.
 */
export function fieldFromVector(vector: Vector, what: string): Field {
  const rows = rangesOf(vector);
  const missingRows = nullRows(rows);
  const { type, items, components } = isListType(vector.type)
    ? tupleParts(vector, rows, missingRows, what)
    : { type: vector.type as DataType, items: rows, components: 1 };
  const valueType: DataType = DataType.isDictionary(type) ? type.dictionary : type;
  if (/^(Large)?Utf8/.test(String(valueType))) {
    const strings = decode<string>(items);
    for (const row of missingRows) strings.fill(null, row * components, (row + 1) * components);
    return { values: Object.freeze(strings), components };
  }
  const isBool = DataType.isBool(type);
  if (!isBool && !isNumberType(type)) {
    throw new InvalidMeshError(
      `${what} must hold numbers, booleans or strings, or lists of one length of them, ` +
        `found ${vector.type}; cast or drop the column`,
    );
  }
  let values = isBool
    ? share(Uint8Array.from(decode<boolean>(items), Number))
    : numbersOf(items, type, what);
  const missingItems = items === rows ? [] : nullRows(items);
  if (missingRows.length + missingItems.length > 0) {
    const floats = withNaN(values, missingRows, components);
    for (const item of missingItems) floats[item] = NaN;
    checkNothingLost(values, floats, what);
    values = floats;
  }
  const field = { values, components };
  // A list of one item is stored as that item.
  const missing = components === 1 ? new Set([...missingRows, ...missingItems]) : missingRows;
  const validity = validityWithout([...missing], vector.length);
  const column = isBool && components === 1
    ? boolColumn(packBits(values as Uint8Array), vector.length, validity)
    : numericColumn(values, components, validity);
  columns.set(field, column);
  return field;
}

function tupleParts(
  vector: Vector,
  rows: ColumnRange[],
  missingRows: number[],
  what: string,
): { type: DataType; items: ColumnRange[]; components: number } {
  const type: DataType = vector.type.children[0].type;
  const fixedSize = DataType.isFixedSizeList(vector.type) ? vector.type.listSize : undefined;
  if (fixedSize) return { type, items: listItems(rows, what), components: fixedSize };
  const { offsets, items } = listParts(rows, what), components = fixedSize ?? offsets[1] ?? 1;
  for (let row = 0; row < vector.length; row++) {
    const length = offsets[row + 1] - offsets[row];
    if (length !== components || length === 0) {
      const found = missingRows.includes(row) ? "a null" : length;
      throw new InvalidMeshError(
        `${what} needs lists of one length (${components || "not 0"}), found ${found} ` +
          `in row ${row}; cast the column to a fixed-size list or drop it`,
      );
    }
  }
  return { type, items, components };
}

function decode<T>(ranges: readonly ColumnRange[]): (T | null)[] {
  return ranges.flatMap(({ data, begin, end }) => {
    const valueAt = valueGetter(data);
    return Array.from({ length: end - begin }, (_, i) => valueAt(begin + i) as T | null);
  });
}

/** Like `Vector.get`, which fails on a dictionary with 64-bit indices. */
export function valueGetter(data: Column): (row: number) => unknown {
  const { dictionary, values } = data;
  if (dictionary) return (row) => data.getValid(row) ? dictionary.get(Number(values[row])) : null;
  const chunk = new Vector([ownData(data)]);
  return (row) => chunk.get(row);
}

/** The same buffers in the class of our copy of Arrow, whose vectors take no other. */
function ownData(data: Column): Column {
  if (Object.getPrototypeOf(data) === Data.prototype) return data;
  const { type, offset, length, nullCount, buffers, children, dictionary } = data;
  const own = children.map(ownData);
  return new Data(type, offset, length, nullCount, buffers, own, dictionary, data.variadicBuffers);
}

function checkNothingLost(values: NumericArray, floats: ArrayLike<number>, what: string): void {
  if (!isBigIntArray(values)) return;
  const index = values.findIndex((value, i) => !isNaN(floats[i]) && BigInt(floats[i]) !== value);
  if (index < 0) return;
  throw new InvalidMeshError(
    `${what} has nulls, so it must fit doubles, found ${values[index]} at index ${index}; ` +
      "fill the nulls first",
  );
}

/** The validity of a column of `length` rows in which the `missing` ones are null. */
export function validityWithout(missing: readonly number[], length: number): Validity | undefined {
  if (missing.length === 0) return undefined;
  const nullBitmap = allocate(Uint8Array, (length + 7) >> 3).fill(0xff);
  for (const row of missing) nullBitmap[row >> 3] &= ~(1 << (row & 7));
  return { nullBitmap, nullCount: missing.length };
}
