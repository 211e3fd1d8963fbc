/** Splits bulk data into cards, and cards into fields: of 8 columns, of 16, or between commas. */
import type { FormatError } from "../../../core/errors.ts";
import { quote, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const DOLLAR = 36;
const STAR = 42;
const PLUS = 43;
const COMMA = 44;
const POINT = 46;
const ZERO = 48;

const NAME_COLUMNS = 8;
const DATA_COLUMNS = 64;
/** No card that is read has more. */
const MOST_FIELDS = 32;
/** The exponent needs no letter: 1.5-3 is 0.0015. */
const REAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?$/i;

export class CardReader {
  /** The name of the present card in upper case, without a star. */
  name = "";
  /** Where the present card starts. */
  start = 0;
  /** Where the first line that is not yet used starts. */
  at = 0;
  readonly #bytes: Uint8Array;
  readonly #numbers: Scanner;
  /** [field][start, end], of the fields after the name and without continuation marks. */
  readonly #fields = new Float64Array(2 * MOST_FIELDS);
  #count = 0;
  #nameStart = 0;
  #nameEnd = 0;
  /** Of the line at `at`: where its data end, where the line does, and what separates its fields. */
  #dataEnd = 0;
  #lineEnd = -1;
  #hasComma = false;
  #hasTab = false;
  /** The continuation mark that ends the last line that was split; 0 if there is none. */
  #endMark = 0;
  #pairs?: Map<number, number>;

  constructor(readonly source: Source) {
    this.#bytes = source.bytes;
    this.#numbers = new Scanner(source);
  }

  /** Goes to the next card; false at the end of the file. */
  next(): boolean {
    if (!this.#findLine()) return false;
    this.start = this.at;
    this.#count = 0;
    this.#setName(this.#splitLine());
    let resume = -1;
    for (;;) {
      const follows = this.#findLine() && this.#isContinuation();
      const mark = follows ? this.#startMark() : 0;
      if (mark !== this.#endMark) {
        // A continuation may stand anywhere in the file. Marks that pair with none mean nothing.
        const pairs = this.#pairs ??= new CardReader(this.source).#findPairs();
        const elsewhere = pairs.get(this.#endMark);
        if (elsewhere !== undefined && this.#count < MOST_FIELDS) {
          if (resume < 0) resume = this.at;
          this.#goTo(elsewhere);
          continue;
        }
        if (pairs.has(mark)) break;
      }
      if (!follows || (resume >= 0 && this.#count === MOST_FIELDS)) break;
      this.#splitLine();
    }
    if (resume >= 0) this.#goTo(resume);
    return true;
  }

  /** The first line of the card as it is written. */
  get line(): string {
    return new Scanner(this.source, this.start).line();
  }

  isBlank(field: number): boolean {
    return field >= this.#count || this.#fields[2 * field] === this.#fields[2 * field + 1];
  }

  /** An id, or `blank` if the field is. */
  integer(field: number, what: string, blank?: number): number {
    if (this.isBlank(field)) {
      if (blank === undefined) throw this.unexpected(field, what);
      return blank;
    }
    const bytes = this.#bytes, start = this.#fields[2 * field], end = this.#fields[2 * field + 1];
    let value = 0;
    for (let at = bytes[start] === PLUS ? start + 1 : start; at < end; at++) {
      const digit = bytes[at] - ZERO;
      value = value * 10 + digit;
      if (digit >>> 0 > 9 || value > 0x7fffffff) throw this.unexpected(field, what);
    }
    return value;
  }

  /** A real number; 0 if the field is blank. */
  real(field: number): number {
    if (this.isBlank(field)) return 0;
    const numbers = this.#numbers;
    numbers.at = this.#fields[2 * field];
    numbers.end = this.#fields[2 * field + 1];
    const value = numbers.plainNumber(POINT);
    if (numbers.at === numbers.end && !Number.isNaN(value)) return value;
    const parts = REAL.exec(this.#text(field).replaceAll(" ", ""));
    if (!parts) throw this.unexpected(field, "a number");
    return Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`);
  }

  unexpected(field: number, what: string): FormatError {
    const at = field < this.#count ? this.#fields[2 * field] : this.start;
    const found = this.isBlank(field) ? "a blank field" : quote(this.#text(field));
    return this.source.error(at, `${what} in ${this.name}`, found);
  }

  #text(field: number): string {
    const start = this.#fields[2 * field];
    return this.source.text(start, Math.min(80, this.#fields[2 * field + 1] - start));
  }

  #goTo(at: number): void {
    this.at = at;
    this.#lineEnd = -1;
  }

  /** For each mark that ends one line and opens one: where the line that it opens starts. */
  #findPairs(): Map<number, number> {
    const opened = new Map<number, number>(), ended = new Map<number, number>();
    while (this.#findLine()) {
      const mark = this.#isContinuation() ? this.#startMark() : 0;
      if (mark) opened.set(mark, opened.has(mark) ? -1 : this.at);
      this.#splitLine();
      if (this.#endMark) ended.set(this.#endMark, (ended.get(this.#endMark) ?? 0) + 1);
    }
    return new Map([...opened].filter(([mark, at]) => at >= 0 && ended.get(mark) === 1));
  }

  #startMark(): number {
    const { at } = this;
    if (this.#hasComma && this.#startsWithDigit(at)) return 0;
    return this.#mark(at, this.#fieldEnd(at, NAME_COLUMNS));
  }

  /** A continuation mark as a number, whatever its case and its sign or star. */
  #mark(start: number, end: number): number {
    let mark = 0;
    for (let at = start; at < Math.min(end, start + 2 * NAME_COLUMNS); at++) {
      const byte = this.#bytes[at];
      if (byte > SPACE && byte !== PLUS && byte !== STAR) mark = mark * 128 + (byte | SPACE);
    }
    return mark;
  }

  /** Goes to the next line that has data, and measures it. */
  #findLine(): boolean {
    const bytes = this.#bytes, size = bytes.length;
    if (this.#lineEnd > this.at) return true;
    while (this.at < size) {
      const start = this.at;
      let at = start, hasComma = false, hasTab = false;
      for (; at < size; at++) {
        const byte = bytes[at];
        if (byte > COMMA || byte === SPACE) continue;
        if (byte === LINE_FEED || byte === CARRIAGE_RETURN || byte === DOLLAR) break;
        // Past the data of a fixed line, a comma is part of a remark.
        if (byte === COMMA && at - start < NAME_COLUMNS + DATA_COLUMNS) hasComma = true;
        if (byte === TAB) hasTab = true;
      }
      let end = at;
      while (end > start && bytes[end - 1] <= SPACE) end--;
      while (at < size && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
      if (end > start) {
        this.#dataEnd = end;
        this.#lineEnd = at;
        this.#hasComma = hasComma;
        this.#hasTab = hasTab;
        return true;
      }
      this.at = at + 1;
    }
    return false;
  }

  #isContinuation(): boolean {
    const bytes = this.#bytes;
    let at = this.at;
    while (bytes[at] === SPACE) at++;
    const byte = bytes[at];
    if (byte === PLUS || byte === STAR || byte === COMMA || byte === TAB) return true;
    return at - this.at >= NAME_COLUMNS || (this.#hasComma && (byte - ZERO) >>> 0 < 10);
  }

  /** Adds the fields of the line and passes it. Returns where its first field ends. */
  #splitLine(): number {
    const bytes = this.#bytes, start = this.at, end = this.#dataEnd;
    this.at = this.#lineEnd + 1;
    const nameEnd = this.#fieldEnd(start, NAME_COLUMNS);
    let isLarge = false;
    for (let at = start; at < nameEnd; at++) isLarge ||= bytes[at] === STAR;
    const perLine = isLarge ? 4 : 8, width = DATA_COLUMNS / perLine, first = this.#count;
    // A free line may go on with data where the last one ended in a comma.
    const opensWithData = this.#hasComma && first > 0 && this.#startsWithDigit(start);
    let at = opensWithData ? start : this.#nextField(start, nameEnd, NAME_COLUMNS);
    for (let k = 0; k < perLine || (this.#hasComma && at < end); k++) {
      const fieldEnd = this.#fieldEnd(at, width);
      if (k >= perLine && fieldEnd === end && !this.#startsWithDigit(at)) break;
      this.#add(at, fieldEnd);
      at = this.#nextField(at, fieldEnd, width);
    }
    this.#endMark = at < end ? this.#mark(at, this.#fieldEnd(at, NAME_COLUMNS)) : 0;
    return nameEnd;
  }

  #startsWithDigit(at: number): boolean {
    while (this.#bytes[at] === SPACE) at++;
    return at < this.#dataEnd && (this.#bytes[at] - ZERO) >>> 0 < 10;
  }

  #fieldEnd(start: number, width: number): number {
    const end = this.#hasComma ? this.#dataEnd : Math.min(start + width, this.#dataEnd);
    if (!this.#hasComma && !this.#hasTab) return end;
    const bytes = this.#bytes, separator = this.#hasComma ? COMMA : TAB;
    let at = start;
    while (at < end && bytes[at] !== separator) at++;
    return at;
  }

  #nextField(start: number, end: number, width: number): number {
    return Math.min(this.#hasComma || end - start < width ? end + 1 : end, this.#dataEnd);
  }

  #add(start: number, end: number): void {
    if (this.#count === MOST_FIELDS) return;
    const bytes = this.#bytes;
    while (start < end && bytes[start] <= SPACE) start++;
    while (end > start && bytes[end - 1] <= SPACE) end--;
    this.#fields[2 * this.#count] = start;
    this.#fields[2 * this.#count++ + 1] = end;
  }

  /** Makes a string only where the name differs from that of the card before. */
  #setName(end: number): void {
    const bytes = this.#bytes, { start } = this, before = this.#nameStart;
    let isSame = end - start === this.#nameEnd - before;
    for (let k = 0; isSame && k < end - start; k++) isSame = bytes[start + k] === bytes[before + k];
    if (isSame) return;
    this.#nameStart = start;
    this.#nameEnd = end;
    const text = this.source.text(start, Math.min(80, end - start));
    this.name = text.replace("*", "").trim().toUpperCase();
  }
}
