/** The records of an ADF file. Version A writes numbers as hexadecimal text, version B as binary. */
import { quote, type Source } from "../../source/source.ts";
import { textOf } from "../blocks/padded_text.ts";

const BLOCK_BYTES = 4096;
const TAG_BYTES = 4;
const POINTER_BYTES = 12;
const NAME_BYTES = 32;
/** Tables and data open with a tag and a pointer to their end. */
const OPENING_BYTES = TAG_BYTES + POINTER_BYTES;
const MOST_AXES = 12;

/** Where things are in the header of the file, and in that of a node. */
const InFile = { version: 25, format: 100, root: 134, end: 146, size: 186 } as const;
// deno-fmt-ignore
const InNode = {
  label: 36, childCount: 68, children: 84, type: 96, rank: 128, shape: 130, chunkCount: 226,
  data: 230, size: 246,
} as const;

/** The header of a node. */
export interface AdfRecord {
  readonly label: string;
  /** Such as "I4", or "LK" for a link. */
  readonly type: string;
  readonly shape: readonly number[];
  readonly childCount: number;
  readonly childrenAt: number;
  readonly chunkCount: number;
  readonly dataAt: number;
}

export class AdfFile {
  readonly bigEndian: boolean;
  readonly rootAt: number;
  readonly #isText: boolean;

  constructor(readonly source: Source) {
    const head = source.text(0, InFile.size), format = head[InFile.format];
    if (!head.startsWith("ADF Database Version", 4)) {
      throw source.error(0, "a CGNS file, in HDF5 or ADF", quote(head));
    }
    if (format !== "B" && format !== "L") {
      throw source.error(InFile.format, "IEEE numbers (B or L)", quote(format ?? ""));
    }
    this.bigEndian = format === "B";
    this.#isText = head[InFile.version] === "A";
    const header = this.#bytes(0, InFile.size), end = this.#pointer(header, InFile.end);
    if (end >= source.size + 1) {
      throw source.error(source.size, `${end} bytes`, "the end of the file");
    }
    this.rootAt = this.#pointer(header, InFile.root);
  }

  record(at: number): AdfRecord {
    const bytes = this.#tagged(at, InNode.size, "NoDe"), rank = hex(bytes, InNode.rank, 2);
    if (!(rank <= MOST_AXES)) throw this.source.error(at, `at most ${MOST_AXES} axes`, rank);
    const shape = Array.from(
      { length: rank },
      (_, axis) => this.#integer(bytes, InNode.shape + 8 * axis, 8),
    );
    const childCount = hex(bytes, InNode.childCount, 8);
    const chunkCount = hex(bytes, InNode.chunkCount, 4);
    if ([...shape, childCount, chunkCount].some(Number.isNaN)) {
      throw this.source.error(at, "hexadecimal counts in a node", "other text");
    }
    return {
      label: this.#name(bytes, InNode.label),
      type: this.#name(bytes, InNode.type).toUpperCase(),
      shape,
      childCount,
      childrenAt: this.#pointer(bytes, InNode.children),
      chunkCount,
      dataAt: this.#pointer(bytes, InNode.data),
    };
  }

  /** Where the record of each child is, by name. */
  childrenOf({ childCount, childrenAt }: AdfRecord): Map<string, number> {
    if (childCount === 0) return new Map();
    const stride = NAME_BYTES + POINTER_BYTES;
    const table = this.#tagged(childrenAt, OPENING_BYTES + childCount * stride, "SNTb");
    return new Map(Array.from({ length: childCount }, (_, child) => {
      const at = OPENING_BYTES + child * stride;
      return [this.#name(table, at), this.#pointer(table, at + NAME_BYTES)];
    }));
  }

  /** The runs of the file that hold the data of a node, which grew by a chunk at a time. */
  chunksOf({ chunkCount, dataAt }: AdfRecord): { at: number; length: number }[] {
    const stride = 2 * POINTER_BYTES;
    const table = chunkCount > 1 &&
      this.#tagged(dataAt, OPENING_BYTES + chunkCount * stride, "DCtb");
    return Array.from({ length: chunkCount }, (_, chunk) => {
      const start = table ? this.#pointer(table, OPENING_BYTES + chunk * stride) : dataAt;
      const end = this.#pointer(this.#tagged(start, OPENING_BYTES, "DaTa"), TAG_BYTES);
      const at = start + OPENING_BYTES;
      if (end >= at && end <= this.source.size) return { at, length: end - at };
      throw this.source.error(start, "data that end within the file", `an end at byte ${end}`);
    });
  }

  #bytes(at: number, length: number): Uint8Array {
    const { source } = this;
    if (!(at + length <= source.size)) {
      throw source.error(source.size, `${length} bytes from byte ${at} on`, "the end of the file");
    }
    const bytes = new Uint8Array(length);
    source.content.copy(at, bytes);
    return bytes;
  }

  #tagged(at: number, length: number, tag: string): Uint8Array {
    const bytes = this.#bytes(at, length);
    const found = String.fromCharCode(...bytes.subarray(0, TAG_BYTES));
    if (found.toLowerCase() === tag.toLowerCase()) return bytes;
    throw this.source.error(at, `the tag ${tag}`, quote(found));
  }

  #name(bytes: Uint8Array, at: number): string {
    return textOf(this.source, bytes.subarray(at, at + NAME_BYTES));
  }

  #pointer(bytes: Uint8Array, at: number): number {
    return BLOCK_BYTES * this.#integer(bytes, at, 8) + this.#integer(bytes, at + 8, 4);
  }

  #integer(bytes: Uint8Array, at: number, length: number): number {
    if (this.#isText) return hex(bytes, at, length);
    const digits = bytes.slice(at, at + length);
    return (this.bigEndian ? digits : digits.reverse()).reduce((sum, byte) => 256 * sum + byte, 0);
  }
}

/** NaN if the text is no number. */
function hex(bytes: Uint8Array, at: number, length: number): number {
  return Number(`0x${String.fromCharCode(...bytes.subarray(at, at + length))}`);
}
