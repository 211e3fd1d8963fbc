import { assertEquals } from "@std/assert";
import { CellType, describeFile, readMesh, readTable } from "../../../../mod.ts";
import { writeFiles } from "../../seeds.ts";
import { assertRefused, contentsOf, encode, folderTest, QUIET } from "../../support.ts";
import { assertSizes, assertSpellings, blocksOf, CUBE, read } from "../decks/support.ts";
import { POLYGONS, POLYHEDRON, STEPS } from "./samples.ts";

Deno.test("Tecplot zones share variables and cells over time", async () => {
  assertEquals(await describeFile(encode(STEPS), QUIET), {
    format: "tecplot",
    times: [0.5, 2],
    blocks: ["plate", "rail"],
    pointFields: ["p"],
    cellFields: ["heat"],
  });
  const mesh = await read(STEPS),
    first = await read(STEPS, { step: 0, blocks: ["plate"], fields: ["heat"] });
  assertEquals(blocksOf(mesh), ["plate", "plate", "rail"]);
  assertEquals([...mesh.cellTypes], [CellType.quad, CellType.triangle, CellType.line]);
  assertSizes(mesh, [1, 0.5, 4]);
  assertEquals([...mesh.pointField("p").values], [1, 2, 3, 4, 5, 7, 8]);
  assertEquals([...mesh.cellField("heat").values], [30, 40, NaN]);
  assertEquals([[...first.cellField("heat").values], first.pointFields.size], [[10, 20], 0]);
  assertEquals((await read(STEPS, { blocks: ["rail"], step: 0 })).cellCount, 1);
  await assertSpellings(STEPS);
});

Deno.test("Tecplot's ordered, collapsed and face-based cells have their sizes", async () => {
  const rows = Array.from(
    { length: 12 },
    (_, k) => [k % 2, 2 * (k >> 1) % 6, Math.floor(k / 6)].join(" "),
  );
  assertSizes(await read(`VARIABLES=x,y,z\nZONE I=2,J=3,K=2\n${rows.join("\n")}`), [2, 2]);
  assertSizes(await read(`VARIABLES=x,y,z\nZONE I=1,J=2,K=3\n${rows.slice(0, 6).join("\n")}`), [
    2,
    2,
  ]);
  const cells = "1 2 3 3 5 5 5 5\n1 2 3 4 5 5 5 5\n1 2 3 3 5 6 7 7\n1 2 3 4 5 6 7 8";
  const bricks = await read(
    `VARIABLES=x,y,z\nZONE N=8,E=4,F=FEPOINT,ET=BRICK\n${CUBE.join("\n")}\n${cells}`,
  );
  assertEquals([...bricks.cellTypes], [10, 14, 13, 12]);
  assertSizes(bricks, [1 / 6, 1 / 3, 1 / 2, 1]);
  assertSizes(await read(POLYGONS), [0.5, 0.5]);
  const solid = await read(POLYHEDRON);
  assertSizes(solid, [1 / 6]);
  assertEquals(contentsOf(solid).cells[0].faces![0], [2, 1, 0]);
});

folderTest("tables stay tables, whatever their name or header", async (folder) => {
  const headed = "VARIABLES=x y z\n0 0 0\n1 2 3\n";
  writeFiles(folder, {
    "plain.dat": "x y z\n0 0 0\n1 2 3\n",
    "headed.dat": headed,
    "headed.txt": headed,
  });
  for (const name of ["plain.dat", "headed.dat"]) {
    assertEquals((await readTable(`${folder}/${name}`, QUIET)).numRows, 2);
  }
  const coordinates = ["VARIABLES=x", "y", "z"];
  assertEquals((await readMesh(`${folder}/headed.txt`, { coordinates })).cellCount, 0);
  assertEquals((await readMesh(`${folder}/headed.dat`)).cellCount, 1);
});

Deno.test("faults in Tecplot files are named", async () => {
  await assertRefused(STEPS.replace("30 40", "30"), /a number for "heat"/);
  await assertRefused(STEPS.replace("30 40", "30 40 50"), /line 17.*more values/);
  await assertRefused(STEPS.replace("2 5 3 3", "2 6 3 3"), /below 5/);
  await assertRefused(STEPS.replace("[2-3]=1", "[2-3]=2"), /an earlier zone/);
  await assertRefused("#!TDV112", /binary Tecplot/);
});
