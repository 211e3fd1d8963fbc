import { assertEquals, assertRejects } from "@std/assert";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { readMesh, writeMesh } from "../../lib/io/mod.ts";
import { CellType, Mesh, MeshframeError } from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";
import { contentsOf, fixturePath, folderTest, plain } from "./support.ts";

const VENV = Deno.env.get("MESHFRAME_VENV");
const OUTPUTS = [["a.vtu", true], ["b.VTU", false], ["c.arrow", false]] as const;

async function samples(): Promise<Mesh[]> {
  const grid = await readMesh(fixturePath("grid_ascii.vtu"));
  return [
    grid.withPointField(`"/><a & 'b'\n\t😀`, (x, y) => [x / 3, y]),
    await readMesh(fixturePath("surface_ascii.vtp")),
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
    for (const [name, compress] of OUTPUTS) {
      await writeMesh(join(folder, name), mesh, { compress });
      assertEquals(contentsOf(await readMesh(join(folder, name))), contentsOf(mesh));
    }
  }
});

folderTest("a mesh of many blocks reads the same on any number of threads", async (folder) => {
  const mesh = boxMesh("tetra", 32, { jitter: 0.2 });
  for (const [name, compress] of OUTPUTS) {
    await writeMesh(join(folder, name), mesh, { compress });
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
  return columns;
}

const skipped = VENV ? "" : " (skipped: MESHFRAME_VENV is not set)";
folderTest(`VTK and pyarrow read equal values${skipped}`, async (folder) => {
  const paths = [], expected = [];
  for (const [index, mesh] of (await samples()).entries()) {
    for (const [name, compress] of OUTPUTS) {
      paths.push(join(folder, index + name));
      await writeMesh(paths.at(-1)!, mesh, { compress });
      expected.push(name.endsWith("arrow") ? arrowColumns(mesh) : contentsOf(mesh));
    }
  }
  const python = join(VENV!, Deno.build.os === "windows" ? "Scripts" : "bin", "python");
  const script = fixturePath("../vtk_contents.py");
  assertEquals(
    JSON.parse(execFileSync(python, [script, ...paths], { encoding: "utf8" })),
    expected,
  );
}, !VENV);
