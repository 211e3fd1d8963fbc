import { DataType, Precision, type Table, Type, type Vector } from "apache-arrow";
import { type ArrayType, bytesOf, isFloatArray, type NumericArray } from "./arrays.ts";
import type { Column } from "./columns.ts";
import { InvalidMeshError, LimitError } from "./errors.ts";
import { allocate, share } from "./shared_memory.ts";

/** Rows `begin` to `end` of one chunk. Working on ranges hides how Arrow slices each type. */
export interface ColumnRange {
  readonly data: Column;
  readonly begin: number;
  readonly end: number;
}

/** A list column as offsets from zero, and the ranges of its child that they count. */
export interface ListParts {
  readonly offsets: Int32Array;
  readonly items: ColumnRange[];
}

/** By shape rather than class, since a table may come from another copy of the Arrow library. */
export function isTable(value: unknown): value is Table {
  return typeof (value as Table | undefined)?.getChildAt === "function" &&
    "schema" in (value as Table);
}

export function isVector(value: unknown): value is Vector {
  return Array.isArray((value as Vector | undefined)?.data) && "type" in (value as Vector);
}

export function isListType(type: DataType): boolean {
  return [Type.List, Type.LargeList, Type.FixedSizeList].includes(type.typeId);
}

export function isNumberType(type: DataType): boolean {
  return type.typeId === Type.Int || type.typeId === Type.Float;
}

export function rangesOf(vector: Vector): ColumnRange[] {
  return vector.data.map((data) => ({ data, begin: 0, end: data.length }))
    .filter(({ end }) => end > 0);
}

export function rowCount(ranges: readonly ColumnRange[]): number {
  return ranges.reduce((count, { begin, end }) => count + end - begin, 0);
}

/** The null rows, counted across the ranges. */
export function nullRows(ranges: readonly ColumnRange[]): number[] {
  const rows: number[] = [];
  let row = 0;
  for (const { data, begin, end } of ranges) {
    if (data.nullCount > 0) {
      for (let i = begin; i < end; i++) if (!data.getValid(i)) rows.push(row + i - begin);
    }
    row += end - begin;
  }
  return rows;
}

/** The ranges of its child that the rows of any of Arrow's list types hold. */
export function listItems(ranges: readonly ColumnRange[], what: string): ColumnRange[] {
  const items = ranges.map((range) => ({
    data: range.data.children[0],
    begin: itemOffset(range.data, range.begin),
    end: itemOffset(range.data, range.end),
  }));
  for (const { data, begin, end } of items) {
    if (!(begin >= 0 && begin <= end && end <= data.length)) {
      throw new InvalidMeshError(`${what} refers to items ${begin} to ${end} of ${data.length}`);
    }
  }
  if (rowCount(items) > 0x7fffffff) {
    throw new LimitError(`${what} has ${rowCount(items)} items; the limit is ${0x7fffffff}`);
  }
  return items;
}

/** Takes any of Arrow's list types apart; offsets that already fit are shared, not copied. */
export function listParts(ranges: readonly ColumnRange[], what: string): ListParts {
  const items = listItems(ranges, what), [first] = ranges;
  if (ranges.length === 1 && items[0].begin === 0 && first.data.typeId === Type.List) {
    const offsets = first.data.valueOffsets as Int32Array;
    return { offsets: share(offsets.subarray(first.begin, first.end + 1)), items };
  }
  const offsets = allocate(Int32Array, rowCount(ranges) + 1);
  let row = 0;
  ranges.forEach(({ data, begin, end }, chunk) => {
    const shift = offsets[row] - items[chunk].begin;
    for (let i = begin + 1; i <= end; i++) offsets[++row] = itemOffset(data, i) + shift;
  });
  return { offsets, items };
}

function itemOffset(list: Column, row: number): number {
  return DataType.isFixedSizeList(list.type)
    ? row * list.type.listSize
    : Number(list.valueOffsets[row]);
}

/**
 * The values of an integer or float column in one array on shared memory, copied only if they
 * are not there already. Half floats widen to Float32. Nulls are left as stored.
 */
export function numbersOf(
  ranges: readonly ColumnRange[],
  type: DataType,
  what: string,
): NumericArray {
  const parts = ranges.map(({ data, begin, end }) => {
    const values = data.values as NumericArray;
    if (end > values.length) {
      throw new InvalidMeshError(`${what} needs ${end} values, its buffer has ${values.length}`);
    }
    const part = values.subarray(begin, end);
    return isHalf(type) ? Float32Array.from(part as Uint16Array, widenHalf) : part;
  });
  if (parts.length === 1) return share(parts[0]);
  const Values = (isHalf(type) ? Float32Array : type.ArrayType) as ArrayType<NumericArray>;
  const joined = allocate(Values, rowCount(ranges));
  let at = 0;
  for (const part of parts) {
    bytesOf(joined).set(bytesOf(part), at);
    at += part.byteLength;
  }
  return joined;
}

/** A copy of `values` as floats, with NaN in the given rows of `width` values each. */
export function withNaN(
  values: NumericArray,
  rows: readonly number[],
  width: number,
): Float32Array | Float64Array {
  const floats = values instanceof Float32Array
    ? allocate(Float32Array, values.length)
    : allocate(Float64Array, values.length);
  if (isFloatArray(values)) floats.set(values);
  else for (let i = 0; i < values.length; i++) floats[i] = Number(values[i]);
  for (const row of rows) floats.fill(NaN, row * width, (row + 1) * width);
  return floats;
}

function isHalf(type: DataType): boolean {
  return DataType.isFloat(type) && type.precision === Precision.HALF;
}

function widenHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1, exponent = (bits >> 10) & 31, fraction = bits & 1023;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}
