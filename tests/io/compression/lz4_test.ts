import { assertEquals } from "@std/assert";
import { unpackLz4Block } from "../../../lib/io/compression/lz4.ts";
import { seededRandom } from "../../support/random.ts";

/** Random sequences, with the bytes that the format's definition says they stand for. */
function randomBlock(random: () => number): { block: Uint8Array; expected: number[] } {
  const below = (count: number): number => Math.floor(random() * count);
  const size = (): number => below([5, 20, 600][below(3)]);
  const extension = (count: number): number[] =>
    count < 15 ? [] : [...Array(Math.floor((count - 15) / 255)).fill(255), (count - 15) % 255];
  const block: number[] = [], expected: number[] = [];
  for (let left = 20; left >= 0; left--) {
    const literals = Array.from({ length: size() + +(block.length === 0) }, () => below(256));
    const match = size(), token = Math.min(literals.length, 15) << 4 | Math.min(match, 15);
    block.push(token, ...extension(literals.length), ...literals);
    expected.push(...literals);
    if (left === 0) break;
    const back = 1 + Math.min(size(), expected.length - 1);
    block.push(back & 255, back >> 8, ...extension(match));
    for (let i = 0; i < match + 4; i++) expected.push(expected.at(-back)!);
  }
  return { block: Uint8Array.from(block), expected };
}

Deno.test("LZ4 blocks unpack exactly, and only into room that holds them", () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 200; trial++) {
    const { block, expected } = randomBlock(random), output = new Uint8Array(expected.length);
    assertEquals([unpackLz4Block(block, output), [...output]], [expected.length, expected]);
    assertEquals(unpackLz4Block(block, output.subarray(1)), -1);
  }
});

Deno.test("a repeat of bytes from before the start is refused", () => {
  assertEquals(unpackLz4Block(Uint8Array.of(0x10, 7, 2, 0, 0x10, 8), new Uint8Array(6)), -1);
});
