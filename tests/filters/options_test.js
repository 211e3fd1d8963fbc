import { assertEquals, assertThrows } from "@std/assert";
import {
  boundary,
  cellSizes,
  clip,
  Mesh,
  MeshframeError,
  OrderedTriangulator,
  RegularGrid,
  tetrahedralize,
  Triangulation,
} from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";

const box = boxMesh("tetra", 2);

Deno.test("options that are no object are refused", () => {
  for (const options of [null, 3]) {
    for (const call of [boundary, cellSizes, tetrahedralize, Triangulation.fromMesh]) {
      assertThrows(() => call(box, options), MeshframeError, "options must be an object");
    }
    assertThrows(() => new OrderedTriangulator([], options), MeshframeError, "options must be");
  }
});

Deno.test("a flag or an id of the wrong type is refused", () => {
  const plane = { origin: [0.3, 0, 0], normal: [1, 0, 0] };
  for (const flag of ["invert", "keepWhole"]) {
    assertThrows(() => clip(box, { ...plane, [flag]: "false" }), MeshframeError, `${flag} must be`);
  }
  assertThrows(() => new OrderedTriangulator([], { presorted: 1 }), MeshframeError, "presorted");
  assertThrows(() => new OrderedTriangulator().boundaryTriangles("1"), MeshframeError, "id must");
});

Deno.test("boundary takes a grid and keeps field data, as the other filters do", () => {
  assertEquals(boundary(RegularGrid.from({ dimensions: [3, 3, 3] })).cellCount, 24);
  const { positions, cellTypes, connectivity } = box;
  const timed = Mesh.from({ positions, cellTypes, connectivity, fieldData: { time: [2.5] } });
  assertEquals([...boundary(timed).fieldData.get("time").values], [2.5]);
});
