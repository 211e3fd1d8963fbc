import { Buffer } from "node:buffer";

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const windows1252 = new TextDecoder("windows-1252");

/** Decodes UTF-8, or else the Western code page that older tools write names and comments in. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return windows1252.decode(bytes);
  }
}

/** The start of a file as one character per byte, for recognising its format. */
export function headOf(bytes: Uint8Array, length = 4096): string {
  return String.fromCharCode(...bytes.subarray(0, length));
}

/** A Buffer over the same memory, whose `indexOf` is native and finds whole strings. */
export function searchable(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
