import { assertEquals, assertMatch, assertRejects, assertStringIncludes } from "@std/assert";
import { join } from "node:path";
import { readGrid, readMesh, writeMesh } from "../../lib/io/mod.ts";
import { cellSizes, CellType, clip, Mesh, MeshframeError, RegularGrid } from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";
import { pythonTest, runPython } from "../support/python.ts";
import { SAMPLES } from "./samples.ts";
import {
  cellsOf,
  contentsOf,
  fixturePath,
  folderTest,
  plain,
  readWarned,
  written,
} from "./support.ts";

const VTK_CONTENTS = new URL("vtk_contents.py", import.meta.url);

const OUTPUTS = [
  ["a.vtu", {}],
  ["b.VTU", { compress: false }],
  ["c.vtu", { ascii: true }],
  ["d.vtk", {}],
  ["e.vtk", { ascii: true }],
  ["f.arrow", {}],
] as const;

async function samples(): Promise<Mesh[]> {
  const grid = await readMesh(fixturePath("grid_ascii.vtu"));
  return [
    grid.withPointField(`"/><a & 'b'\n\t😀`, (x, y) => [x / 3, y]),
    await readMesh(fixturePath("surface_ascii.vtp")),
    await readMesh(fixturePath("curvilinear_binary.vtk")),
    ...[CellType.lagrangeHexahedron, CellType.bezierHexahedron].map((type) =>
      Mesh.from({
        positions: boxMesh("hexahedron", 3).positions,
        cellTypes: [type],
        connectivity: Array.from({ length: 64 }, (_, id) => id),
      })
    ),
    Mesh.from({ positions: [[1, 2, 3]] }),
  ];
}

folderTest("what is written reads back the same", async (folder) => {
  const empty = Mesh.from({ positions: new Float64Array(0) }).withPointField("a", new Int8Array(0));
  for (const mesh of [...await samples(), empty]) {
    for (const [name, options] of OUTPUTS) {
      await writeMesh(join(folder, name), mesh, options);
      assertEquals(contentsOf(await readMesh(join(folder, name))), contentsOf(mesh));
    }
  }
});

folderTest("a mesh of many blocks reads the same on any number of threads", async (folder) => {
  const mesh = boxMesh("tetra", 32, { jitter: 0.2 });
  for (const [name, options] of OUTPUTS.filter(([, options]) => !("ascii" in options))) {
    await writeMesh(join(folder, name), mesh, options);
    for (const threads of [1, 2]) {
      const read = await readMesh(join(folder, name), { threads });
      assertEquals(read.positions, mesh.positions);
      assertEquals(read.connectivity, mesh.connectivity);
    }
  }
});

folderTest("a failed write leaves the old file and nothing else", async (folder) => {
  const path = join(folder, "a.vtu");
  const mesh = boxMesh("quad", 1);
  await Deno.writeTextFile(path, "old");
  const calls: [() => Promise<void>, string][] = [
    [() => writeMesh(path, mesh.withCellField("a", ["\0"])), "zero character"],
    [() => writeMesh(path, mesh.withCellField("\x01", [1])), "printable"],
    [() => writeMesh(`${path}.gz`, mesh.withCellField("\x01", [1])), "printable"],
    [() => writeMesh(path, mesh, { format: "vti" }), "expected a RegularGrid"],
    [() => writeMesh(path, {} as never), "Expected a Mesh"],
    [() => writeMesh(join(folder, "a.doc"), mesh), 'found "doc"'],
    [() => writeMesh(join(folder, "none", "a.vtu"), mesh), "cannot be written"],
    [() => writeMesh(folder, mesh, { format: "vtu" }), "not a regular file"],
  ];
  for (const [call, message] of calls) await assertRejects(call, MeshframeError, message);
  assertEquals(await Deno.readTextFile(path), "old");
  assertEquals([...Deno.readDirSync(folder)].map((entry) => entry.name), ["a.vtu"]);
});

folderTest("a write goes through a link and keeps a private file private", async (folder) => {
  const [path, link] = [join(folder, "a.vtu"), join(folder, "link.vtu")];
  await Deno.writeTextFile(path, "old", { mode: 0o600 });
  await Deno.symlink(path, link);
  await writeMesh(link, boxMesh("quad", 2));
  assertEquals((await readMesh(path)).cellCount, 4);
  assertEquals((await Deno.stat(path)).mode! & 0o777, 0o600);
}, Deno.build.os === "windows");

function arrowColumns(mesh: Mesh): Record<string, unknown[]> {
  const columns: Record<string, unknown[]> = {
    "points.position": plain(mesh.positions),
    "cells.cell_type": plain(mesh.cellTypes),
    "cells.connectivity": plain(mesh.connectivity),
  };
  if (mesh.polyhedronFaces) columns["cells.polyhedron_faces"] = plain(mesh.polyhedronFaces.nodes);
  for (const [name, { values }] of mesh.pointFields) columns[`points.${name}`] = plain(values);
  for (const [name, { values }] of mesh.cellFields) columns[`cells.${name}`] = plain(values);
  for (const [name, { values }] of mesh.fieldData) columns[`field_data.${name}`] = plain(values);
  return columns;
}

pythonTest("VTK and pyarrow read equal values", ["vtk", "pyarrow"], async (folder) => {
  const paths: string[] = [], expected: unknown[] = [];
  for (const [index, mesh] of (await samples()).entries()) {
    for (const [name, options] of OUTPUTS) {
      paths.push(join(folder, index + name));
      await writeMesh(paths.at(-1)!, mesh, options);
      expected.push(name.endsWith("arrow") ? arrowColumns(mesh) : contentsOf(mesh));
    }
  }
  const grid = await readGrid(fixturePath("image_ascii.vti"));
  const turned = await readGrid(fixturePath("turned_ascii.vti"));
  const surface = await readMesh(fixturePath("surface_ascii.vtp"));
  for (const ascii of [false, true]) {
    for (
      const [data, extension] of [[grid, "vti"], [grid, "vtk"], [turned, "vti"], [
        surface,
        "vtp",
      ]] as const
    ) {
      paths.push(join(folder, `${paths.length}.${extension}`));
      await writeMesh(paths.at(-1)!, data, { ascii });
      expected.push(contentsOf(data instanceof Mesh ? data : data.toMesh()));
    }
  }
  runPython(VTK_CONTENTS, ...paths).forEach((found: unknown, i: number) =>
    assertEquals(found, expected[i], paths[i])
  );
});

/** The corners of each cell, since STL has no point ids. */
function corners({ cells, positions }: ReturnType<typeof contentsOf>): number[][] {
  return cells.map(({ nodes }) => nodes.flatMap((id) => positions.slice(3 * id, 3 * id + 3)));
}

pythonTest("VTK reads our PLY, OBJ and STL", ["vtk", "pyarrow"], async (folder) => {
  const mesh = boxMesh("triangle", 4), paths = [];
  for (const extension of ["ply", "obj", "stl"]) {
    for (const ascii of [false, true]) {
      paths.push(join(folder, `${ascii}.${extension}`));
      await writeMesh(paths.at(-1)!, mesh, { ascii });
    }
  }
  for (const found of runPython(VTK_CONTENTS, ...paths)) {
    assertEquals(corners(found), corners(contentsOf(mesh)));
  }
});

Deno.test("surface formats give back what they gave", async () => {
  for (const format of ["obj", "ply"] as const) {
    const { mesh } = await readWarned(SAMPLES[format]);
    for (const ascii of [false, true]) {
      const { bytes, warnings } = await written(mesh, { format, ascii });
      const { fieldData: lost, ...expected } = contentsOf(mesh);
      assertEquals(contentsOf(await readMesh(bytes)), expected);
      assertEquals(warnings.length, +Boolean(lost));
    }
  }
});

Deno.test("cells that a format cannot hold are split or left out, with a warning", async () => {
  const surface = await readMesh(fixturePath("surface_ascii.vtp"));
  const stl = await written(surface, { format: "stl" });
  assertEquals((await readMesh(stl.bytes)).cellCount, 1 + 2 + 3 + 4);
  for (
    const part of [
      "1 poly line cell(s), which are left out",
      "1 quad cell(s), which are written as triangle",
      '"label"',
    ]
  ) {
    assertStringIncludes(stl.warnings.join(), part);
  }
  const ply = await written(surface, { format: "ply" });
  assertMatch(ply.warnings.join(), /lines after faces/);
  const wide = boxMesh("quad", 1).withCellField("id", [2n ** 53n + 1n]);
  assertMatch((await written(wide, { format: "ply" })).warnings.join(), /"id" are rounded/);
  assertMatch(ply.warnings.join(), /written as "wind_speed_\(m\/s\)"/);
  assertEquals([...(await readMesh(ply.bytes)).cellField("int8").values], [
    2,
    3,
    4,
    5,
    5,
    5,
    5,
    0,
    1,
    1,
  ]);

  for (const format of ["obj", "vtp"] as const) {
    const { bytes, warnings } = await written(RegularGrid.from({ dimensions: [3, 3, 3] }), {
      format,
    });
    assertMatch(warnings.join(), /boundary/);
    const sizes = Float32Array.from(cellSizes(await readMesh(bytes)).getChild("size")!);
    assertEquals([...sizes], Array(24).fill(1));
  }
  const far = Mesh.from({
    positions: [5e6 + 0.1, 0, 0, 5e6 + 1, 0, 0, 5e6, 1, 0],
    cellTypes: 5,
    connectivity: [0, 1, 2],
  });
  assertMatch(
    (await written(far, { format: "stl" })).warnings.join(),
    /moves points by up to 0.10/,
  );
});

Deno.test("polydata keeps each cell's fields when it reorders the cells", async () => {
  const { mesh } = await readWarned(SAMPLES.obj);
  const { bytes, warnings } = await written(mesh, { format: "vtp" });
  const read = await readMesh(bytes);
  assertEquals(cellsOf(read), ["2", "0 1 4", "0 1 2 3", "4 0 1"]);
  assertEquals(plain(read.cellField("group").values).indexOf("floor"), 2);
  assertMatch(warnings.join(), /renumbers cells/);
});

folderTest("a field of strings stays one without rows, or with only nulls", async (folder) => {
  const box = boxMesh("hexahedron", 1).withCellField("part", ["lid"]);
  const empty = clip(box.withPointField("tag", new Array(8).fill("a")), {
    origin: [9, 0, 0],
    normal: [1, 0, 0],
  });
  const types = ({ points, cells }: Mesh) =>
    `${points.getChild("tag")!.type} ${cells.getChild("part")!.type}`;
  assertEquals([empty.cellCount, types(empty)], [0, "Utf8 Utf8"]);
  for (const [name, options] of OUTPUTS) {
    await writeMesh(join(folder, name), empty, options);
    assertEquals(types(await readMesh(join(folder, name))), "Utf8 Utf8");
  }
  assertEquals(plain(box.withCellField("part", [null]).cellField("part").values), [null]);
});

Deno.test("every format keeps field data or warns of its loss", async () => {
  const { positions, connectivity } = boxMesh("triangle", 1);
  const mesh = Mesh.from({ positions, cellTypes: 5, connectivity, fieldData: { time: [2] } });
  for (const format of ["vtu", "vtp", "vtk", "msh", "ply", "obj", "stl", "arrow", "twm"] as const) {
    const { bytes, warnings } = await written(mesh, { format });
    const isKept = (await readMesh(bytes)).fieldData.has("time");
    assertEquals(warnings.join().includes('"time"'), !isKept, format);
  }
});
