/**
 * Checks the sizes in a footer before the library sees them, and cuts a file into excerpts that fit
 * the library's heap.
 */
import { quote, type Source } from "../../source/source.ts";
import { type Integer, lowerInteger, parseStruct, type Struct } from "./thrift.ts";

const MAGIC = "PAR1";
/** A file ends with the length of its footer and the magic. */
const TAIL_BYTES = 8;
/** What a value is taken to need once decoded; a run of equal ones takes no room in the file. */
const VALUE_BYTES = 8;
const MOST_FOOTER_BYTES = 1 << 27;

/** Field numbers of FileMetaData, RowGroup, ColumnChunk and ColumnMetaData. */
const ROW_GROUPS = 4;
const COLUMNS = 1, ROW_COUNT = 3;
const METADATA = 3;
const VALUE_COUNT = 5, UNPACKED_SIZE = 6, STORED_SIZE = 7, DATA_PAGE = 9, DICTIONARY_PAGE = 11;

/** Row groups that are decoded together, and what the footer says of them. */
export interface RowGroups {
  readonly indices: number[];
  rowCount: number;
  decodedBytes: number;
  /** The part of the file that holds their pages. */
  start: number;
  end: number;
  /** The offsets of pages in the footer. */
  readonly offsets: Integer[];
}

export class Footer {
  readonly at: number;
  readonly #source: Source;
  /** From the footer to the end of the file. */
  readonly #bytes: Uint8Array;

  constructor(source: Source) {
    this.#source = source;
    this.at = findFooter(source);
    this.#bytes = new Uint8Array(source.size - this.at);
    source.content.copy(this.at, this.#bytes);
  }

  /** All rows, in one run or more. A run of several row groups decodes to `mostBytes` at most. */
  runs(mostBytes: number): RowGroups[] {
    const root = parseStruct(this.#source, this.at, this.#bytes.subarray(0, -TAIL_BYTES));
    const runs = [this.#emptyRun()];
    for (const [index, group] of root.children.get(ROW_GROUPS)?.children ?? []) {
      const next = this.#rowGroup(index, group), last = runs.at(-1)!;
      if (next.rowCount === 0) continue;
      if (last.rowCount > 0 && last.decodedBytes + next.decodedBytes > mostBytes) {
        runs.push(next);
        continue;
      }
      last.indices.push(index);
      last.rowCount += next.rowCount;
      last.decodedBytes += next.decodedBytes;
      last.start = Math.min(last.start, next.start);
      last.end = Math.max(last.end, next.end);
      for (const offset of next.offsets) last.offsets.push(offset);
    }
    return runs;
  }

  /** A file in which only these row groups can be read. */
  excerpt({ start, end, offsets }: RowGroups): Uint8Array {
    const footerAt = MAGIC.length + Math.max(0, end - start), { content } = this.#source;
    const file = new Uint8Array(footerAt + this.#bytes.length), footer = file.subarray(footerAt);
    content.copy(0, file.subarray(0, MAGIC.length));
    content.copy(start, file.subarray(MAGIC.length, footerAt));
    footer.set(this.#bytes);
    for (const each of offsets) lowerInteger(footer, each, each.value - start + MAGIC.length);
    return file;
  }

  #emptyRun(): RowGroups {
    return { indices: [], rowCount: 0, decodedBytes: 0, start: this.at, end: 0, offsets: [] };
  }

  #rowGroup(index: number, group: Struct): RowGroups {
    const source = this.#source, run = this.#emptyRun();
    const size = (struct: Struct | undefined, field: number, what: string): number => {
      const { value = NaN, at = 0 } = struct?.integers[field] ?? {};
      if (Number.isSafeInteger(value) && value >= 0) return value;
      throw source.error(this.at + at, `${what} in row group ${index}`, value || "none");
    };
    run.indices.push(index);
    run.rowCount = size(group, ROW_COUNT, "a count of rows");
    for (const [column, chunk] of group.children.get(COLUMNS)?.children ?? []) {
      const metadata = chunk.children.get(METADATA), place = `column ${column}`;
      const valueCount = size(metadata, VALUE_COUNT, `a count of values for ${place}`);
      if (valueCount < run.rowCount || (valueCount > 0 && run.rowCount === 0)) {
        const expected = `values for ${run.rowCount} rows in ${place} of row group ${index}`;
        throw source.error(this.at, expected, valueCount);
      }
      if (run.rowCount === 0) continue;
      size(metadata, DATA_PAGE, `the offset of ${place}`);
      // Some writers give 0 for a dictionary that is not there.
      const pages = [DATA_PAGE, DICTIONARY_PAGE].flatMap((field) => metadata!.integers[field] ?? [])
        .filter(({ value }) => value !== 0);
      const start = Math.min(...pages.map(({ value }) => value));
      const end = start + size(metadata, STORED_SIZE, `the size of ${place}`);
      if (!(start >= MAGIC.length && end <= this.at)) {
        const expected = `${place} of row group ${index} before the footer`;
        throw source.error(this.at, expected, `it at bytes ${start} to ${end}`);
      }
      const unpacked = size(metadata, UNPACKED_SIZE, `the unpacked size of ${place}`);
      run.decodedBytes += Math.max(unpacked, VALUE_BYTES * valueCount);
      run.start = Math.min(run.start, start);
      run.end = Math.max(run.end, end);
      run.offsets.push(...pages);
    }
    return run;
  }
}

function findFooter(source: Source): number {
  const { size } = source, tail = size - TAIL_BYTES, start = source.text(0, MAGIC.length);
  if (start === "PARE") throw source.error(0, "plain Parquet", "an encrypted file");
  if (start !== MAGIC) throw source.error(0, `a Parquet file ("${MAGIC}")`, quote(start));
  if (tail < MAGIC.length || source.text(size - MAGIC.length, MAGIC.length) !== MAGIC) {
    throw source.error(size, `"${MAGIC}" at the end`, "a file that is cut short");
  }
  const { buffer, byteOffset } = source.content.peek(tail, 4);
  const length = new DataView(buffer).getUint32(byteOffset, true);
  const most = Math.min(MOST_FOOTER_BYTES, tail - MAGIC.length);
  if (length <= most) return tail - length;
  throw source.error(tail, `a footer of at most ${most} bytes`, length);
}
