import { CellTreeLocator, probe } from "../mod.ts";
import { boxMesh } from "../tests/support/meshes.ts";
import { randomPoints } from "../tests/support/random.ts";

const xyz = randomPoints(200_000, 1);

for (const [type, side] of [["tetra", 32], ["hexahedron", 58], ["wedge", 46]] as const) {
  const mesh = boxMesh(type, side, { jitter: 0.2 }).withPointField("f", (x, y, z) => x * y + z);
  const locator = new CellTreeLocator(mesh), group = `probe, 200k ${type} cells`;
  Deno.bench(`build the cell tree (${type})`, { group }, () => void new CellTreeLocator(mesh));
  Deno.bench(`probe 200k points (${type})`, { group }, () => void probe(mesh, xyz, { locator }));
}
