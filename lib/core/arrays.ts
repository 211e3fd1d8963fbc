/** A typed array whose elements are JavaScript numbers. */
export type NumberArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

/** A typed array of any numeric type that Arrow and VTK share. */
export type NumericArray = NumberArray | BigInt64Array | BigUint64Array;

/** The constructor of the typed array `T`. */
export interface ArrayType<T extends NumericArray> {
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const NUMERIC_TYPES = [
  Float64Array,
  Float32Array,
  Int32Array,
  Uint8Array,
  Int8Array,
  Int16Array,
  Uint16Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
];

export function isNumericArray(value: unknown): value is NumericArray {
  return NUMERIC_TYPES.some((Type) => value instanceof Type);
}

export function isBigIntArray(value: unknown): value is BigInt64Array | BigUint64Array {
  return value instanceof BigInt64Array || value instanceof BigUint64Array;
}

export function isFloatArray(value: unknown): value is Float32Array | Float64Array {
  return value instanceof Float64Array || value instanceof Float32Array;
}

/** The standard constructor of `array`, also for subclasses such as Node's Buffer. */
export function arrayTypeOf<T extends NumericArray>(array: T): ArrayType<T> {
  return NUMERIC_TYPES.find((Type) => array instanceof Type) as unknown as ArrayType<T>;
}

/** The same memory as bytes. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item), group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The index of the first id that is not from 0 to below `count`, or -1. */
export function firstOutOfRange(ids: Int32Array, count: number): number {
  const highest = Math.min(count - 1, 0x7fffffff) | 0;
  let at = 0;
  // Four at a time, since the loop's own checks cost as much as its work.
  for (const last = ids.length - 3 | 0; at < last; at = at + 4 | 0) {
    const a = ids[at], b = ids[at + 1 | 0], c = ids[at + 2 | 0], d = ids[at + 3 | 0];
    if ((a | b | c | d | highest - a | highest - b | highest - c | highest - d) < 0) break;
  }
  for (; at < ids.length; at++) if (ids[at] < 0 || ids[at] > highest) return at;
  return -1;
}
