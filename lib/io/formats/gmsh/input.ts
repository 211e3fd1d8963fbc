/** The numbers of a Gmsh file, read alike from text and binary. */
import { readValues } from "../../source/binary_values.ts";
import { PEEK_BYTES } from "../../source/content.ts";
import { type ScalarType, sizeOf } from "../../source/scalar_types.ts";
import type { Source } from "../../source/source.ts";
import type { Scanner } from "../../text/scanner.ts";
import type { SparseScanner } from "../../text/sparse_scanner.ts";

/** The three kinds of number in a Gmsh file: C's `int`, `size_t` and `double`. */
export type Kind = "int" | "size" | "double";

/** How the numbers of a binary file are stored. */
export interface BinaryForm {
  readonly sizeBytes: 4 | 8;
  readonly littleEndian: boolean;
}

/** The most values that `ids` and `doubles` read at a time. */
export const BATCH_VALUES = PEEK_BYTES / 8;

/** This many values are worth a read of their own, straight into their array. */
const LONG_RUN = 1024;

/** Reads the numbers of a Gmsh file, whether they are text or binary. */
export class GmshInput {
  readonly source: Source;
  #view: DataView = new DataView(new ArrayBuffer(0));
  /** Where `#view` starts in the file. */
  #viewAt = 0;
  readonly #window: Uint8Array;

  /** A binary file needs a sparse scanner. */
  constructor(
    readonly scanner: Scanner | SparseScanner,
    readonly version: number,
    readonly binary?: BinaryForm,
  ) {
    this.source = scanner.source;
    this.#window = new Uint8Array(binary ? Math.min(PEEK_BYTES, this.source.size) : 0);
  }

  get at(): number {
    return this.scanner.at;
  }

  /** How version 4 stores the tags of nodes and elements. */
  get tagKind(): "int" | "size" {
    return this.version === 4 ? "int" : "size";
  }

  /** The numbers of blocks and of their rows that head a section of version 4. */
  sectionCounts(what: string): number[] {
    return Array.from({ length: this.version === 4 ? 2 : 4 }, () => this.read("size", what));
  }

  /** The dimension and tag of the entity that heads a block, and the integer after them. */
  blockHead(what: string): [dimension: number, entity: number, setting: number] {
    const [first, second, setting] = [0, 1, 2].map(() => this.read("int", what));
    return this.version === 4 ? [second, first, setting] : [first, second, setting];
  }

  /** The bytes that one number takes; as text, the fewest. */
  bytesOf(kind: Kind): number {
    if (!this.binary) return 2;
    return kind === "size" ? this.binary.sizeBytes : kind === "int" ? 4 : 8;
  }

  /** Refuses `count` records of `recordBytes` each that the rest of the file cannot hold. */
  require(count: number, recordBytes: number, what: string): void {
    const left = this.source.size - this.at;
    if (count * recordBytes <= left) return;
    throw this.source.error(this.at, `${count} ${what}`, `only ${left} more bytes`);
  }

  /** Goes past the end of a line of text to where binary data starts. */
  endLine(): void {
    if (this.binary && this.scanner.line().trim()) throw this.scanner.unexpected("a line end");
  }

  /** One number. A `size` is never negative, and an `int` has 32 bits. */
  read(kind: Kind, what: string): number {
    const { scanner, binary } = this;
    if (!binary) {
      if (kind !== "int") return kind === "size" ? scanner.count(what) : scanner.number(what);
      const value = scanner.integer(what);
      if (value === (value | 0)) return value;
      throw scanner.unexpected(`an integer for ${what}`);
    }
    const bytes = this.bytesOf(kind), at = this.#take(bytes, what), { littleEndian } = binary;
    if (kind === "double") return this.#view.getFloat64(at, littleEndian);
    if (kind === "int") return this.#view.getInt32(at, littleEndian);
    const low = this.#view.getUint32(at + (littleEndian ? 0 : bytes - 4), littleEndian);
    if (bytes === 4) return low;
    return low + 2 ** 32 * this.#view.getUint32(at + (littleEndian ? 4 : 0), littleEndian);
  }

  /** Fills `target` with tags, which must fit 32-bit integers. */
  ids(kind: "int" | "size", target: Int32Array, what: string): void {
    const { binary } = this;
    if (!binary) return this.scanner.fill(target, what);
    const bytes = this.bytesOf(kind), start = this.at;
    if (target.length >= LONG_RUN) {
      if (this.#fill(bytes === 4 ? "Int32" : "Int64", target, what)) return;
    } else {
      const at = this.#take(bytes * target.length, what);
      if (narrow(this.#view, at, bytes, binary.littleEndian, target)) return;
    }
    throw this.source.error(start, `${what} below 2147483648`, "a larger one");
  }

  /** Fills `target` with doubles. */
  doubles(target: Float64Array, what: string): void {
    if (!this.binary) return this.scanner.fill(target, what);
    if (target.length >= LONG_RUN) return void this.#fill("Float64", target, what);
    const at = this.#take(8 * target.length, what);
    const view = this.#view;
    const { littleEndian } = this.binary;
    for (let i = 0; i < target.length; i++) target[i] = view.getFloat64(at + 8 * i, littleEndian);
  }

  #fill(type: ScalarType, target: Int32Array | Float64Array, what: string): boolean {
    const { scanner, source, at } = this, length = target.length * sizeOf(type);
    this.require(length, 1, `bytes of ${what}`);
    scanner.at += length;
    return readValues(source.content, at, { type, bigEndian: !this.binary!.littleEndian }, target);
  }

  /** Consumes up to a batch of binary data, and returns where it starts in `#view`. */
  #take(length: number, what: string): number {
    const { scanner, source } = this, at = scanner.tokenStart = scanner.at;
    if (at + length > this.#viewAt + this.#view.byteLength || at < this.#viewAt) {
      const left = source.size - at, window = this.#window.subarray(0, left);
      if (length > left) throw source.error(at, `${length} bytes of ${what}`, left);
      source.content.copy(this.#viewAt = at, window);
      this.#view = new DataView(window.buffer, 0, window.length);
    }
    scanner.at += length;
    return at - this.#viewAt;
  }
}

function narrow(
  view: DataView,
  at: number,
  bytes: number,
  littleEndian: boolean,
  target: Int32Array,
): boolean {
  const count = target.length;
  if (bytes === 4) {
    for (let i = 0; i < count; i++) target[i] = view.getInt32(at + 4 * i, littleEndian);
    return true;
  }
  const lowAt = littleEndian ? at : at + 4, highAt = littleEndian ? at + 4 : at;
  let lostBits = 0;
  for (let i = 0; i < count; i++) {
    const low = target[i] = view.getInt32(lowAt + 8 * i, littleEndian);
    lostBits |= view.getInt32(highAt + 8 * i, true) | (low >> 31);
  }
  return lostBits === 0;
}
