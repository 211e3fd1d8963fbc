import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { CellType, Mesh, smooth } from "../../../mod.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";
import { assertClose, scrambled, signedVolume, sphere } from "./shapes.ts";

function noisy(mesh: Mesh): Mesh {
  const random = seededRandom(3);
  return moveMesh(mesh, (...xyz) => {
    const factor = 1 + 0.04 * (random() - 0.5);
    return xyz.map((value) => factor * value);
  });
}

function roughness({ positions: xyz, pointCount }: Mesh): number {
  const radii = Array.from(
    { length: pointCount },
    (_, i) => Math.hypot(...xyz.subarray(3 * i, 3 * i + 3)),
  );
  return Math.hypot(...radii.map((radius) => radius - 1));
}

Deno.test("smoothing takes the noise off a ball and keeps its volume", () => {
  for (const type of ["triangle", "quad"] as const) {
    const rough = noisy(sphere(type, 20));
    for (const iterations of [20, 100]) {
      const result = smooth(rough, { iterations });
      assertAlmostEquals(signedVolume(result) / signedVolume(rough), 1, 0.025);
      assert(roughness(result) < (iterations === 20 ? 0.45 : 0.7) * roughness(rough));
    }
    assertEquals(smooth(rough, { iterations: 0 }).positions, rough.positions);
  }
});

Deno.test("smoothing commutes with moving and scaling, and ignores the winding", () => {
  const rough = noisy(sphere("triangle", 6)), { positions } = smooth(rough);
  for (const [name, by] of [["map coordinates", 2e-8], ["scale 1e-9", 1e-22]] as const) {
    const place = PLACEMENTS[name];
    assertClose(smooth(moveMesh(rough, place)).positions, movePoints(positions, place), by);
  }
  assertClose(smooth(scrambled(rough)).positions, positions, 1e-13);
});

Deno.test("unused points and the border stay exactly, and fields are kept", () => {
  const { positions, connectivity } = boxMesh("triangle", 6, { jitter: 0.3 });
  const mesh = Mesh.from({
    positions: [...positions, 0.1, 0.2, 0.3],
    cellTypes: CellType.triangle,
    connectivity,
  }).withPointField("x", (x) => x);
  const result = smooth(mesh);
  for (let point = 0; point < mesh.pointCount; point++) {
    const [before, after] = [mesh, result].map((m) => m.positions.slice(3 * point, 3 * point + 3));
    const isFixed = before[0] % 1 === 0 || before[1] % 1 === 0 || before[2] > 0;
    assertEquals(before.every((value, k) => value === after[k]), isFixed);
  }
  assertEquals(result.pointField("x"), mesh.pointField("x"));
});

Deno.test("smoothing is the same for every thread count", () => {
  const ball = noisy(sphere("quad", 60));
  assertEquals(smooth(ball, { threads: 1 }).positions, smooth(ball, { threads: 3 }).positions);
});
