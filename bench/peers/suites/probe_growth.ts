/** Builds the tree of the mesh in a file, probes as many points as it has cells, and prints JSON. */
import { resourceUsage } from "node:process";
import { CellTreeLocator, probe, readMesh } from "../../../mod.ts";
import { randomPoints } from "../../../tests/support/random.ts";
import { time } from "../harness.ts";

const mesh = await readMesh(Deno.args[0]), xyz = randomPoints(mesh.cellCount, 1);
const { ms, result: treeBytes } = await time(() => {
  const locator = new CellTreeLocator(mesh);
  probe(mesh, xyz, { locator });
  return locator.byteLength;
});
const peakBytes = 1024 * resourceUsage().maxRSS;
console.log(JSON.stringify({ ms, peakBytes, treeBytes, cells: mesh.cellCount }));
