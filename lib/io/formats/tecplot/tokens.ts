/** The words and numbers of a Tecplot text file. Commas count as blanks, and `#` opens a comment. */
import type { NumberArray } from "../../../core/arrays.ts";
import { Scanner } from "../../text/scanner.ts";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const APOSTROPHE = 39;
const OPEN = 40;
const CLOSE = 41;
const STAR = 42;
const COMMA = 44;
const POINT = 46;
const EQUALS = 61;
const UPPER_A = 65;
const BACKSLASH = 92;

const RECORD =
  /^(ZONE|TEXT|GEOMETRY|CUSTOMLABELS|DATASETAUXDATA|VARAUXDATA|TITLE|VARIABLES|FILETYPE)(?![^\s,="])/i;

export class Tokens extends Scanner {
  /** What is left of a run such as `12*0.5`. */
  #repeats = 0;
  #repeated = 0;

  override hasMore(): boolean {
    const { bytes, end } = this;
    let at = this.at;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte === HASH) at = this.#lineEnd(at) - 1;
      else if (byte > SPACE && byte !== COMMA) break;
    }
    this.at = at;
    return at < end;
  }

  /** The record that starts at the next word, in upper case, if one does. */
  peekRecord(): string | undefined {
    this.hasMore();
    return RECORD.exec(this.source.text(this.at, 16))?.[1].toUpperCase();
  }

  /** Whether a number comes next. */
  atNumber(): boolean {
    return this.hasMore() && /^([-+.\d]|(nan|inf)\b)/i.test(this.source.text(this.at, 4));
  }

  /** Passes an equals sign, if one comes next. */
  acceptEquals(): boolean {
    const found = this.hasMore() && this.bytes[this.at] === EQUALS;
    if (found) this.at++;
    return found;
  }

  /** A word, a quoted string or a list in brackets, without its quotes or outer brackets. */
  token(): string {
    const { bytes, end } = this;
    if (!this.hasMore()) throw this.source.error(end, "a name or value", "the end of the file");
    const start = this.tokenStart = this.at, first = bytes[start];
    const closer = first === OPEN ? CLOSE : first === QUOTE || first === APOSTROPHE ? first : 0;
    let at = start + 1;
    if (!closer) {
      while (
        at < end && bytes[at] > SPACE && bytes[at] !== COMMA && bytes[at] !== EQUALS &&
        bytes[at] !== QUOTE
      ) at++;
      return this.#decode(start, this.at = at);
    }
    for (; at < end && bytes[at] !== closer; at++) {
      if (bytes[at] === BACKSLASH) at++;
    }
    if (at >= end) {
      throw this.source.error(start, `a closing ${String.fromCharCode(closer)}`, "none");
    }
    this.at = at + 1;
    return this.#decode(start + 1, at).replaceAll('\\"', '"').trim();
  }

  /** Goes to the next record that opens a line, or to the end. */
  skipToRecord(): void {
    while (this.hasMore() && !(this.bytes[this.at] >= UPPER_A && this.peekRecord())) {
      this.at = this.#lineEnd(this.at);
    }
  }

  /** Whether any value remains. */
  hasValue(): boolean {
    return this.#repeats > 0 || this.hasMore();
  }

  value(what: string): number {
    if (this.#repeats > 0) {
      this.#repeats--;
      return this.#repeated;
    }
    const value = this.#single(what);
    if (this.bytes[this.at] !== STAR) return value;
    if (!Number.isInteger(value) || value < 1) throw this.unexpected("a count of repeats");
    this.at++;
    this.#repeats = value - 1;
    return this.#repeated = this.#single(what);
  }

  /** Fills `target`. An array of integers takes only such. */
  values(target: NumberArray, what: string): void {
    const isWhole = target instanceof Int32Array;
    for (let i = 0; i < target.length; i++) {
      const value = target[i] = this.value(what);
      if (isWhole && value !== (value | 0)) throw this.unexpected(`an integer for ${what}`);
    }
  }

  skipValues(count: number, what: string): void {
    for (let i = 0; i < count; i++) this.value(what);
  }

  /** How many values lie between two bytes. */
  countValues(start: number, end: number): number {
    const part = new Tokens(this.source, start, end);
    let count = 0;
    for (; part.hasMore(); part.#repeats = 0) {
      part.value("a variable");
      count += 1 + part.#repeats;
    }
    return count;
  }

  protected override numberIn(word: string): string {
    return word.replace(/,.*/s, "");
  }

  #single(what: string): number {
    const isThere = this.hasMore(), start = this.tokenStart = this.at;
    const value = this.plainNumber(POINT), next = this.bytes[this.at];
    const isEnded = next <= SPACE || next === COMMA || next === STAR || this.at === this.end;
    if (isThere && isEnded && !Number.isNaN(value)) return value;
    this.at = start;
    return this.number(what);
  }

  #decode(start: number, end: number): string {
    return this.source.decode(this.bytes.subarray(start, Math.min(end, start + (1 << 16))));
  }

  #lineEnd(at: number): number {
    const { bytes, end } = this;
    while (at < end && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
    return at;
  }
}
