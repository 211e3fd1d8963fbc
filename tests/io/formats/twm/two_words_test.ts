import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { gzipSync } from "node:zlib";
import { resolveLimits } from "../../../../lib/core/limits.ts";
import type { TwoWordsWriteOptions } from "../../../../lib/io/formats/twm/options.ts";
import { readTwoWordsMesh } from "../../../../lib/io/formats/twm/reader.ts";
import { writeTwoWordsMesh } from "../../../../lib/io/formats/twm/writer.ts";
import { Source } from "../../../../lib/io/source/source.ts";
import {
  FormatError,
  LimitError,
  type Limits,
  Mesh,
  MeshframeError,
  readMesh,
  writeMesh,
} from "../../../../mod.ts";
import { byteReader } from "../../../codec/bytes/specification.ts";
import {
  meshOf,
  resealed,
  sameTriangles,
  TETRAHEDRON,
  withBitFlipped,
} from "../../../codec/support.ts";
import { corpusPath, corpusTest } from "../../../support/corpus.ts";
import { fixturePath, folderTest } from "../../support.ts";
import { sampleMesh } from "./two_words_sample.ts";
import { valuesBySpecification } from "./two_words_specification.ts";

const write = (mesh: Mesh, options?: TwoWordsWriteOptions) => writeTwoWordsMesh(mesh, options)[0];
const read = (bytes: Uint8Array, limits?: Partial<Limits>) =>
  readTwoWordsMesh(new Source("mesh.twm", bytes, { limits: resolveLimits(limits), threads: 1 }));
const PEBBLE = await readMesh(new URL("../../../../data/pebble.vtp", import.meta.url));

/** Compares values as `Object.is` does, so that -0 and NaN count. */
function assertSame(actual: Mesh, expected: Mesh): void {
  const contents = (mesh: Mesh) => [
    [...mesh.positions],
    [...mesh.connectivity],
    ...[mesh.pointFields, mesh.cellFields].map((fields) =>
      [...fields].map((
        [name, { values, components }],
      ) => [name, components, values.constructor.name, ...values])
    ),
  ];
  const flat = contents(expected).flat(2);
  assertEquals(contents(actual), contents(expected));
  assert(contents(actual).flat(2).every((value, i) => Object.is(value, flat[i])));
}

/** Checks a renumbered mesh against the original, by the fields named "id". */
function assertClose(actual: Mesh, expected: Mesh, maxError: number): void {
  const ids = actual.pointField("id").values, cells = actual.cellField("id").values;
  assertEquals([ids.length, cells.length], [expected.pointCount, expected.cellCount]);
  assert(
    actual.positions.every((x, i) =>
      Math.abs(x - expected.positions[3 * ids[Math.floor(i / 3)] + i % 3]) <= maxError
    ),
  );
  cells.forEach((cell, t) => {
    const corners = actual.connectivity.slice(3 * t, 3 * t + 3).map((id) => ids[id]);
    assert(sameTriangles(corners, expected.connectivity.subarray(3 * cell, 3 * cell + 3)));
  });
}

Deno.test("a lossless file gives back every id, value and type", () => {
  for (const mesh of [sampleMesh(), PEBBLE, meshOf([]), meshOf([], 5), meshOf([2, 0, 1])]) {
    assertSame(read(write(mesh)), mesh);
  }
  assertClose(read(write(sampleMesh(), { keepOrder: false })), sampleMesh(), 0);
});

folderTest("writeMesh and readMesh know the format and its options", async (folder) => {
  const path = `${folder}/mesh.twm`, mesh = sampleMesh();
  await writeMesh(path, mesh);
  assertSame(await readMesh(path), mesh);
  await writeMesh(path, mesh, { maxError: 0.01, keepOrder: true });
  const bytes = Deno.readFileSync(path);
  assertEquals(bytes, write(mesh, { maxError: 0.01, keepOrder: true }));
  assertClose(await readMesh(bytes), mesh, 0.01);
  await assertRejects(
    () => writeMesh(path, meshOf([0, 1, 2, 0, 1, 3])),
    MeshframeError,
    "oriented",
  );
  assertEquals(Deno.readFileSync(path), bytes);
});

Deno.test("the frozen samples of version 1 are still read", () => {
  assertSame(read(Deno.readFileSync(fixturePath("lossless_version_1.twm"))), sampleMesh());
  assertClose(read(Deno.readFileSync(fixturePath("quantised_version_1.twm"))), sampleMesh(), 1e-3);
});

Deno.test("a decoder that follows the specification finds the same values", () => {
  for (const name of ["lossless_version_1.twm", "quantised_version_1.twm"]) {
    const bytes = Deno.readFileSync(fixturePath(name)), mesh = read(bytes);
    const fields = [...mesh.pointFields.values(), ...mesh.cellFields.values()];
    const expected = [mesh.positions, ...fields.map(({ values }) => values)];
    assertEquals(valuesBySpecification(bytes), expected.map((values) => [...values]));
  }
});

Deno.test("no coordinate moves further than maxError, at any scale or place", () => {
  const { connectivity, cellTypes, pointFields, cellFields, positions } = sampleMesh();
  for (const [scale, shift] of [[1, 0], [1e-9, 0], [1e9, 0], [1, 4e6]]) {
    const moved = positions.map((x) => x * scale + shift);
    const mesh = Mesh.from({ positions: moved, connectivity, cellTypes, pointFields, cellFields });
    for (const maxError of [10, 1e-2, 1e-6, 1e-10, 1e-20].map((error) => error * scale)) {
      assertClose(read(write(mesh, { maxError })), mesh, maxError);
    }
  }
  const kept = read(write(PEBBLE, { maxError: 1e-3, keepOrder: true }));
  assertEquals(kept.connectivity, PEBBLE.connectivity);
  assertEquals(kept.pointField("mode").values, PEBBLE.pointField("mode").values);
  assertThrows(() => write(PEBBLE, { maxError: -1 }), MeshframeError, "maxError");
  assertThrows(() => write(PEBBLE, { keepOrder: "no" as never }), MeshframeError, "keepOrder");
});

Deno.test("every flipped bit and truncation is an error, and resealed damage is no crash", () => {
  const bytes = write(meshOf(TETRAHEDRON).withCellField("name", ["a", "b", "a", null]));
  for (let end = 0; end < bytes.length; end++) {
    assertThrows(() => read(bytes.subarray(0, end)), FormatError, "mesh.twm");
  }
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    const damaged = withBitFlipped(bytes, bit);
    assertThrows(() => read(damaged), FormatError, "mesh.twm");
    try {
      assertEquals(read(resealed(damaged)).cellCount, 4);
    } catch (error) {
      if (!(error instanceof MeshframeError)) throw error;
    }
  }
});

Deno.test("sizes are checked against the bytes present and the limits", () => {
  const bytes = write(meshOf(TETRAHEDRON).withPointField("a name to overwrite", [1, 2, 3, 4]));
  const header = byteReader(bytes).block(), text = new TextDecoder().decode(header);
  const before = '"a name to overwrite","type":"float64","components":1';
  const after = '"","type":"float64","components":2000000000'.padEnd(before.length);
  header.set(new TextEncoder().encode(text.replace(before, after)));
  assertThrows(() => read(resealed(bytes)), FormatError, "bytes or more of lanes");
  assertThrows(() => read(write(PEBBLE), { decompressedBytes: 1000 }), LimitError);
});

corpusTest(
  "real meshes come back exactly, in under two thirds of their gzipped arrays",
  async () => {
    for (
      const name of ["test-models/fandisk.obj", "test-models/woody.obj", "ttk-data/fertility.vtu"]
    ) {
      const mesh = await readMesh(corpusPath(name)), bytes = write(mesh);
      const zipped = [mesh.positions, mesh.connectivity].map((array) =>
        gzipSync(array.slice()).length
      );
      assertSame(read(bytes), mesh);
      assert(
        bytes.length < 2 / 3 * (zipped[0] + zipped[1]),
        `${name}: ${bytes.length} of ${zipped}`,
      );
    }
  },
);
