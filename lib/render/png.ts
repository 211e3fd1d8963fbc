/** PNG encoding (W3C PNG specification: 8-bit RGBA, not interlaced). */
import { Buffer } from "node:buffer";
import { crc32, deflateSync } from "node:zlib";
import { LimitError } from "../core/errors.ts";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
const RGBA = 6;
const FILTER_SUB = 1;

/** Pixels row by row from the top, four bytes each, alpha not premultiplied. */
export interface Bitmap {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}

/** The bitmap as a `data:` URL holding a PNG file. */
export function pngDataUrl({ width, height, data }: Bitmap): string {
  const stride = 4 * width;
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    rows[to++] = FILTER_SUB;
    for (let i = 0; i < stride; i++, from++) rows[to++] = data[from] - (i < 4 ? 0 : data[from - 4]);
  }
  const header = Buffer.alloc(13);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  header.set([8, RGBA], 8);
  const file = Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(rows)),
    chunk("IEND", new Uint8Array(0)),
  ]);
  return `data:image/png;base64,${file.toString("base64")}`;
}

function chunk(type: string, body: Uint8Array): Uint8Array {
  const bytes = Buffer.alloc(body.length + 12);
  bytes.writeUInt32BE(body.length, 0);
  bytes.write(type, 4, "latin1");
  bytes.set(body, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), body.length + 8);
  return bytes;
}

/** Painting takes about 100 bytes for each. */
const MOST_PIXELS = 2 ** 27;

/** Throws a `LimitError` if a bitmap of this size is too large to paint. */
export function checkBitmapSize(width: number, height: number): void {
  if (width * height <= MOST_PIXELS) return;
  throw new LimitError(`A picture has at most ${MOST_PIXELS} pixels, found ${width} × ${height}`);
}
