/** The lines, integers and floats of a data file, be it text, C binary or Fortran binary. */
import type { FormatError } from "../../../core/errors.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { bytesOf } from "../../../core/arrays.ts";
import { swapBytes } from "../../source/binary_values.ts";
import { quote, type Source } from "../../source/source.ts";
import { isSpace, Scanner } from "../../text/scanner.ts";
import { textOf } from "../blocks/padded_text.ts";

const LINE_BYTES = 80;
const POINT = 46;
const MINUS = 45;
const BINARY_MARK = /^(c|fortran) +binary/i;

export interface Encoding {
  readonly kind: "text" | "c" | "fortran";
  /** C files do not say; the first integer that reads differently either way decides. */
  bigEndian?: boolean;
}

export function encodingOf(source: Source): Encoding {
  const head = source.text(0, 4 + LINE_BYTES);
  if (/^(P\0\0\0|\0\0\0P)/.test(head)) return { kind: "fortran", bigEndian: head[0] === "\0" };
  return { kind: BINARY_MARK.test(head.trimStart()) ? "c" : "text" };
}

/** From byte `at` on, or else from after the line that says that the file is binary. */
export function openRecords(source: Source, encoding: Encoding, at?: number): Records {
  if (encoding.kind === "text") return new TextRecords(source, encoding, at ?? 0);
  const records = new BinaryRecords(source, encoding, at ?? 0);
  const first = source.text(encoding.kind === "fortran" ? 4 : 0, LINE_BYTES);
  if (at === undefined && BINARY_MARK.test(first.trimStart())) records.line();
  return records;
}

export abstract class Records {
  /** Whether the step must close with `END TIME STEP`. */
  hasSteps = false;
  /** Where what was read last began. */
  start = 0;
  #ahead?: string;

  constructor(readonly source: Source, readonly encoding: Encoding) {}

  /** The next line, which may be blank. */
  abstract line(): string;
  abstract integer(what: string): number;
  abstract integers(count: number, what: string): Int32Array;
  abstract floats(count: number, what: string): Float32Array | Float64Array;
  /** Passes over integers or floats. */
  abstract skip(count: number, what: string): void;
  protected abstract hasMore(): boolean;

  /** The next line that is not blank, in lower case, until it is taken; "" at the end of the step. */
  peek(): string {
    while (this.#ahead === undefined) {
      if (!this.hasMore()) {
        if (this.hasSteps) throw this.source.error(this.source.size, "END TIME STEP", "the end");
        return "";
      }
      const line = this.line().toLowerCase().replace(/\s+/g, " ");
      if (line !== "") this.#ahead = line === "end time step" ? "" : line;
    }
    return this.#ahead;
  }

  take(): string {
    const line = this.peek();
    if (line !== "") this.#ahead = undefined;
    return line;
  }

  /** Takes the next line if it starts with the `keyword`. */
  accept(keyword: string): boolean {
    return this.peek().startsWith(keyword) && Boolean(this.take());
  }

  /** Takes a line that starts with the `keyword`, and gives the rest of it. */
  expect(keyword: string): string {
    if (!this.peek().startsWith(keyword)) throw this.unexpected(`"${keyword}"`);
    return this.take().slice(keyword.length).trim();
  }

  count(what: string): number {
    const count = this.integer(what);
    if (count >= 0) return count;
    throw this.error(`a count of ${what}`, count);
  }

  /** The error for a next line that is not what was `expected`. */
  unexpected(expected: string): FormatError {
    const found = this.peek();
    return this.error(expected, found ? quote(found) : "the end of the data");
  }

  error(expected: string, found: string | number): FormatError {
    return this.source.error(this.start, expected, found);
  }
}

class TextRecords extends Records {
  readonly #scanner: Scanner;
  /** Whether numbers were read since the last line end. */
  #isInLine = false;

  constructor(source: Source, encoding: Encoding, at: number) {
    super(source, encoding);
    this.#scanner = new Scanner(source, at);
  }

  protected hasMore(): boolean {
    this.#isInLine = false;
    return this.#scanner.hasMore();
  }

  line(): string {
    const scanner = this.#scanner;
    if (this.#isInLine) scanner.line();
    this.#isInLine = false;
    this.start = scanner.at;
    if (scanner.at >= scanner.end) throw this.error("a line of text", "the end of the file");
    return scanner.line().replaceAll("\0", "").trim();
  }

  #begin(count: number, what: string): void {
    this.#scanner.hasMore();
    this.#scanner.requireRoom(count, what);
    this.#isInLine = true;
    this.start = this.#scanner.at;
  }

  integer(what: string): number {
    this.#begin(1, what);
    const value = this.#number(what);
    if (value === (value | 0)) return value | 0;
    throw this.error(`an integer for ${what}`, value);
  }

  integers(count: number, what: string): Int32Array {
    this.#begin(count, what);
    const values = allocate(Int32Array, count);
    this.#scanner.fill(values, what);
    return values;
  }

  floats(count: number, what: string): Float64Array {
    this.#begin(count, what);
    const values = allocate(Float64Array, count);
    for (let i = 0; i < count; i++) values[i] = this.#number(what);
    return values;
  }

  skip(count: number, what: string): void {
    this.#begin(count, what);
    for (let i = 0; i < count; i++) this.#number(what);
  }

  /** In columns of fixed width, a minus sign touches the number before it. */
  #number(what: string): number {
    const scanner = this.#scanner;
    scanner.hasMore();
    const { at, bytes } = scanner, value = scanner.plainNumber(POINT), next = bytes[scanner.at];
    // Fortran leaves out the letter before an exponent of three digits: 1.0-100.
    const ends = isSpace(next) || (next === MINUS && bytes[scanner.at + 2] === POINT);
    if (ends && !Number.isNaN(value)) return value;
    scanner.at = at;
    return scanner.number(what);
  }
}

class BinaryRecords extends Records {
  readonly #word = new Uint8Array(4);
  /** Of Fortran: the length of the current record, or -1 before the first, and what is left of it. */
  #length = -1;
  #left = 0;

  constructor(source: Source, encoding: Encoding, private at: number) {
    super(source, encoding);
  }

  protected hasMore(): boolean {
    const rest = this.source.size - this.at - (this.#length < 0 ? 0 : 4);
    // Some writers end a file with a line end.
    return rest > 2 || (rest > 0 && this.source.text(this.source.size - rest, rest).trim() !== "");
  }

  line(): string {
    const bytes = new Uint8Array(LINE_BYTES);
    this.#pass(LINE_BYTES, "a line of text", bytes);
    return textOf(this.source, bytes);
  }

  integer(what: string): number {
    this.#pass(4, what, this.#word);
    const view = new DataView(this.#word.buffer), { encoding } = this;
    const big = view.getUint32(0), little = view.getUint32(0, true);
    if (big !== little) encoding.bigEndian ??= big < little;
    return view.getInt32(0, !encoding.bigEndian);
  }

  integers(count: number, what: string): Int32Array {
    this.#require(4 * count, what);
    return this.#fill(allocate(Int32Array, count), what);
  }

  floats(count: number, what: string): Float32Array {
    this.#require(4 * count, what);
    return this.#fill(allocate(Float32Array, count), what);
  }

  skip(count: number, what: string): void {
    this.#pass(4 * count, what);
  }

  #fill<Values extends Int32Array | Float32Array>(values: Values, what: string): Values {
    this.#pass(values.byteLength, what, bytesOf(values));
    if (this.encoding.bigEndian) swapBytes(bytesOf(values), 4);
    return values;
  }

  #require(length: number, what: string): void {
    const left = this.source.size - this.at;
    if (length > left) throw this.source.error(this.at, `${length} bytes of ${what}`, left);
  }

  /** Fortran writers differ in where they end records, so values run on from one into the next. */
  #pass(length: number, what: string, target?: Uint8Array): void {
    const isFortran = this.encoding.kind === "fortran";
    this.#require(length, what);
    this.start = this.at;
    for (let done = 0; done < length;) {
      if (isFortran && this.#left === 0) this.#nextRecord(what);
      const part = isFortran ? Math.min(this.#left, length - done) : length;
      if (target) this.source.content.copy(this.at, target.subarray(done, done + part));
      if (isFortran) this.#left -= part;
      this.at += part;
      done += part;
    }
  }

  /** A record has its length before and after it, negated if the record is continued. */
  #nextRecord(what: string): void {
    const marker = (): number => {
      this.#require(4, what);
      this.source.content.copy(this.at, this.#word);
      this.at += 4;
      return Math.abs(new DataView(this.#word.buffer).getInt32(0, !this.encoding.bigEndian));
    };
    const closing = this.#length < 0 ? -1 : marker();
    if (closing !== this.#length) {
      throw this.source.error(this.at - 4, `the record's length ${this.#length}`, closing);
    }
    this.#require(this.#left = this.#length = marker(), what);
  }
}
