import { readSync } from "node:fs";
import { FormatError, LimitError } from "../../core/errors.ts";
import { weigh } from "../../core/shared_memory.ts";
import type { Progress } from "./progress.ts";

const PAGE_BYTES = 1 << 16;
const LOAD_BYTES = 1 << 24;

/** The most that `peek` gives at a time: small enough to stay in the cache. */
export const PEEK_BYTES = 3 << 16;
const peeked = new Uint8Array(PEEK_BYTES);

/** A file that stays open while it is read. */
export interface OpenFile {
  readonly path: string;
  readonly descriptor: number;
  readonly size: number;
}

/**
 * The bytes of a file, brought into memory only when they are needed there. Touching fresh memory
 * costs several times more than reading into it, so binary arrays go straight to where they stay.
 */
export class Content {
  readonly size: number;
  readonly #file?: OpenFile;
  #bytes?: Uint8Array;
  /** Which pages of `#bytes` are filled; undefined once all are. */
  #pages?: Uint8Array;

  constructor(origin: Uint8Array | OpenFile) {
    if (origin instanceof Uint8Array) {
      this.#bytes = origin;
      this.size = origin.length;
    } else {
      this.#file = origin;
      this.size = origin.size;
      this.#pages = new Uint8Array(Math.ceil(origin.size / PAGE_BYTES));
    }
  }

  /** An array as long as the file, which holds its bytes at least from `start` to `end`. */
  range(start: number, end: number): Uint8Array {
    // On shared memory, so that a mesh can adopt parts of it.
    const bytes = this.#bytes ??= reserve(this.size);
    const pages = this.#pages;
    if (!pages) return bytes;
    const last = Math.min(Math.ceil(end / PAGE_BYTES), pages.length);
    for (let page = Math.max(0, Math.floor(start / PAGE_BYTES)); page < last; page++) {
      const first = page;
      while (page < last && !pages[page]) pages[page++] = 1;
      this.#read(first * PAGE_BYTES, bytes.subarray(first * PAGE_BYTES, page * PAGE_BYTES));
    }
    if (start <= 0 && end >= this.size) {
      this.#pages = undefined;
      weigh(bytes.buffer, this.size);
    }
    return bytes;
  }

  /** Brings the whole file into memory. */
  async load(progress: Progress): Promise<Uint8Array> {
    for (let at = 0; this.#pages && at < this.size; at += LOAD_BYTES) {
      await progress.reach(at / this.size);
      this.range(at, at + LOAD_BYTES);
    }
    return this.range(0, this.size);
  }

  /** Up to `PEEK_BYTES` bytes, valid until the next call on any file or the next `await`. */
  peek(at: number, length: number): Uint8Array {
    const end = Math.min(at + length, this.size);
    if (!this.#pages) return this.#bytes!.subarray(at, end);
    return this.#read(at, peeked.subarray(0, Math.max(0, end - at)));
  }

  /** Fills `target` with the bytes from `at` on, which must be there. */
  copy(at: number, target: Uint8Array): void {
    if (this.#pages) this.#read(at, target);
    else target.set(this.#bytes!.subarray(at, at + target.length));
  }

  #read(at: number, target: Uint8Array): Uint8Array {
    const { descriptor, path, size } = this.#file!;
    for (let filled = 0; filled < target.length;) {
      const part = target.subarray(filled, filled + LOAD_BYTES);
      const count = readSync(descriptor, part, 0, part.length, at + filled);
      if (count === 0) {
        throw new FormatError(
          `${path}, byte ${at + filled}: expected ${size} bytes, found that the file has shrunk`,
        );
      }
      filled += count;
    }
    return target;
  }
}

/** Unlike `allocate`, does not tell the garbage collector of memory that may never be touched. */
function reserve(size: number): Uint8Array {
  try {
    return new Uint8Array(new SharedArrayBuffer(size));
  } catch (cause) {
    throw new LimitError(`Cannot allocate ${size} bytes for a file`, { cause });
  }
}
