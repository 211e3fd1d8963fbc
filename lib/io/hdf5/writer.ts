/** Writes an HDF5 file straight to the disk, so that it may be larger than memory. */
import { closeSync, fsyncSync, ftruncateSync, openSync, readSync, writeSync } from "node:fs";
import { bytesOf, isFloatArray, type NumericArray } from "../../core/arrays.ts";
import { encode } from "../source/encode_chunks.ts";
import { scalarTypeOf } from "../source/scalar_types.ts";
import { lengthOf } from "./dataset.ts";
import { type Hdf5Library, type Hdf5Module, loadHdf5 } from "./library.ts";
import { Mount } from "./mount.ts";
import { TypeClass } from "./node.ts";

/** What a dataset holds. */
export type Hdf5Values = NumericArray | readonly string[];

type Description = Parameters<Hdf5Module["create_dataset"]>[3];

const CHUNK_BYTES = 1 << 18;
const SMALLEST_CHUNK_ROWS = 64;
const CHUNKS_AT_ONCE = 16;
const UNLIMITED = 2n ** 64n - 1n;
const DEFLATE = { compression: 1, compression_opts: [1] };

/** Makes the file at `path` anew, and keeps it open for as long as `write` takes. */
export async function createHdf5(
  path: string,
  { compress }: { compress: boolean },
  write: (file: Hdf5Writer) => void | Promise<void>,
): Promise<void> {
  const library = await loadHdf5(), descriptor = openSync(path, "w+");
  const mount = new Mount(library, {
    size: 0,
    copy: (at, target) => void readSync(descriptor, target, 0, target.length, at),
    resize: (size) => ftruncateSync(descriptor, size),
    write(at, bytes): void {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(descriptor, bytes, done, bytes.length - done, at + done);
      }
    },
  });
  try {
    const id = library.call((h5) => h5.open(mount.path, h5.H5F_ACC_TRUNC, true, -1, -1));
    try {
      await write(new Hdf5Writer(library, id, compress));
    } finally {
      library.call((h5) => h5.close_file(id));
    }
    fsyncSync(descriptor);
  } catch (cause) {
    throw mount.failure ?? cause;
  } finally {
    mount.remove();
    closeSync(descriptor);
  }
}

/** An HDF5 file being written. Objects are named by their whole paths. */
export class Hdf5Writer {
  readonly #rows = new Map<string, number>();

  constructor(
    private readonly library: Hdf5Library,
    private readonly id: bigint,
    private readonly compress: boolean,
  ) {}

  /** Adds a group that keeps the order of its members. */
  addGroup(path: string): void {
    this.library.call((h5) => h5.create_group(this.id, path, true));
  }

  /** Gives an object a list of numbers, or one string of fixed length. */
  setAttribute(path: string, name: string, value: NumericArray | string): void {
    const bytes = typeof value === "string" ? encode(value) : bytesOf(value);
    const description = typeof value === "string"
      ? { type: TypeClass.string, size: bytes.length, cset: 0, shape: [] }
      : { ...describeType(value), shape: [BigInt(value.length)] };
    this.#withCopy(bytes, (h5, address) => {
      h5.create_attribute(this.id, path, name, address, description as Description);
    });
  }

  /** The number of rows that a dataset has so far. */
  rowsOf(path: string): number {
    return this.#rows.get(path) ?? 0;
  }

  /** Adds rows of the shape `row` to a dataset. The first call makes it, and fixes type and shape. */
  append(path: string, values: Hdf5Values, row: readonly number[] = []): void {
    const width = lengthOf(row), count = values.length / width, first = this.rowsOf(path);
    const type = describeType(values), rest = row.map(BigInt);
    const chunkRows = Math.ceil(CHUNK_BYTES / (type.size * width));
    if (!this.#rows.has(path)) {
      const description = {
        ...type,
        ...this.compress && count * width >= SMALLEST_CHUNK_ROWS && !type.vlen && DEFLATE,
        shape: [0n, ...rest],
        maxshape: [UNLIMITED, ...rest],
        chunks: [BigInt(Math.min(chunkRows, Math.max(count, SMALLEST_CHUNK_ROWS))), ...rest],
      };
      this.library.call((h5) => h5.create_dataset(this.id, path, 0n, description));
    }
    this.#rows.set(path, first + count);
    this.library.call((h5) => h5.resize_dataset(this.id, path, [BigInt(first + count), ...rest]));
    for (let done = 0; done < count; done += CHUNKS_AT_ONCE * chunkRows) {
      const rows = Math.min(CHUNKS_AT_ONCE * chunkRows, count - done);
      const begin = done * width, end = begin + rows * width;
      const shape = [BigInt(rows), ...rest], stride = shape.map(() => 1n);
      const start = [BigInt(first + done), ...rest.map(() => 0n)];
      const store = (h5: Hdf5Module, address: bigint): void => {
        h5.set_dataset_data(this.id, path, shape, start, stride, address);
      };
      if (ArrayBuffer.isView(values)) this.#withCopy(bytesOf(values.subarray(begin, end)), store);
      else this.#withStrings(values.slice(begin, end), store);
    }
  }

  #withCopy(bytes: Uint8Array, use: (h5: Hdf5Module, address: bigint) => void): void {
    this.library.withHeap(bytes.length, (address) => {
      this.library.bytes(address, bytes.length).set(bytes);
      this.library.call((h5) => use(h5, BigInt(address)));
    });
  }

  /** Strings of variable length go as pointers to their bytes. */
  #withStrings(strings: readonly string[], use: (h5: Hdf5Module, address: bigint) => void): void {
    const bytes = encode(strings.map((text) => `${text.replaceAll("\0", "")}\0`).join(""));
    this.#withCopy(bytes, (_, address) => {
      const pointers = new Uint32Array(strings.length);
      for (let i = 0, at = 0; i < pointers.length; i++, at = bytes.indexOf(0, at) + 1) {
        pointers[i] = Number(address) + at;
      }
      this.#withCopy(bytesOf(pointers), use);
    });
  }
}

function describeType(values: Hdf5Values): Description {
  const unused = { littleEndian: true, total_size: 0, shape: null, maxshape: null };
  if (!ArrayBuffer.isView(values)) {
    return { ...unused, type: TypeClass.string, size: 4, signed: false, vlen: true };
  }
  return {
    ...unused,
    type: isFloatArray(values) ? TypeClass.float : TypeClass.integer,
    size: values.BYTES_PER_ELEMENT,
    signed: !scalarTypeOf(values).startsWith("U"),
    vlen: false,
  };
}
