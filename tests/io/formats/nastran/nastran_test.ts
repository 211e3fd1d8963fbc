import { assertEquals, assertMatch } from "@std/assert";
import { readMesh } from "../../../../mod.ts";
import { assertMidSideNodes } from "../../../support/midpoints.ts";
import { writeFiles } from "../../seeds.ts";
import { assertRefused, folderTest, readWarned } from "../../support.ts";
import {
  assertNear,
  assertSizes,
  assertSpellings,
  blocksOf,
  CUBE,
  cubePoints,
  read,
} from "../decks/support.ts";
import { DECK } from "./samples.ts";

Deno.test("Nastran cards read alike in small, large and free fields", async () => {
  const { mesh, warnings } = await readWarned(DECK);
  assertEquals([...mesh.positions], CUBE.flat());
  assertSizes(mesh, [1, 1, 1, 1, Math.sqrt(3)]);
  assertEquals(blocksOf(mesh), ["3", "3", "4", "5", "CONROD"]);
  assertMatch(warnings.join(), /RBE2/);
  assertEquals((await read(DECK, { blocks: ["5"] })).pointCount, 4);
  await assertSpellings(DECK);
});

Deno.test("Nastran mid-side nodes lie on their edges, given or not", async () => {
  const cases: [string, string, number][] = [
    ["CTETRA", "1 2 4 5 12 24 41 15 25 45", 1 / 6],
    ["CPYRAM", "1 2 3 4 5 12 23 34 41 15 25 35 45", 1 / 3],
    ["CPENTA", "1 2 4 5 6 8 12 24 41 15 26 48 56 68 85", 0.5],
    ["CHEXA", "1 2 3 4 5 6 7 8 12 23 34 41 15 26 37 48 56 67 78 85", 1],
    ["CTRIA6", "1 2 4 12 24 41", 0.5],
    ["CTRIAX6", "1 12 2 24 4 41", 0.5],
    ["CQUAD", "1 2 3 4 12 23 34 41 13", 1],
  ];
  for (const [name, words, size] of cases) {
    const points = cubePoints(words),
      grids = points.map((point, k) => `GRID,${k + 1},,${point}\n`).join("");
    for (const gap of [-1, words.split(" ").indexOf("12")]) {
      const fields = [1, 1, ...points.map((_, k) => k === gap ? "" : k + 1)];
      const card = fields.map((each, k) =>
        (k % 8 === 0 && k > 0 ? "\n+       " : "") + `${each}`.padStart(8)
      );
      const mesh = await read(grids + name.padEnd(8) + card.join(""));
      assertEquals(mesh.connectivity.length, points.length, name);
      assertMidSideNodes(mesh);
      assertSizes(mesh, [size]);
    }
  }
});

folderTest("Nastran coordinate systems chain, across includes", async (folder) => {
  writeFiles(folder, {
    "main.dat":
      "BEGIN BULK\nGRDSET,,2\nGRID,9,,2.,90.,90.\ninclude 'sub/\n   systems.inc'\nGRID,10,0,5.\n",
    "sub/systems.inc":
      "CORD2S,2,1,0.,0.,1.,0.,0.,2.\n,1.,0.,1.\nCORD1R,1,1,2,3\nGRID,1,0,1.\nGRID,2,0,2.\nGRID,3,0,1.,1.\n",
  });
  // System 1 has its z along x, its x along y, and so its y along z.
  assertNear((await readMesh(`${folder}/main.dat`)).positions, [
    2,
    0,
    2,
    1,
    0,
    0,
    2,
    0,
    0,
    1,
    1,
    0,
    5,
    0,
    0,
  ]);
});

Deno.test("faults in Nastran decks are named", async () => {
  await assertRefused("GRID,1,,0.\nCROD,4,1,1,2", /element 4: .* found 2/);
  await assertRefused("GRID,1,,0.\nCTRIA3,4,1,1,1", /line 2.*a grid point in CTRIA3/);
  await assertRefused("GRID,1,,1.2.3", /a number in GRID/);
  await assertRefused("GRID,1,5,0.", /coordinate system 5/);
  await assertRefused("GRID,1,5\nCORD2R,5,5", /a circle/);
  await assertRefused("GRID,1,,0.\n=,*1,=,*1.", /replication/);
  await assertRefused("GRID 1 0 0. 0. 0.", /8 columns/);
});

Deno.test("a Nastran continuation is found by its mark, wherever it stands", async () => {
  const grids = CUBE.map((point, k) => `GRID,${k + 1},,${point}\n`).join("");
  const lines = ["CHEXA,1,1,1,2,3,4,5,6,+A", "CHEXA,2,1,5,8,7,6,1,4,+B", "CTETRA,3,1,1,2,4,5"]
    .concat("+a,7,8", "+B,3,2");
  const fixed = lines.map((line) => line.split(",").map((field) => field.padEnd(8)).join(""));
  for (const cards of [lines, fixed]) {
    for (const order of ["03142", "01234", "04132", "43012"]) {
      const mesh = await read(grids + Array.from(order, (k) => cards[Number(k)]).join("\n"));
      assertSizes(mesh, [1, 1, 1 / 6]);
    }
  }
  assertSizes(await read(`${grids}${lines[0]}\n+OTHER,7,8\n+C,,,,,,,,,+C`), [1]);
});

Deno.test("of Gmsh's complete Nastran elements, faces are read and solids refused", async () => {
  const grids = cubePoints("1 2 3 4 12 23 34 41 13").map((point, k) => `GRID,${k + 1},,${point}\n`);
  assertMidSideNodes(await read(`${grids.join("")}CQUAD9,1,1,1,2,3,4,5,6\n,7,8,9`));
  await assertRefused(`${grids[0]}CHEXA,1,1${",1".repeat(27)}`, /at most 20 grid points/);
});
