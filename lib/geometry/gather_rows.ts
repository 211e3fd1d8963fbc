import { arrayTypeOf, type NumericArray } from "../core/arrays.ts";
import { allocate, share } from "../core/shared_memory.ts";
import { defineKernel } from "../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../parallel/run.ts";

type Words = Int8Array | Int16Array | Int32Array;

interface GatherArgs {
  readonly source: Words;
  readonly target: Words;
  readonly rowWords: number;
  readonly ids: Int32Array;
}

/**
 * The rows `ids` of `width` values each, on shared memory. A negative id sets all bits, which is
 * NaN in floats and -1 in signed integers.
 */
export function gatherRows<T extends NumericArray>(
  values: T,
  width: number,
  ids: Int32Array,
  { threads }: ThreadOptions = {},
): T {
  const out = allocate(arrayTypeOf(values), ids.length * width);
  // Copying words rather than values keeps the loop to three array types, which V8 inlines.
  const Word = [Int8Array, Int16Array, Int32Array][Math.min(2, values.BYTES_PER_ELEMENT >> 1)];
  const asWords = ({ buffer, byteOffset, byteLength }: T): Words =>
    new Word(buffer as ArrayBuffer, byteOffset, byteLength / Word.BYTES_PER_ELEMENT);
  const rowWords = width * values.BYTES_PER_ELEMENT / Word.BYTES_PER_ELEMENT;
  const args = { source: asWords(share(values)), target: asWords(out), rowWords, ids: share(ids) };
  runParallel(gatherWords, args, { count: ids.length, chunkSize: 1 << 16, threads });
  return out;
}

export const gatherWords = defineKernel(
  import.meta.url,
  "gatherWords",
  (args: GatherArgs) => (begin, end) => {
    const { source, target, rowWords, ids } = args;
    for (let row = begin, to = begin * rowWords; row < end; row++) {
      // Misses come at random, so they read row 0 and are masked rather than branched on.
      const missing = ids[row] >> 31, from = (ids[row] & ~missing) * rowWords;
      for (let k = 0; k < rowWords; k++) target[to++] = source[from + k] | missing;
    }
  },
);
