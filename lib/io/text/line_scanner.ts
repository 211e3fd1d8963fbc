import type { FormatError } from "../../core/errors.ts";
import { Scanner } from "./scanner.ts";

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;
const HASH = 35;
const BACKSLASH = 92;

/** What each byte is; 0 for part of a word. */
const BLANK: number = 1, LINE_END: number = 2, OTHER: number = 3;
const KINDS = new Uint8Array(256).fill(OTHER, 0, SPACE);
KINDS[SPACE] = KINDS[TAB] = BLANK;
KINDS[LINE_FEED] = KINDS[CARRIAGE_RETURN] = LINE_END;
KINDS[HASH] = KINDS[BACKSLASH] = OTHER;

/**
 * A scanner for formats with one record a line. `#` starts a comment, and a backslash at the end
 * of a line joins the next to it.
 */
export class LineScanner extends Scanner {
  /** Goes to the next word that is not in a comment; false at the end of the file. */
  nextRecord(): boolean {
    while (this.hasMore() && this.bytes[this.at] === HASH) this.#skipToLineEnd();
    return this.at < this.end;
  }

  /** Goes to the next word of this record; false if it has no more. */
  moreOnLine(): boolean {
    const { bytes, end } = this;
    for (let at = this.at;; at = this.at) {
      while (at < end && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
      this.at = at;
      if (at === end) return false;
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN || byte === HASH) return false;
      if (byte !== BACKSLASH || !this.#joinLine()) return true;
    }
  }

  /** Skips the rest of the record, and returns how many words that had. */
  skipWords(): number {
    const { bytes, end } = this, kinds = KINDS;
    let count = 0, at = this.at | 0, before = BLANK, kind = OTHER;
    // Nearly all lines hold only words and blanks, and these are counted without a branch.
    for (; at < end && (kind = kinds[bytes[at]]) <= BLANK; at = at + 1 | 0, before = kind) {
      count = count + (before & ~kind) | 0;
    }
    if (kind !== LINE_END) return this.#skipAnyWords();
    this.at = at;
    return count;
  }

  #skipAnyWords(): number {
    const { bytes, end } = this;
    let count = 0;
    for (; this.moreOnLine(); count++) {
      let at = this.at + 1;
      for (; at < end; at++) {
        const byte = bytes[at];
        if (byte <= SPACE || byte === HASH) break;
        if (byte === BACKSLASH && this.#afterJoin(at) >= 0) break;
      }
      this.at = at;
    }
    return count;
  }

  /** The next number, which must be in this record. */
  numberOnLine(what: string): number {
    if (this.moreOnLine()) return this.number(what);
    throw this.endedEarly(`a number for ${what}`);
  }

  /** The error for a record that ends where more was `expected`. */
  endedEarly(expected: string): FormatError {
    const found = this.at < this.end ? "the end of the line" : "the end of the file";
    return this.source.error(this.at, expected, found);
  }

  /** Refuses anything but a comment in the rest of the record. */
  endRecord(what: string): void {
    if (!this.moreOnLine()) return;
    this.tokenStart = this.at;
    throw this.unexpected(`the line to end after ${what}`);
  }

  protected override numberIn(word: string): string {
    // Microsoft's C library spells infinity "1.#INF".
    return word.replace(/(?<!1\.)#.*|\\$/s, "");
  }

  #skipToLineEnd(): void {
    const { bytes, end } = this;
    let at = this.at;
    while (at < end && bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
    this.at = at;
  }

  #joinLine(): boolean {
    const next = this.#afterJoin(this.at);
    if (next >= 0) this.at = next;
    return next >= 0;
  }

  /** Where the next line starts if the backslash at `at` ends its line, else -1. */
  #afterJoin(at: number): number {
    const { bytes } = this;
    for (at++; bytes[at] === SPACE || bytes[at] === TAB;) at++;
    if (bytes[at] === CARRIAGE_RETURN) return at + (bytes[at + 1] === LINE_FEED ? 2 : 1);
    return bytes[at] === LINE_FEED ? at + 1 : -1;
  }
}
