import type { NumericArray } from "../../../../core/arrays.ts";
import { allocate } from "../../../../core/shared_memory.ts";
import { type BinaryLayout, unpackBits } from "../../../source/binary_values.ts";
import {
  allocateScalars,
  SCALAR_ARRAYS,
  type ScalarType,
  sizeOf,
} from "../../../source/scalar_types.ts";
import type { Source } from "../../../source/source.ts";
import { Scanner } from "../../../text/scanner.ts";
import type { FieldPart } from "../../mesh_parts.ts";
import { type Advance, type ArrayRequest, readAsciiValues } from "../ascii_values.ts";
import { type BinaryData, CompressedData, COMPRESSORS, plainData } from "./binary.ts";
import { Base64Stream, type ByteStream, RawStream } from "./byte_streams.ts";
import { childNamed, choiceAttribute, countAttribute, type XmlElement } from "./document.ts";

const SCALAR_TYPES = Object.keys(SCALAR_ARRAYS) as ScalarType[];
const FIELD_TYPES = [...SCALAR_TYPES, "String", "Bit"] as const;
const FORMATS = ["ascii", "binary", "appended"] as const;

/** A request that may leave the number of values to the file. */
type OpenRequest = Omit<ArrayRequest, "count"> & { count?: number };

/** Reads the `<DataArray>` elements of one file, whatever their encoding. */
export class XmlArrays {
  /** The layout of the sizes before binary data. */
  readonly #header: BinaryLayout;
  readonly #packed = { bytes: new Uint8Array(0) };
  #bytesDone = 0;
  /** Arrays are not read in the order of the file, so progress counts their bytes. */
  readonly #advance: Advance = (byteCount) => this.source.reach(this.#bytesDone += byteCount);

  constructor(readonly source: Source, readonly root: XmlElement) {
    const orders = ["LittleEndian", "BigEndian"] as const;
    this.#header = {
      type: choiceAttribute(source, root, "header_type", ["UInt32", "UInt64"], "UInt32"),
      bigEndian: choiceAttribute(source, root, "byte_order", orders, orders[0]) === "BigEndian",
    };
  }

  /** An array of numbers. */
  readNumbers(element: XmlElement, request: OpenRequest): Promise<NumericArray> {
    const type = choiceAttribute(this.source, element, "type", SCALAR_TYPES);
    return this.#read(element, type, request);
  }

  /** A field of any type. Without `tuples`, it has as many as the file gives it. */
  async readField(element: XmlElement, what: string, tuples?: number): Promise<FieldPart> {
    const { source } = this;
    const type = choiceAttribute(source, element, "type", FIELD_TYPES);
    const components = countAttribute(source, element, "NumberOfComponents", 1);
    if (components === 0) throw source.error(element.at, `at least one component in ${what}`, 0);
    if (type === "Bit" || element.attributes.NumberOfTuples) {
      tuples ??= countAttribute(source, element, "NumberOfTuples", 0);
    }
    const count = tuples === undefined ? undefined : tuples * components;
    const values = type === "String"
      ? await this.#strings(element, what, count)
      : type === "Bit"
      ? await this.#bits(element, what, count!)
      : await this.#read(element, type, { what, count });
    return { values, components };
  }

  async #read(element: XmlElement, type: ScalarType, request: OpenRequest): Promise<NumericArray> {
    const { what, as = type, lead = 0 } = request;
    if (this.#format(element) === "ascii") {
      const { start, end } = this.#text(element);
      const scanner = new Scanner(this.source, start, end, this.source.content.range(start, end));
      const count = request.count ?? scanner.countWords();
      const values = await readAsciiValues(scanner, type, { ...request, count }, this.#advance);
      if (scanner.word()) throw scanner.unexpected(`${what} to end after ${count} values`);
      return values;
    }
    if (!request.count && this.#format(element) === "binary" && element.text.length === 0) {
      return allocateScalars(as, lead);
    }
    const data = this.#binaryData(element, what);
    const count = request.count ?? Math.floor(data.byteLength / sizeOf(type));
    if (data.byteLength !== count * sizeOf(type)) {
      const expected = `${count} values (${count * sizeOf(type)} bytes) in ${what}`;
      throw this.source.error(element.at, expected, `${data.byteLength} bytes`);
    }
    const values = allocateScalars(as, lead + count);
    if (await data.store({ ...this.#header, type }, values.subarray(lead), this.#advance)) {
      return values;
    }
    throw this.source.error(element.at, `${what} to fit ${as}`, "a value that does not");
  }

  /** Strings are their bytes, each followed by a zero; as text, those are signed or unsigned. */
  async #strings(element: XmlElement, what: string, count: number | undefined): Promise<string[]> {
    const type = this.#format(element) === "ascii" ? "Int16" : "UInt8";
    const bytes = new Uint8Array((await this.#read(element, type, { what })) as Int16Array);
    const strings: string[] = [], most = count ?? Infinity;
    for (let start = 0, end; (end = bytes.indexOf(0, start)) >= 0; start = end + 1) {
      if (strings.push(this.source.decode(bytes.subarray(start, end))) > most) break;
    }
    if (strings.length === (count ?? strings.length)) return strings;
    const found = strings.length > most ? "more" : strings.length;
    throw this.source.error(element.at, `${count} strings in ${what}`, found);
  }

  async #bits(element: XmlElement, what: string, count: number): Promise<NumericArray> {
    if (this.#format(element) === "ascii") {
      return await this.#read(element, "UInt8", { what, count });
    }
    const packed = await this.#read(element, "UInt8", { what, count: Math.ceil(count / 8) });
    return unpackBits(packed as Uint8Array, allocate(Uint8Array, count));
  }

  #format(element: XmlElement): typeof FORMATS[number] {
    return choiceAttribute(this.source, element, "format", FORMATS, "ascii");
  }

  #text(element: XmlElement): { start: number; end: number } {
    const [first = { start: element.at, end: element.at }, second] = element.text;
    if (!second) return first;
    throw this.source.error(first.end, "the values of an array in one run", "a tag among them");
  }

  #binaryData(element: XmlElement, what: string): BinaryData {
    const { source, root } = this;
    const stream = this.#stream(element, what);
    const name = choiceAttribute(source, root, "compressor", [...Object.keys(COMPRESSORS), ""], "");
    return name
      ? new CompressedData(stream, this.#header, name, this.#packed)
      : plainData(stream, this.#header);
  }

  #stream(element: XmlElement, what: string): ByteStream {
    const { source } = this;
    if (this.#format(element) === "binary") {
      const { start, end } = this.#text(element);
      return new Base64Stream(source, start, end, what);
    }
    const appended = childNamed(source, this.root, "AppendedData");
    if (!appended) throw source.error(element.at, `<AppendedData> to hold ${what}`, "none");
    const { start, end } = this.#text(appended);
    const offset = countAttribute(source, element, "offset");
    if (offset > end - start) {
      throw source.error(element.at, `the offset of ${what} to be below ${end - start}`, offset);
    }
    const raw = choiceAttribute(source, appended, "encoding", ["raw", "base64"]) === "raw";
    return new (raw ? RawStream : Base64Stream)(source, start + offset, end, what);
  }
}
