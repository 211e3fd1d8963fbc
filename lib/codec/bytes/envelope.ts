/** What the stored formats share: a signature and version in front, varints, a CRC-32 behind. */
import { crc32 } from "node:zlib";
import { FormatError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";

/** A format's first bytes. */
export interface Signature {
  /** Four ASCII letters. */
  readonly magic: string;
  readonly version: number;
}

const HEAD_BYTES = 5;
const CHECKSUM_BYTES = 4;

export class EnvelopeWriter {
  readonly #bytes = new Growable(Uint8Array, 256);

  constructor({ magic, version }: Signature) {
    this.#bytes.append([...new TextEncoder().encode(magic), version]);
  }

  varint(value: number): void {
    for (; value > 127; value >>>= 7) this.#bytes.push(128 | (value & 127));
    this.#bytes.push(value);
  }

  /** A count, then that many varints. */
  list(values: readonly number[]): void {
    this.varint(values.length);
    for (const value of values) this.varint(value);
  }

  /** A length, then that many bytes. */
  block(bytes: Uint8Array): void {
    this.varint(bytes.length);
    this.#bytes.append(bytes);
  }

  finish(): Uint8Array {
    const sum = crc32(this.#bytes.view());
    this.#bytes.append([sum, sum >>> 8, sum >>> 16, sum >>> 24]);
    return this.#bytes.view().slice();
  }
}

export class EnvelopeReader {
  readonly #body: Uint8Array;
  readonly #name: string;
  #at = 0;

  /** Checks the signature, the version and the checksum. `name` begins every error. */
  constructor(bytes: Uint8Array, { magic, version }: Signature, name: string) {
    this.#name = name;
    this.#body = bytes.subarray(0, -CHECKSUM_BYTES);
    if (bytes.length < HEAD_BYTES + CHECKSUM_BYTES) {
      throw this.error(`at least ${HEAD_BYTES + CHECKSUM_BYTES} bytes`, bytes.length);
    }
    const found = String.fromCharCode(...bytes.subarray(0, magic.length));
    if (found !== magic) throw this.error(`"${magic}"`, JSON.stringify(found));
    this.#at = magic.length;
    if (bytes[this.#at] !== version) throw this.error(`version ${version}`, bytes[this.#at]);
    this.#at = this.#body.length;
    const stored = new DataView(bytes.buffer, bytes.byteOffset).getUint32(this.#at, true);
    const sum = crc32(this.#body);
    if (stored !== sum) {
      throw this.error(
        `the checksum 0x${sum.toString(16)}`,
        `0x${stored.toString(16)}: the data is damaged or cut short`,
      );
    }
    this.#at = HEAD_BYTES;
  }

  varint(what: string): number {
    for (let value = 0, scale = 1; this.#at < this.#body.length; scale *= 128) {
      const byte = this.#body[this.#at++];
      value += (byte & 127) * scale;
      if (value >= 2 ** 31 || scale > 2 ** 28) throw this.error(`${what} below 2^31`, "more");
      if (byte < 128) return value;
    }
    throw this.error(what, "the end");
  }

  list(what: string): number[] {
    return Array.from({ length: this.#count(what) }, () => this.varint(what));
  }

  block(what: string): Uint8Array {
    const length = this.#count(what);
    return this.#body.subarray(this.#at, this.#at += length);
  }

  /** Checks that nothing is left. */
  finish(): void {
    const extra = this.#body.length - this.#at;
    if (extra > 0) throw this.error("the checksum", `${extra} more byte(s)`);
  }

  error(expected: string, found: string | number): FormatError {
    return new FormatError(`${this.#name}, byte ${this.#at}: expected ${expected}, found ${found}`);
  }

  #count(what: string): number {
    const count = this.varint(`the size of ${what}`), left = this.#body.length - this.#at;
    if (count > left) throw this.error(`${count} bytes or more of ${what}`, left);
    return count;
  }
}
