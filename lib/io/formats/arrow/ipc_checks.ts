/** Checks the framing and metadata of Arrow IPC, which Arrow JS would believe. */
import { quote, type Source } from "../../source/source.ts";
import { headOf } from "../../text/decode_text.ts";

// Arrow JS believes every count in a file's metadata, and loops for ever on some wrong ones. The
// checks here walk that metadata first. It is made of FlatBuffers tables, whose members are
// numbered in the order of Arrow's File.fbs, Schema.fbs and Message.fbs.
const FOOTER = { schema: 1, dictionaries: 2, batches: 3, metadata: 4 };
const SCHEMA = { endianness: 0, fields: 1, metadata: 2 };
const FIELD = { children: 5, metadata: 6 };
const MESSAGE = { kind: 1, header: 2, bodyLength: 3, metadata: 4 };
const DICTIONARY = { batch: 1 };
const BATCH = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 };
const KIND = { schema: 1, dictionary: 2, batch: 3 };

const MAGIC = "ARROW1";
/** The padded magic word comes first; the footer's length and the magic word come last. */
const HEAD_BYTES = 8;
const TAIL_BYTES = 4 + MAGIC.length;
const BLOCK_BYTES = 24;
const MAX_TYPE_DEPTH = 32;
/** Neither Zstandard nor LZ4 can shrink data by more than this factor. */
const MAX_ZSTD_RATIO = 1 << 15;

/** One FlatBuffers message in a file. Positions are the file's, and every read is checked. */
class Metadata {
  readonly #view: DataView;
  /** Tables can share vectors, so the items visited are counted too. */
  #itemsLeft: number;

  constructor(readonly source: Source, readonly start: number, readonly end: number) {
    const { buffer, byteOffset, length } = source.bytes;
    this.#view = new DataView(buffer, byteOffset, length);
    this.#itemsLeft = end - start;
    this.require(start <= end && end <= length, start);
  }

  require(valid: boolean, at: number): void {
    if (valid) return;
    const inside = Math.min(Math.max(at, this.start), this.end, this.source.bytes.length);
    throw this.source.error(inside, "valid Arrow metadata", "a count or position out of range");
  }

  /** An integer of `size` bytes; 0, the default, for a member that is absent. */
  integer(at: number | undefined, size: 1 | 2 | 4 | 8): number {
    if (at === undefined) return 0;
    this.require(at >= this.start && at + size <= this.end, at);
    if (size === 8) return Number(this.#view.getBigInt64(at, true));
    if (size === 4) return this.#view.getInt32(at, true);
    return size === 2 ? this.#view.getInt16(at, true) : this.#view.getUint8(at);
  }

  /** What the pointer at `at` points to. */
  follow(at: number | undefined): number {
    this.require(at !== undefined, this.start);
    return at! + this.integer(at, 4);
  }

  /** Where a table keeps a member, if it has it. */
  member(table: number, index: number): number | undefined {
    const directory = table - this.integer(table, 4);
    const slot = 4 + 2 * index;
    const offset = slot < this.integer(directory, 2) ? this.integer(directory + slot, 2) : 0;
    return offset === 0 ? undefined : table + offset;
  }

  /** Where each item of a member that is a vector starts. */
  items(table: number, index: number, itemBytes: number): number[] {
    const pointer = this.member(table, index);
    if (pointer === undefined) return [];
    const at = this.follow(pointer);
    const length = this.integer(at, 4);
    this.#itemsLeft -= length;
    this.require(length >= 0 && at + 4 + length * itemBytes <= this.end, at);
    this.require(this.#itemsLeft >= 0, at);
    return Array.from({ length }, (_, item) => at + 4 + item * itemBytes);
  }
}

/** Refuses an Arrow IPC file that is cut short or unsafe to parse. Returns its footer's start. */
export function checkIpcFile(source: Source): number {
  const { bytes } = source;
  const head = headOf(bytes, MAGIC.length);
  if (head !== MAGIC) throw source.error(0, `an Arrow IPC file ("${MAGIC}")`, quote(head));
  const tailAt = bytes.length - TAIL_BYTES;
  if (tailAt < HEAD_BYTES || headOf(bytes.subarray(-MAGIC.length)) !== MAGIC) {
    throw source.error(bytes.length, "the footer of an Arrow file", "the end of the file");
  }
  const file = new Metadata(source, HEAD_BYTES, bytes.length);
  const footerAt = tailAt - file.integer(tailAt, 4);
  file.require(footerAt >= HEAD_BYTES && footerAt < tailAt, tailAt);

  const footer = new Metadata(source, footerAt, tailAt);
  const root = footer.follow(footerAt);
  footer.items(root, FOOTER.metadata, 4);
  checkSchema(footer, footer.follow(footer.member(root, FOOTER.schema)));
  for (
    const [list, kind] of [[FOOTER.dictionaries, KIND.dictionary], [FOOTER.batches, KIND.batch]]
  ) {
    let previousEnd = 0;
    for (const block of footer.items(root, list, BLOCK_BYTES)) {
      const at = footer.integer(block, 8);
      // A batch listed twice would let a small file fill all memory.
      footer.require(at >= previousEnd, block);
      previousEnd = checkMessage(file, at, [kind]);
    }
  }
  return footerAt;
}

/** The same for the stream format, whose messages end in an empty one. Returns where that is. */
export function checkIpcStream(source: Source): number {
  const stream = new Metadata(source, 0, source.size);
  for (let at = checkMessage(stream, 0, [KIND.schema]);;) {
    if (at + 8 > source.size) {
      throw source.error(source.size, "the end mark of an Arrow stream", "the end of the file");
    }
    stream.require(stream.integer(at, 4) === -1, at);
    if (stream.integer(at + 4, 4) === 0) return at;
    at = checkMessage(stream, at, [KIND.dictionary, KIND.batch]);
  }
}

function checkSchema(footer: Metadata, schema: number): void {
  if (footer.integer(footer.member(schema, SCHEMA.endianness), 2) !== 0) {
    throw footer.source.error(schema, "little-endian Arrow data", "big-endian");
  }
  footer.items(schema, SCHEMA.metadata, 4);
  const checkFields = (pointers: number[], depth: number): void => {
    for (const pointer of pointers) {
      footer.require(depth < MAX_TYPE_DEPTH, pointer);
      const field = footer.follow(pointer);
      footer.items(field, FIELD.metadata, 4);
      checkFields(footer.items(field, FIELD.children, 4), depth + 1);
    }
  };
  checkFields(footer.items(schema, SCHEMA.fields, 4), 0);
}

/** Returns where the message ends. */
function checkMessage(file: Metadata, at: number, kinds: number[]): number {
  const { source } = file;
  // The metadata's length comes first, after a marker of -1 since Arrow 0.15.
  const start = at + (file.integer(at, 4) === -1 ? 8 : 4);
  const message = new Metadata(source, start, start + file.integer(start - 4, 4));
  const root = message.follow(start);
  const kind = message.integer(message.member(root, MESSAGE.kind), 1);
  const bodyBytes = message.integer(message.member(root, MESSAGE.bodyLength), 8);
  message.require(kinds.includes(kind) && bodyBytes >= 0, root);
  if (bodyBytes > file.end - message.end) {
    throw source.error(message.end, `${bodyBytes} bytes of Arrow data`, file.end - message.end);
  }
  message.items(root, MESSAGE.metadata, 4);
  const header = message.follow(message.member(root, MESSAGE.header));
  if (kind === KIND.schema) {
    message.require(bodyBytes === 0, root);
    checkSchema(message, header);
  } else if (kind === KIND.batch) checkBatch(file, message, header, bodyBytes);
  else {checkBatch(
      file,
      message,
      message.follow(message.member(header, DICTIONARY.batch)),
      bodyBytes,
    );}
  return message.end + bodyBytes;
}

function checkBatch(file: Metadata, message: Metadata, batch: number, bodyBytes: number): void {
  const requireAtMost = (where: number | undefined, most: number): void => {
    const value = message.integer(where, 8);
    message.require(value >= 0 && value <= most, where ?? batch);
  };
  const isCompressed = message.member(batch, BATCH.compression) !== undefined;
  const buffers = message.items(batch, BATCH.buffers, 16);
  let unpackedBytes = bodyBytes;
  for (const buffer of buffers) {
    requireAtMost(buffer, bodyBytes);
    const offset = message.integer(buffer, 8), length = message.integer(buffer + 8, 8);
    requireAtMost(buffer + 8, bodyBytes - offset);
    if (!isCompressed || length === 0) continue;
    // A compressed buffer starts with its unpacked size, or -1 if it is stored as it is.
    const at = message.end + offset, size = file.integer(at, 8);
    file.require(length >= 8 && size >= -1 && size <= MAX_ZSTD_RATIO * length, at);
    file.source.reserveDecompressed(at, Math.max(size, 0));
    unpackedBytes += size;
  }
  requireAtMost(message.member(batch, BATCH.length), 8 * unpackedBytes);
  for (const node of message.items(batch, BATCH.nodes, 16)) requireAtMost(node, 8 * unpackedBytes);
  for (const count of message.items(batch, BATCH.variadicCounts, 8)) {
    requireAtMost(count, buffers.length);
  }
}
