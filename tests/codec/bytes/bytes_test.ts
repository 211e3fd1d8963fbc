import { assert, assertEquals, assertThrows } from "@std/assert";
import {
  decodeTwoWords,
  encodeTwoWords,
  FormatError,
  MeshframeError,
  TwoWords,
} from "../../../mod.ts";
import {
  awkwardMesh,
  meshOf,
  randomSphere,
  resealed,
  sameTriangles,
  torus,
  withBitFlipped,
} from "../support.ts";
import { wordsBySpecification } from "./specification.ts";

const fixture = (name: string) => new URL(`fixtures/${name}`, import.meta.url);
const SAMPLE = Deno.readFileSync(fixture("words_version_1.bin"));

Deno.test("the frozen sample of version 1 is read, and written again, as it was", () => {
  const frozen = JSON.parse(Deno.readTextFileSync(fixture("words_version_1.json")));
  const words = TwoWords.fromBytes(SAMPLE);
  assertEquals({ ...words.toStrings(), ...words.surgery }, frozen.words);
  assertEquals(decodeTwoWords(words).join(" "), frozen.triangles);
  assertEquals(words.toBytes(), SAMPLE);
});

Deno.test("a decoder that follows the specification finds the same words and triangles", () => {
  for (const mesh of [awkwardMesh(), randomSphere(3000, 1), meshOf(torus(60, 50))]) {
    for (const wood of ["minimal", "maximal"] as const) {
      const { words, order } = encodeTwoWords(mesh, { wood });
      const { red, black, triangles } = wordsBySpecification(words.toBytes());
      assertEquals({ red, black }, words.toStrings());
      assertEquals(triangles, [...decodeTwoWords(words)]);
      assert(sameTriangles(triangles.map((id) => order[id]), mesh.connectivity));
    }
  }
});

Deno.test("every flipped bit, truncation and extension is an error", () => {
  for (let bit = 0; bit < 8 * SAMPLE.length; bit++) {
    assertThrows(() => TwoWords.fromBytes(withBitFlipped(SAMPLE, bit)), FormatError);
  }
  for (let end = 0; end < SAMPLE.length; end++) {
    assertThrows(() => TwoWords.fromBytes(SAMPLE.subarray(0, end)), FormatError);
    if (end > 4) {
      assertThrows(() => TwoWords.fromBytes(resealed(SAMPLE.slice(0, end))), FormatError);
    }
  }
  assertThrows(() => TwoWords.fromBytes(resealed(Uint8Array.of(...SAMPLE, 0))), FormatError);
  assertThrows(() => TwoWords.fromBytes(SAMPLE.with(4, 2)), FormatError, "version 1, found 2");
  assertThrows(() => TwoWords.fromBytes("bytes" as never), MeshframeError, "Uint8Array");
});

Deno.test("damage behind a matching checksum gives an error or sound triangles", () => {
  for (let bit = 40; bit < 8 * (SAMPLE.length - 4); bit++) {
    try {
      const words = TwoWords.fromBytes(resealed(withBitFlipped(SAMPLE, bit)));
      assert(decodeTwoWords(words).every((id) => id >= 0 && id < words.vertexCount));
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
    }
  }
});

Deno.test("counts are checked against the bytes present", () => {
  const huge = [255, 255, 255, 255, 7];
  const read = (...body: number[]) => () =>
    TwoWords.fromBytes(resealed(Uint8Array.of(...SAMPLE.subarray(0, 5), ...body, 0, 0, 0, 0)));
  assertThrows(read(...huge), FormatError, "2147483647 bytes or more of the components");
  assertThrows(read(1, ...huge, 0, 0, 0, 0, 3, 0, 0, 0), FormatError, "vertices in 3 bytes");
  assertThrows(read(1, 0, 0, 0, 0, 3, 0, 1, ...huge), FormatError, "seam edges");
  assertThrows(read(255, 255, 255, 255, 255, 0), FormatError, "below 2^31");
});
