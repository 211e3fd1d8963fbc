import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { FormatError, readMesh } from "../../../../mod.ts";
import { assertMidSideNodes } from "../../../support/midpoints.ts";
import { writeFiles } from "../../seeds.ts";
import { assertRefused, contentsOf, folderTest, QUIET } from "../../support.ts";
import { assertSizes, assertSpellings, blocksOf, cubePoints, read } from "../decks/support.ts";
import { binary, TEXT } from "./samples.ts";

Deno.test("Medit text and every binary version give one mesh", async () => {
  const mesh = await read(TEXT);
  assertSizes(mesh, [0.5, 1 / 6]);
  assertEquals(blocksOf(mesh), ["triangles_5", "tetrahedra_7"]);
  assertEquals([...mesh.cellField("ref").values, ...mesh.pointField("ref").values], [
    5,
    7,
    1,
    2,
    3,
    4,
  ]);
  for (const version of [1, 2, 3, 4]) {
    for (const isLittle of [true, false]) {
      assertEquals(contentsOf(await read(binary(version, isLittle))), contentsOf(mesh));
    }
  }
  await assertSpellings(TEXT);
});

folderTest("the solution beside a Medit mesh gives fields, if it fits", async (folder) => {
  const head = "MeshVersionFormatted 2 Dimension 3\n", warnings: string[] = [];
  writeFiles(folder, {
    "a.mesh": TEXT,
    "a.sol": `${head}SolAtVertices 4 1 1 5 6 7 8 SolAtTetrahedra 1 2 1 3 9 11 12 22 13 23 33 End`,
    "b.mesh": TEXT,
    "b.sol": `${head}SolAtVertices 2 1 1 5 6 End`,
    "c.mesh": "MFEM mesh v1.0\n",
  });
  const mesh = await readMesh(`${folder}/a.mesh`, QUIET);
  assertEquals([...mesh.pointField("solution").values], [5, 6, 7, 8]);
  assertEquals([...mesh.cellField("solution").values], [NaN, 9]);
  assertEquals([...mesh.cellField("solution_2").values].slice(6), [11, 22, 33, 12, 23, 13]);
  await readMesh(`${folder}/b.mesh`, { onWarning: (text) => warnings.push(text) });
  assertMatch(warnings.join(), /b\.sol.*4 rows/);
  await assertRejects(() => readMesh(`${folder}/c.mesh`), FormatError, "an MFEM mesh");
});

Deno.test("faults in Medit files are named", async () => {
  await assertRefused(TEXT.replace("1 3 2 5", "1 3 9 5"), /line 11.*below 4/);
  await assertRefused(TEXT.replace("Vertices 4", "Vertices 3"), /line 9.*a keyword/);
  await assertRefused(binary(2, true).subarray(0, 120), /end of the file/);
});

Deno.test("Medit mid-side nodes lie on their edges, in any order of a hexahedron's", async () => {
  const corners = "1 2 3 4 5 6 7 8";
  const textOf = (keyword: string, words: string): string => {
    const points = cubePoints(words), rows = points.map((point) => `${point.join(" ")} 0\n`);
    return `MeshVersionFormatted 2 Dimension 3 Vertices ${points.length}\n${rows.join("")}` +
      `${keyword} 1 ${points.map((_, k) => k + 1).join(" ")} 0 End`;
  };
  const cases: [string, string, number][] = [
    ["EdgesP2", "1 2 12", 1],
    ["TrianglesP2", "1 2 4 12 24 41", 0.5],
    ["QuadrilateralsQ2", "1 2 3 4 12 23 34 41 13", 1],
    ["TetrahedraP2", "1 2 4 5 12 24 41 15 25 45", 1 / 6],
    ["HexahedraQ2", `${corners} 12 23 34 41 56 67 78 85 15 26 37 48 13 57 16 27 38 45 17`, 1],
    ["HexahedraQ2", `${corners} 12 41 15 23 26 34 37 48 56 85 67 78 13 16 45 27 38 57 17`, 1],
  ];
  for (const [keyword, words, size] of cases) {
    const mesh = await read(textOf(keyword, words));
    assertMidSideNodes(mesh);
    assertSizes(mesh, [size]);
  }
  await assertRefused(textOf("HexahedraQ2", corners + " 17".repeat(19)), /their node order/);
});
