import { assertEquals } from "@std/assert";
import { CellType, Mesh, probe, readMesh } from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { seededRandom } from "../../support/random.ts";

function missedNodes(cellTypes: number, positions: Float64Array | number[][]): number {
  const connectivity = [...Array(Mesh.from({ positions }).pointCount).keys()];
  const mesh = Mesh.from({ positions, cellTypes, connectivity });
  return probe(mesh, mesh).getChild("cell")!.nullCount;
}

Deno.test("a cell that folds over at a corner still holds that corner", () => {
  const random = seededRandom(1);
  for (let round = 0; round < 50; round++) {
    const dart = [[0, 0], [1, 0], [0.5 * random(), 0.5 * random()], [0, 1]];
    const layer = (z: number) => dart.map((xy) => [...xy, z]);
    assertEquals(missedNodes(CellType.quad, layer(0)), 0);
    assertEquals(missedNodes(CellType.hexahedron, [...layer(0), ...layer(1)]), 0);
  }
});

Deno.test("a tangled hexahedron holds a corner that also has a preimage outside it", () => {
  const bottom = [[-0.5, 0, 0.5], [0.9, 0.2, -0.5], [1.3, 0.9, -0.4], [-0.3, 0.9, -0.5]];
  const top = [[-0.5, -0.2, 0.6], [1.1, -0.2, 1.5], [1.5, 1.4, 1.1], [0.3, 1.3, 1]];
  assertEquals(missedNodes(CellType.hexahedron, [...bottom, ...top]), 0);
});

corpusTest("the folded hexahedra of a crushed can hold their own nodes", async () => {
  const can = await readMesh(corpusPath("vtk-data/can.vtu"));
  for (const id of [477, 516, 637, 3559]) {
    assertEquals(missedNodes(CellType.hexahedron, can.cell(id).positions), 0);
  }
});
