import type { NumericArray } from "../../core/arrays.ts";
import { type BinaryLayout, readValues } from "../source/binary_values.ts";
import { sizeOf } from "../source/scalar_types.ts";
import { SLICE_BYTES, type Source } from "../source/source.ts";
import { Scanner } from "./scanner.ts";

/** The longest line between binary arrays. */
const WINDOW_BYTES = 1 << 16;

/** A scanner for short text between binary arrays, which it does not bring into memory. */
export class SparseScanner extends Scanner {
  constructor(source: Source, at = 0) {
    super(source, at, source.size, source.content.range(at, at));
  }

  override hasMore(): boolean {
    for (let before = -1; before !== this.at;) {
      this.source.content.range(before = this.at, this.at + WINDOW_BYTES);
      super.hasMore();
    }
    return this.at < this.end;
  }

  override line(): string {
    const { source, at } = this;
    source.content.range(at, at + WINDOW_BYTES + 2);
    const line = super.line();
    if (this.at - at <= WINDOW_BYTES) return line;
    throw source.error(at, "a line of text", `no line end in ${WINDOW_BYTES} bytes`);
  }

  override take(length: number, what: string): Uint8Array {
    const bytes = super.take(length, what);
    this.source.content.range(this.tokenStart, this.at);
    return bytes;
  }

  /** Refuses a length that the rest of the file cannot hold. */
  require(length: number, what: string): void {
    const left = this.end - this.at;
    if (length > left) throw this.source.error(this.at, `${length} bytes of ${what}`, left);
  }

  /** Fills `target` with the next binary values. False if one does not fit it. */
  async fillBinary(target: NumericArray, layout: BinaryLayout, what: string): Promise<boolean> {
    const size = sizeOf(layout.type), step = SLICE_BYTES / size;
    this.require(target.length * size, what);
    this.tokenStart = this.at;
    for (let start = 0; start < target.length; start += step) {
      if (start > 0) await this.source.reach(this.at);
      const part = target.subarray(start, start + step);
      if (!readValues(this.source.content, this.at, layout, part)) return false;
      this.at += part.length * size;
    }
    return true;
  }
}
