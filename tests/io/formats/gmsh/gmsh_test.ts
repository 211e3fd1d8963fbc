import { assert, assertAlmostEquals, assertEquals, assertMatch } from "@std/assert";
import { join } from "node:path";
import { elementOf } from "../../../../lib/cells/reference/elements.ts";
import { arraysOf } from "../../../../lib/data/mesh/mesh.ts";
import { cellSizes, CellType, Mesh, readMesh, writeMesh } from "../../../../mod.ts";
import { boxMesh } from "../../../support/meshes.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { MSH } from "../../samples.ts";
import {
  assertRefused,
  cellsOf,
  contentsOf,
  encode,
  fixturePath,
  fixtureText,
  plain,
  QUIET,
  readWarned,
  written,
} from "../../support.ts";

const GMSH_CONTENTS = new URL("../../gmsh_contents.py", import.meta.url);

const pathOf = (name: string) => fixturePath(`gmsh/${name}.msh`);
const BOXES = ["box_22_ascii", "box_22_binary", "box_41_ascii", "box_41_binary"];
/** The cell types in the files of each order; see make_gmsh_fixtures.py. */
const ORDERS: Record<string, number[]> = {
  order_2_incomplete: [21, 22, 23, 24, 25, 26, 27],
  order_2: [21, 22, 28, 24, 29, 32, 27],
  order_3: [68, 69, 70, 71, 72, 73],
  order_4: [68, 69, 70, 71, 72, 73],
  order_5: [68, 69, 70, 71, 72, 73],
};

function nodesOf({ offsets, connectivity, positions }: Mesh, cell: number): number[][] {
  const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
  return Array.from(ids, (id) => [...positions.subarray(3 * id, 3 * id + 3)]);
}

Deno.test("each node of a straight cell lies where its corners put it", async () => {
  for (const [name, types] of Object.entries(ORDERS)) {
    const { mesh, warnings } = await readWarned(await Deno.readFile(pathOf(name)));
    assertEquals([...mesh.cellTypes], types);
    assertEquals(warnings.length, +(name === "order_2"), "the pyramid of 14 nodes");
    assert([...cellSizes(mesh).getChild("size")!].every((size) => size > 0));
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { nodes: rst, linear } = elementOf(arraysOf(mesh), cell), nodes = nodesOf(mesh, cell);
      const weights = new Float64Array(linear.nodeCount);
      nodes.forEach((node, k) => {
        linear.shapeFunctions(rst[3 * k], rst[3 * k + 1], rst[3 * k + 2], weights);
        node.forEach((x, axis) => {
          const expected = weights.reduce((sum, weight, c) => sum + weight * nodes[c][axis], 0);
          assertAlmostEquals(x, expected, 1e-6, `${name}, cell ${cell}, node ${k}`);
        });
      });
    }
  }
});

Deno.test("groups, node data and element data come through in every version", async () => {
  for (const name of BOXES) {
    const mesh = await readMesh(pathOf(name)), { positions, cellTypes } = mesh;
    assertEquals(
      [...mesh.cellField("physical").values],
      Array.from(cellTypes, (t) => t === 5 ? 7 : 9),
    );
    const groups = [...mesh.fieldData.values()].map(({ values }) => plain(values));
    assertEquals(groups, [["inlet wall", "stål"], [7, 9], [2, 3]]);
    mesh.pointField("f").values.forEach((value, point) => {
      const [x, y, z] = positions.subarray(3 * point);
      assertAlmostEquals(value, x + 2 * y + 3 * z, 1e-12);
    });
    mesh.cellField("centre").values.forEach((value, i) => {
      const nodes = nodesOf(mesh, Math.floor(i / 3));
      const mean = nodes.reduce((sum, node) => sum + node[i % 3] / 4, 0);
      assertAlmostEquals(value, nodes.length === 4 ? mean : NaN, 1e-12);
    });
  }
});

Deno.test("parametric nodes, entities in no group, and partitions", async () => {
  for (const [name, groups] of [["all_parametric", [0, 7, 9]], ["partitioned", [7, 9]]] as const) {
    const mesh = await readMesh(pathOf(name)), physical = mesh.cellField("physical").values;
    assertEquals([...new Set(physical)].sort(), [...groups]);
    const sizes = [...cellSizes(mesh).getChild("size")!];
    for (const group of [7, 9]) {
      assertAlmostEquals(
        sizes.reduce((sum, size, c) => sum + size * +(physical[c] === group), 0),
        1,
      );
    }
  }
});

Deno.test("tags may be shuffled and sparse, and a view may leave nodes out", async () => {
  for (const text of [MSH, MSH.replaceAll("2000000000", "9")]) {
    const mesh = await readMesh(encode(text));
    assertEquals(cellsOf(mesh), ["1 2 0 3", "3 2 1"]);
    assertEquals([...mesh.cellField("physical").values], [3, 0]);
    assertEquals([...mesh.pointField("heat flux").values], [NaN, NaN, -Infinity, 1000]);
  }
});

Deno.test("inconsistent Gmsh files are refused at the line at fault", async () => {
  const cases: [string, string, RegExp][] = [
    ["2.2 0", "3 0", /line 2 .*MshFileVersion/],
    ["$Nodes\n4", "$Nodes\n4000000000", /line 8 .*4000000000 nodes/],
    ["$Nodes\n4", "$Nodes\n3", /line 12 .*\$EndNodes/],
    ["31 1000", "7 1000", /each node tag once, found 7 twice/],
    ["0 5 31 7", "0 5 31 8", /line 17 .*tag of a node, found 8/],
    ["12 2 0", "12 118 0", /line 17 .*type 118/],
    ["5 1000", "6 1000", /line 28 .*tag of a node/],
    ["$EndComments", "", /"\$EndComments", found the end/],
  ];
  for (const [from, to, message] of cases) await assertRefused(MSH.replace(from, to), message);
  await assertRefused(MSH.split("$Elements")[0], /\$Elements, found the end of the file/);
  for (const name of BOXES) {
    const bytes = await Deno.readFile(pathOf(name));
    const end = fixtureText(`gmsh/${name}.msh`).indexOf("$EndElements");
    for (let cut = 20; cut < end; cut += 29) {
      await assertRefused(bytes.subarray(0, cut), /expected/);
    }
  }
});

Deno.test("what is written reads back the same, cells in several groups too", async () => {
  const names = [...BOXES, ...Object.keys(ORDERS), "all_parametric"];
  const meshes = await Promise.all(names.map((name) => readMesh(pathOf(name), QUIET)));
  const twice = Int32Array.from(meshes[0].cellTypes, (type) => type === 5 ? 11 : 0);
  for (const mesh of [...meshes, meshes[0].withCellField("physical_2", twice)]) {
    for (const ascii of [false, true]) {
      const { bytes, warnings } = await written(mesh, { format: "msh", ascii });
      assertEquals([contentsOf(await readMesh(bytes)), warnings], [contentsOf(mesh), []]);
    }
  }
  const { bytes, warnings } = await written(boxMesh("quad", 1).withCellField("a", ["x"]), {
    format: "msh",
  });
  assertMatch(warnings.join(), /strings of "a"/);
  assertEquals((await readMesh(bytes)).cellCount, 1);
});

pythonTest("Gmsh finds in our files what it finds in its own", ["gmsh"], async (folder) => {
  const originals = ["box_41_binary", "order_2_incomplete", "order_3", "order_5"].map(pathOf);
  const copies = [];
  for (const ascii of [false, true]) {
    for (const path of originals) {
      copies.push(join(folder, `${copies.length}.msh`));
      const mesh = await readMesh(path), { cellFields } = mesh;
      // JSON has no NaN.
      const centre = cellFields.has("centre") && mesh.cellField("centre").values.map((x) => x || 0);
      await writeMesh(copies.at(-1)!, centre ? mesh.withCellField("centre", centre) : mesh, {
        ascii,
      });
    }
  }
  const all = runPython(GMSH_CONTENTS, ...originals, ...copies);
  copies.forEach((_, i) => {
    const [theirs, ours] = [all[i % originals.length], all[originals.length + i]];
    assertEquals(ours.cells, theirs.cells);
    assertEquals(ours.views.f, theirs.views.f);
    assertEquals(ours.views.centre?.slice(-theirs.views.centre.length), theirs.views.centre);
  });
});

Deno.test("version 2 may give nodes with their places on entities", async () => {
  const text = MSH.replaceAll("Nodes", "ParametricNodes").replace("0 1.5 0", "$& 0 1")
    .replace("7 0 0 0", "$& 1 1 0.5").replace("31 1000 0 0", "$& 2 1 0.5 0.25")
    .replace("5 0 0 2", "$& 3 1");
  assertEquals(contentsOf(await readMesh(encode(text))), contentsOf(await readMesh(encode(MSH))));
});

Deno.test("an appended view may repeat the mesh, but not change it", async () => {
  for (const name of BOXES) {
    const bytes = await Deno.readFile(pathOf(name)), once = contentsOf(await readMesh(bytes));
    const twice = contentsOf(await readMesh(Uint8Array.of(...bytes, ...bytes)));
    assertEquals([twice.cells, twice.pointFields.f_2], [once.cells, once.pointFields.f]);
  }
  await assertRefused(MSH + MSH.replace("5 0 0 2", "5 0 0 3"), /one section of nodes/);
});

pythonTest("Gmsh finds every cell of a mesh of mixed order", ["gmsh"], async (folder) => {
  const mesh = Mesh.from({
    positions: boxMesh("hexahedron", 2).positions,
    cellTypes: [CellType.tetra, CellType.quadraticTetra, CellType.pyramid, CellType.tetra],
    connectivity: Array.from({ length: 23 }, (_, id) => id),
  });
  const path = join(folder, "mixed.msh");
  await writeMesh(path, mesh);
  const [{ cells }] = runPython(GMSH_CONTENTS, path);
  assertEquals(cells.map(([code]: number[]) => code), [4, 11, 7, 4]);
  assertEquals([...(await readMesh(path)).cellField("entity").values], [1, 2, 1, 1]);
});

Deno.test("from version 4, a view may cover elements that were not saved", async () => {
  const view = '$ElementData\n1\n"e"\n0\n3\n0\n1\n2\n9999 1\n1 2\n$EndElementData\n';
  const { mesh, warnings } = await readWarned(fixtureText("gmsh/box_41_ascii.msh") + view);
  assertEquals([...mesh.cellField("e").values.subarray(0, 2)], [2, NaN]);
  assertMatch(warnings.join(), /1 row\(s\) of field "e"/);
  await assertRefused(fixtureText("gmsh/box_22_ascii.msh") + view, /tag of an element/);
});

pythonTest("version 4.0 is read as binary too", ["meshio"], async (folder) => {
  const source = pathOf("box_41_ascii"), path = join(folder, "binary.msh");
  const pointCount = runPython(new URL("save_binary_40.py", import.meta.url), source, path);
  const mesh = await readMesh(path), expected = await readMesh(source);
  assertEquals(mesh.pointCount, pointCount);
  assertEquals(mesh.positions, expected.positions);
  assertEquals(cellsOf(mesh), cellsOf(expected));
  mesh.pointField("f").values.forEach((value, point) => {
    const [x, y, z] = mesh.positions.subarray(3 * point);
    assertAlmostEquals(value, x + 2 * y + 3 * z, 1e-12);
  });
});
