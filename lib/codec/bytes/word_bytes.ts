/** The stored form of the two words, as docs/two-words-format.md specifies it. */
import { LimitError } from "../../core/errors.ts";
import { bitAt, type BitString, type Words, zeroWords } from "../words/bit_string.ts";
import type { Surgery } from "../words/surgery.ts";
import { EnvelopeReader, EnvelopeWriter, type Signature } from "./envelope.ts";
import { DECISIONS_PER_BYTE } from "./range_coder.ts";
import { compressWords, expandWords } from "./word_model.ts";

const SIGNATURE: Signature = { magic: "MF2W", version: 1 };

/** The 6n corners of n vertices must have 32-bit ids. */
const MOST_VERTICES = 2 ** 28;

/** Stores words that are known to decode. */
export function packWords(words: Words, { caps, lids, seams, unusedPoints }: Surgery): Uint8Array {
  const writer = new EnvelopeWriter(SIGNATURE), sizes = componentSizes(words.red);
  const gaps = (ids: readonly number[]): number[] =>
    ids.map((id, i) => id - (ids[i - 1] ?? -1) - 1);
  writer.list(sizes.map((size) => size - 3));
  writer.varint(unusedPoints);
  for (const list of [gaps(caps), gaps(lids), seams]) writer.list(list);
  writer.block(compressWords(words, sizes));
  return writer.finish();
}

/** `name` begins every error. `reserve` may refuse the number of vertices, by throwing. */
export function unpackWords(
  bytes: Uint8Array,
  name: string,
  reserve?: (vertexCount: number) => void,
): { words: Words; surgery: Surgery } {
  const reader = new EnvelopeReader(bytes, SIGNATURE, name);
  const sizes = reader.list("the components").map((inner) => inner + 3);
  const n = sizes.reduce((a, b) => a + b, 0), unusedPoints = reader.varint("the unused points");
  const caps = readAscending(reader, "the caps", n);
  const lids = readAscending(reader, "the lids", 2 * n - 4 * sizes.length);
  const seams = readSeams(reader, n), stream = reader.block("the words");
  reader.finish();
  const room = DECISIONS_PER_BYTE * stream.length + 3 * sizes.length;
  if (n > room) throw reader.error(`at most ${room} vertices in ${stream.length} bytes`, n);
  if (n > MOST_VERTICES) {
    throw new LimitError(`${name}: expected at most ${MOST_VERTICES} vertices, found ${n}`);
  }
  reserve?.(n);
  const words = zeroWords(n);
  expandWords(stream, sizes, words, name);
  return { words, surgery: { caps, lids, seams, unusedPoints } };
}

function componentSizes({ bytes, length }: BitString): number[] {
  const sizes: number[] = [];
  for (let i = 0, start = 0, depth = 0; i < length; i++) {
    depth += 2 * bitAt(bytes, i) - 1;
    if (depth > 0) continue;
    sizes.push((i + 1 - start) / 2);
    start = i + 1;
  }
  return sizes;
}

function readAscending(reader: EnvelopeReader, what: string, bound: number): number[] {
  let id = -1;
  const ids = reader.list(what).map((gap) => id += gap + 1);
  if (id >= bound) throw reader.error(`${what} below ${bound}`, id);
  return ids;
}

function readSeams(reader: EnvelopeReader, vertexCount: number): number[] {
  const seams = reader.list("the seams");
  if (seams.length % 3 !== 0) throw reader.error("three numbers for each seam", seams.length);
  const edges = seams.reduce((sum, value, i) => i % 3 === 2 ? sum + value : sum, 0);
  if (2 * edges > vertexCount) throw reader.error(`at most ${vertexCount >> 1} seam edges`, edges);
  return seams;
}
