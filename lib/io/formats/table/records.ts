import type { Source } from "../../source/source.ts";

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const END_OF_TEXT = 26;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const SLASH = 47;
const BACKTICK = 96;

/** Splits delimited text into records and cells, without making strings of them. */
export class Records {
  /** The byte at which the current record starts. */
  start = 0;
  /** How many cells it has, and how many up to the last that is not empty. */
  count = 0;
  filled = 0;
  /** The range of each cell, without quotes and the blanks around it. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly isQuoted: boolean[] = [];
  /** Where a quote opened that never closes, or -1. */
  openQuote = -1;
  readonly bytes: Uint8Array;
  readonly #delimiter: number;
  readonly #end: number;

  /**
   * A space as `delimiter` stands for any run of spaces and tabs. With `isStrict`, quoted text is
   * taken as it is, even if it is empty.
   */
  constructor(
    readonly source: Source,
    readonly delimiter: string,
    public at: number,
    end = source.size,
    readonly isStrict = false,
  ) {
    this.bytes = source.bytes;
    this.#delimiter = delimiter.charCodeAt(0);
    // DOS ends a text file with a character of its own.
    this.#end = end - +(this.bytes[end - 1] === END_OF_TEXT);
  }

  /** Whether the current record starts with `#` or `//`, or is the fence of a block of Markdown. */
  get isMarked(): boolean {
    const { bytes } = this, at = this.starts[0];
    const isFence = bytes[at] === BACKTICK && this.count === 1 && this.text(0).startsWith("```");
    return !this.isQuoted[0] &&
      (isFence || bytes[at] === HASH || (bytes[at] === SLASH && bytes[at + 1] === SLASH));
  }

  /** Goes to the next record that is not empty; false if there is none. */
  next(): boolean {
    while (this.at < this.#end) {
      this.#split();
      if (this.filled > 0) return true;
    }
    return false;
  }

  /** The text of a cell. */
  text(cell: number): string {
    const text = this.source.decode(this.bytes.subarray(this.starts[cell], this.ends[cell]));
    if (!this.isQuoted[cell]) return text.trim();
    return (this.isStrict ? text : text.replace(/\r\n?/g, "\n")).replaceAll('""', '"');
  }

  #split(): void {
    const { bytes, starts, ends, isQuoted } = this, delimiter = this.#delimiter, end = this.#end;
    // The bytes that may pad a cell, and those that end one.
    const blank = delimiter === TAB ? SPACE : TAB, other = delimiter === SPACE ? TAB : delimiter;
    let at = this.start = this.at, count = 0, filled = 0, byte = 0;
    do {
      while (bytes[at] === SPACE || bytes[at] === blank) at++;
      const closing = bytes[at] === QUOTE ? this.#closingQuote(at) : -1, first = at;
      for (at = Math.max(at, closing); at < end; at++) {
        byte = bytes[at];
        if (
          byte === delimiter || byte === other || byte === LINE_FEED || byte === CARRIAGE_RETURN
        ) break;
      }
      let last = at;
      while (last > first && (bytes[last - 1] === SPACE || bytes[last - 1] === blank)) last--;
      const quoted = isQuoted[count] = closing >= 0 && closing === last - 1;
      starts[count] = first + +quoted;
      ends[count] = last - +quoted;
      if (ends[count] > starts[count++] || (quoted && this.isStrict)) filled = count;
    } while (at++ < end && byte !== LINE_FEED && byte !== CARRIAGE_RETURN);
    this.at = at;
    this.filled = filled;
    this.count = delimiter === SPACE ? filled : count;
  }

  #closingQuote(opening: number): number {
    for (let at = opening + 1; at < this.#end; at++) {
      if (this.bytes[at] === QUOTE && this.bytes[++at] !== QUOTE) return at - 1;
    }
    if (this.openQuote < 0) this.openQuote = opening;
    return -1;
  }
}
