import { DataType, type Table, tableFromIPC } from "apache-arrow";
import type { Column } from "../../../core/columns.ts";
import { FormatError, LimitError } from "../../../core/errors.ts";
import { withArrowCodecs } from "../../compression/arrow_codecs.ts";
import { messageOf, type Source } from "../../source/source.ts";
import { checkIpcFile, checkIpcStream } from "./ipc_checks.ts";

/** A view takes 16 bytes: a length, then up to 12 bytes, or a prefix, a buffer and an offset. */
const VIEW_BYTES = 16;
const MOST_INLINE_BYTES = 12;

/**
 * Reads an Arrow IPC file or stream and gives its table to `use`, with the byte to blame. Whatever
 * goes wrong in either becomes an error that says the file is not `expected`.
 */
export function withArrowTable<Result>(
  source: Source,
  expected: string,
  use: (table: Table, at: number) => Result,
): Result {
  const isStream = source.head.startsWith("\xff\xff\xff\xff");
  const at = isStream ? checkIpcStream(source) : checkIpcFile(source);
  try {
    const table = withArrowCodecs(() => tableFromIPC(source.bytes));
    for (const batch of table.batches) checkBuffers(source, at, batch.data);
    return use(table, at);
  } catch (cause) {
    if (cause instanceof FormatError || cause instanceof LimitError) throw cause;
    throw source.error(at, expected, `this fault: ${messageOf(cause)}`, cause);
  }
}

/** Arrow JS believes the lengths in a file, and would read past short buffers without a word. */
function checkBuffers(source: Source, at: number, data: Column): void {
  const { type, length, valueOffsets, values, children, nullBitmap } = data;
  const need = (fits: boolean): void => {
    if (!fits) throw source.error(at, `buffers that hold ${length} of ${type}`, "ones that do not");
  };
  if (nullBitmap?.length) need(8 * nullBitmap.length >= length);
  if (DataType.isUtf8View(type) || DataType.isBinaryView(type)) {
    need(viewsFit(data));
  } else if (valueOffsets && length > 0) {
    need(valueOffsets.length > length && valueOffsets[0] >= 0);
    need(valueOffsets[length] <= (children[0] ?? values).length);
    // The order of list offsets is checked with the mesh; that of strings is not.
    for (let i = 0; children.length === 0 && i < length; i++) {
      need(valueOffsets[i] <= valueOffsets[i + 1]);
    }
  } else if (values) {
    need(values.length >= (DataType.isBool(type) ? length / 8 : length));
  } else if (!valueOffsets) {
    need(children.every((child) => child.length >= length * data.stride));
  }
  for (const child of [...children, ...data.dictionary?.data ?? []]) {
    checkBuffers(source, at, child);
  }
  if (!data.dictionary) return;
  for (let i = 0; i < length; i++) {
    need(!data.getValid(i) || (values[i] >= 0 && values[i] < data.dictionary.length));
  }
}

function viewsFit({ values, length, variadicBuffers }: Column): boolean {
  if (values.byteLength < VIEW_BYTES * length) return false;
  const views = new DataView(values.buffer, values.byteOffset, values.byteLength);
  for (let at = 0; at < VIEW_BYTES * length; at += VIEW_BYTES) {
    const size = views.getUint32(at, true);
    if (size <= MOST_INLINE_BYTES) continue;
    const buffer = variadicBuffers[views.getUint32(at + 8, true)];
    if (!buffer || views.getUint32(at + 12, true) + size > buffer.length) return false;
  }
  return true;
}
