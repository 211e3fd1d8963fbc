/** Reads plain and deflated numbers straight into their array, past the library's heap. */
import type { Metadata } from "h5wasm";
import type { NumericArray } from "../../core/arrays.ts";
import { allocate } from "../../core/shared_memory.ts";
import { runParallel } from "../../parallel/run.ts";
import { readValues } from "../source/binary_values.ts";
import type { ScalarType } from "../source/scalar_types.ts";
import type { Source } from "../source/source.ts";
import { type ChunkJob, chunkKernel } from "./chunk_kernel.ts";
import type { OpenHdf5File } from "./open_file.ts";
import { type Chunk, findChunks, findRun } from "./storage.ts";

/** Whole rows of a dataset of one or two axes, from `first` on and as many as fill `target`. */
export interface RowRequest {
  readonly path: string;
  readonly metadata: Metadata;
  readonly type: ScalarType;
  readonly first: number;
  readonly target: NumericArray;
}

const DEFLATE_FILTER = 1;
/** Smaller chunks are too many to list, and larger ones are not held once for each thread. */
const [LEAST_CHUNK_BYTES, MOST_CHUNK_BYTES] = [1 << 12, 1 << 25];
/** The packed bytes that all threads inflate between two reads from the file. */
const BATCH_BYTES = 1 << 22;
/** The least that is worth waking another thread for. */
const MIN_PARALLEL_BYTES = 1 << 20;

/** False if the library must read the rows: it knows all layouts, and says what is wrong. */
export function readDirectly(file: OpenHdf5File, request: RowRequest): boolean {
  const { path, metadata, type, first, target } = request, { content } = file.source;
  const { size, littleEndian, chunks: chunkShape } = metadata, shape = metadata.shape!;
  const header = littleEndian ? file.headerAddress(path) : undefined;
  if (header === undefined) return false;
  const [rowCount, width = 1] = shape, rowBytes = width * size, layout = { type, bigEndian: false };
  if (!chunkShape) {
    const at = findRun(content, header, rowCount * rowBytes);
    return at !== undefined && readValues(content, at + first * rowBytes, layout, target);
  }

  const [chunkRows, chunkWidth = 1] = chunkShape, chunkBytes = chunkRows * chunkWidth * size;
  const filters = file.call(path, (h5, id) => h5.get_dataset_filters(id, path));
  const isPlain = filters.length === 0 && chunkWidth === width;
  const isDeflated = filters.length === 1 && filters[0].id === DEFLATE_FILTER &&
    chunkBytes <= MOST_CHUNK_BYTES;
  if (!(isPlain || isDeflated) || chunkBytes < LEAST_CHUNK_BYTES) return false;
  const end = first + target.length / width;
  const range = { first, end, rank: shape.length, width, chunkRows, chunkWidth };
  const chunks = findChunks(content, header, range);
  if (!chunks) return false;
  if (isDeflated) return inflateChunks(file.source, chunks, { range, type, target });
  return chunks.every(({ at, byteCount, row }) => {
    const from = Math.max(row, first);
    const part = target.subarray((from - first) * width, (row + chunkRows - first) * width);
    return byteCount === chunkBytes &&
      readValues(content, at + (from - row) * rowBytes, layout, part);
  });
}

function inflateChunks(
  source: Source,
  all: readonly Chunk[],
  job: Pick<ChunkJob, "range" | "type" | "target">,
): boolean {
  const total = all.reduce((sum, { byteCount }) => sum + byteCount, 0);
  if (total > source.size) return false;
  const room = all.reduce((most, { byteCount }) => Math.max(most, byteCount), BATCH_BYTES);
  const packed = allocate(Uint8Array, Math.min(total, room)), failed = allocate(Uint8Array, 1);
  const threads = job.target.byteLength < MIN_PARALLEL_BYTES ? 1 : source.threads;
  // Chunks of the same rows go to one thread, since they write to the same cache lines.
  const chunkSize = Math.ceil(job.range.width / job.range.chunkWidth);
  for (let next = 0; next < all.length && !failed[0];) {
    const chunks: Chunk[] = [];
    for (let at = 0; next < all.length && at + all[next].byteCount <= packed.length; next++) {
      chunks.push({ ...all[next], at });
      source.content.copy(all[next].at, packed.subarray(at, at += all[next].byteCount));
    }
    const schedule = { count: chunks.length, chunkSize, threads };
    runParallel(chunkKernel, { ...job, packed, chunks, failed }, schedule);
  }
  return !failed[0];
}
