/** The diagram of white noise on a cubic grid, in a process of its own so that its peak is its own. */
import { resourceUsage } from "node:process";
import { persistenceDiagram, RegularGrid, Triangulation } from "../../../mod.ts";
import { seededRandom } from "../../../tests/support/random.ts";

const side = Number(Deno.args[0]);
const grid = RegularGrid.from({ dimensions: [side, side, side] }).withPointField(
  "noise",
  seededRandom(1),
);
const start = performance.now();
const pairs = persistenceDiagram(Triangulation.fromGrid(grid), { field: "noise" }).numRows;
const ms = performance.now() - start;
console.log(JSON.stringify({ ms, pairs, bytes: 1024 * resourceUsage().maxRSS }));
