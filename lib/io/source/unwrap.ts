/** Undoes what may wrap a file of any format: gzip, a byte-order mark, UTF-16. */
import { allocate } from "../../core/shared_memory.ts";
import { messageOf, SLICE_BYTES, Source } from "./source.ts";

/** The share of a read that unpacking a gzip file stands for. */
const GZIP_SHARE = 0.4;
/** Deflate cannot shrink data by more than this factor. */
export const MAX_DEFLATE_RATIO = 1032;

const MARKS: [start: string, encoding: string][] = [
  ["\xef\xbb\xbf", "utf-8"],
  ["\xff\xfe\0\0", "utf-32"],
  ["\0\0\xfe\xff", "utf-32"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

/** The file inside any gzip wrapping, with its text in UTF-8 and no byte-order mark. */
export async function unwrap(source: Source): Promise<Source> {
  if (source.settings.isRaw) return source;
  if (source.head.startsWith("\x1f\x8b\x08")) {
    const progress = source.progress.part(GZIP_SHARE, 1);
    source = new Source(source.name, await gunzip(source), { ...source.settings, progress });
  }
  const { head } = source;
  const marked = MARKS.find(([start]) => head.startsWith(start))?.[1];
  const asked = new TextDecoder(source.options.encoding).encoding;
  const encoding = marked ?? (asked.startsWith("utf-16") ? asked : unmarkedUtf16(head));
  if (encoding === undefined) return source;
  if (encoding === "utf-32") throw source.error(0, "text in UTF-8 or UTF-16", "UTF-32");
  await source.load();
  const { name, bytes, settings, progress } = source;
  const text = marked === "utf-8" ? bytes.subarray(3) : transcode(bytes, encoding);
  return new Source(name, text, {
    ...settings,
    progress,
    hadUtf8Mark: marked === "utf-8",
    options: { ...settings.options, encoding: undefined },
  });
}

/** Byte strings end to end, on shared memory. */
export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array {
  const bytes = allocate(Uint8Array, chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}

/** Western text in UTF-16 has a zero in nearly every other byte, and never two together. */
function unmarkedUtf16(head: string): string | undefined {
  if (head.length < 8 || !head.slice(0, 2).includes("\0") || head.includes("\0\0\0")) return;
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) zeros[i & 1] += +(head[i] === "\0");
  if (Math.max(...zeros) < 0.45 * head.length || Math.min(...zeros) > 0) return;
  return zeros[1] > 0 ? "utf-16le" : "utf-16be";
}

function transcode(bytes: Uint8Array, encoding: string): Uint8Array {
  const decoder = new TextDecoder(encoding), encoder = new TextEncoder();
  const parts: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    const stream = at + SLICE_BYTES < bytes.length;
    parts.push(encoder.encode(decoder.decode(bytes.slice(at, at + SLICE_BYTES), { stream })));
  }
  return joinBytes(parts);
}

async function gunzip(source: Source): Promise<Uint8Array> {
  const { createGunzip } = await import("node:zlib");
  const { size, progress } = source;
  // The file ends with its unpacked size, which is right unless it is huge or has several members.
  const stated = new DataView(source.content.peek(Math.max(0, size - 4), 4).slice().buffer);
  const most = Math.min(MAX_DEFLATE_RATIO * size, source.limits.decompressedBytes);
  const guess = size < 4 ? 0 : stated.getUint32(0, true);
  const whole = allocate(Uint8Array, guess <= most ? guess : 0), overflow: Uint8Array[] = [];
  const stream = createGunzip({ chunkSize: 1 << 18 });
  stream.end(source.bytes);
  let filled = 0;
  const chunks: AsyncIterator<Uint8Array> = stream[Symbol.asyncIterator]();
  try {
    for (;;) {
      const { done, value: chunk } = await chunks.next().catch((cause) => {
        const at = Math.min(stream.bytesWritten, size);
        throw source.error(at, "whole gzip data", `this fault: ${messageOf(cause)}`, cause);
      });
      if (done) break;
      source.reserveDecompressed(0, chunk.length);
      if (overflow.length > 0 || filled + chunk.length > whole.length) overflow.push(chunk);
      else whole.set(chunk, (filled += chunk.length) - chunk.length);
      await progress.reach(GZIP_SHARE * Math.min(1, stream.bytesWritten / size));
    }
  } finally {
    stream.destroy();
  }
  const first = whole.subarray(0, filled);
  return overflow.length === 0 ? first : joinBytes([first, ...overflow]);
}
