/** Reads raw and base64 data through one interface. */
import { PEEK_BYTES } from "../../../source/content.ts";
import { quote, type Source } from "../../../source/source.ts";
import { isSpace } from "../../../text/scanner.ts";

/** The binary data of one XML array, read front to back. */
export interface ByteStream {
  readonly source: Source;
  /** The array's name in messages. */
  readonly what: string;
  /** The position in the file. */
  readonly at: number;
  /** Refuses a length that the rest of the stream cannot hold. */
  require(length: number): void;
  /** Fills `target` with the next bytes. */
  fill(target: Uint8Array): void;
}

/** Bytes stored as they are. */
export class RawStream implements ByteStream {
  constructor(
    readonly source: Source,
    public at: number,
    readonly end: number,
    readonly what: string,
  ) {}

  require(length: number): void {
    const left = this.end - this.at;
    if (length > left) throw this.source.error(this.at, `${length} bytes of ${this.what}`, left);
  }

  fill(target: Uint8Array): void {
    this.require(target.length);
    this.source.content.copy(this.at, target);
    this.at += target.length;
  }
}

const PADDING = 61;
const SEXTETS = new Int8Array(256).fill(-1);
[..."ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"]
  .forEach((letter, value) => SEXTETS[letter.charCodeAt(0)] = value);

/**
 * Bytes stored as base64. Padding may occur anywhere, because writers differ on whether an array's
 * header and data are encoded together or apart.
 */
export class Base64Stream implements ByteStream {
  /** Bits decoded but not yet handed out, and how many they are. */
  #bits = 0;
  #bitCount = 0;

  constructor(
    readonly source: Source,
    public at: number,
    readonly end: number,
    readonly what: string,
  ) {}

  require(length: number): void {
    const most = Math.floor((6 * (this.end - this.at) + this.#bitCount) / 8);
    if (length <= most) return;
    throw this.source.error(this.at, `${length} bytes of ${this.what}`, `at most ${most}`);
  }

  fill(target: Uint8Array): void {
    const { source, what } = this;
    this.require(target.length);
    for (let filled = 0; filled < target.length;) {
      const needed = 4 * Math.ceil((target.length - filled) / 3) + 4;
      const letters = source.content.peek(
        this.at,
        Math.min(needed, PEEK_BYTES, this.end - this.at),
      );
      if (letters.length === 0) {
        throw source.error(this.at, `more of ${what}`, "the end of the data");
      }
      filled = this.#decode(letters, target, filled);
    }
  }

  /** Decodes until the letters or the room run out, and returns how much of `target` is filled. */
  #decode(letters: Uint8Array, target: Uint8Array, filled: number): number {
    let at = 0;
    while (at < letters.length && filled < target.length) {
      if (this.#bitCount === 0) {
        const groups = decodeGroups(letters, at, target, filled);
        at += 4 * groups;
        filled += 3 * groups;
        if (at === letters.length || filled === target.length) break;
      }
      const letter = letters[at++];
      if (SEXTETS[letter] >= 0) {
        this.#bits = this.#bits << 6 | SEXTETS[letter];
        if ((this.#bitCount += 6) >= 8) target[filled++] = this.#bits >> (this.#bitCount -= 8);
      } else if (letter === PADDING) {
        this.#bitCount = 0;
      } else if (!isSpace(letter)) {
        const found = quote(String.fromCharCode(letter));
        throw this.source.error(this.at + at - 1, `base64 in ${this.what}`, found);
      }
    }
    this.at += at;
    return filled;
  }
}

/** The fast path: four letters at a time, until anything else comes. Returns how many fours. */
function decodeGroups(letters: Uint8Array, at: number, target: Uint8Array, to: number): number {
  const most = Math.min((letters.length - at) >> 2, Math.floor((target.length - to) / 3));
  let count = 0;
  for (; count < most; count++, at += 4, to += 3) {
    const group = SEXTETS[letters[at]] << 18 | SEXTETS[letters[at + 1]] << 12 |
      SEXTETS[letters[at + 2]] << 6 | SEXTETS[letters[at + 3]];
    if (group < 0) break;
    target[to] = group >> 16;
    target[to + 1] = group >> 8;
    target[to + 2] = group;
  }
  return count;
}
