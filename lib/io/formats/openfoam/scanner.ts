/** The tokens of OpenFOAM's files, and their lists of numbers in text or binary. */
import { Growable } from "../../../core/growable.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { readValues } from "../../source/binary_values.ts";
import { type ScalarType, sizeOf } from "../../source/scalar_types.ts";
import { searchable } from "../../text/decode_text.ts";
import { isSpace, Scanner } from "../../text/scanner.ts";
import { reserveFill } from "../mesh_parts.ts";

const codeOf = (character: string): number => character.charCodeAt(0);
export const [OPEN, CLOSE, OPEN_BRACE, CLOSE_BRACE, SEMICOLON, QUOTE] = [...'(){};"'].map(codeOf);
const [SLASH, STAR, BACKSLASH, POINT, RETURN] = [..."/*\\.\r"].map(codeOf);
const LINE_FEED = 10;
const SPACE = 32;
const ZERO = 48;
/** So many digits always fit 31 bits. */
const MOST_DIGITS = 9;
/** The most that a face of 9 points takes, with its line end. */
const PLAIN_FACE_BYTES = 4 + 9 * (MOST_DIGITS + 1);

const ENDS_WORD = new Uint8Array(256);
for (const character of '(){}[];" \t\n\v\f\r') ENDS_WORD[codeOf(character)] = 1;

/** What the header of a file says. */
export interface Header {
  readonly className: string;
  readonly isBinary: boolean;
  readonly bigEndian: boolean;
  readonly label: ScalarType;
  readonly scalar: ScalarType;
}

export const NO_HEADER: Header = {
  className: "",
  isBinary: false,
  bigEndian: false,
  label: "Int32",
  scalar: "Float64",
};

export class FoamScanner extends Scanner {
  header: Header = NO_HEADER;

  /** Skips comments too. */
  override hasMore(): boolean {
    const { bytes, end } = this;
    for (let at = this.at;; at = this.at) {
      while (at < end && isSpace(bytes[at])) at++;
      this.at = at;
      if (at >= end || bytes[at] !== SLASH) return at < end;
      if (bytes[at + 1] === STAR) {
        this.at += 2;
        this.skipPast("*/");
      } else if (bytes[at + 1] === SLASH) {
        while (at < end && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
        this.at = at;
      } else return true;
    }
  }

  skipPast(text: string): void {
    const found = searchable(this.bytes.subarray(this.at, this.end)).indexOf(text);
    if (found < 0) throw this.source.error(this.at, `a closing ${text}`, "the end of the file");
    this.at += found + text.length;
  }

  /** The first byte of the next token, or -1 at the end. */
  peek(): number {
    const hasMore = this.hasMore();
    this.tokenStart = this.at;
    return hasMore ? this.bytes[this.at] : -1;
  }

  acceptMark(mark: number): boolean {
    const isNext = this.at < this.end && this.bytes[this.at] === mark;
    if (isNext) this.tokenStart = this.at;
    else if (this.peek() !== mark) return false;
    this.at++;
    return true;
  }

  expectMark(mark: number, what: string): void {
    if (!this.acceptMark(mark)) throw this.unexpected(`"${String.fromCharCode(mark)}" in ${what}`);
  }

  /** A word, or a string with its quotes. A keyword may hold brackets, as `div(phi,U)` does. */
  token(isKeyword = false): string {
    const { bytes, end } = this, first = this.peek(), start = this.at;
    let at = start;
    if (first === QUOTE) {
      for (at++; at < end && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      if (at++ >= end) throw this.source.error(start, "a closing quote", "the end of the file");
    } else {
      for (let depth = 0; at < end; at++) {
        const byte = bytes[at];
        if (byte === OPEN && isKeyword && at > start) depth++;
        else if (byte === CLOSE && depth > 0) depth--;
        else if (ENDS_WORD[byte]) break;
        else if (byte === SLASH && (bytes[at + 1] === SLASH || bytes[at + 1] === STAR)) break;
      }
    }
    if (at === start) throw this.unexpected("a word, a number or a string");
    return this.source.decode(bytes.subarray(start, this.at = at));
  }

  /** Reads the `FoamFile` entry, if the file starts with one. */
  readHeader(): void {
    const { at } = this, first = this.peek();
    if (first < 0 || ENDS_WORD[first] || this.token() !== "FoamFile") return void (this.at = at);
    this.expectMark(OPEN_BRACE, "the header");
    const entries = new Map<string, string>();
    while (!this.acceptMark(CLOSE_BRACE)) {
      const key = this.token(), words = [];
      if (this.peek() === OPEN_BRACE) {
        this.skipPast("}");
        continue;
      }
      while (!this.acceptMark(SEMICOLON)) words.push(this.token().replaceAll('"', ""));
      entries.set(key, words.join(" "));
    }
    const arch = entries.get("arch") ?? "";
    const [label = "32", scalar = "64"] = [/label=(\d+)/, /scalar=(\d+)/]
      .map((pattern) => pattern.exec(arch)?.[1]);
    const isBinary = entries.get("format")?.toLowerCase() === "binary";
    if (isBinary && ![label, scalar].every((bits) => bits === "32" || bits === "64")) {
      throw this.source.error(at, "labels and scalars of 32 or 64 bits", `${label} and ${scalar}`);
    }
    this.header = {
      className: entries.get("class") ?? "",
      isBinary,
      bigEndian: arch.includes("MSB"),
      label: label === "64" ? "Int64" : "Int32",
      scalar: scalar === "32" ? "Float32" : "Float64",
    };
  }

  override number(what: string): number {
    this.hasMore();
    const start = this.tokenStart = this.at, value = this.plainNumber(POINT);
    if (!Number.isNaN(value) && ENDS_WORD[this.bytes[this.at]]) return value;
    this.at = start;
    return super.number(what);
  }

  protected override numberIn(word: string): string {
    return word.split(/[(){};/]/, 1)[0];
  }

  /** An integer of 32 bits. */
  label(what: string): number {
    const number = this.number(what);
    if (number !== (number | 0)) throw this.unexpected(`an integer of 32 bits for ${what}`);
    return number | 0;
  }

  /** Reads labels in text into a range of `values`. */
  fillLabels(values: Int32Array, begin: number, end: number, what: string): void {
    const { bytes } = this, last = this.end - MOST_DIGITS - 2;
    let { at } = this;
    for (let i = begin; i < end; i++) {
      // The usual label is a few digits, after one blank or line feed at most.
      if (at < last) {
        let next = at, byte = bytes[next], value = 0;
        if (byte === SPACE || byte === LINE_FEED) byte = bytes[++next];
        const start = next, stop = start + MOST_DIGITS;
        for (; (byte - ZERO) >>> 0 < 10 && next < stop; byte = bytes[++next]) {
          value = (value * 10 + byte - ZERO) | 0;
        }
        if (next > start && ENDS_WORD[byte] === 1) {
          values[i] = value;
          at = next;
          continue;
        }
      }
      this.at = at;
      values[i] = this.label(what);
      at = this.at;
    }
    this.at = at;
  }

  /**
   * Reads faces written just as `3(7 8 9)` on a line each, from `face` to before `end`, for as long as
   * they fit `nodes`. Gives the first face that it did not read.
   */
  fillPlainFaces(offsets: Int32Array, nodes: Int32Array, face: number, end: number): number {
    const { bytes } = this, last = this.end - PLAIN_FACE_BYTES;
    for (let { at } = this, filled = offsets[face]; face < end && at < last; face++) {
      if (bytes[at] === RETURN) at++;
      const size = bytes[at + 1] - ZERO, stop = filled + size;
      const isPlain = bytes[at] === LINE_FEED && size > 0 && size < 10 && bytes[at + 2] === OPEN;
      if (!isPlain || stop > nodes.length) break;
      for (at += 3; filled < stop; at++) {
        const start = at;
        let byte = bytes[at], value = 0;
        for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) value = (value * 10 + byte - ZERO) | 0;
        nodes[filled++] = value;
        const isLabel = at > start && at - start <= MOST_DIGITS;
        if (!isLabel || byte !== (filled < stop ? SPACE : CLOSE)) return face;
      }
      offsets[face + 1] = filled;
      this.at = at;
    }
    return face;
  }

  /** The length that a list starts with, or -1 if it states none. */
  listLength(what: string): number {
    if (this.peek() === OPEN) return -1;
    const length = this.label(what);
    if (length < 0) throw this.unexpected(`the length of ${what}`);
    return length;
  }

  labels(what: string, type = this.header.label): Int32Array {
    return this.#list(Int32Array, type, 1, false, what) as Int32Array;
  }

  /** A list of scalars or, with `isTuple`, of groups of `width` in brackets. */
  scalars(width: number, isTuple: boolean, what: string): Float64Array {
    return this.#list(Float64Array, this.header.scalar, width, isTuple, what) as Float64Array;
  }

  #list(
    Type: Int32ArrayConstructor | Float64ArrayConstructor,
    type: ScalarType,
    width: number,
    isTuple: boolean,
    what: string,
  ): Int32Array | Float64Array {
    const length = this.listLength(what), { source, header: { isBinary, bigEndian } } = this;
    const make = (rows: number) => allocate<Int32Array | Float64Array>(Type, rows * width);
    if (this.acceptMark(OPEN_BRACE)) {
      reserveFill(source, this.at, length * width * Type.BYTES_PER_ELEMENT, what);
      const row = this.#fill(make(1), width, isTuple, what), values = make(length);
      this.expectMark(CLOSE_BRACE, what);
      for (let i = 0; i < values.length; i++) values[i] = row[i % width];
      return values;
    }
    // An empty binary list has no brackets.
    if (length === 0 && this.peek() !== OPEN) return make(0);
    this.expectMark(OPEN, what);
    let values;
    if (length < 0) {
      const all = new Growable<Int32Array | Float64Array>(Type), row = make(1);
      while (this.peek() !== CLOSE) {
        for (const value of this.#fill(row, width, isTuple, what)) all.push(value);
      }
      values = make(all.length / width);
      values.set(all.values.subarray(0, all.length));
    } else if (isBinary) {
      const { at } = this;
      this.take(length * width * sizeOf(type), what);
      if (!readValues(source.content, at, { type, bigEndian }, values = make(length))) {
        throw source.error(at, `integers of 32 bits for ${what}`, "a larger one");
      }
    } else {
      this.requireRoom(length * width, what);
      values = this.#fill(make(length), width, isTuple, what);
    }
    this.expectMark(CLOSE, `${what}, after ${values.length / width} items`);
    return values;
  }

  #fill<Values extends Int32Array | Float64Array>(
    values: Values,
    width: number,
    isTuple: boolean,
    what: string,
  ): Values {
    if (values instanceof Int32Array) {
      this.fillLabels(values, 0, values.length, what);
      return values;
    }
    for (let i = 0; i < values.length;) {
      if (isTuple) this.expectMark(OPEN, what);
      for (let k = 0; k < width; k++) values[i++] = this.number(what);
      if (isTuple) this.expectMark(CLOSE, what);
    }
    return values;
  }
}
