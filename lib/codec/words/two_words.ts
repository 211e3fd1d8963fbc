import * as arrow from "apache-arrow";
import { describe } from "../../core/checks.ts";
import { boolColumn } from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { counted } from "../../data/summary.ts";
import { packWords, unpackWords } from "../bytes/word_bytes.ts";
import { bitAt, type BitString, setBit, type Words, zeroBits } from "./bit_string.ts";
import { checkCounts, greatestDepth, wordError } from "./rebuild.ts";
import { type Connectivity, decodeSurface, NO_SURGERY, type Surgery } from "./surgery.ts";
import { TwoWordsReader } from "./word_reader.ts";

/** @ignore Arrow's own type. */
type BoolVector = arrow.Vector<arrow.Bool>;

let construct: (words: Words, surgery: Surgery | undefined) => TwoWords;
let decode: (words: TwoWords) => Connectivity;

/**
 * A triangulation of n vertices as two words of at most 2n bits. The red word walks round the red
 * tree of a Schnyder wood, 1 down and 0 up. The black word has a block for each vertex in that
 * order: a 1 for each black edge that reaches it, then a 0.
 *
 * @example
 * ```ts
 * import { decodeTwoWords, TwoWords } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const tetrahedron = TwoWords.fromStrings("11010100", "0001110");
 * const triangles = decodeTwoWords(TwoWords.fromBytes(tetrahedron.toBytes()));
 * assertEquals([...triangles], [2, 0, 1, 3, 0, 2, 3, 2, 1, 0, 3, 1]);
 * ```
 */
export class TwoWords {
  /** How holes, handles and unused points were dealt with. It is stored, but is in neither word. */
  readonly surgery: Surgery;
  readonly #words: Words;
  #isChecked: boolean;
  #red?: BoolVector;
  #black?: BoolVector;

  static {
    construct = (words, surgery) => new TwoWords(words, surgery);
    decode = (words) => words.#decode();
  }

  private constructor(words: Words, surgery: Surgery | undefined) {
    this.#words = words;
    this.surgery = surgery ?? NO_SURGERY;
    this.#isChecked = surgery !== undefined;
  }

  /**
   * Takes words of `0` and `1`, or of `(` for 1 and `)` for 0; white space is skipped. They need not
   * describe a triangulation: see {@linkcode TwoWords.check}.
   */
  static fromStrings(red: string, black: string): TwoWords {
    return new TwoWords({ red: parse("red", red), black: parse("black", black) }, undefined);
  }

  /**
   * Reads what {@linkcode TwoWords.toBytes} gave.
   *
   * @throws {FormatError} if the bytes are damaged, cut short or of a later version.
   */
  static fromBytes(bytes: Uint8Array | ArrayBuffer): TwoWords {
    const view = bytes instanceof ArrayBuffer ? new Uint8Array(bytes) : bytes;
    if (!(view instanceof Uint8Array)) {
      throw new MeshframeError(`Expected a Uint8Array, found ${describe(bytes)}`);
    }
    const { words, surgery } = unpackWords(view, "Two words");
    return new TwoWords(words, surgery);
  }

  /** The red word as a bit-packed column. */
  get red(): BoolVector {
    return this.#red ??= toVector(this.#words.red);
  }

  /** The black word as a bit-packed column. */
  get black(): BoolVector {
    return this.#black ??= toVector(this.#words.black);
  }

  /** The n of the words, which counts the vertices that surgery added, and no unused point. */
  get vertexCount(): number {
    return this.#words.red.length >> 1;
  }

  /** How deeply the red word nests: the most vertices on a path down from a root. */
  get maxDepth(): number {
    return greatestDepth(this.#words.red);
  }

  /**
   * Checks that the red word is balanced, that the black word has n blocks and n - 1 ones, and that
   * the two together describe a triangulation.
   *
   * @throws {FormatError} saying which word fails, at which bit and why.
   */
  check(): void {
    this.#decode();
  }

  /** A reader at the start of both words. */
  reader(): TwoWordsReader {
    return new TwoWordsReader(this);
  }

  /** The words and their surgery, entropy-coded, with a version and a checksum. */
  toBytes(): Uint8Array {
    if (!this.#isChecked) this.check();
    return packWords(this.#words, this.surgery);
  }

  /** Both words in `0` and `1`. */
  toStrings(): { red: string; black: string } {
    return { red: spell(this.#words.red), black: spell(this.#words.black) };
  }

  /** The sizes of the words, and how they begin. */
  toString(): string {
    const line = (name: string, { bytes, length }: BitString): string =>
      `${name} ${spell({ bytes, length: Math.min(length, 64) })}${length > 64 ? "..." : ""} ` +
      `(${counted(length, "bit")})`;
    return `TwoWords: n = ${this.vertexCount.toLocaleString("en-US")}\n` +
      `  ${line("red:  ", this.#words.red)}\n  ${line("black:", this.#words.black)}`;
  }

  /** What the console shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  #decode(): Connectivity {
    if (!this.#isChecked) checkCounts(this.#words);
    const connectivity = decodeSurface(this.#words, this.surgery);
    this.#isChecked = true;
    return connectivity;
  }
}

/** Words with a surgery come from the encoder, and are not checked again. */
export function assembleTwoWords(words: Words, surgery?: Surgery): TwoWords {
  return construct(words, surgery);
}

/**
 * The oriented triangles that the words describe, three ids each, in the encoder's numbering.
 *
 * @throws {FormatError} if they describe none.
 */
export function decodeTwoWords(words: TwoWords): Int32Array {
  if (words instanceof TwoWords) return decode(words).triangles;
  throw new MeshframeError(`Expected TwoWords, found ${describe(words)}`);
}

function toVector({ bytes, length }: BitString): BoolVector {
  return new arrow.Vector([boolColumn(bytes, length) as arrow.Data<arrow.Bool>]);
}

function spell({ bytes, length }: BitString): string {
  const digits = new Uint8Array(length).map((_, i) => 48 + bitAt(bytes, i));
  return new TextDecoder().decode(digits);
}

function parse(word: string, text: string): BitString {
  if (typeof text !== "string") {
    throw new MeshframeError(`The ${word} word must be a string, found ${describe(text)}`);
  }
  const digits = text.replace(/\s/g, ""), { bytes } = zeroBits(digits.length);
  for (let i = 0; i < digits.length; i++) {
    if ("1(".includes(digits[i])) setBit(bytes, i);
    else if (!"0)".includes(digits[i])) throw wordError(word, i, "0 or 1", describe(digits[i]));
  }
  return { bytes, length: digits.length };
}
