import type { Metadata } from "h5wasm";
import { bytesOf, type NumericArray } from "../../core/arrays.ts";
import { allocate } from "../../core/shared_memory.ts";
import { storeValues } from "../source/binary_values.ts";
import { allocateScalars, SCALAR_ARRAYS, type ScalarType } from "../source/scalar_types.ts";
import { readDirectly } from "./direct_read.ts";
import { Hdf5Node, type Hdf5Type, typeOf } from "./node.ts";
import type { OpenHdf5File } from "./open_file.ts";

/** A box of a dataset, slowest axis first. Axes that are left out are taken whole. */
export interface Hyperslab {
  readonly start?: readonly number[];
  readonly count?: readonly number[];
  readonly stride?: readonly number[];
}

type Box = { [Key in keyof Hyperslab]-?: number[] };

/** About how much passes through the library's heap at a time: it then stays in the cache. */
const SLAB_BYTES = 1 << 20;
/** How much more may pass, so that no compressed chunk is unpacked twice. */
const CHUNKED_SLAB_BYTES = 1 << 28;
/** For less, finding the values in the file costs more than it saves. */
const LEAST_DIRECT_BYTES = 1 << 16;

/** The number of values in an array of this shape. */
export function lengthOf(shape: readonly number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

/** An array in an HDF5 file. Numbers come on shared memory, in row-major order. */
export class Hdf5Dataset extends Hdf5Node {
  /** The size of each axis, slowest first; empty for a scalar. */
  readonly shape: readonly number[];
  readonly type: Hdf5Type;
  readonly #metadata: Metadata;

  constructor(file: OpenHdf5File, path: string) {
    super(file, path);
    this.#metadata = file.call(path, (h5, id) => h5.get_dataset_metadata(id, path));
    this.shape = this.#metadata.shape ?? [0];
    this.type = typeOf(this.#metadata);
    for (const { file_name: name } of this.#metadata.virtual_sources ?? []) {
      if (name !== ".") file.requireLinked(name);
    }
  }

  /** The number of values. */
  get length(): number {
    return lengthOf(this.shape);
  }

  /** The numbers in their stored type. */
  read(slab?: Hyperslab): NumericArray {
    return this.#read(slab, (length, type) => allocateScalars(type, length));
  }

  /** The numbers as doubles. */
  readFloat64(slab?: Hyperslab): Float64Array {
    return this.#read(slab, (length) => allocate(Float64Array, length));
  }

  /** The numbers as ids or counts. Any that is not a 32-bit integer is refused. */
  readInt32(slab?: Hyperslab): Int32Array {
    return this.#read(slab, (length) => allocate(Int32Array, length));
  }

  /** The numbers as codes. Any that is not from 0 to 255 is refused. */
  readUint8(slab?: Hyperslab): Uint8Array {
    return this.#read(slab, (length) => allocate(Uint8Array, length));
  }

  /** The bytes of the values, for text that is stored as an array of characters. */
  readBytes(slab?: Hyperslab): Uint8Array {
    if (this.type === "Other" || this.#metadata.vlen) {
      throw this.error("characters", "other values");
    }
    const box = this.#boxOf(slab), { size } = this.#metadata;
    const bytes = allocate(Uint8Array, lengthOf(box.count) * size);
    this.#inSlabs(box, (address, first, count) => {
      bytes.set(this.file.library.bytes(address, count * size), first * size);
    });
    return bytes;
  }

  /** Strings of fixed or variable length. */
  readStrings(slab?: Hyperslab): string[] {
    if (this.type !== "String") throw this.error("strings", `values of the type ${this.type}`);
    const parts: string[][] = [];
    this.#inSlabs(this.#boxOf(slab), (address, _, count) => {
      parts.push(this.takeStrings(address, count, this.#metadata));
    });
    return parts.flat();
  }

  #read<Values extends NumericArray>(
    slab: Hyperslab | undefined,
    make: (length: number, type: ScalarType) => Values,
  ): Values {
    const { type } = this, { size } = this.#metadata;
    if (type === "String" || type === "Other") {
      throw this.error("numbers", type === "String" ? "strings" : "values of another type");
    }
    const box = this.#boxOf(slab), values = make(lengthOf(box.count), type);
    if (values.length * size >= LEAST_DIRECT_BYTES && this.#isRunOfRows(box)) {
      const { file, path } = this, metadata = this.#metadata, [first] = box.start;
      if (readDirectly(file, { path, metadata, type, first, target: values })) return values;
    }
    this.#inSlabs(box, (address, first, count) => {
      const bytes = this.file.library.bytes(address, count * size);
      if (values instanceof SCALAR_ARRAYS[type]) bytesOf(values).set(bytes, first * size);
      else if (!storeValues(bytes, { type, bigEndian: false }, values, first)) {
        throw this.error(`whole numbers that fit ${8 * values.BYTES_PER_ELEMENT} bits`, "others");
      }
    });
    return values;
  }

  #isRunOfRows({ count, stride }: Box): boolean {
    return count.length <= 2 && stride[0] === 1 && count[1] === this.shape[1];
  }

  /** Fills in and checks a hyperslab, and counts its size against the limits. */
  #boxOf(slab: Hyperslab = {}): Box {
    const { shape } = this;
    const start = shape.map((_, axis) => slab.start?.[axis] ?? 0);
    const stride = shape.map((_, axis) => slab.stride?.[axis] ?? 1);
    const count = shape.map((size, axis) =>
      slab.count?.[axis] ?? Math.ceil((size - start[axis]) / stride[axis])
    );
    const rank = Math.max(slab.start?.length ?? 0, slab.count?.length ?? 0);
    const fits = rank <= shape.length &&
      shape.every((size, axis) =>
        [start[axis], count[axis], stride[axis] - 1].every((n) =>
          Number.isSafeInteger(n) && n >= 0
        ) &&
        (count[axis] === 0 || start[axis] + (count[axis] - 1) * stride[axis] < size)
      );
    if (!fits) {
      const expected = `[${slab.count ?? count}] values from [${slab.start ?? start}] on`;
      throw this.error(expected, `the shape [${shape}]`);
    }
    this.file.reserve(this.path, lengthOf(count) * this.#metadata.size);
    return { start, count, stride };
  }

  /** Brings the box to the heap in pieces: `take` gets each, with its place among all values. */
  #inSlabs(box: Box, take: (address: number, first: number, count: number) => void): void {
    if (lengthOf(box.count) === 0) return;
    const { file, path } = this, { size, chunks } = this.#metadata;
    const pieces = [...splitBox(box, size, chunks ?? undefined)];
    const room = size * pieces.reduce((most, { count }) => Math.max(most, lengthOf(count)), 0);
    const readPieces = (address: number): void => {
      // Parts that were never written are left as they are, and must not show another file's bytes.
      file.library.bytes(address, room).fill(0);
      let first = 0;
      for (const piece of pieces) {
        const length = lengthOf(piece.count), target = BigInt(address);
        const [count, start, stride] = [piece.count, piece.start, piece.stride]
          .map((numbers) => numbers.length > 0 ? numbers.map(BigInt) : null);
        file.call(path, (h5, id) => h5.get_dataset_data(id, path, count, start, stride, target));
        take(address, first, length);
        first += length;
      }
    };
    file.blaming(path, () => file.library.withHeap(room, readPieces));
  }
}

/** Cuts a box into pieces that follow each other in row-major order, at chunk borders if it can. */
function* splitBox(box: Box, valueBytes: number, chunks?: number[], axis = 0): Generator<Box> {
  if (axis === box.count.length) return yield box;
  const rowBytes = valueBytes * lengthOf(box.count.slice(axis + 1));
  const most = chunks ? CHUNKED_SLAB_BYTES : SLAB_BYTES, stride = box.stride[axis];
  const unit = Math.max(1, Math.min(chunks?.[axis] ?? 1, Math.floor(most / rowBytes)));
  const rows = unit * Math.ceil(SLAB_BYTES / (unit * rowBytes));
  for (let done = 0; done < box.count[axis];) {
    const start = box.start[axis] + done * stride;
    const count = Math.min(rows - start % unit, box.count[axis] - done);
    const piece = {
      ...box,
      start: box.start.with(axis, start),
      count: box.count.with(axis, count),
    };
    if (rowBytes > most) yield* splitBox(piece, valueBytes, chunks, axis + 1);
    else yield piece;
    done += count;
  }
}
