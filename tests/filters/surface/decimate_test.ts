import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  cellSizes,
  decimate,
  type Mesh,
  MeshframeError,
  normals,
  RegularGrid,
} from "../../../mod.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { cubeSurface, toLumpyBall } from "../../support/surfaces.ts";
import { assertClose, eulerNumber, joined, signedVolume, sphere, torus } from "./shapes.ts";

const sizesOf = (mesh: Mesh): Float64Array => cellSizes(mesh).getChild("size")!.toArray();

Deno.test("a flat grid stays a disc of the same area and winding", () => {
  const grid = RegularGrid.from({ dimensions: [31, 21, 1] });
  for (const ratio of [0.9, 0.5, 0.1, 0.01, 0.002]) {
    const result = decimate(grid, { ratio }), sizes = sizesOf(result);
    assertAlmostEquals(result.cellCount, 1200 * ratio, 1.01);
    assertEquals(eulerNumber(result), 1);
    assertAlmostEquals(sizes.reduce((a, b) => a + b), 600, 1e-9);
    assert(sizes.every((size) => size > 0.49));
    const up = normals(result, { orient: false }).pointField("normal").values;
    assert(up.every((value, i) => value === +(i % 3 === 2)));
  }
});

Deno.test("a cube comes down to its corners, wherever it is", () => {
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const box = moveMesh(cubeSurface("quad", 10), place), result = decimate(box, { ratio: 0.01 });
    assertEquals([result.cellCount, eulerNumber(result)], [12, 2], name);
    assertAlmostEquals(signedVolume(result) / signedVolume(box), 1, 1e-8, name);
  }
});

Deno.test("handles and pieces survive any ratio", () => {
  const parts = joined(torus("triangle", 24), sphere("quad", 3), boxMesh("triangle", 3));
  for (const ratio of [0.3, 0.05, 0]) assertEquals(eulerNumber(decimate(parts, { ratio })), 3);
  assert(decimate(parts, { ratio: 0 }).cellCount < 60);
});

Deno.test("a tenth of the triangles hold the shape and the fields, for every thread count", () => {
  const ball = cubeSurface("triangle", 45, toLumpyBall).withPointField("at", (...xyz) => xyz);
  const mesh = ball.withCellField("id", [...Array(ball.cellCount).keys()]);
  const result = decimate(mesh, { ratio: 0.1, threads: 3 });
  assertEquals([result.cellCount, eulerNumber(result)], [2430, 2]);
  assertAlmostEquals(signedVolume(result) / signedVolume(ball), 1, 0.01);
  assertEquals(result.pointField("at").values, result.positions);
  assertClose(result.cellField("id").values, result.cellField("source_cell").values, 0);
  assertEquals(decimate(mesh, { ratio: 0.1, threads: 1 }).connectivity, result.connectivity);
});

Deno.test("duplicates are dropped, and the points against them stay", () => {
  const marks = Uint8Array.from({ length: 64 }, (_, cell) => +(cell % 8 === 7));
  const result = decimate(boxMesh("quad", 8).withCellField("vtkGhostType", marks), { ratio: 0.1 });
  assertEquals(result.positions.filter((x, i) => i % 3 === 0 && x === 7 / 8).length, 9);
  assertAlmostEquals(sizesOf(result).reduce((a, b) => a + b), 7 / 8, 1e-12);
});

Deno.test("decimate names a ratio that is missing or out of range", () => {
  for (const ratio of [undefined, NaN, -0.1, 10] as number[]) {
    assertThrows(() => decimate(boxMesh("quad", 2), { ratio }), MeshframeError, "ratio must be");
  }
});
