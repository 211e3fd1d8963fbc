/** What the writers share: arrays and records as chunks of bytes. */
import {
  bytesOf,
  isBigIntArray,
  isNumericArray,
  type NumberArray,
  type NumericArray,
} from "../../core/arrays.ts";
import { listNames } from "../../core/checks.ts";
import type { Field, Fields } from "../../data/fields/field.ts";
import type { WriteSettings } from "../format.ts";
import { swapBytes } from "./binary_values.ts";

const CHUNK_BYTES = 1 << 20;
const encoder = new TextEncoder();

/** Text as UTF-8. */
export function encode(text: string): Uint8Array {
  return encoder.encode(text);
}

/** Few digits that read back as the same value, in the spelling that C's library knows. */
export function formatValue(values: NumericArray, index: number): string {
  const value = values[index];
  if (typeof value === "bigint") return String(value);
  if (!Number.isFinite(value)) return value > 0 ? "inf" : value < 0 ? "-inf" : "nan";
  if (Object.is(value, -0)) return "-0";
  if (!(values instanceof Float32Array)) return String(value);
  const short = Number(value.toPrecision(7));
  return String(Math.fround(short) === value ? short : Number(value.toPrecision(9)));
}

/** Values `begin` to `end`, with spaces between them. */
export function formatValues(values: NumericArray, begin: number, end: number): string {
  let text = begin < end ? formatValue(values, begin) : "";
  for (let i = begin + 1; i < end; i++) text += " " + formatValue(values, i);
  return text;
}

/** `count` records of text, each of which gets a line end. */
export function* textLines(count: number, lineOf: (row: number) => string): Generator<Uint8Array> {
  for (let row = 0; row < count;) {
    let text = "";
    while (row < count && text.length < CHUNK_BYTES / 16) text += lineOf(row++) + "\n";
    yield encode(text);
  }
}

/** An array as text with `width` values a line. */
export function textValues(values: NumericArray, width: number): Generator<Uint8Array> {
  return textLines(
    Math.ceil(values.length / width),
    (row) => formatValues(values, row * width, Math.min(values.length, (row + 1) * width)),
  );
}

/** An array with the highest byte of each value first. */
export function* bigEndianValues(values: NumericArray): Generator<Uint8Array> {
  for (let at = 0; at < values.byteLength; at += CHUNK_BYTES) {
    const chunk = bytesOf(values).slice(at, at + CHUNK_BYTES);
    swapBytes(chunk, values.BYTES_PER_ELEMENT);
    yield chunk;
  }
}

/** `count` binary records. `write` puts one at byte `at` and returns where it ends. */
export function* binaryRecords(
  count: number,
  mostBytes: number,
  write: (view: DataView, at: number, row: number) => number,
): Generator<Uint8Array> {
  for (let row = 0; row < count;) {
    const view = new DataView(
      new ArrayBuffer(Math.min(CHUNK_BYTES, count * mostBytes) + mostBytes),
    );
    let at = 0;
    while (row < count && at < CHUNK_BYTES) at = write(view, at, row++);
    yield new Uint8Array(view.buffer, 0, at);
  }
}

/** Warns that the named fields are not written, if there are any. */
export function warnOfFields(settings: WriteSettings, kind: string, names: Iterable<string>): void {
  const all = [...names];
  if (all.length > 0) settings.warn(`the format cannot hold the ${kind} ${listNames(all)}`);
}

/** For formats without strings and 64-bit integers: leaves out the first, makes doubles of the rest. */
export function fieldsAsNumbers(
  fields: Fields,
  kind: string,
  settings: WriteSettings,
): Map<string, Field<NumberArray>> {
  const kept = new Map<string, Field<NumberArray>>();
  for (const [name, { values, components }] of fields) {
    if (!isNumericArray(values)) continue;
    const numbers = isBigIntArray(values) ? Float64Array.from(values, Number) : values;
    kept.set(name, { values: numbers, components });
    if (isBigIntArray(values) && values.some((value, i) => BigInt(numbers[i]) !== value)) {
      settings.warn(`the 64-bit integers of ${listNames([name])} are rounded to doubles`);
    }
  }
  warnOfFields(settings, kind, [...fields.keys()].filter((name) => !kept.has(name)));
  return kept;
}
