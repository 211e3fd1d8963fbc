/** The keyword lines and data lines of an Abaqus input file. */
import { quote } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const STAR = 42;
const COMMA = 44;
const POINT = 46;
const ZERO = 48;

/** A keyword line. Names are in upper case and without blanks; values are as written. */
export interface Keyword {
  readonly name: string;
  readonly at: number;
  readonly parameters: ReadonlyMap<string, string>;
}

export class AbaqusLines extends Scanner {
  /** Whether the last field that was read had a comma after it. */
  sawComma = false;

  /** Goes to the next line that is neither blank nor a comment, and tells its kind. */
  peek(): "keyword" | "data" | "end" {
    for (const { bytes } = this; this.hasMore(); this.skipLine()) {
      if (bytes[this.at] !== STAR) return "data";
      if (bytes[this.at + 1] !== STAR) return "keyword";
    }
    return "end";
  }

  /** Passes the rest of the line, unless `peek` has gone on to a keyword. */
  endRecord(): void {
    if (this.bytes[this.at] !== STAR || this.bytes[this.at + 1] === STAR) this.skipLine();
  }

  skipLine(): void {
    const { bytes, end } = this;
    let at = this.at;
    while (at < end && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
    this.at = at;
  }

  keyword(): Keyword {
    const { at } = this;
    let last = this.line().slice(1), text = last;
    // Some writers end a whole keyword line with a comma, so only a parameter continues it.
    while (last.trimEnd().endsWith(",") && this.peek() === "data") {
      if (!/^([a-z][a-z ]*=|(generate|internal|unsorted)\b)/i.test(this.source.text(this.at, 40))) {
        break;
      }
      text += last = this.line();
    }
    const [name = "", ...rest] = text.match(/(?:"[^"]*"|[^,])+/g) ?? [];
    const plain = (word: string): string => word.replace(/\s/g, "").toUpperCase();
    const parameters = new Map(rest.map((part) => {
      const [key, ...value] = part.split("=");
      return [plain(key), value.join("=").replaceAll('"', "").trim()];
    }));
    return { name: plain(name), at, parameters };
  }

  /** Whether the line has another field, which may be blank. */
  hasField(): boolean {
    const { bytes } = this;
    let at = this.at;
    while (bytes[at] === SPACE || bytes[at] === TAB) at++;
    this.at = at;
    return at < this.end && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN;
  }

  /** The next field as a number; `blank` if it is, or if the line has ended. */
  real(blank = 0): number {
    if (!this.hasField()) return blank;
    const start = this.at, value = this.plainNumber(POINT);
    if (!Number.isNaN(value) && this.#endField()) return value;
    this.at = start;
    const text = this.field(),
      parsed = Number(text.replace(/d/i, "e").replace(/(?<=[\d.])(?=[+-])/, "e"));
    if (Number.isNaN(parsed)) throw this.source.error(start, "a number", quote(text));
    return text === "" ? blank : parsed;
  }

  /** The next field as the number of a node or element, or else as a name. A blank is 0. */
  labelOrName(): number | string {
    const { bytes } = this;
    this.hasField();
    const start = this.tokenStart = this.at;
    let at = start, value = 0;
    for (
      const last = Math.min(this.end, at + 9);
      at < last && (bytes[at] - ZERO) >>> 0 < 10;
      at++
    ) {
      value = (value * 10 + bytes[at] - ZERO) | 0;
    }
    this.at = at;
    if (this.#endField()) return value;
    this.at = start;
    const text = this.field();
    return /^\+?\d+\.?$/.test(text) && Number(text) <= 0x7fffffff ? Number(text) : text;
  }

  label(what: string): number {
    const value = this.labelOrName();
    if (typeof value === "number") return value;
    throw this.source.error(this.tokenStart, `the number of ${what}`, quote(value));
  }

  /** The next field as text. */
  field(): string {
    const { bytes } = this, start = this.at;
    while (this.hasField() && bytes[this.at] !== COMMA) this.at++;
    const text = this.source.decode(bytes.subarray(start, Math.min(this.at, start + 1024)));
    this.#endField();
    return text.replaceAll('"', "").trim();
  }

  #endField(): boolean {
    // CalculiX allows a comment after the data.
    if (this.hasField() && this.bytes[this.at] === STAR && this.bytes[this.at + 1] === STAR) {
      this.skipLine();
    }
    const hasMore = this.hasField();
    this.sawComma = hasMore && this.bytes[this.at] === COMMA;
    if (this.sawComma) this.at++;
    return this.sawComma || !hasMore;
  }
}
