import { assertEquals, assertMatch, assertRejects, assertStrictEquals } from "@std/assert";
import { join } from "node:path";
import { describeFile, FormatError, readMesh, readSeries } from "../../../../mod.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { writeFiles } from "../../seeds.ts";
import {
  assertRefused,
  cellsOf,
  contentsOf,
  folderTest,
  QUIET,
  readWarned,
} from "../../support.ts";
import { assertStraight, enclosedVolume, sizesOf, valuesOf } from "../blocks/shapes.ts";
import {
  adf,
  base,
  CHANNEL,
  CONVERTED,
  converted,
  grid,
  link,
  location,
  type Node,
  node,
  POINTS,
  reals,
  section,
  solution,
  TETRAHEDRA,
  tetrahedra,
  zone,
} from "./samples.ts";

const MAKE_FILES = new URL("make_files.py", import.meta.url);
const fileOf = (...parts: Node[]) => adf([base("Solid", zone("part", [5, 2, 0], ...parts))]);

Deno.test("CGNS: every way to list elements gives the same cells, values and patches", async () => {
  for (const [name, sections] of Object.entries(TETRAHEDRA)) {
    const bytes = adf([base("Solid", tetrahedra("part", sections))], { bigEndian: name < "p" });
    const { mesh, warnings } = await readWarned(bytes);
    assertEquals([sizesOf(mesh), valuesOf(mesh.cellField("heat")), warnings], [
      [36, 72],
      [1, 2],
      [],
    ]);
    for (const block of ["floor", "walls", "corners"]) {
      const faces = await readMesh(bytes, { blocks: [block] });
      assertEquals([cellsOf(faces), valuesOf(faces.cellField("block"))], [["0 2 1"], [block]]);
    }
    if (!mesh.polyhedronFaces) continue;
    assertEquals(contentsOf(mesh).cells[1].faces![0], [3, 2, 1], name);
  }
});

Deno.test("CGNS: a section comes by name, with the values of its cells", async () => {
  const bytes = adf([base("Solid", tetrahedra("part", TETRAHEDRA.sections))]);
  const mesh = await readMesh(bytes, { blocks: ["second", "faces"] });
  assertEquals([sizesOf(mesh), valuesOf(mesh.cellField("heat"))], [[72, 18], [2, NaN]]);
});

Deno.test("CGNS: what the library stores as ADF and as HDF5 reads as its source", async () => {
  const expected = contentsOf(await readMesh(adf(CONVERTED)));
  assertEquals(contentsOf(await readMesh(converted("adf"))), expected);
  assertEquals(contentsOf(await readMesh(converted("hdf5"))), expected);
});

Deno.test("CGNS: a structured zone with rind, steps, a moving grid and outward patches", async () => {
  const bytes = adf([CHANNEL]), series = await readSeries(bytes);
  assertEquals(await describeFile(bytes), {
    format: "cgns",
    times: [0.5, 1.5],
    blocks: ["channel", "Flow", "inlet", "walls", "outlet", "front", "back", "bottom", "top"],
    pointFields: [],
    cellFields: ["Velocity"],
  });
  for (const step of [1, 2]) {
    const mesh = await series.at(step - 1);
    assertEquals(sizesOf(mesh), [1, step]);
    assertEquals(valuesOf(mesh.cellField("Velocity")), [step, step, step, 0, 1, 2]);
  }
  const walls = await readMesh(bytes, { blocks: ["walls"] });
  assertEquals([walls.cellCount, enclosedVolume(walls)], [10, 3]);
});

Deno.test("CGNS: bases and zones are joined, and a still grid is shared by the steps", async () => {
  const part = tetrahedra("part", TETRAHEDRA.mixed);
  const bytes = adf([CHANNEL, base("A", part), base("B", part)]), mesh = await readMesh(bytes);
  const names = ["channel", "A/part", "B/part"];
  assertEquals(valuesOf(mesh.cellField("block")), names.flatMap((name) => [name, name]));
  assertEquals(valuesOf(mesh.cellField("heat")), [NaN, NaN, 1, 2, 1, 2]);
  const series = await readSeries(bytes, { blocks: ["B"] });
  assertStrictEquals((await series.at(0)).positions, (await series.at(1)).positions);
});

Deno.test("CGNS: without pointers, numbered solutions are the steps", async () => {
  const at = (name: string, p: number) =>
    solution(name, location("CellCenter"), reals("p", [p, p]));
  const part = zone(
    "part",
    [5, 2, 0],
    grid(POINTS),
    ...TETRAHEDRA.mixed,
    at("At10", 10),
    at("At9", 9),
  );
  const steps = node(
    "Steps",
    "BaseIterativeData",
    Int32Array.of(2),
    reals("IterationValues", [9, 10]),
  );
  const found = [];
  for await (const { time, mesh } of await readSeries(adf([base("Solid", steps, part)]))) {
    found.push([time, mesh.cellField("p").values[0]]);
  }
  assertEquals(found, [[9, 9], [10, 10]]);
});

Deno.test("CGNS: old versions number element types in their own way", async () => {
  for (const [version, mixed, triangle] of [[2.5, 20, 24], [3, 21, 5]]) {
    const all = section("all", mixed, [1, 3], [triangle, 1, 3, 2, 10, 1, 2, 3, 4, 10, 2, 3, 4, 5]);
    const bytes = adf([base("Solid", tetrahedra("part", [all]))], { version });
    assertEquals(sizesOf(await readMesh(bytes, { blocks: ["part", "floor"] })), [36, 72, 18]);
  }
});

Deno.test("CGNS: cylindrical coordinates, and a warning of values on faces", async () => {
  const columns = { R: [0, 6, 6, 0, 0], Theta: [0, 0, Math.PI / 2, 0, 0], Z: [0, 0, 0, 6, 0] };
  const arrays = Object.entries(columns).map(([axis, values]) =>
    reals(`Coordinate${axis}`, values)
  );
  const { mesh, warnings } = await readWarned(fileOf(
    node("GridCoordinates", "GridCoordinates", undefined, ...arrays),
    ...TETRAHEDRA.mixed,
    solution("Fluxes", location("FaceCenter"), reals("flux", [1])),
  ));
  assertEquals(sizesOf(mesh)[0], 36);
  assertMatch(warnings.join(), /skipped \/Solid\/part\/Fluxes, which is on FaceCenter/);
});

pythonTest(
  "CGNS: Gmsh's straight elements stay straight up to order 4",
  ["gmsh", "h5py"],
  async (folder) => {
    for (const name of runPython(MAKE_FILES, "gmsh", folder)) {
      const mesh = await readMesh(join(folder, name), QUIET), isPyramid = name.startsWith("7");
      assertStraight(mesh, name);
      if (isPyramid) continue;
      assertEquals(mesh.connectivity.length, mesh.pointCount, name);
      assertEquals(sizesOf(mesh), [[1, 0.5, 1, 0.166666667, 1, 0.5][name[0] - 1]], name);
    }
  },
);

pythonTest("CGNS: links in HDF5 stay in the folder, and end", ["gmsh", "h5py"], async (folder) => {
  const [near, far, circle] = runPython(MAKE_FILES, "links", folder);
  assertEquals(sizesOf(await readMesh(join(folder, near))), [36, 72]);
  await assertRejects(() => readMesh(join(folder, far)), FormatError, "this file's folder");
  await assertRejects(() => readMesh(join(folder, circle)), FormatError, "GridCoordinates");
});

folderTest("CGNS: links in ADF stay in the folder, and end", async (folder) => {
  const path = "/Solid/part/GridCoordinates", stored = fileOf(grid(POINTS));
  const read = (file: string, options = {}) => {
    const linking = fileOf(link("GridCoordinates", `${file}>${path}`), ...TETRAHEDRA.mixed);
    writeFiles(folder, { "grid.cgns": stored, "case/grid.cgns": stored, "case/run.cgns": linking });
    return readMesh(join(folder, "case/run.cgns"), options);
  };
  assertEquals(sizesOf(await read("grid.cgns")), [36, 72]);
  assertEquals(sizesOf(await read("../grid.cgns", { root: folder })), [36, 72]);
  await assertRejects(() => read("../grid.cgns"), FormatError, "this file's folder");
  await assertRejects(() => read("lost.cgns"), FormatError, "lost.cgns");
  await assertRejects(() => read(""), FormatError, "links in a circle");
  await assertRejects(() => read("run.cgns"), FormatError, "links in a circle");
});

Deno.test("CGNS: cut and inconsistent files are refused, naming the place", async () => {
  for (const bytes of [converted("adf"), converted("hdf5")]) {
    await assertRejects(() => readMesh(bytes.subarray(0, bytes.length - 600)), FormatError);
  }
  const refuse = (part: Node, message: RegExp, ...more: Node[]) =>
    assertRefused(fileOf(grid(POINTS), part, ...more), message);
  await refuse(section("a", 10, [1, 1], [1, 2, 3, 6]), /a\/ElementConnectivity.*1 to 5, found 6/);
  await refuse(section("a", 20, [1, 2e9], [10, 1, 2, 3, 4]), /2000000000 elements, found 5/);
  await refuse(section("a", 20, [1, 1], [99, 1, 2, 3, 4]), /element 1, found 99/);
  await refuse(section("a", 23, [1, 1], [4, 2, 3, 4, 5]), /numbers of faces/);
  await refuse(
    TETRAHEDRA.mixed[0],
    /Flow\/p: .*\[5\], found \[1\]/,
    solution("Flow", reals("p", [1])),
  );
});
