import { assertEquals, assertRejects } from "@std/assert";
import {
  describeFile,
  FormatError,
  integrate,
  type Mesh,
  MeshframeError,
  readGrid,
  readHyperTreeGrid,
  readMesh,
  readSeries,
  writeSeries,
} from "../../../../mod.ts";
import { assertMidSideNodes } from "../../../support/midpoints.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { heatedMesh } from "../../../support/steps.ts";
import { contentsOf, fixturePath, folderTest, QUIET, written } from "../../support.ts";

const CASES = [
  "tetrahedra",
  "wedges",
  "polyhedra",
  "surface",
  "image",
  "rectilinear",
  "curvilinear",
  "trees",
  "tetrahedra_parts",
  "polyhedra_parts",
  "surface_parts",
  "tetrahedra_blocks",
  "tetrahedra_collection",
];

/** What does not depend on the precision of the positions, or on the field `block`. */
function factsOf(mesh: Mesh) {
  const { positions, cells, pointFields, cellFields } = contentsOf(mesh);
  return {
    positions: positions.map((x) => Math.fround(x) + 0),
    cells,
    pointFields,
    load: cellFields.load,
  };
}

pythonTest(
  "every kind of data set that VTK writes is read, at every step",
  ["vtk", "h5py"],
  async (folder) => {
    const times = runPython(new URL("vtk_files.py", import.meta.url), folder, ...CASES);
    for (const name of CASES) {
      const expected = async (step: number) => {
        const path = `${folder}/${name}_${step}`;
        const mesh = name === "trees"
          ? (await readHyperTreeGrid(`${path}.htg`)).toMesh()
          : await readMesh(`${path}.vtu`);
        return factsOf(mesh);
      };
      // VTK appends the voxels of a turned image as they are, though they are not along the axes.
      const check = async (mesh: Mesh, step: number) => {
        const facts = await expected(step), found = factsOf(mesh);
        assertEquals(
          name === "image" ? { ...found, cells: facts.cells } : found,
          facts,
          `${name} ${step}`,
        );
      };
      await check(await readMesh(`${folder}/${name}.vtkhdf`), 0);
      if (name === "curvilinear") continue;
      const series = await readSeries(`${folder}/${name}_steps.vtkhdf`);
      assertEquals(series.times, times, name);
      for (const step of [2, 0, 1]) await check(await series.at(step), step);
    }
    assertMidSideNodes(await readMesh(`${folder}/wedges.vtkhdf`));
    assertEquals((await readGrid(`${folder}/image.vtkhdf`)).dimensions, [3, 4, 2]);
    assertEquals(
      (await readHyperTreeGrid(`${folder}/trees.vtkhdf`)).cellCount,
      (await readHyperTreeGrid(`${folder}/trees_0.htg`)).cellCount,
    );
    for (
      const path of ["blocks", "collection"].map((kind) => `${folder}/tetrahedra_${kind}.vtkhdf`)
    ) {
      assertEquals((await describeFile(path)).blocks, ["solid", "skin"]);
      assertEquals(
        new Set<unknown>((await readMesh(path, { blocks: ["skin"] })).cellField("block").values),
        new Set(["skin"]),
      );
    }
    const amr = await readMesh(`${folder}/amr.vtkhdf`);
    assertEquals([amr.cellCount, amr.bounds, amr.cellField("load").values[39]], [40, [
      1,
      5,
      2,
      4,
      3,
      5,
    ], 123]);
    assertEquals(Math.round(1e9 * integrate(amr).getChild("size")!.get(0)), 16e9);
  },
);

Deno.test("a mesh comes back whole from VTKHDF, and a cut file is refused", async () => {
  const mesh = await readMesh(fixturePath("grid_ascii.vtu"), QUIET);
  for (const compress of [true, false]) {
    const { bytes } = await written(mesh, { format: "vtkhdf", compress });
    assertEquals(contentsOf(await readMesh(bytes)), contentsOf(mesh));
    await assertRejects(() => readMesh(bytes.subarray(0, -100)), FormatError, "truncated");
  }
});

folderTest(
  "fields that only some steps have are filled in, and one that changes kind is refused",
  async (folder) => {
    const path = `${folder}/a.vtkhdf`, warnings: string[] = [], plain = heatedMesh(0);
    const meshes = [
      plain,
      plain.withCellField("a/b", [1, 2]).withCellField("name", ["x", "y"]),
      plain,
    ];
    await writeSeries(path, meshes.map((mesh, time) => ({ time, mesh })), {
      onWarning: (text) => warnings.push(text),
    });
    const back = await Array.fromAsync(await readSeries(path));
    assertEquals(back.map(({ mesh }) => mesh.cellField("a/b").values[1]), [NaN, 2, NaN]);
    assertEquals(back.map(({ mesh }): unknown => mesh.cellField("name").values[1]), [
      null,
      "y",
      null,
    ]);
    assertEquals(warnings.length, 3);
    const changing = [plain, plain.withCellField("load", ["x", "y"])].map((mesh, time) => ({
      time,
      mesh,
    }));
    await assertRejects(() => writeSeries(path, changing), MeshframeError, "use .pvd");
  },
);
