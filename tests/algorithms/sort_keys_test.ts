import { assertEquals } from "@std/assert";
import { CHUNK, sortKeys } from "../../lib/algorithms/sort_keys.ts";
import { allocate, share } from "../../lib/core/shared_memory.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("sortKeys is a stable sort for any width of key and number of threads", () => {
  const random = seededRandom(3);
  for (const [count, bits] of [[0, 8], [1, 1], [2, 31], [600, 3], [5000, 31], [CHUNK + 7, 17]]) {
    const input = allocate(Int32Array, count);
    for (let i = 0; i < count; i++) input[i] = random() * 2 ** bits;
    const expected = [...input.keys()].sort((a, b) => input[a] - input[b]);
    for (const threads of [1, 2]) {
      const { keys, order } = sortKeys(input, bits, { threads });
      assertEquals([...order], expected);
      assertEquals([...keys], expected.map((i) => input[i]));
    }
  }
});

Deno.test("a bucket of two keys is sorted too", () => {
  assertEquals([...sortKeys(share(Int32Array.of(5, 4)), 8, { threads: 1 }).order], [1, 0]);
});
