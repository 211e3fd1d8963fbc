import { assertEquals, assertStrictEquals, assertThrows } from "@std/assert";
import { mergePoints } from "../../../lib/filters/extract/merge_points.ts";
import { CellType, Mesh, MeshframeError } from "../../../mod.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";

/** Gives every cell points of its own, each moved by up to `noise`. */
function takeApart(mesh: Mesh, noise = 0): Mesh {
  const random = seededRandom(1), { connectivity, cellTypes, offsets } = mesh;
  return Mesh.from({
    positions: [...connectivity].map((id) =>
      mesh.positions.slice(3 * id, 3 * id + 3).map((value) => value + noise * random())
    ),
    connectivity: connectivity.map((_, i) => i),
    cellTypes,
    offsets,
    pointFields: { source: connectivity, name: Array.from(connectivity, String) },
    cellFields: { type: cellTypes },
  });
}

function assertRejoined(merged: Mesh, whole: Mesh): void {
  const source = merged.pointField("source").values;
  assertEquals(merged.pointCount, whole.pointCount);
  assertEquals(merged.connectivity.map((id) => source[id]), whole.connectivity);
  assertEquals(merged.pointField<string[]>("name").values, Array.from(source, String));
  assertEquals(merged.cellField("type").values, whole.cellTypes);
}

Deno.test("mergePoints rejoins a mesh that was taken apart, wherever it is", () => {
  for (const transform of Object.values(PLACEMENTS)) {
    const whole = moveMesh(boxMesh("wedge", 4, { jitter: 0.2 }), transform);
    assertRejoined(mergePoints(takeApart(whole)), whole);
  }
});

Deno.test("mergePoints joins only within the tolerance", () => {
  const whole = boxMesh("triangle", 12), noisy = takeApart(whole, 1e-4);
  assertStrictEquals(mergePoints(noisy), noisy);
  assertRejoined(mergePoints(noisy, { tolerance: 1e-3 }), whole);
  assertThrows(() => mergePoints(noisy, { tolerance: -1 }), MeshframeError, "tolerance");
});

Deno.test("mergePoints does not chain, and keeps collapsed cells", () => {
  const positions = [0, 1, 2, 3, 4].map((x) => [x, 0, 0]), connectivity = [0, 1, 2, 3, 3, 4];
  const lines = Mesh.from({ positions, cellTypes: CellType.line, connectivity });
  const merged = mergePoints(lines, { tolerance: 1 });
  assertEquals([...merged.positions], [0, 0, 0, 2, 0, 0, 4, 0, 0]);
  assertEquals([...merged.connectivity], [0, 0, 1, 1, 1, 2]);
});

Deno.test("mergePoints renumbers the faces of polyhedra", () => {
  const merged = mergePoints(Mesh.from({
    positions: [[0, 0, 0], [0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    cellTypes: CellType.polyhedron,
    connectivity: [1, 2, 3, 4],
    offsets: [0, 4],
    polyhedronFaces: {
      cellOffsets: Int32Array.of(0, 4),
      faceOffsets: Int32Array.of(0, 3, 6, 9, 12),
      nodes: Int32Array.of(1, 3, 2, 1, 2, 4, 2, 3, 4, 3, 1, 4),
    },
  }));
  assertEquals([...merged.polyhedronFaces!.nodes], [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3]);
});

Deno.test("mergePoints keeps the fields of the whole data set", () => {
  const twins = Mesh.from({ positions: [[1, 2, 3], [1, 2, 3]], fieldData: { time: [0.5] } });
  assertEquals([...mergePoints(twins).fieldData.get("time")!.values], [0.5]);
});
