import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { cellSizes, CellType, featureEdges, Mesh } from "../../../mod.ts";
import { CURVED_ELEMENTS, curvedBoxMesh, nameOf } from "../../support/curved.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { cubeSurface } from "../../support/surfaces.ts";
import { assertClose, scrambled, sphere } from "./shapes.ts";

const kindsOf = (edges: Mesh) => [...edges.cellField<readonly string[]>("kind").values];
const lengthOf = (edges: Mesh) =>
  [...cellSizes(edges).getChild("size")!].reduce((a, b) => a! + b!, 0)!;

Deno.test("the feature edges of a cube wound at random are its twelve, wherever it is", () => {
  for (const place of Object.values(PLACEMENTS)) {
    const edges = featureEdges(scrambled(moveMesh(cubeSurface("triangle", 4), place)));
    assertEquals(kindsOf(edges), new Array(48).fill("sharp"));
    assertClose(edges.cellField("angle").values, new Array(48).fill(90), 1e-6);
  }
  assertEquals(featureEdges(cubeSurface("quad", 2), { angle: 90 }).cellCount, 0);
  assertEquals(featureEdges(sphere("quad", 8)).cellCount, 0);
});

Deno.test("an edge of three faces is reported once, beside the borders", () => {
  const book = Mesh.from({
    positions: [[0, 0, 0], [0, 0, 1], [1, 0, 0], [0, 1, 0], [-1, 0, 0]],
    cellTypes: CellType.triangle,
    connectivity: [0, 1, 2, 1, 0, 3, 0, 1, 4],
  });
  assertEquals(kindsOf(featureEdges(book)), ["nonmanifold", ...new Array(6).fill("border")]);
});

Deno.test("feature edges run through the nodes of curved cells, and name the user's cells", () => {
  for (const element of CURVED_ELEMENTS.filter(({ domain }) => domain.dimension > 1)) {
    const mesh = curvedBoxMesh(element, 2, (x, y, z) => [x, y, z]);
    const edges = featureEdges(mesh.withCellField("id", [...Array(mesh.cellCount).keys()]));
    const wanted = element.domain.dimension === 3 ? 12 : 4;
    assertAlmostEquals(lengthOf(edges), wanted, 1e-9, nameOf(element));
    assertClose(edges.cellField("id").values, edges.cellField("source_cell").values, 0);
  }
});

Deno.test("there is a border against a hidden face, and none against a duplicate", () => {
  const marked = (bits: number) =>
    featureEdges(boxMesh("quad", 2).withCellField("vtkGhostType", Uint8Array.of(bits, 0, bits, 0)));
  assertEquals([lengthOf(marked(32)), lengthOf(marked(1))], [3, 2]);
  assert(marked(1).cellField("source_cell").values.every((cell) => cell % 2 === 1));
});
