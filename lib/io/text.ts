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

/** Drops a UTF-8 byte-order mark, and turns text with a UTF-16 mark into UTF-8. */
export function withoutByteOrderMark(bytes: Uint8Array): Uint8Array {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return bytes.subarray(3);
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return transcode(bytes, "utf-16le");
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return transcode(bytes, "utf-16be");
  return bytes;
}

function transcode(bytes: Uint8Array, encoding: string): Uint8Array {
  const step = 1 << 24;
  const decoder = new TextDecoder(encoding);
  const parts: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; at += step) {
    const stream = at + step < bytes.length;
    parts.push(Buffer.from(decoder.decode(bytes.subarray(at, at + step), { stream })));
  }
  const joined = Buffer.concat(parts);
  return new Uint8Array(joined.buffer, joined.byteOffset, joined.length);
}
