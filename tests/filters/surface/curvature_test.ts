import { assert, assertEquals } from "@std/assert";
import { CellType, curvature, type Mesh } from "../../../mod.ts";
import { CURVED_ELEMENTS, curvedBoxMesh } from "../../support/curved.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { assertClose, joined, scrambled, sphere, torus } from "./shapes.ts";

const valuesOf = (mesh: Mesh, name: string) => mesh.pointField(`${name}_curvature`).values;

Deno.test("the curvatures of a torus are those of its closed form", () => {
  for (const type of ["triangle", "quad"] as const) {
    const ring = torus(type, 96), result = curvature(scrambled(ring));
    const around = ring.withPointField("k", (x, y) => (1 - 2 / Math.hypot(x, y)) / 0.5)
      .pointField("k").values;
    assertClose(valuesOf(result, "min"), around, 0.01);
    assertClose(valuesOf(result, "max"), around.map(() => 2), 0.01);
    assertClose(valuesOf(result, "mean"), around.map((k) => (k + 2) / 2), 0.01);
    assertClose(valuesOf(result, "gaussian"), around.map((k) => 2 * k), 0.01);
  }
});

Deno.test("a ball's mean curvature is one over its radius, and a cavity's negative", () => {
  const ball = sphere("triangle", 10), count = ball.pointCount;
  const hollow = valuesOf(curvature(joined(sphere("triangle", 10, 2), ball)), "mean");
  assertClose(hollow, Array.from(hollow, (_, i) => i < count ? 0.5 : -1), 0.05);
  for (const [name, scale] of [["scale 1e-9", 1e-9], ["map coordinates", 1]] as const) {
    const found = valuesOf(curvature(moveMesh(ball, PLACEMENTS[name])), "mean");
    assertClose(found.map((k) => -k * scale), hollow.subarray(count), 1e-5);
  }
});

Deno.test("curvature is NaN on a border, and follows curved faces", () => {
  const flat = valuesOf(curvature(boxMesh("triangle", 5, { jitter: 0.3 })), "gaussian");
  assertEquals(flat.filter(Number.isNaN).length, 20);
  assert(flat.every((k) => !(Math.abs(k) > 1e-12)));
  const element = CURVED_ELEMENTS.find(({ type }) => type === CellType.biquadraticQuad)!;
  const pipe = curvedBoxMesh(element, 4, (x, y) => [Math.cos(x), Math.sin(x), y]);
  assertClose(valuesOf(curvature(pipe), "mean").filter(Number.isFinite), Array(49).fill(0.5), 0.01);
});
