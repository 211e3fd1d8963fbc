import { assertEquals, assertRejects } from "@std/assert";
import {
  CellType,
  describeFile,
  FormatError,
  LimitError,
  readMesh,
  readTable,
} from "../../../../mod.ts";
import { assertMidSideNodes } from "../../../support/midpoints.ts";
import { writeFiles } from "../../seeds.ts";
import { assertRefused, cellsOf, encode, folderTest, QUIET, readWarned } from "../../support.ts";
import {
  assertNear,
  assertSizes,
  assertSpellings,
  blocksOf,
  cubePoints,
  read,
} from "../decks/support.ts";
import { ASSEMBLY, GENERATED } from "./samples.ts";

Deno.test("Abaqus instances are moved, then turned, and their sets come by name", async () => {
  const mesh = await read(ASSEMBLY);
  assertEquals(blocksOf(mesh), ["Left.Body", "Right.Body", "CONN3D2"]);
  assertSizes(mesh, [1, 1, 1]);
  assertEquals([...(await read(ASSEMBLY, { blocks: ["Right"] })).bounds], [1, 2, 0, 1, 0, 1]);
  assertEquals(blocksOf(await read(ASSEMBLY, { blocks: ["Both"] })), ["Both", "Both"]);
  assertEquals([...(await read(ASSEMBLY, { blocks: ["Both:nodes"] })).positions], [1, 0, 1]);
  const base = await read(ASSEMBLY, { blocks: ["Left.Base"] });
  assertEquals([...base.pointField("node_id").values], [10, 20, 30, 40]);
  assertEquals([...(await read(ASSEMBLY, { blocks: ["Top"] })).bounds], [1, 2, 0, 1, 1, 1]);
  assertEquals((await describeFile(encode(ASSEMBLY))).cellFields, ["element_id"]);
  await assertSpellings(ASSEMBLY);
});

Deno.test("Abaqus mid-side nodes lie on their edges", async () => {
  const brick = "1 2 3 4 5 6 7 8 12 23 34 41 56 67 78 85 15 26 37 48";
  const prism = "1 2 4 5 6 8 12 24 41 56 68 85 15 26 48";
  const cases: [string, string, number][] = [
    ["C3D10M", "1 2 4 5 12 24 41 15 25 45", 1 / 6],
    ["DC3D15", prism, 0.5],
    ["C3D15V", `${prism} 1265 2486 4158`, 0.5],
    ["C3D20RH", brick, 1],
    ["C3D27", `${brick} 17 13 57 16 27 38 45`, 1],
    ["STRI65", "1 2 4 12 24 41", 0.5],
    ["S9R5", "1 2 3 4 12 23 34 41 13", 1],
    ["CAX8R", "1 2 3 4 12 23 34 41", 1],
    ["B32", "1 12 2", 1],
    ["T3D3", "1 12 2", 1],
  ];
  for (const [type, words, size] of cases) {
    const points = cubePoints(words),
      ids = points.map((_, k) => `${k + 1}${k === 14 ? ",\n" : ","}`);
    const nodes = points.map((point, k) => `${k + 1},${point}\n`).join("");
    const mesh = await read(`*node\n${nodes}*element,type=${type}\n1,${ids.join("")}\n*step`);
    assertEquals(mesh.connectivity.length, points.length, type);
    assertMidSideNodes(mesh);
    assertSizes(mesh, [size]);
  }
});

Deno.test("Abaqus nodes follow their systems, and may be generated", async () => {
  const turned = await read(
    "*NODE,SYSTEM=C\n1,2.,90.,1.D0\n*SYSTEM\n1,0,0,1,1,0\n*NODE\n2,1,,3\n*SYSTEM\n*NODE\n3,4",
  );
  assertNear(turned.positions, [0, 2, 1, 1, 1, 3, 4, 0, 0]);
  const mesh = await read(GENERATED);
  assertEquals([...mesh.cellField("element_id").values], [1, 2, 11, 12]);
  assertNear(mesh.positions.subarray(12, 18), [Math.SQRT1_2, Math.SQRT1_2, 0, 1, 1, 0]);
  assertEquals(cellsOf(mesh)[3], "7 5 3 8");
});

folderTest("Abaqus includes may hold bare data, and stay in the folder", async (folder) => {
  writeFiles(folder, {
    "case/main.inp": "*NODE\n*INCLUDE, INPUT=sub/nodes.txt\n*ELEMENT, TYPE=T3D2, INPUT=bars.txt\n",
    "case/sub/nodes.txt": "1,0\n*include,input=more.txt",
    "case/sub/more.txt": "2,3",
    "case/bars.txt": "1,1,2",
    "case/loop.inp": "*INCLUDE, INPUT=loop.inp",
    "case/out.inp": "*INCLUDE, INPUT=../ucd.inp",
    "case/lost.inp": "*INCLUDE, INPUT=none.inp",
    "ucd.inp": "# AVS\n1 0 0 0 0\n1 0. 0. 0.\n",
  });
  assertSizes(await readMesh(`${folder}/case/main.inp`), [3]);
  const faults = {
    "case/loop": "within itself",
    "case/out": "folder or below",
    "case/lost": "none.inp",
    ucd: "AVS UCD",
  };
  for (const [name, message] of Object.entries(faults)) {
    await assertRejects(() => readMesh(`${folder}/${name}.inp`), FormatError, message);
  }
});

Deno.test("faults in Abaqus files are named", async () => {
  const nodes = "*NODE\n1,0,0\n2,1,0\n";
  await assertRefused(`${nodes}*ELEMENT,TYPE=T2D2\n5,1,3`, /element 5: .* found 3/);
  await assertRefused(`${nodes}*ELEMENT,TYPE=CPS3\n5,1,2,`, /line 5.*3 nodes of a CPS3/);
  await assertRefused(`${nodes}3,1 2`, /line 4.*a number/);
  await assertRefused(`${nodes}*NMAP`, /NMAP; write/);
  const { mesh, warnings } = await readWarned(
    `${nodes}*ELEMENT,TYPE=U1\n1,1\n*ELEMENT,TYPE=MASS\n2,1`,
  );
  assertEquals([[...mesh.cellTypes], warnings.length], [[CellType.vertex], 1]);
  assertEquals((await readTable(encode(nodes), QUIET)).numRows, 2);
});

Deno.test("Abaqus nodes and elements are copied", async () => {
  const start = "*NODE,NSET=A\n1,1,2,3\n*ELEMENT,TYPE=MASS,ELSET=E\n1,1\n" +
    "*NCOPY,OLD SET=a,CHANGE NUMBER=10,";
  const end = "\n*ELCOPY,OLD SET=E,NEW SET=F,ELEMENT SHIFT=5,SHIFT NODES=10\n";
  const cases: [string, number[]][] = [
    ["SHIFT\n1,1,1", [2, 3, 4]],
    ["SHIFT,MULTIPLE=2\n1,0,0\n1,0,0,1,0,5,90", [-1, 1, 3, 0, -2, 3]],
    ["REFLECT=POINT\n1,1,1", [1, 0, -1]],
    ["REFLECT=LINE\n0,1,0,4,1,0", [1, 0, -3]],
    ["REFLECT=MIRROR\n0,0,1,2,0,1\n0,3,1", [1, 2, -1]],
    ["POLE\n,1,0,0", [1, 4, 6]],
  ];
  for (const [motion, places] of cases) {
    const mesh = await read(start + motion + end);
    assertNear(mesh.positions, [1, 2, 3, ...places]);
    assertEquals([...mesh.connectivity], [0, 1]);
    assertEquals(blocksOf(mesh), ["E", "F"]);
  }
  await assertRefused(`${start}REFLECT=LINE\n0,0,0,0,0,0`, /line 5.*span an axis/);
  await assertRejects(() => read(`${start}SHIFT,MULTIPLE=999999999\n1,0,0`), LimitError, "*NCOPY");
});
