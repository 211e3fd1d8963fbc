import * as arrow from "apache-arrow";
import { arrayTypeOf, type NumericArray } from "./arrays.ts";
import { markAsResult } from "./shared_memory.ts";

/** One contiguous Arrow column, not yet in a table. */
export type Column = arrow.Data;

/** Which rows of a column have a value: Arrow's bitmap, and how many do not. */
export interface Validity {
  readonly nullBitmap: Uint8Array;
  readonly nullCount: number;
}

/** A column with its name, and optional metadata for the schema. */
export type NamedColumn = readonly [name: string, column: Column, metadata?: Map<string, string>];

const ARROW_TYPES = new Map<unknown, new () => arrow.Int | arrow.Float>([
  [Int8Array, arrow.Int8],
  [Uint8Array, arrow.Uint8],
  [Int16Array, arrow.Int16],
  [Uint16Array, arrow.Uint16],
  [Int32Array, arrow.Int32],
  [Uint32Array, arrow.Uint32],
  [BigInt64Array, arrow.Int64],
  [BigUint64Array, arrow.Uint64],
  [Float32Array, arrow.Float32],
  [Float64Array, arrow.Float64],
]);

/** Wraps `values` without a copy; more than one component makes a FixedSizeList. */
export function numericColumn(values: NumericArray, components = 1, validity?: Validity): Column {
  const type = new (ARROW_TYPES.get(arrayTypeOf(values))!)();
  const nulls = components === 1 ? validity : undefined;
  const buffers = [undefined, values, nulls?.nullBitmap, undefined] as never;
  const flat = new arrow.Data(type, 0, values.length, nulls?.nullCount ?? 0, buffers);
  return tupleColumn(flat, components, validity);
}

/** Encodes strings as Utf8; more than one component makes a FixedSizeList. */
export function stringColumn(
  values: readonly (string | null)[],
  components = 1,
  validity?: Validity,
): Column {
  const builder = arrow.makeBuilder({ type: new arrow.Utf8(), nullValues: [null] });
  for (const value of values) builder.append(value);
  return tupleColumn(builder.finish().flush(), components, validity);
}

/** Wraps bits, the lowest of each byte first, as a Bool column without a copy. */
export function boolColumn(bits: Uint8Array, length: number, validity?: Validity): Column {
  return arrow.makeData({ type: new arrow.Bool(), length, data: bits, nullCount: 0, ...validity });
}

/** Wraps offsets into `child` as a List column without a copy. */
export function listColumn(offsets: Int32Array, child: Column, validity?: Validity): Column {
  const type = new arrow.List(new arrow.Field("item", child.type, true));
  const length = offsets.length - 1;
  return arrow.makeData({ type, length, valueOffsets: offsets, child, nullCount: 0, ...validity });
}

function tupleColumn(child: Column, size: number, validity?: Validity): Column {
  if (size === 1) return child;
  const type = new arrow.FixedSizeList(size, new arrow.Field("item", child.type, true));
  return arrow.makeData({ type, length: child.length / size, child, nullCount: 0, ...validity });
}

/** Packs flags (zero or not) into bits, the lowest of each byte first. */
export function packBits(flags: ArrayLike<number>): Uint8Array {
  const bits = new Uint8Array((flags.length + 7) >> 3);
  for (let i = 0; i < flags.length; i++) bits[i >> 3] |= +(flags[i] !== 0) << (i & 7);
  return bits;
}

/** The validity of a result in which a negative id means "no answer". */
export function validityOfIds(ids: Int32Array): Validity {
  const nullBitmap = new Uint8Array((ids.length + 7) >> 3);
  let nullCount = 0;
  for (let i = 0, bits = 0, count = ids.length | 0; i < count; i++) {
    const missing = ids[i] >>> 31;
    // The byte is built in a register: reading it back would wait for each store.
    nullBitmap[i >> 3] = bits = bits & ((1 << (i & 7)) - 1) | (missing ^ 1) << (i & 7);
    nullCount += missing;
  }
  return { nullBitmap, nullCount };
}

/**
 * A result: a table of one record batch that shares the columns' buffers and keeps their order.
 * Users may edit it, so nothing else may hold those buffers, and `share` will copy them.
 */
export function tableOf(
  columns: readonly NamedColumn[],
  metadata?: Map<string, string>,
): arrow.Table {
  for (const [, column] of columns) markColumn(column);
  return storageTable(columns, metadata);
}

function markColumn({ values, valueOffsets, children }: Column): void {
  if (values) markAsResult(values);
  if (valueOffsets) markAsResult(valueOffsets);
  children.forEach(markColumn);
}

/** As `tableOf`, for the tables that a data set is made of. They are only to be read. */
export function storageTable(
  columns: readonly NamedColumn[],
  metadata?: Map<string, string>,
): arrow.Table {
  const fields = columns.map(([name, column, meta]) =>
    new arrow.Field(name, column.type, true, meta)
  );
  const children = columns.map(([, column]) => column);
  const length = children[0]?.length ?? 0;
  const data = arrow.makeData({ type: new arrow.Struct(fields), length, nullCount: 0, children });
  return new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields, metadata), data));
}

/** `name`, with as many underscores after it as it takes not to be in `taken`. */
export function distinctName(name: string, taken: { has(name: string): boolean }): string {
  while (taken.has(name)) name += "_";
  return name;
}
