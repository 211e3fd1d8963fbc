import { isBigIntArray, type NumberArray, type NumericArray } from "../../core/arrays.ts";
import type { FormatError } from "../../core/errors.ts";
import { scalarTypeOf } from "../source/scalar_types.ts";
import { quote, type Source } from "../source/source.ts";
import { decimalToDouble } from "./decimal.ts";

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const UPPER_A = 65;
const LOWER_D = 100;
const LOWER_E = 101;
const LOWER_CASE_BIT = 32;

/** One more digit on a smaller integer still fits 31 bits. */
const SMALL_INTEGER = 1e8;
/** Words and lines are cut here, since binary data read as text may never end one. */
const MAX_TEXT_BYTES = 1 << 24;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/;
// With the spellings of Microsoft's C library.
const NOT_A_NUMBER = /^[+-]?(nan(\(\w*\))?|1\.#(qnan|snan|ind)0*)$/;
const INFINITE = /^[+-]?(inf(inity)?|1\.#inf0*)$/;

/** Whether a byte is a space, a tab or part of a line end. */
export function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= CARRIAGE_RETURN);
}

/** Reads words, lines and numbers straight from a range of a file's bytes. */
export class Scanner {
  /** Where the word, line or number read last began. */
  tokenStart: number;

  constructor(
    readonly source: Source,
    public at = 0,
    public end = source.size,
    readonly bytes = source.bytes,
  ) {
    this.tokenStart = at;
  }

  /** Skips white space and tells whether anything follows. */
  hasMore(): boolean {
    const bytes = this.bytes;
    const end = this.end;
    let at = this.at;
    while (at < end && isSpace(bytes[at])) at++;
    this.at = at;
    return at < end;
  }

  /** The next run of bytes between white space; empty at the end. */
  word(): string {
    this.hasMore();
    this.tokenStart = this.at;
    this.at = this.#wordEnd(this.at);
    return this.source.decode(this.bytes.subarray(this.tokenStart, this.at));
  }

  /** Consumes the next word if it is `keyword` (given in lower case) in any letter case. */
  accept(keyword: string): boolean {
    const { bytes, at: before } = this;
    this.hasMore();
    const start = this.tokenStart = this.at, end = start + keyword.length;
    let matches = end === this.end || (end < this.end && isSpace(bytes[end]));
    for (let i = 0; matches && i < keyword.length; i++) {
      const byte = bytes[start + i];
      matches = byte + ((byte - UPPER_A) >>> 0 < 26 ? LOWER_CASE_BIT : 0) === keyword.charCodeAt(i);
    }
    this.at = matches ? end : before;
    return matches;
  }

  /** Consumes the next word, which must be `keyword`. */
  expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.unexpected(`"${keyword}"`);
  }

  /** Passes over the next word without making a string of it. */
  skipWord(): void {
    this.hasMore();
    this.at = this.#wordEnd(this.tokenStart = this.at);
  }

  /** The rest of the line. Its end (LF, CRLF or CR) is consumed but not returned. */
  line(): string {
    const bytes = this.bytes;
    const start = this.tokenStart = this.at;
    const end = Math.min(this.end, start + MAX_TEXT_BYTES);
    let at = start;
    while (at < end && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
    const endLength = bytes[at] === CARRIAGE_RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1;
    this.at = Math.min(at + endLength, this.end);
    return this.source.decode(bytes.subarray(start, at));
  }

  /** The next `length` bytes, without a copy. */
  take(length: number, what: string): Uint8Array {
    const left = this.end - this.at;
    if (length > left) throw this.source.error(this.at, `${length} bytes of ${what}`, left);
    this.tokenStart = this.at;
    return this.bytes.subarray(this.at, this.at += length);
  }

  /** Refuses a count of text values that the remaining bytes cannot hold. */
  requireRoom(count: number, what: string): void {
    const left = this.end - this.at;
    if (2 * count - 1 <= left) return;
    throw this.source.error(this.at, `${count} values of ${what}`, `only ${left} more bytes`);
  }

  /** How many words remain. Consumes nothing. */
  countWords(): number {
    let count = 0;
    for (let at = this.at; at < this.end; at++) {
      if (isSpace(this.bytes[at])) continue;
      count++;
      at = this.#wordEnd(at);
    }
    return count;
  }

  /** The error for a last token that is not what was `expected`. */
  unexpected(expected: string): FormatError {
    const start = this.tokenStart;
    const word = this.source.decode(this.bytes.subarray(start, this.#wordEnd(start)));
    const ending = this.end < this.bytes.length ? "the end of the data" : "the end of the file";
    return this.source.error(start, expected, start < this.end ? quote(word) : ending);
  }

  /** A whole number that is not negative. */
  count(what: string): number {
    const value = this.integer(what);
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw this.unexpected(`a count for ${what}`);
  }

  /** Like `number`, and quicker where that is only a few digits. */
  integer(what: string): number {
    const { bytes, end } = this;
    this.hasMore();
    const start = this.at, last = Math.min(end, start + 9);
    let at = start, value = 0;
    for (; at < last && (bytes[at] - ZERO) >>> 0 < 10; at++) {
      value = (value * 10 + bytes[at] - ZERO) | 0;
    }
    if (at === start || !isSpace(bytes[at])) return this.number(what);
    this.tokenStart = start;
    this.at = at;
    return value;
  }

  /** The next number, correctly rounded. Takes Fortran's `1.0D+03`, `nan` and `inf` too. */
  number(what: string): number {
    this.hasMore();
    const start = this.tokenStart = this.at, value = this.plainNumber(POINT);
    if (!Number.isNaN(value) && (this.at === this.end || isSpace(this.bytes[this.at]))) {
      return value;
    }
    this.at = start;
    return this.#unusualNumber(what);
  }

  /** The number in plain digits that starts right here, or NaN if it takes more care than that. */
  plainNumber(decimalMark: number): number {
    const bytes = this.bytes;
    const end = this.end;
    let at = this.at;
    const negative = bytes[at] === MINUS;
    if (negative || bytes[at] === PLUS) at++;

    // Integers add up faster than doubles, so digits go to one, then another, and only then `rest`.
    const first = at;
    let head = 0, tail = 0, tailDigits = 0, rest = 0, restDigits = 0, point = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) {
        if (digit !== decimalMark - ZERO || point >= 0) break;
        point = at;
      } else if (head < SMALL_INTEGER) {
        head = (head * 10 + digit) | 0;
      } else if (tailDigits < 9) {
        tail = (tail * 10 + digit) | 0;
        tailDigits++;
      } else {
        rest = (rest * 10 + digit) | 0;
        restDigits++;
      }
    }
    if (at - first <= (point < 0 ? 0 : 1)) return NaN;
    let exponent = point < 0 ? 0 : point + 1 - at;

    const letter = at < end ? bytes[at] | LOWER_CASE_BIT : 0;
    if (letter === LOWER_E || letter === LOWER_D) {
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const digitsStart = at;
      let power = 0;
      for (; at < end && (bytes[at] - ZERO) >>> 0 < 10; at++) power = power * 10 + bytes[at] - ZERO;
      if (at === digitsStart) return NaN;
      exponent += sign === MINUS ? -power : power;
    }
    const value = decimalToDouble(
      head,
      restDigits > 0 ? tail * 10 ** restDigits + rest : tail,
      tailDigits + restDigits,
      exponent,
    );
    this.at = at;
    return negative ? -value : value;
  }

  /** Fills `target` with the next numbers, refusing any that an integer array cannot hold. */
  fill(target: NumericArray, what: string): void {
    if (isBigIntArray(target)) return this.#fillBigIntegers(target, what);
    if (target instanceof Float64Array || target instanceof Float32Array) {
      for (let i = 0; i < target.length; i++) target[i] = this.number(what);
      return;
    }
    for (let i = this.#fillPlainIntegers(target, 0); i < target.length;) {
      const value = target[i] = this.number(what);
      if (target[i] !== value) throw this.#notOfType(target, what);
      i = this.#fillPlainIntegers(target, i + 1);
    }
  }

  /** The fast path for ids: stops before the first word that is not just digits that fit. */
  #fillPlainIntegers(target: NumberArray, start: number): number {
    const bytes = this.bytes;
    const end = this.end;
    let at = this.at;
    let i = start;
    for (; i < target.length; i++) {
      while (at < end && isSpace(bytes[at])) at++;
      let next = at;
      let value = 0;
      for (; next < end && (bytes[next] - ZERO) >>> 0 < 10; next++) {
        value = (value * 10 + bytes[next] - ZERO) | 0;
      }
      target[i] = value;
      if (next === end || next - at > 9 || !isSpace(bytes[next]) || target[i] !== value) break;
      at = next;
    }
    this.at = at;
    return i;
  }

  #fillBigIntegers(target: BigInt64Array | BigUint64Array, what: string): void {
    for (let i = 0; i < target.length; i++) {
      let value: number | string = this.number(what);
      if (!Number.isSafeInteger(value)) {
        this.at = this.tokenStart;
        value = this.word();
        if (!/^[+-]?0*\d{1,20}$/.test(value)) throw this.#notOfType(target, what);
      }
      const exact = target[i] = BigInt(value);
      if (target[i] !== exact) throw this.#notOfType(target, what);
    }
  }

  #notOfType(target: NumericArray, what: string): FormatError {
    return this.unexpected(`an integer that fits ${scalarTypeOf(target)} for ${what}`);
  }

  /** The part of a word that can be a number. */
  protected numberIn(word: string): string {
    return word;
  }

  #unusualNumber(what: string): number {
    const whole = this.word();
    const word = this.numberIn(whole).toLowerCase();
    if (word.length < whole.length) this.at = this.tokenStart + word.length;
    if (NOT_A_NUMBER.test(word)) return NaN;
    if (INFINITE.test(word)) return word.startsWith("-") ? -Infinity : Infinity;
    // Fortran writes D for the exponent, or no letter at all once it has three digits.
    const decimal = word.replace("d", "e").replace(/(?<=\.\d{1,40})(?=[+-]\d{3}$)/, "e");
    if (DECIMAL.test(decimal)) return Number(decimal);
    throw this.unexpected(`a number for ${what}`);
  }

  #wordEnd(start: number): number {
    const end = Math.min(this.end, start + MAX_TEXT_BYTES);
    let at = start;
    while (at < end && !isSpace(this.bytes[at])) at++;
    return at;
  }
}
