import { assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import {
  decodeTwoWords,
  FormatError,
  MeshframeError,
  TwoWords,
  TwoWordsWriter,
} from "../../../mod.ts";

Deno.test("what a writer appends, a reader takes, each word at its own pace", () => {
  const writer = new TwoWordsWriter().appendBlackBlock(0).appendRed(true).appendBlack(1);
  const words = writer.appendBlackBlock(40).appendRed(0).finish(), reader = words.reader();
  assertEquals(words.toStrings(), { red: "10", black: `0${"1".repeat(41)}0` });
  assertEquals([reader.readBlackBlock(), reader.readRed(), reader.readBlackBlock()], [0, 1, 41]);
  assertEquals([reader.redLeft, reader.blackLeft], [1, 0]);
  assertThrows(() => reader.readBlackBlock(), FormatError, "black word, bit 43");
  reader.rewind("black");
  assertEquals([reader.readBlack(), reader.readRed()], [0, 0]);
  assertThrows(() => reader.readRed(), FormatError, "found the end");
  assertThrows(() => reader.rewind("blue" as never), MeshframeError, "blue");
  reader.rewind();
  assertEquals([reader.redLeft, reader.blackLeft], [2, 43]);
  assertEquals(writer.finish().red.length, 0);
  assertThrows(() => writer.appendRed(2), MeshframeError, "found 2");
  assertThrows(() => writer.appendBlackBlock(-1), MeshframeError, "found -1");
});

Deno.test("the words are bit-packed Bool columns, and strings", () => {
  const words = TwoWords.fromStrings("(()()())", "0 0 0 1110");
  assertEquals(`${words.red.type}`, "Bool");
  assertEquals([...words.black], [false, false, false, true, true, true, false]);
  assertEquals(words.red.data[0].values[0], 0b00101011);
  assertEquals([words.vertexCount, words.maxDepth], [4, 2]);
  assertEquals(TwoWords.fromStrings("1110110000", "").maxDepth, 4);
  assertStringIncludes(`${words}`, "red:   11010100 (8 bits)");
  assertThrows(
    () => TwoWords.fromStrings("10x", ""),
    FormatError,
    'bit 2: expected 0 or 1, found "x"',
  );
});

Deno.test("the check says why it fails, and such words are neither decoded nor stored", () => {
  for (
    const [red, black, reason] of [
      ["1001", "010", "red word, bit 2: expected a balanced word"],
      ["110101", "00110", "2 left open"],
      ["110100", "00100", "expected 2 ones for 3 vertices, found 1"],
      ["110100", "001100", "expected 3 blocks, found 4"],
      ["110100", "00011", "a 0 to end the last block"],
      ["111000", "00110", "expected 110 to open a component"],
      ["110100", "01010", "expected 00 to open a component"],
      ["11010100", "0010110", "at most 0 ones for vertex 2"],
      ["11011000", "0001110", "at most 0 ones for vertex 3"],
    ]
  ) {
    const words = TwoWords.fromStrings(red, black);
    for (const use of [() => words.check(), () => decodeTwoWords(words), () => words.toBytes()]) {
      assertThrows(use, FormatError, reason);
    }
  }
  assertThrows(() => decodeTwoWords({} as never), MeshframeError, "Expected TwoWords");
});

Deno.test("exactly one pair of words passes the check for each Schnyder wood", () => {
  const catalan = [1, 1, 2, 5, 14, 42];
  const strings = (length: number, ones: number) =>
    Array.from({ length: 2 ** length }, (_, i) => i.toString(2).padStart(length, "0"))
      .filter((text) => text.replaceAll("0", "").length === ones);
  for (const n of [3, 4, 5, 6]) {
    let count = 0;
    for (const inside of strings(2 * n - 2, n - 1)) {
      for (const black of strings(2 * n - 4, n - 1)) {
        const words = TwoWords.fromStrings(`1${inside}0`, `00${black}0`);
        try {
          words.check();
        } catch (error) {
          if (error instanceof FormatError) continue;
          throw error;
        }
        assertEquals(TwoWords.fromBytes(words.toBytes()).toStrings(), words.toStrings());
        count += +(decodeTwoWords(words).length === 3 * (2 * n - 4));
      }
    }
    // Woods are as many as non-crossing pairs of Dyck paths.
    assertEquals(count, catalan[n - 3] * catalan[n - 1] - catalan[n - 2] ** 2);
  }
});
