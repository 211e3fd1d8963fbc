import { assertAlmostEquals, assertEquals } from "@std/assert";
import { CellType, Mesh, probe } from "../../../mod.ts";
import { movePoints } from "../../support/meshes.ts";

const COUNT = 3000;
const CHAINS: [type: number, nodeAt: (i: number) => number[]][] = [
  [CellType.polyVertex, (i) => [i % 7, i % 11, i % 41]],
  [CellType.polyLine, (i) => [Math.cos(i / 50), Math.sin(i / 50), i / COUNT]],
  [CellType.triangleStrip, (i) => [i >> 1, i & 1, Math.sin(i / 100)]],
  [CellType.polygon, (i) => [Math.cos(6 * i / COUNT), Math.sin(6 * i / COUNT), 0]],
];

Deno.test("one cell of thousands of pieces is found at every node, and not beside them", () => {
  const connectivity = [...Array(COUNT).keys()];
  for (const [cellTypes, nodeAt] of CHAINS) {
    const mesh = Mesh.from({ positions: connectivity.map(nodeAt), cellTypes, connectivity })
      .withPointField("f", (x, y, z) => x + 2 * y + 3 * z);
    const { values } = mesh.pointField("f"), found = probe(mesh, mesh, { tolerance: 0 });
    assertEquals(found.getChild("cell")!.nullCount, 0);
    [...found.getChild("f")!].forEach((value, id) => assertAlmostEquals(value, values[id], 1e-9));
    const beside = movePoints(mesh.positions, (x, y, z) => [x, y, z + 0.01]);
    assertEquals(probe(mesh, beside).getChild("cell")!.nullCount, COUNT);
  }
});
