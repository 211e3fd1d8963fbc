import { allocate } from "../../core/shared_memory.ts";
import { isSpace } from "../scanner.ts";
import { quote, type Source } from "../source.ts";

/** The binary data of one XML array, read front to back. */
export interface ByteStream {
  /** The position in the file. */
  readonly at: number;
  /** Refuses a length that the rest of the stream cannot hold. */
  require(length: number): void;
  /** The next `length` bytes, valid until the next call. */
  take(length: number): Uint8Array;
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

  take(length: number): Uint8Array {
    this.require(length);
    return this.source.bytes.subarray(this.at, this.at += length);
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
  #buffer: Uint8Array = new Uint8Array(0);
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

  take(length: number): Uint8Array {
    this.require(length);
    if (this.#buffer.length < length) this.#buffer = allocate(Uint8Array, length);
    const output = this.#buffer.subarray(0, length);
    for (let filled = 0; filled < length;) {
      if (this.#bitCount === 0) filled = this.#decodeGroups(output, filled);
      if (filled < length) output[filled++] = this.#decodeByte();
    }
    return output;
  }

  /** The fast path: four letters at a time, until anything else comes. */
  #decodeGroups(output: Uint8Array, filled: number): number {
    const { bytes } = this.source;
    let at = this.at;
    const last = Math.min(this.end, at + 4 * Math.floor((output.length - filled) / 3)) - 4;
    for (; at <= last; at += 4, filled += 3) {
      const group = SEXTETS[bytes[at]] << 18 | SEXTETS[bytes[at + 1]] << 12 |
        SEXTETS[bytes[at + 2]] << 6 | SEXTETS[bytes[at + 3]];
      if (group < 0) break;
      output[filled] = group >> 16;
      output[filled + 1] = group >> 8;
      output[filled + 2] = group;
    }
    this.at = at;
    return filled;
  }

  #decodeByte(): number {
    const { source, what } = this;
    for (; this.#bitCount < 8; this.at++) {
      if (this.at >= this.end) {
        throw source.error(this.at, `more of ${what}`, "the end of the data");
      }
      const letter = source.bytes[this.at];
      if (SEXTETS[letter] >= 0) {
        this.#bits = this.#bits << 6 | SEXTETS[letter];
        this.#bitCount += 6;
      } else if (letter === PADDING) {
        this.#bitCount = 0;
      } else if (!isSpace(letter)) {
        throw source.error(this.at, `base64 in ${what}`, quote(String.fromCharCode(letter)));
      }
    }
    this.#bitCount -= 8;
    return (this.#bits >> this.#bitCount) & 255;
  }
}
