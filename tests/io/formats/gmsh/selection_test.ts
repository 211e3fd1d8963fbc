import { assertAlmostEquals, assertEquals, assertRejects } from "@std/assert";
import { join } from "node:path";
import { arraysOf } from "../../../../lib/data/mesh/mesh.ts";
import {
  cellSizes,
  CellType,
  describeFile,
  type Mesh,
  MeshframeError,
  readMesh,
  readSeries,
  writeMesh,
} from "../../../../mod.ts";
import { boxMesh } from "../../../support/meshes.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { MSH } from "../../samples.ts";
import { contentsOf, encode, plain } from "../../support.ts";

const sizeOf = (mesh: Mesh) =>
  [...cellSizes(mesh).getChild("size")!].reduce((sum: number, size) => sum + size!, 0);

function solidCount(mesh: Mesh): number {
  const { ghosts } = arraysOf(mesh);
  return mesh.cellTypes.filter((type, cell) => type === CellType.tetra && !ghosts?.[cell]).length;
}

pythonTest(
  "every version, and every partition, gives each element once",
  ["gmsh"],
  async (folder) => {
    const solids = runPython(new URL("save_versions.py", import.meta.url), folder);
    for (const version of ["1", "2.2", "4.0", "4.1"]) {
      const path = join(folder, `v${version}.msh`);
      const blocks = version === "1" ? ["7", "8"] : ["steel", "all", "inlet"];
      assertEquals(solidCount(await readMesh(path)), solids, version);
      assertEquals((await describeFile(path)).blocks, blocks);
      const all = await readMesh(path, { blocks: [blocks[1]] });
      assertAlmostEquals(sizeOf(all), 2);
      assertEquals(new Set(plain(all.cellField("block").values)), new Set([blocks[1]]));
      if (version === "1") continue;
      assertEquals((await readMesh(path, { blocks: ["inlet"] })).bounds, [0, 0, 0, 1, 0, 1]);
      const parts = await Promise.all(
        [1, 2].map((k) => readMesh(join(folder, `part${version}_${k}.msh`))),
      );
      assertEquals(solidCount(parts[0]) + solidCount(parts[1]), solids, `partitions of ${version}`);
    }
  },
);

Deno.test("a chosen group is read although a node of another is not finite", async () => {
  const text = MSH.replace("0 1.5 0", "nan 1.5 0").replace("12 2 0", "12 2 1 4");
  const mesh = await readMesh(encode(text), { blocks: ["4"] });
  assertEquals([mesh.pointCount, plain(mesh.cellField("block").values)], [3, ["4"]]);
  const spoilt = await readMesh(encode(text), { blocks: ["3", "4"], onWarning() {} });
  assertEquals(plain(spoilt.cellField("block").values), ["4"]);
});

Deno.test("the steps of views are chosen by index", async () => {
  for (const numbersSteps of [true, false]) {
    const view = (step: number) =>
      `$ElementData\n1\n"e"\n1\n${step / 2}\n3\n${
        numbersSteps ? step : 0
      }\n1\n2\n90 ${step}\n12 9\n$EndElementData\n`;
    const file = encode(MSH + view(0) + view(1) + view(2));
    const { times, pointFields, cellFields } = await describeFile(file);
    assertEquals([times, pointFields, cellFields], [[0, 0.5, 1], ["heat flux"], [
      "physical",
      "entity",
      "e",
    ]]);
    assertEquals([...(await readMesh(file)).cellFields.keys()], [
      "physical",
      "entity",
      "e",
      "e_2",
      "e_3",
    ]);
    const second = await (await readSeries(file)).at(1);
    assertEquals([plain(second.cellField("e").values), second.pointFields.size], [[1, 9], 1]);
    const last = await readMesh(file, { fields: ["e"] });
    assertEquals([[...last.cellFields.keys()], last.cellField("e").values[0]], [["e"], 2]);
    await assertRejects(() => readMesh(file, { step: 3 }), MeshframeError, "step");
  }
});

pythonTest(
  "a field of any width gives views that Gmsh reads, and comes back",
  ["gmsh"],
  async (folder) => {
    const mesh = boxMesh("quad", 1).withPointField("uv", (x, y) => [x + 2, y + 4])
      .withCellField("stress", [[1, 2, 3, 4, 5, 6]]);
    for (const ascii of [false, true]) {
      const path = join(folder, "a.msh");
      await writeMesh(path, mesh, { ascii });
      const [{ views }] = runPython(new URL("../../gmsh_contents.py", import.meta.url), path);
      assertEquals([views["uv:1"], views["stress:5"]], [[4, 4, 5, 5], [6]]);
      const [before, after] = [mesh, await readMesh(path)].map(contentsOf);
      assertEquals([after.pointFields, after.cellFields.stress], [
        before.pointFields,
        before.cellFields.stress,
      ]);
    }
  },
);
