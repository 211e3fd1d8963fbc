import { assertEquals, assertThrows } from "@std/assert";
import { checkEntries, sortRange, subsets } from "../../lib/algorithms/lists.ts";
import { LimitError } from "../../lib/core/errors.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("sortRange sorts short and long runs, and touches nothing beside them", () => {
  const random = seededRandom(2);
  for (let length = 0; length < 70; length++) {
    const values = Int32Array.from({ length: length + 4 }, () => random() * 2 ** (length % 32));
    const expected = values.slice();
    expected.subarray(2, length + 2).sort();
    sortRange(values, 2, length + 2);
    assertEquals(values, expected);
  }
});

Deno.test("subsets come in lexicographic order", () => {
  assertEquals(subsets([..."abcd"], 2).map((pair) => pair.join("")).join(), "ab,ac,ad,bc,bd,cd");
  assertEquals(subsets([1, 2], 3), []);
});

Deno.test("checkEntries allows just what 32-bit offsets can number", () => {
  assertEquals(checkEntries(2 ** 31 - 1, "ids"), 2 ** 31 - 1);
  assertThrows(() => checkEntries(2 ** 31, "ids"), LimitError, "found 2147483648");
});
