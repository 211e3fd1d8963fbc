/** NetCDF-3: classic (CDF-1), with 64-bit offsets (CDF-2), and with 64-bit data (CDF-5). */
import { bytesOf, type NumericArray } from "../../../core/arrays.ts";
import { FormatError } from "../../../core/errors.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { lengthOf } from "../../hdf5/dataset.ts";
import { readValues } from "../../source/binary_values.ts";
import { allocateScalars, type ScalarType, sizeOf } from "../../source/scalar_types.ts";
import { quote, type Source } from "../../source/source.ts";
import { textOf } from "../blocks/padded_text.ts";
import type { NetcdfFile, NetcdfVariable } from "./netcdf.ts";

const Tag = { dimensions: 10, variables: 11, attributes: 12 } as const;
const CHARACTER = 2;
/** By code, from 1. */
// deno-fmt-ignore
const TYPES: ScalarType[] = [
  "Int8", "UInt8", "Int16", "Int32", "Float32", "Float64",
  "UInt8", "UInt16", "UInt32", "Int64", "UInt64",
];
const WINDOW_BYTES = 1 << 14;

/** What the header says of a variable. */
interface Entry {
  readonly name: string;
  readonly shape: number[];
  /** Whether its first axis is that of the records, in which all such variables take turns. */
  readonly inRecords: boolean;
  readonly attributes: Map<string, string>;
  readonly type: ScalarType;
  readonly begin: number;
}

/** The header of a file. */
export interface Netcdf3Header {
  readonly dimensions: Map<string, number>;
  readonly entries: Map<string, Entry>;
  readonly recordBytes: number;
}

const padded = (byteCount: number): number => 4 * Math.ceil(byteCount / 4);

export function readNetcdf3Header(source: Source): Netcdf3Header {
  const magic = source.text(0, 4), version = magic.charCodeAt(3);
  if (!magic.startsWith("CDF") || ![1, 2, 5].includes(version)) {
    throw source.error(0, "a NetCDF file", quote(magic));
  }
  const input = new HeaderInput(source, version === 5 ? 8 : 4), stated = input.count();
  const dimensions = input.list(Tag.dimensions, () => [input.name(), input.count()] as const);
  input.attributes();
  const entries = input.list(Tag.variables, (): Entry => {
    const name = input.name();
    const shape = input.repeat(() => {
      const at = input.at, id = input.count();
      if (id < dimensions.length) return dimensions[id][1];
      throw source.error(at, `one of ${dimensions.length} dimensions for ${quote(name)}`, id);
    });
    const attributes = input.attributes(), type = TYPES[input.typeCode() - 1];
    // The stated size, which overflows for large variables.
    input.count();
    const begin = input.integer(version === 1 ? 4 : 8);
    return { name, shape, inRecords: shape[0] === 0, attributes, type, begin };
  });

  const records = entries.filter(({ inRecords }) => inRecords);
  const sizes = records.map(({ shape, type }) => lengthOf(shape.slice(1)) * sizeOf(type));
  const recordBytes = sizes.length === 1 ? sizes[0] : sizes.reduce((sum, n) => sum + padded(n), 0);
  // A writer that cannot seek leaves the count at all ones.
  const recordCount = stated >= 256 ** input.countBytes - 1 && recordBytes > 0
    ? Math.max(0, Math.floor((source.size - records[0].begin) / recordBytes))
    : stated;
  for (const { shape } of records) shape[0] = recordCount;
  return {
    dimensions: new Map(dimensions),
    entries: new Map(entries.map((entry) => [entry.name, entry])),
    recordBytes,
  };
}

export function openNetcdf3(source: Source, header: Netcdf3Header): NetcdfFile {
  return {
    dimension: (name) => header.dimensions.get(name) ?? 0,
    find(name) {
      const entry = header.entries.get(name);
      return entry && new StoredVariable(source, entry, header.recordBytes);
    },
  };
}

class StoredVariable implements NetcdfVariable {
  readonly shape: readonly number[];

  constructor(readonly source: Source, readonly entry: Entry, readonly recordBytes: number) {
    this.shape = entry.shape;
  }

  error(expected: string, found: string | number): FormatError {
    const { name, begin } = this.entry, place = `${this.source.name}, at ${name} (byte ${begin})`;
    return new FormatError(`${place}: expected ${expected}, found ${found}`);
  }

  textAttribute(name: string): string | undefined {
    return this.entry.attributes.get(name);
  }

  read(leading: readonly number[] = []): NumericArray {
    return this.#read(leading, (length) => allocateScalars(this.entry.type, length));
  }

  readInt32(): Int32Array {
    return this.#read([], (length) => allocate(Int32Array, length));
  }

  readBytes(): Uint8Array {
    return bytesOf(this.read());
  }

  #read<Values extends NumericArray>(
    leading: readonly number[],
    make: (length: number) => Values,
  ): Values {
    const { source, shape, recordBytes, entry: { type, inRecords, begin } } = this;
    if (leading.some((index, axis) => !(index < shape[axis]))) {
      throw this.error(`values at [${leading}]`, `the shape [${shape}]`);
    }
    const size = sizeOf(type), length = lengthOf(shape.slice(leading.length));
    if (length === 0) return make(0);
    const strideOf = (axis: number): number =>
      axis === 0 && inRecords ? recordBytes : size * lengthOf(shape.slice(axis + 1));
    const start = leading.reduce((at, index, axis) => at + index * strideOf(axis), begin);
    const runCount = inRecords && leading.length === 0 ? shape[0] : 1, run = length / runCount;
    const end = start + (runCount - 1) * recordBytes + run * size;
    if (!(end <= source.size)) {
      throw this.error(`values up to byte ${end}`, `the end of the file at ${source.size}`);
    }
    source.reserveDecompressed(0, length * size);
    const values = make(length), layout = { type, bigEndian: true };
    for (let k = 0; k < runCount; k++) {
      const target = values.subarray(k * run, (k + 1) * run);
      if (readValues(source.content, start + k * recordBytes, layout, target)) continue;
      throw this.error("whole numbers that fit 32 bits", "others");
    }
    return values;
  }
}

/** Reads the header through a window, since its length is known only at its end. */
class HeaderInput {
  at = 4;
  #window = new Uint8Array(0);
  #windowAt = 0;

  constructor(readonly source: Source, readonly countBytes: number) {}

  integer(byteCount: number): number {
    return this.#take(byteCount).reduce((value, byte) => 256 * value + byte, 0);
  }

  count(): number {
    return this.integer(this.countBytes);
  }

  name(): string {
    return textOf(this.source, this.#take(this.count()));
  }

  typeCode(): number {
    const at = this.at, code = this.integer(4);
    if (TYPES[code - 1]) return code;
    throw this.source.error(at, `a type from 1 to ${TYPES.length}`, code);
  }

  /** A count, and as many items. */
  repeat<Item>(read: () => Item): Item[] {
    const at = this.at, count = this.count();
    if (4 * count <= this.source.size - this.at) return Array.from({ length: count }, read);
    throw this.source.error(at, "a count that the file can hold", count);
  }

  list<Item>(tag: number, read: () => Item): Item[] {
    const at = this.at, found = this.integer(4);
    if (found === tag || found === 0) return this.repeat(read);
    throw this.source.error(at, `the tag ${tag} of a list`, found);
  }

  /** Those that are not text come as "". */
  attributes(): Map<string, string> {
    return new Map(this.list(Tag.attributes, () => {
      const name = this.name(), code = this.typeCode();
      const bytes = this.#take(this.count() * sizeOf(TYPES[code - 1]));
      return [name, code === CHARACTER ? textOf(this.source, bytes) : ""];
    }));
  }

  #take(byteCount: number): Uint8Array {
    const { source, at } = this, left = source.size - at;
    if (byteCount > left) {
      throw source.error(at, `${byteCount} more bytes of the header`, "the end of the file");
    }
    if (at + byteCount > this.#windowAt + this.#window.length) {
      this.#window = new Uint8Array(Math.min(left, Math.max(byteCount, WINDOW_BYTES)));
      this.#windowAt = at;
      source.content.copy(at, this.#window);
    }
    this.at += padded(byteCount);
    return this.#window.subarray(at - this.#windowAt, at - this.#windowAt + byteCount);
  }
}
