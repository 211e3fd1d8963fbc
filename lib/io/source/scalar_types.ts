import type { ArrayType, NumericArray } from "../../core/arrays.ts";
import { allocate } from "../../core/shared_memory.ts";

/** The array that holds each type of number a file can store. */
export const SCALAR_ARRAYS = {
  Int8: Int8Array,
  UInt8: Uint8Array,
  Int16: Int16Array,
  UInt16: Uint16Array,
  Int32: Int32Array,
  UInt32: Uint32Array,
  Int64: BigInt64Array,
  UInt64: BigUint64Array,
  Float32: Float32Array,
  Float64: Float64Array,
} as const;

/** The name of a type of number, spelled as in VTK's XML files. */
export type ScalarType = keyof typeof SCALAR_ARRAYS;

/** The size of one value in bytes. */
export function sizeOf(type: ScalarType): number {
  return SCALAR_ARRAYS[type].BYTES_PER_ELEMENT;
}

/** The type of an array's elements. */
export function scalarTypeOf(array: NumericArray): ScalarType {
  const types = Object.keys(SCALAR_ARRAYS) as ScalarType[];
  return types.find((type) => array instanceof SCALAR_ARRAYS[type])!;
}

/** Aligned bytes, seen as values of `type`. */
export function viewAs(type: ScalarType, bytes: Uint8Array): NumericArray {
  const View: ArrayType<NumericArray> = SCALAR_ARRAYS[type];
  return new View(bytes.buffer, bytes.byteOffset, bytes.length / sizeOf(type));
}

/** A zeroed array on shared memory, which a mesh adopts without a copy. */
export function allocateScalars(type: ScalarType, length: number): NumericArray {
  return allocate<NumericArray>(SCALAR_ARRAYS[type], length);
}
