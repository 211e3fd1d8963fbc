import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import {
  CellType,
  describeFile,
  FormatError,
  Mesh,
  readMesh,
  readSeries,
} from "../../../../mod.ts";
import { assertMidSideNodes } from "../../../support/midpoints.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { writeFiles } from "../../seeds.ts";
import {
  assertRefused,
  cellsOf,
  contentsOf,
  encode,
  fixturePath,
  folderTest,
  QUIET,
  readWarned,
  written,
} from "../../support.ts";
import { attribute, FUNCTIONS, GRIDS, item, ITEMS, POINTS, TRIANGLES, xdmf } from "./samples.ts";

const valuesOf = (
  mesh: Mesh,
  name: string,
): unknown[] => [...(mesh.pointFields.get(name) ?? mesh.cellField(name)).values];

Deno.test("collections of functions on one mesh are one block, each at its own times", async () => {
  const steps = await Array.fromAsync(await readSeries(encode(FUNCTIONS)));
  const rows = steps.map((
    { time, mesh },
  ) => [time, mesh.cellCount, valuesOf(mesh, "u")[0], valuesOf(mesh, "p")[0]]);
  assertEquals(rows, [[1, 2, 1, 1], [2, 2, 2, 1], [3, 2, 3, 3]]);
  assertEquals(cellsOf(steps[0].mesh), ["0 1 2", "0 2 3"]);
  assert(steps[0].mesh.positions === steps[2].mesh.positions);
});

Deno.test("every kind of data item is read, whatever the line ends and the case of keywords", async () => {
  for (const text of [ITEMS, ITEMS.replaceAll("\n", "\r\n").replace("Mixed", " MIXED ")]) {
    const { mesh, warnings } = await readWarned(text);
    assertEquals([...mesh.cellTypes], [
      CellType.vertex,
      CellType.line,
      CellType.polygon,
      CellType.polyhedron,
    ]);
    assertEquals(contentsOf(mesh).cells[3].faces, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]);
    assertEquals([valuesOf(mesh, "row"), valuesOf(mesh, "picked")], [[5, 6, 7, 8], [8, 1, 5, 3]]);
    assertEquals(valuesOf(mesh, "joined"), [1, -1, 2, -7, 3, -17, 4, -31]);
    assertEquals(valuesOf(mesh, "stress").slice(0, 9), [1, 2, 3, 2, 4, 5, 3, 5, 6]);
    assertMatch(warnings.join(), /"flux" is skipped/);
  }
});

Deno.test("sets are read when they are named", async () => {
  const read = (name: string) => readMesh(encode(ITEMS), { ...QUIET, blocks: [name] });
  assertEquals((await describeFile(encode(ITEMS))).blocks, ["all", "tip", "ends"]);
  assertEquals([(await read("all")).cellCount, [...(await read("tip")).positions]], [4, [0, 0, 1]]);
  assertEquals([valuesOf(await read("ends"), "picked"), valuesOf(await read("ends"), "mark")], [[
    8,
    3,
  ], [0, 30]]);
});

Deno.test("structured grids list their slowest axis first", async () => {
  const { times, blocks } = await describeFile(encode(GRIDS));
  assertEquals([times, blocks], [[5, 5.5], ["even", "uneven"]]);
  const read = (name: string) => readMesh(encode(GRIDS), { blocks: [name] });
  assertEquals([(await read("even")).bounds, (await read("uneven")).bounds], [[
    11,
    14,
    20,
    24,
    30,
    33,
  ], [0, 5, 0, 2, 0, 0]]);
});

Deno.test("finite element functions of the lowest orders become fields", async () => {
  const element = (family: string, degree: number) =>
    `ItemType="FiniteElementFunction" ElementFamily="${family}" ElementDegree="${degree}"`;
  const { mesh } = await readWarned(xdmf(`<Grid>${TRIANGLES}${POINTS}
    ${
    attribute(
      "u",
      item(12, "0 2 4 1 3 5  0 4 6 1 5 7") + item(8, "0 1 2 3 4 5 6 7"),
      element("CG", 1),
    )
  }
    ${attribute("p", item(2, "1 0") + item(2, "5 6"), element("DG", 0))}</Grid>`));
  assertEquals([valuesOf(mesh, "u"), valuesOf(mesh, "p")], [[0, 1, 2, 3, 4, 5, 6, 7], [6, 5]]);
});

folderTest("includes and raw files are found within the folder, and only there", async (folder) => {
  const raw = item(
    4,
    "a.bin",
    'Format="Binary" NumberType="UInt" Precision="2" Endian="Big" Seek="2"',
  );
  writeFiles(folder, {
    "main.xmf": xdmf('<xi:include href="part/grid.xmf" xpointer="element(/1/1/1)"/>'),
    "part/grid.xmf": xdmf(`<Grid>${TRIANGLES}${POINTS}${attribute("a", raw)}</Grid>`),
    "part/a.bin": Uint8Array.of(255, 254, 0, 1, 0, 2, 0, 3, 1, 0),
    "part/up.xmf": xdmf('<xi:include href="../main.xmf"/>'),
    "self.xmf": xdmf('<xi:include href="self.xmf"/>'),
  });
  assertEquals(valuesOf(await readMesh(`${folder}/main.xmf`), "a"), [1, 2, 3, 256]);
  await assertRejects(() => readMesh(`${folder}/part/up.xmf`), FormatError, "folder or below");
  await assertRejects(() => readMesh(`${folder}/self.xmf`), FormatError, "a circle");
});

Deno.test("entities, references and counts that do not end or fit are refused", async () => {
  const laughs = Array.from(
    { length: 12 },
    (_, k) => `<!ENTITY e${k + 1} "${`&e${k};`.repeat(10)}">`,
  ).join("");
  await assertRefused(xdmf("&e12;", `<!ENTITY e0 "ha">${laughs}`), /expand within bounds/);
  await assertRefused(xdmf("&a;", '<!ENTITY a "&a;">'), /expand within bounds/);
  await assertRefused(xdmf("&a;", '<!ENTITY a SYSTEM "other.txt">'), /undefined entity/);
  const grid = (content: string) =>
    xdmf(`<Grid>${TRIANGLES}${POINTS}\n${attribute("a", content)}</Grid>`);
  await assertRefused(grid('<DataItem Reference="//Attribute/DataItem"/>'), /a circle/);
  await assertRefused(grid(item(1e12, "1")), /line 5 .*1000000000000 values/);
  await assertRefused(grid(item(3, "1 2 3")), /4 rows in the attribute "a"/);
  await assertRefused(
    grid(item(4, "", 'ItemType="Function" Function="alert(1)"')),
    /known function/,
  );
});

Deno.test("a mesh comes back whole from XDMF, with its text", async () => {
  const { positions, pointFields } = await readMesh(fixturePath("grid_ascii.vtu"), QUIET);
  const mixed = (await readWarned(ITEMS)).mesh.withCellField('"a"\n<b>', ["é😀", null, "]]>", ""]);
  for (const mesh of [mixed, Mesh.from({ positions, pointFields })]) {
    assertEquals(
      contentsOf(await readMesh((await written(mesh, { format: "xdmf" })).bytes)),
      contentsOf(mesh),
    );
  }
});

pythonTest(
  "what meshio writes is read, with mid-side nodes in place",
  ["vtk", "meshio", "h5py"],
  async (folder) => {
    for (const name of runPython(new URL("meshio_files.py", import.meta.url), folder)) {
      const mesh = await readMesh(`${folder}/${name}`);
      assertMidSideNodes(mesh);
      assertEquals(valuesOf(mesh, "x"), [...mesh.positions.filter((_, i) => i % 3 === 0)], name);
    }
  },
);
