/** The words of a Medit file, whether it is text or binary. */
import { readValues } from "../../source/binary_values.ts";
import { sizeOf } from "../../source/scalar_types.ts";
import { quote, type Source } from "../../source/source.ts";
import { LineScanner } from "../../text/line_scanner.ts";
import { BINARY_START } from "./binary_start.ts";
import { NAME_OF_CODE, SYNONYMS } from "./keywords.ts";

const WINDOW_BYTES = 1 << 16;

const OTHER_FORMATS: [start: RegExp, found: string][] = [
  [/^MFEM/, "an MFEM mesh; save it with Mesh::PrintVTU"],
  [/^.{0,4}\[MeshSerializer/s, "an OGRE mesh; export it as glTF"],
  [/^version \d/, "a Roblox mesh; export it as OBJ"],
];

export interface MeditInput {
  readonly source: Source;
  readonly at: number;
  /** The next keyword in lower case; "end" at the end. */
  keyword(): string;
  /** Passes over the data of the last keyword. */
  skip(): void;
  /** A number of the header, which has 32 bits in every version. */
  word(what: string): number;
  integer(what: string): number;
  /** Fills `target` with the next integers. */
  integers(target: Int32Array, what: string): void;
  real(what: string): number;
  /** Refuses a count of values that the rest of the file cannot hold. */
  requireRoom(count: number, what: string): void;
}

export function openInput(source: Source): MeditInput {
  const { head } = source;
  if (BINARY_START.test(head)) return new BinaryInput(source);
  const input = new TextInput(source);
  if (input.open()) return input;
  const found = OTHER_FORMATS.find(([start]) => start.test(head))?.[1] ?? quote(head);
  throw source.error(0, "a Medit file, which opens with MeshVersionFormatted", found);
}

/** The number of records that follow, each of `width` values. */
export function readCount(input: MeditInput, width: number, what: string): number {
  const count = input.integer(`the number of ${what}`);
  if (count < 0) throw input.source.error(input.at, `a number of ${what}`, count);
  input.requireRoom(count * width, what);
  return count;
}

export function readDimension(input: MeditInput): number {
  const dimension = input.word("the dimension");
  if (dimension === 2 || dimension === 3) return dimension;
  throw input.source.error(input.at, "a dimension of 2 or 3", dimension);
}

/** Takes comments wherever a number may stand. */
class WordScanner extends LineScanner {
  override number(what: string): number {
    this.nextRecord();
    return super.number(what);
  }
}

class TextInput implements MeditInput {
  readonly #scanner: LineScanner;

  constructor(readonly source: Source) {
    this.#scanner = new WordScanner(source);
  }

  get at(): number {
    return this.#scanner.at;
  }

  /** Passes the version. False if the file opens neither with it nor with its dimension. */
  open(): boolean {
    this.#scanner.nextRecord();
    if (this.#scanner.accept("meshversionformatted")) return this.word("the version") >= 0;
    return /^dimension\s/i.test(this.source.text(this.at, 10));
  }

  keyword(): string {
    if (!this.#scanner.nextRecord()) return "end";
    const name = this.#scanner.word().toLowerCase();
    if (!/^[a-z]/.test(name)) throw this.#scanner.unexpected("a keyword");
    return SYNONYMS.get(name) ?? name;
  }

  skip(): void {
    const scanner = this.#scanner;
    while (scanner.nextRecord()) {
      const byte = scanner.bytes[scanner.at];
      if (((byte | 32) - 97) >>> 0 < 26) return;
      if (byte === 34) scanner.line();
      else scanner.skipWord();
    }
  }

  word(what: string): number {
    return this.integer(what);
  }

  integer(what: string): number {
    const value = this.#scanner.integer(what);
    if (value === (value | 0)) return value;
    throw this.#scanner.unexpected(`an integer of 32 bits for ${what}`);
  }

  integers(target: Int32Array, what: string): void {
    this.#scanner.fill(target, what);
  }

  real(what: string): number {
    return this.#scanner.number(what);
  }

  requireRoom(count: number, what: string): void {
    this.#scanner.requireRoom(count, what);
  }
}

/** Version 2 widens reals to 64 bits, 3 also positions in the file, and 4 also integers. */
class BinaryInput implements MeditInput {
  at = 4;
  /** Single numbers are read through this window, so the file is never in memory whole. */
  readonly #view = new DataView(new ArrayBuffer(WINDOW_BYTES));
  #windowStart = -WINDOW_BYTES;
  readonly #isLittle: boolean;
  readonly #version: number;
  /** Where the next keyword starts; 0 after the last. */
  #next = 8;

  constructor(readonly source: Source) {
    this.#isLittle = source.head[0] === "\x01";
    this.#version = this.word("the version");
  }

  keyword(): string {
    if (this.#next === 0) return "end";
    if (this.#next < this.at) {
      throw this.source.error(this.at, "a keyword after this data", `one at byte ${this.#next}`);
    }
    this.at = this.#next;
    const code = this.word("a keyword"), name = NAME_OF_CODE.get(code) ?? `keyword ${code}`;
    if (name === "end") return name;
    this.#next = this.#version < 3 ? this.word("a position") >>> 0 : this.#long("a position");
    return name;
  }

  skip(): void {}

  word(what: string): number {
    return this.#view.getInt32(this.#fetch(4, what), this.#isLittle);
  }

  integer(what: string): number {
    if (this.#version < 4) return this.word(what);
    const value = this.#long(what);
    if (value === (value | 0)) return value;
    throw this.source.error(this.at - 8, `an integer of 32 bits for ${what}`, value);
  }

  integers(target: Int32Array, what: string): void {
    const type = this.#version < 4 ? "Int32" : "Int64";
    const at = this.#advance(target.length * sizeOf(type), what);
    if (readValues(this.source.content, at, { type, bigEndian: !this.#isLittle }, target)) return;
    throw this.source.error(at, `integers of 32 bits for ${what}`, "larger ones");
  }

  real(what: string): number {
    return this.#version < 2
      ? this.#view.getFloat32(this.#fetch(4, what), this.#isLittle)
      : this.#view.getFloat64(this.#fetch(8, what), this.#isLittle);
  }

  requireRoom(count: number, what: string): void {
    const left = this.source.size - this.at;
    if (4 * count <= left) return;
    throw this.source.error(this.at, `${count} values of ${what}`, `only ${left} more bytes`);
  }

  #long(what: string): number {
    const at = this.#fetch(8, what), isLittle = this.#isLittle;
    return this.#view.getUint32(isLittle ? at : at + 4, isLittle) +
      2 ** 32 * this.#view.getInt32(isLittle ? at + 4 : at, isLittle);
  }

  /** Passes the next number, and gives its place in the window. */
  #fetch(size: number, what: string): number {
    const at = this.#advance(size, what), { source } = this;
    if (at + size > this.#windowStart + WINDOW_BYTES) {
      const length = Math.min(WINDOW_BYTES, source.size - at);
      source.content.copy(at, new Uint8Array(this.#view.buffer, 0, length));
      this.#windowStart = at;
    }
    return at - this.#windowStart;
  }

  #advance(size: number, what: string): number {
    const { at, source } = this;
    if (at + size > source.size) {
      throw source.error(Math.min(at, source.size), what, "the end of the file");
    }
    this.at = at + size;
    return at;
  }
}
