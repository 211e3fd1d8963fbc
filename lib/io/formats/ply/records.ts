/** Reads the body of a PLY file, text or binary, into a column for each property. */
import { bytesOf, isBigIntArray, type NumericArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { swapBytes } from "../../source/binary_values.ts";
import { allocateScalars, sizeOf } from "../../source/scalar_types.ts";
import { inSlices, quote } from "../../source/source.ts";
import type { Scanner } from "../../text/scanner.ts";
import type { PlyElement, PlyHeader, PlyProperty } from "./header.ts";

/** The values of one property over all records. */
export class PlyColumn {
  values: NumericArray;
  /** For a list: where each record's values start, and the end. */
  readonly offsets?: Int32Array;
  /** The same memory as `values`. */
  bytes: Uint8Array;
  readonly size: number;
  readonly lengthSize: number;
  readonly isFloat: boolean;
  readonly hasFloatLength: boolean;
  readonly what: string;

  constructor(readonly property: PlyProperty, readonly element: PlyElement) {
    const { type, lengthType, name } = property;
    this.values = allocateScalars(type, lengthType ? 0 : element.count);
    this.offsets = lengthType && allocate(Int32Array, element.count + 1);
    this.bytes = bytesOf(this.values);
    this.size = sizeOf(type);
    this.lengthSize = lengthType ? sizeOf(lengthType) : 0;
    this.isFloat = type.startsWith("Float");
    this.hasFloatLength = Boolean(lengthType?.startsWith("Float"));
    this.what = `${element.name} property ${quote(name)}`;
  }

  /** Makes room for the list of `record`, with at most `mostLeft` values from it on in the file. */
  openList(record: number, length: number, mostLeft: number): number {
    const start = this.offsets![record], end = this.offsets![record + 1] = start + length;
    if (end <= this.values.length) return start;
    // Guessing from the lists so far is exact when they all have one length.
    const guess = Math.max(Math.ceil(end / (record + 1)) * this.element.count, 1.25 * start);
    const grown = allocateScalars(this.property.type, Math.ceil(Math.min(guess, start + mostLeft)));
    bytesOf(grown).set(this.bytes);
    this.bytes = bytesOf(this.values = grown);
    return start;
  }
}

/** Reads all the records of one element, as a column for each property. */
export async function readRecords(
  scanner: Scanner,
  element: PlyElement,
  encoding: PlyHeader["encoding"],
): Promise<PlyColumn[]> {
  const { count, properties, name } = element, bigEndian = encoding === "binary_big_endian";
  if (properties.length === 0) return [];
  if (encoding === "ascii") scanner.requireRoom(count * properties.length, `element ${name}`);
  else {
    const least = count * properties.reduce((sum, p) => sum + sizeOf(p.lengthType ?? p.type), 0);
    const left = scanner.end - scanner.at;
    if (least > left) throw scanner.source.error(scanner.at, `${least} bytes of ${name}`, left);
  }
  const columns = properties.map((property) => {
    // Coordinates in text may have more digits than their type.
    const isWidened = encoding === "ascii" && isSingleCoordinate(element, property);
    return new PlyColumn(isWidened ? { ...property, type: "Float64" } : property, element);
  });
  await inSlices(scanner, count, (begin, end) => {
    if (encoding === "ascii") readText(scanner, columns, begin, end);
    else readBinary(scanner, columns, begin, end, bigEndian);
  });
  for (const column of columns) {
    if (column.offsets) column.values = column.values.subarray(0, column.offsets[count]);
    if (bigEndian) swapBytes(bytesOf(column.values), column.size);
  }
  return columns;
}

export function isSingleCoordinate(element: PlyElement, { name, type }: PlyProperty): boolean {
  return element.name === "vertex" && type === "Float32" && /^[xyz]$/i.test(name);
}

/** A length stored as a float; NaN unless it is a count. */
function floatLength(bytes: Uint8Array, at: number, size: number, bigEndian: boolean): number {
  if (at + size > bytes.length) return NaN;
  const view = new DataView(bytes.buffer, bytes.byteOffset + at, size);
  const length = size === 4 ? view.getFloat32(0, !bigEndian) : view.getFloat64(0, !bigEndian);
  return Number.isInteger(length) && length >= 0 ? length : NaN;
}

function readText(scanner: Scanner, columns: PlyColumn[], begin: number, end: number): void {
  for (let record = begin; record < end; record++) {
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k], { what } = column;
      let start = record, length = 1;
      if (column.offsets) {
        scanner.requireRoom(length = scanner.count(what), what);
        start = column.openList(record, length, (scanner.end - scanner.at + 1) / 2);
      }
      const { values, isFloat } = column;
      if (column.size === 8 && isBigIntArray(values)) {
        scanner.fill(values.subarray(start, start + length), what);
        continue;
      }
      for (let i = start; i < start + length; i++) {
        const value = values[i] = isFloat ? scanner.number(what) : scanner.integer(what);
        if (isFloat || values[i] === value) continue;
        throw scanner.unexpected(`an integer that fits ${column.property.type} for ${what}`);
      }
    }
  }
}

/** Copies bytes rather than values, so that one loop serves every type. */
function readBinary(
  scanner: Scanner,
  columns: PlyColumn[],
  begin: number,
  end: number,
  bigEndian: boolean,
): void {
  const { bytes, end: fileEnd } = scanner;
  let { at } = scanner;
  for (let record = begin; record < end; record++) {
    for (let k = 0; k < columns.length; k++) {
      const column = columns[k], { size, lengthSize } = column;
      let length = +(lengthSize === 0), start = record;
      for (let i = 0; i < lengthSize; i++) {
        length = 256 * length + bytes[at + (bigEndian ? i : lengthSize - 1 - i)];
      }
      if (column.hasFloatLength) length = floatLength(bytes, at, lengthSize, bigEndian);
      at += lengthSize;
      if (!(at + length * size <= fileEnd)) {
        const expected = `${column.what} of record ${record + 1} of ${column.element.count}`;
        throw scanner.source.error(at - lengthSize, expected, "the end of the file");
      }
      if (lengthSize > 0) start = column.openList(record, length, (fileEnd - at) / size);
      const target = column.bytes;
      for (let to = start * size, last = to + length * size; to < last;) target[to++] = bytes[at++];
    }
  }
  scanner.at = at;
}
