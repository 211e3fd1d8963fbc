/** What groups and datasets share: a path, attributes, and the types of values. */
import type { Metadata } from "h5wasm";
import type { FormatError } from "../../core/errors.ts";
import { SCALAR_ARRAYS, type ScalarType, viewAs } from "../source/scalar_types.ts";
import type { Source } from "../source/source.ts";
import type { OpenHdf5File } from "./open_file.ts";

/** The classes of HDF5's types. */
export const TypeClass = { integer: 0, float: 1, string: 3, bitField: 4, enum: 8 } as const;

/** The type of the values of a dataset or attribute. Compounds and references are "Other". */
export type Hdf5Type = ScalarType | "String" | "Other";

/** The type that the library's description stands for. */
export function typeOf({ type, size, signed }: Metadata): Hdf5Type {
  if (type === TypeClass.string) return "String";
  const isWhole = type === TypeClass.integer || type === TypeClass.enum ||
    type === TypeClass.bitField;
  const kind = type === TypeClass.float ? "Float" : !isWhole ? "" : signed ? "Int" : "UInt";
  const name = `${kind}${8 * size}`;
  return name in SCALAR_ARRAYS ? name as ScalarType : "Other";
}

/** A group or a dataset. It can be used only while its file is open. */
export abstract class Hdf5Node {
  constructor(protected readonly file: OpenHdf5File, readonly path: string) {}

  /** The last part of the path. */
  get name(): string {
    return this.path.slice(this.path.lastIndexOf("/") + 1);
  }

  /** The file, for its options and warnings. */
  get source(): Source {
    return this.file.source;
  }

  /** The error for finding something else than `expected` here. */
  error(expected: string, found: string | number): FormatError {
    return this.file.error(this.path, expected, found);
  }

  attributeNames(): string[] {
    return this.file.call(this.path, (h5, id) => h5.get_attribute_names(id, this.path));
  }

  /** The values of an attribute; undefined if it is absent, or neither numbers nor strings. */
  attribute(name: string): number[] | string[] | undefined {
    if (!this.attributeNames().includes(name)) return undefined;
    const { file, path } = this, { library } = file;
    const metadata = file.call(path, (h5, id) => h5.get_attribute_metadata(id, path, name));
    const type = typeOf(metadata), count = metadata.total_size, byteCount = count * metadata.size;
    if (type === "Other") return undefined;
    if (count === 0) return [];
    file.reserve(path, byteCount);
    return file.blaming(path, () =>
      library.withHeap(byteCount, (address) => {
        file.call(path, (h5, id) => h5.get_attribute_data(id, path, name, BigInt(address)));
        if (type === "String") return this.takeStrings(address, count, metadata);
        return Array.from<number | bigint, number>(
          viewAs(type, library.bytes(address, byteCount)),
          Number,
        );
      }));
  }

  /** An attribute that holds a string, if there is one. */
  textAttribute(name: string): string | undefined {
    const [first] = this.attribute(name) ?? [];
    return typeof first === "string" ? first : undefined;
  }

  /** An attribute of `count` numbers. It is required unless there is a `fallback`. */
  numbersAttribute(name: string, count: number, fallback?: readonly number[]): readonly number[] {
    const values = this.attribute(name) ?? fallback;
    if (values?.length === count && typeof values[0] !== "string") return values as number[];
    const found = values ? JSON.stringify(values.slice(0, 10)) : "none";
    throw this.error(`${count} number(s) as the attribute ${name}`, found);
  }

  /** Decodes strings that were read to the heap, each up to its NUL, and frees those it points to. */
  protected takeStrings(address: number, count: number, { vlen, size }: Metadata): string[] {
    const { library, source } = this.file;
    const decode = (bytes: Uint8Array): string => {
      const end = bytes.indexOf(0);
      return source.decode(end < 0 ? bytes : bytes.subarray(0, end));
    };
    return Array.from({ length: count }, (_, i) => {
      const bytes = library.bytes(address + i * size, size);
      if (!vlen) return decode(bytes);
      const start = new DataView(bytes.buffer).getUint32(bytes.byteOffset, true);
      if (start === 0) return "";
      const text = decode(library.bytes(start, Infinity));
      library.call((h5) => h5._free(start));
      return text;
    });
  }
}
