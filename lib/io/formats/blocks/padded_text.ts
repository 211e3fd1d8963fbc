/** Names in fields of fixed width, padded with blanks or ended by a NUL that anything may follow. */
import type { Source } from "../../source/source.ts";

export function textOf(source: Source, bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return source.decode(end < 0 ? bytes : bytes.subarray(0, end)).trim();
}

/** The text of each row of `width` bytes. */
export function textRows(source: Source, bytes: Uint8Array, width: number): string[] {
  return Array.from(
    { length: width > 0 ? bytes.length / width : 0 },
    (_, row) => textOf(source, bytes.subarray(row * width, (row + 1) * width)),
  );
}
