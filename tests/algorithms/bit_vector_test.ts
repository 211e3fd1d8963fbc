import { assertEquals } from "@std/assert";
import {
  bitAt,
  bitsOfFlags,
  BitWriter,
  gatherBits,
  lastAtMost,
  positionsOfOnes,
  rank,
  rankBits,
  select,
} from "../../lib/algorithms/bit_vector.ts";
import { seededRandom } from "../support/random.ts";

const random = seededRandom(1);
const randomFlags = (length: number, density: number) =>
  Array.from({ length }, () => +(random() < density));

Deno.test("rank and select agree with counting, at every position and at the end", () => {
  for (const length of [0, 1, 31, 32, 33, 63, 64, 65, 128, 700]) {
    for (const density of [0, 0.01, 0.5, 1]) {
      const flags = randomFlags(length, density), bits = rankBits(bitsOfFlags(flags));
      const ones = [...flags.keys()].filter((i) => flags[i]);
      assertEquals([...positionsOfOnes(bits)], ones);
      assertEquals(ones.map((_, k) => select(bits, k)), ones);
      for (let i = 0; i <= length; i++) {
        assertEquals(rank(bits, i), ones.filter((one) => one < i).length);
      }
    }
  }
});

Deno.test("lastAtMost takes the last of equal values, and 0 below them all", () => {
  const values = Int32Array.of(1, 3, 3, 3, 8);
  assertEquals([0, 1, 2, 3, 7, 8, 9].map((bound) => lastAtMost(values, bound)), [
    0,
    0,
    0,
    3,
    3,
    4,
    4,
  ]);
});

Deno.test("a writer joins runs of bits at any alignment", () => {
  const flags = randomFlags(200, 0.5), source = bitsOfFlags(flags);
  const writer = new BitWriter(), expected: number[] = [];
  for (let run = 0; run < 300; run++) {
    const begin = Math.floor(100 * random()), end = begin + Math.floor(100 * random());
    writer.append(source, begin, end);
    writer.pushZeros(run % 3);
    expected.push(...flags.slice(begin, end), ...new Array(run % 3).fill(0));
  }
  assertEquals(writer.length, expected.length);
  assertEquals([...writer.finish()], [...bitsOfFlags(expected)]);
});

Deno.test("gatherBits picks bits by id, and any flag but zero is a one", () => {
  const gathered = gatherBits(bitsOfFlags([0, 2, false, true]), Int32Array.of(3, 0, 1, 1, 2));
  assertEquals([0, 1, 2, 3, 4].map((i) => bitAt(gathered, i)), [1, 0, 1, 1, 0]);
});
