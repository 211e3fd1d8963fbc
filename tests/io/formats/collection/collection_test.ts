import { assertEquals, assertRejects } from "@std/assert";
import { describeFile, FormatError, type Mesh, MeshframeError, readMesh } from "../../../../mod.ts";
import { writeFiles } from "../../seeds.ts";
import { folderTest } from "../../support.ts";
import { dataSets, LISTS, vtkFile } from "./samples.ts";

const cells = (mesh: Mesh, name: string): unknown[] => [...mesh.cellField(name).values];
const blocksOf = (mesh: Mesh) => cells(mesh, "block").filter((_, cell) => cell % 2 === 0);
const listOf = (file: string) => vtkFile("Collection", `<DataSet timestep="3" file="${file}"/>`);

folderTest("a .pvd file is sorted by time, and its parts are blocks", async (folder) => {
  writeFiles(folder, { ...LISTS, ...await dataSets() });
  const path = `${folder}/run.pvd`;
  assertEquals(await describeFile(path), {
    format: "pvd",
    times: [1, 2.5],
    blocks: ["part_0", "part_1"],
    pointFields: ["heat", "flow"],
    cellFields: ["load", "extra"],
  });
  assertEquals(cells(await readMesh(path), "load"), [8, 7, 12, 7]);
  assertEquals(cells(await readMesh(path, { step: 0 }), "load"), [4, 7]);
  assertEquals(cells(await readMesh(path, { fields: ["extra"] }), "extra"), [NaN, NaN, 8, 9]);
  assertEquals((await readMesh(path, { step: 0, blocks: ["part_1"] })).cellCount, 0);
  await assertRejects(() => readMesh(path, { step: 2 }), MeshframeError, "a step from 0 to 1");
  await assertRejects(() => readMesh(path, { fields: ["x"] }), MeshframeError, 'no field "x"');
});

folderTest("a .series file gives its times", async (folder) => {
  writeFiles(folder, { ...LISTS, ...await dataSets() });
  const path = `${folder}/run.vtu.series`;
  assertEquals((await describeFile(path)).times, [-1, 7]);
  assertEquals(cells(await readMesh(path), "load"), [8, 7]);
  await assertRejects(() => readMesh(path, { blocks: ["a"] }), MeshframeError, 'no block "a"');
});

folderTest(
  "a .vtm file gives all leaves, by name, path or group, also in a .pvd",
  async (folder) => {
    writeFiles(folder, { ...LISTS, ...await dataSets(), "outer.pvd": listOf("parts.vtm") });
    for (const path of [`${folder}/parts.vtm`, `${folder}/outer.pvd`]) {
      assertEquals((await describeFile(path)).blocks, ["left/wall", "right/wall", "core"]);
      assertEquals(blocksOf(await readMesh(path)), ["left/wall", "right/wall", "core", "core"]);
      assertEquals(blocksOf(await readMesh(path, { blocks: ["right"] })), ["right/wall"]);
      assertEquals((await readMesh(path, { blocks: ["wall"] })).cellCount, 4);
      await assertRejects(
        () => readMesh(path, { blocks: ["x"] }),
        MeshframeError,
        'known: "left/wall"',
      );
    }
  },
);

folderTest(
  "a list reaches outside its folder only as far as the option root allows",
  async (folder) => {
    writeFiles(folder, { ...await dataSets(), "case/run.pvd": listOf("../a.vtu") });
    const path = `${folder}/case/run.pvd`;
    await assertRejects(() => readMesh(path), FormatError, "the option root");
    await assertRejects(() => readMesh(path, { root: `${folder}/case` }), FormatError, "a.vtu");
    assertEquals((await readMesh(path, { root: folder })).cellCount, 2);
  },
);

folderTest("a list that names itself, or a missing file, is refused", async (folder) => {
  writeFiles(folder, { "self.pvd": listOf("self.pvd"), "lost.pvd": listOf("lost.vtu") });
  await assertRejects(() => readMesh(`${folder}/self.pvd`), FormatError, "names itself");
  await assertRejects(() => describeFile(`${folder}/self.pvd`), FormatError, "names itself");
  await assertRejects(() => readMesh(`${folder}/lost.pvd`), FormatError, "lost.pvd, line 3");
});
