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
    const { source, target, rowWords } = args, ids = args.ids.subarray(begin, end);
    const part = target.subarray(begin * rowWords);
    // Ids and scalars, which most rows are, get loops that only ever see one array type.
    if (source instanceof Int32Array && rowWords <= 2) {
      (rowWords === 1 ? gatherSingles : gatherPairs)(source, ids, part as Int32Array);
    } else gatherAny(source, ids, part, rowWords);
  },
);

// Misses come at random, so they read row 0 and are masked rather than branched on.
function gatherSingles(source: Int32Array, ids: Int32Array, target: Int32Array): void {
  for (let row = 0, count = ids.length | 0; row < count; row++) {
    const id = ids[row], missing = id >> 31;
    target[row] = source[id & ~missing] | missing;
  }
}

function gatherPairs(source: Int32Array, ids: Int32Array, target: Int32Array): void {
  for (let row = 0, count = ids.length | 0; row < count; row++) {
    const id = ids[row], missing = id >> 31, from = 2 * (id & ~missing);
    target[2 * row] = source[from] | missing;
    target[2 * row + 1] = source[from + 1] | missing;
  }
}

function gatherAny(source: Words, ids: Int32Array, target: Words, rowWords: number): void {
  for (let row = 0, to = 0; row < ids.length; row++) {
    const missing = ids[row] >> 31, from = (ids[row] & ~missing) * rowWords;
    for (let k = 0; k < rowWords; k++) target[to++] = source[from + k] | missing;
  }
}
