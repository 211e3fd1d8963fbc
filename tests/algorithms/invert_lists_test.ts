import { assertEquals } from "@std/assert";
import { invert } from "../../lib/algorithms/invert_lists.ts";
import type { Lists } from "../../lib/algorithms/lists.ts";
import { allocate, sequence } from "../../lib/core/shared_memory.ts";
import { seededRandom } from "../support/random.ts";

function assertLists({ offsets, values }: Lists, expected: number[][]) {
  let total = 0;
  assertEquals([...offsets], [0, ...expected.map(({ length }) => total += length)]);
  assertEquals([...values], expected.flat());
}

// The large cases span several chunks, several buckets, and more keys than 16 bits can tell apart.
for (const [count, faceCount] of [[0, 0], [1, 1], [40, 7], [50_000, 900], [300, 140_000]]) {
  Deno.test(`invert agrees with a plain loop: ${count} triples of ${faceCount} ids`, () => {
    const random = seededRandom(4), values = allocate(Int32Array, 3 * count);
    const entries = Array.from({ length: faceCount }, (): number[] => []);
    for (let i = 0; i < values.length; i++) {
      values[i] = Math.floor(random() * faceCount);
      entries[values[i]].push(i);
    }
    const faces = { width: 3, count, values }, stars = invert(faces, faceCount, { threads: 2 });
    assertLists(stars, entries.map((list) => list.map((i) => Math.floor(i / 3))));

    const opposites = { values: sequence(3 * count), offsets: stars.offsets };
    assertLists(
      invert(faces, faceCount, { threads: 1, opposites }),
      entries.map((list) => list.map((i) => i + 2 - 2 * (i % 3))),
    );
  });
}
