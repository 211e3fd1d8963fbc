import type { NumericArray } from "../../../../core/arrays.ts";
import { allocate } from "../../../../core/shared_memory.ts";
import { unpackBits } from "../../../source/binary_values.ts";
import { allocateScalars, type ScalarType, sizeOf } from "../../../source/scalar_types.ts";
import { quote } from "../../../source/source.ts";
import { decodeText } from "../../../text/decode_text.ts";
import type { Scanner } from "../../../text/scanner.ts";
import { SparseScanner } from "../../../text/sparse_scanner.ts";
import type { FieldPart } from "../../mesh_parts.ts";
import { type ArrayRequest, readAsciiValues } from "../ascii_values.ts";

/** The type of an array in a legacy file. */
export type LegacyType = ScalarType | "Bit" | "String";

const TYPES = new Map<string, LegacyType>(Object.entries({
  bit: "Bit",
  char: "Int8",
  signed_char: "Int8",
  unsigned_char: "UInt8",
  short: "Int16",
  unsigned_short: "UInt16",
  int: "Int32",
  unsigned_int: "UInt32",
  long: "Int64",
  unsigned_long: "UInt64",
  long_long: "Int64",
  unsigned_long_long: "UInt64",
  float: "Float32",
  double: "Float64",
  // Written in 32 bits whatever its width in memory.
  vtkidtype: "Int32",
  vtktypeint8: "Int8",
  vtktypeuint8: "UInt8",
  vtktypeint16: "Int16",
  vtktypeuint16: "UInt16",
  vtktypeint32: "Int32",
  vtktypeuint32: "UInt32",
  vtktypeint64: "Int64",
  vtktypeuint64: "UInt64",
  vtktypefloat32: "Float32",
  vtktypefloat64: "Float64",
  string: "String",
  utf8_string: "String",
}) as [string, LegacyType][]);

/** Undoes the `%20` escapes of names and strings. */
export function unescapeLegacy(text: string): string {
  return text.replace(
    /(%[0-9a-f]{2})+/gi,
    (run) => decodeText(Uint8Array.from(run.slice(1).split("%"), (hex) => parseInt(hex, 16))),
  );
}

/** Reads the arrays of a legacy file. Each read starts at the end of the array's heading. */
export class LegacyArrays {
  readonly binary: boolean;

  /** A sparse scanner stands for a binary file. */
  constructor(readonly scanner: Scanner) {
    this.binary = scanner instanceof SparseScanner;
  }

  /** The next word as the name of any type. */
  type(): LegacyType {
    const type = TYPES.get(this.scanner.word().toLowerCase());
    if (type) return type;
    throw this.scanner.unexpected("a data type such as float, double or int");
  }

  /** The next word as the name of a type of number. */
  scalarType(): ScalarType {
    const type = this.type();
    if (type === "Bit" || type === "String") throw this.scanner.unexpected("a numeric data type");
    return type;
  }

  /** An array of numbers. */
  async numbers(type: ScalarType, request: ArrayRequest): Promise<NumericArray> {
    const { scanner } = this;
    if (!(scanner instanceof SparseScanner)) {
      return await readAsciiValues(scanner, type, request, () => scanner.source.reach(scanner.at));
    }
    const { what, count, as = type } = request;
    this.#endHeading();
    scanner.require(count * sizeOf(type), what);
    const values = allocateScalars(as, count);
    if (await scanner.fillBinary(values, { type, bigEndian: true }, what)) return values;
    throw scanner.source.error(scanner.tokenStart, `${what} to fit ${as}`, "a value that does not");
  }

  /** A field of any type, with the metadata after it. */
  async field(
    type: LegacyType,
    what: string,
    tuples: number,
    components: number,
  ): Promise<FieldPart> {
    const count = tuples * components;
    const values = type === "String"
      ? this.#strings(count, what)
      : type === "Bit"
      ? await this.#bits(count, what)
      : await this.numbers(type, { what, count });
    this.skipMetadata(components);
    return { values, components };
  }

  /** Colours, which are bytes in binary files and fractions in text. */
  async colors(count: number, what: string): Promise<Uint8Array> {
    if (this.binary) return await this.numbers("UInt8", { what, count }) as Uint8Array;
    const fractions = await this.numbers("Float32", { what, count }) as Float32Array;
    const colors = allocate(Uint8Array, count);
    for (let i = 0; i < count; i++) {
      colors[i] = Math.round(255 * Math.min(Math.max(fractions[i], 0), 1));
    }
    return colors;
  }

  /** Skips the component names and cached ranges that may follow an array. */
  skipMetadata(components: number): void {
    const { scanner } = this;
    if (!scanner.accept("metadata")) return;
    scanner.line();
    if (scanner.accept("component_names")) {
      // A component without a name is an empty line, which must not end the block.
      for (let i = 0; i <= components && scanner.at < scanner.end; i++) scanner.line();
    }
    if (!scanner.accept("information")) return;
    const keyCount = scanner.count("INFORMATION");
    scanner.line();
    for (let key = 0; key < keyCount; key++) {
      if (!scanner.accept("name")) throw scanner.unexpected("NAME of a METADATA key");
      scanner.line();
      if (!scanner.accept("data")) throw scanner.unexpected("DATA of a METADATA key");
      scanner.line();
      this.#skipKeyStrings();
    }
  }

  /** A key that holds several strings gives each a line, escaped so as to be one word. */
  #skipKeyStrings(): void {
    const { scanner } = this;
    while (/^\S+$/.test(scanner.line().trim()));
    scanner.at = scanner.tokenStart;
  }

  #bits(count: number, what: string): NumericArray | Promise<NumericArray> {
    if (!this.binary) return this.numbers("UInt8", { what, count });
    this.#endHeading();
    return unpackBits(this.scanner.take(Math.ceil(count / 8), what), allocate(Uint8Array, count));
  }

  #strings(count: number, what: string): string[] {
    const { scanner } = this;
    this.#endHeading();
    const strings: string[] = [];
    while (strings.length < count) {
      if (scanner.at === scanner.end) {
        throw scanner.source.error(scanner.at, `${count} strings of ${what}`, strings.length);
      }
      strings.push(this.binary ? this.#binaryString(what) : unescapeLegacy(scanner.line().trim()));
    }
    return strings;
  }

  /** The top two bits of a string's length tell whether that takes 8, 4, 2 or 1 bytes. */
  #binaryString(what: string): string {
    const [first] = this.scanner.take(1, what);
    let length = first & 63;
    for (const byte of this.scanner.take((8 >> (first >> 6)) - 1, what)) {
      length = length * 256 + byte;
    }
    return this.scanner.source.decode(this.scanner.take(length, what));
  }

  #endHeading(): void {
    const { scanner } = this;
    const rest = scanner.line().trim();
    if (rest) throw scanner.source.error(scanner.tokenStart, "the end of the line", quote(rest));
  }
}
