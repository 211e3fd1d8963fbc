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
import { elements, extended, netcdf, numbered, PLATE, POLYTOPES, type Sample } from "./samples.ts";

const plate = (variables: Sample["variables"], dimensions = {}) =>
  netcdf(extended(PLATE, { dimensions, variables }));

Deno.test("Exodus: blocks, variables and steps, in each kind of NetCDF-3", async () => {
  for (const version of [1, 2, 5]) {
    const bytes = netcdf(PLATE, version), { mesh, warnings } = await readWarned(bytes);
    assertEquals(await describeFile(bytes), {
      format: "exo",
      times: [0.5, 1.5],
      blocks: ["steel", "block_20", "skin", "skin_nodes"],
      pointFields: ["u", "disp"],
      cellFields: ["mass", "heat"],
    });
    assertEquals([cellsOf(mesh), warnings], [["0 1 2 3", "1 4 2"], []]);
    assertEquals(valuesOf(mesh.cellField("block")), ["steel", "block_20"]);
    assertEquals(valuesOf(mesh.pointField("disp")).slice(0, 6), [206, 306, 0, 207, 307, 0]);
    assertEquals(valuesOf(mesh.cellField("heat")), [NaN, 6]);
    assertEquals(valuesOf(mesh.fieldData.get("energy")!), [9]);
    const first = await readMesh(bytes, { step: 0, fields: ["mass"] });
    assertEquals([first.pointFields.size, valuesOf(first.cellField("mass"))], [0, [1, 3]]);
  }
});

Deno.test("Exodus: sets come by name, on their own points, and steps share them", async () => {
  const series = await readSeries(netcdf(PLATE), { blocks: ["block_20", "skin"] });
  const mesh = await series.at(1);
  assertEquals(cellsOf(mesh), ["1 3 2", "0 1", "1 2"]);
  assertEquals(valuesOf(mesh.pointField("u")), [106, 107, 108, 110]);
  assertEquals(valuesOf(mesh.cellField("heat")), [6, 7, 8]);
  assertStrictEquals((await series.at(0)).connectivity, mesh.connectivity);
  const nodes = await readMesh(netcdf(PLATE), { blocks: ["skin_nodes"] });
  assertEquals([cellsOf(nodes), [...nodes.positions]], [["1", "0"], [0, 1, 0, 2, 0, 0]]);
});

Deno.test("Exodus: old files have one variable for coordinates, and one for nodal values", async () => {
  const { coordx, coordy, ...rest } = PLATE.variables;
  const stored = [0, 5].flatMap((at) =>
    [1, 2, 3].map((k) => rest[`vals_nod_var${k}`][1].slice(at, at + 5))
  );
  const variables: Sample["variables"] = {
    ...Object.fromEntries(Object.entries(rest).filter(([name]) => !name.startsWith("vals_nod"))),
    coord: ["num_dim num_nodes", [...coordx[1], ...coordy[1]] as number[]],
    vals_nod_var: ["time_step num_nod_var num_nodes", stored.flat() as number[]],
  };
  const old = netcdf({ ...PLATE, variables }, 1).fill(255, 4, 8);
  assertEquals(contentsOf(await readMesh(old)), contentsOf(await readMesh(netcdf(PLATE))));
});

/** The nodes of straight elements as the manual draws them, their node counts, sides and volume. */
const SOLIDS: [name: string, points: string, counts: number[], sides: number, volume: number][] = [
  ["TETRA", "000 600 060 006 300 330 030 003 303 033", [4, 10], 4, 36],
  ["PYRAMID", "000 400 440 040 226 200 420 240 020 113 313 333 133", [5, 13], 5, 32],
  [
    "WEDGE",
    "000 200 020 002 202 022 100 110 010 001 201 021 102 112 012 101 111 011",
    [6, 15, 18],
    5,
    4,
  ],
  [
    "WEDGE",
    "000 600 060 006 606 066 300 330 030 003 603 063 306 336 036 223 220 226 333 033 303",
    [21],
    5,
    108,
  ],
  [
    "HEX",
    "000 200 220 020 002 202 222 022 100 210 120 010 001 201 221 021 102 212 122 012 " +
    "111 110 112 011 211 101 121",
    [8, 20, 27],
    6,
    8,
  ],
];

Deno.test("Exodus: mid-side nodes lie at the midpoints, and sides face outwards", async () => {
  for (const [name, points, counts, sides, volume] of SOLIDS) {
    for (const count of counts) {
      const bytes = netcdf(elements(points, [[name, numbered(count)]], sides));
      const mesh = await readMesh(bytes), skin = await readMesh(bytes, { blocks: ["skin"] });
      assertEquals([mesh.connectivity.length, enclosedVolume(skin)], [count, volume]);
      assertEquals(sizesOf(mesh), [volume]);
      assertStraight(mesh, name);
      assertStraight(skin, name);
    }
  }
});

Deno.test("Exodus: a shell has two faces before its edges; a flat triangle need not", async () => {
  const skin = async (points: string, type: string, count: number, sides: number) => {
    const bytes = netcdf(elements(points, [[type, numbered(count)]], sides));
    return cellsOf(await readMesh(bytes, { blocks: ["skin"] }));
  };
  assertEquals(await skin("000 200 220 020 100 210 120 010", "SHELL8", 8, 3), [
    "0 1 2 3 4 5 6 7",
    "1 0 3 2 4 7 6 5",
    "0 1 4",
  ]);
  assertEquals(await skin("000 100 010", "TRI3", 3, 3), ["0 1", "1 2", "2 0"]);
  assertEquals(await skin("000 100 010", "TRI3", 3, 4), ["0 1 2", "1 0 2", "0 1", "1 2"]);
  assertEquals(await skin("000 100 011", "TRI3", 3, 1), ["0 1 2"]);
  assertEquals(await skin("0 1", "EDGE2", 2, 2), ["0", "1"]);
});

// WEDGE21 is not among them: that reader exchanges the centres of its two triangles.
pythonTest("Exodus: nodes are ordered as by VTK's IOSS reader", ["vtk"], async (folder) => {
  const types = "TRI7 SHELL9 BAR3 TETRA10 TETRA15 PYRAMID13 WEDGE12 WEDGE15 WEDGE18 " +
    "HEX20 HEX27";
  const points = numbered(27).map((k) => String(100 + k)).join(" "), ours = [], paths = [];
  for (const type of types.split(" ")) {
    const bytes = netcdf(elements(points, [[type, numbered(Number(type.replace(/\D+/, "")))]]));
    const { cellTypes, connectivity } = await readMesh(bytes);
    writeFiles(folder, { [`${type}.exo`]: bytes });
    paths.push(join(folder, `${type}.exo`));
    ours.push([...cellTypes, ...connectivity].join(" "));
  }
  const theirs = runPython(new URL("ioss_cells.py", import.meta.url), ...paths);
  assertEquals(ours, theirs.map((cell: number[]) => cell.join(" ")));
});

pythonTest("Exodus: netCDF-4 reads as NetCDF-3 does", ["h5py"], async (folder) => {
  const path = join(folder, "plate.exo"), options = { step: 0, blocks: ["block_20", "skin"] };
  runPython(new URL("write_netcdf4.py", import.meta.url), path, JSON.stringify(PLATE));
  assertEquals(await describeFile(path), await describeFile(netcdf(PLATE)));
  assertEquals(
    contentsOf(await readMesh(path, options)),
    contentsOf(await readMesh(netcdf(PLATE), options)),
  );
});

Deno.test("Exodus: polyhedra and polygons", async () => {
  assertEquals(sizesOf(await readMesh(netcdf(POLYTOPES))), [36, 4]);
  const skin = await readMesh(netcdf(POLYTOPES), { blocks: ["skin"] });
  assertEquals(cellsOf(skin), ["0 1 2", "0 1 3", "1 2 3", "0 2 3"]);
});

Deno.test("Exodus: superelements and extra nodes are left out with a warning", async () => {
  const sample = elements("00 20 22 02 11", [["SUPER", [1, 2, 3]], ["QUAD5", numbered(5)]]);
  const { mesh, warnings } = await readWarned(netcdf(sample));
  assertEquals(cellsOf(mesh), ["0 1 2 3"]);
  assertMatch(warnings.join(), /skipped the block "block_10", of type "SUPER".*kept 4 nodes/);
});

folderTest("Exodus: the files of a decomposed case become one mesh", async (folder) => {
  const piece = (points: string, numbers: number[]) =>
    netcdf(extended(elements(points, [["TRI3", [1, 2, 3]]]), {
      dimensions: { time_step: 1, num_nod_var: 1 },
      variables: {
        node_num_map: ["num_nodes", numbers],
        time_whole: ["time_step", [0]],
        name_nod_var: ["num_nod_var len_name", ["u"]],
        vals_nod_var1: ["time_step num_nodes", numbers],
      },
    }));
  const [a, b] = [piece("00 10 01", [7, 8, 9]), piece("10 11 01", [8, 3, 9])];
  writeFiles(folder, { "a.e.2.0": a, "a.e.2.1": b, "b.e.3.0": a, "b.e.3.1": b, "c.e.2.0": a });
  const mesh = await readMesh(join(folder, "a.e.2.1"));
  assertEquals([cellsOf(mesh), valuesOf(mesh.pointField("u"))], [["0 1 2", "1 3 2"], [7, 8, 9, 3]]);
  await assertRejects(() => readMesh(join(folder, "b.e.3.0")), FormatError, "b.e.3.2");
  assertEquals((await readMesh(join(folder, "c.e.2.0"), QUIET)).cellCount, 1);
});

Deno.test("Exodus: a point that is not finite goes with its cells and values", async () => {
  const mesh = await readMesh(plate({ coordx: ["num_nodes", [NaN, 1, 1, 0, 2]] }), QUIET);
  assertEquals(valuesOf(mesh.pointField("u")), [107, 108, 109, 110]);
  assertEquals(valuesOf(mesh.cellField("mass")), [4]);
});

Deno.test("Exodus: cut and inconsistent files are refused, naming the place", async () => {
  const bytes = netcdf(PLATE);
  for (let end = 4; end < bytes.length; end += 37) {
    await assertRejects(() => readMesh(bytes.subarray(0, end)), FormatError, "byte");
  }
  const connect2: Sample["variables"][string] = [
    "num_el_in_blk2 num_nod_per_el2",
    [2, 6, 3],
    "TRI",
  ];
  await assertRefused(plate({ connect2 }), /at connect2 .*from 1 to 5, found 6 at index 1/);
  await assertRefused(plate({}, { num_nodes: 2e9 }), /at coordx .*the end of the file/);
  const sides = plate({ side_ss1: ["num_side_ss1", [1, 5]] });
  await assertRejects(() => readMesh(sides, { blocks: ["skin"] }), FormatError, "side of a QUAD4");
});
