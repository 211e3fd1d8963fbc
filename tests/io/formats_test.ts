import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { join } from "node:path";
import { resolveLimits } from "../../lib/core/limits.ts";
import { FORMATS } from "../../lib/io/choose_format.ts";
import { listCompanions, withCompanion } from "../../lib/io/source/companion_files.ts";
import { findFolderEntry } from "../../lib/io/source/folder_entry.ts";
import { withSource } from "../../lib/io/source/open_source.ts";
import {
  FormatError,
  MeshframeError,
  readGrid,
  readHyperTreeGrid,
  readMesh,
  readPoints,
  readTable,
  writeHyperTreeGrid,
  writeMesh,
  writeTable,
} from "../../mod.ts";
import { contents, KINDS, randomGrid } from "../data/hypertree/grids.ts";
import { contentsOf, encode, folderTest, written } from "./support.ts";

const trees = randomGrid(KINDS[5], 1, true);

Deno.test("no two formats share a name or an extension", () => {
  const names = FORMATS
    .flatMap(({ name, aliases = [], readAliases = [] }) => [name, ...aliases, ...readAliases]);
  assertEquals(names, [...new Set(names)]);
});

Deno.test("writeMesh writes a hypertree grid whole as .htg, and otherwise as its leaves", async () => {
  const { bytes } = await written(trees, { format: "htg" });
  assertEquals(contents(await readHyperTreeGrid(bytes)), contents(trees));
  for (const format of ["arrow", "vtu", "vtk"] as const) {
    const mesh = await readMesh((await written(trees, { format })).bytes);
    assertEquals(contentsOf(mesh), contentsOf(trees.toMesh()));
  }
  for (
    const [source, format, message] of [
      [trees, "vti", "expected a RegularGrid, found a HyperTreeGrid"],
      [trees.toMesh(), "htg", "expected a HyperTreeGrid, found a Mesh"],
    ] as const
  ) await assertRejects(() => written(source, { format }), MeshframeError, message);
});

Deno.test("a signature outranks a weak one", async () => {
  const off = "# 0 vertices are unused\nOFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
  assertEquals((await readMesh(encode(off))).cellCount, 1);
  const vtk =
    "# vtk DataFile Version 3.0\nOFF 1\nASCII\nDATASET POLYDATA\nPOINTS 1 float\n0 0 0\nVERTICES 1 2\n1 0\n";
  assertEquals((await readMesh(encode(vtk))).cellCount, 1);
});

folderTest("every call checks its options before it touches a file", async (folder) => {
  const path = join(folder, "none.arrow"), mesh = trees.toMesh();
  const bad = {
    signal: 1,
    onProgress: 1,
    onWarning: null,
    threads: 0,
    encoding: "none",
    header: 1,
  };
  for (const read of [readMesh, readGrid, readTable, readPoints, readHyperTreeGrid]) {
    for (const [name, value] of Object.entries(bad)) {
      await assertRejects(() => read(path, { [name]: value }), MeshframeError, name);
    }
  }
  const calls: [() => Promise<unknown>, string][] = [
    [() => readHyperTreeGrid(path, { maxDepth: -1 }), "maxDepth"],
    [() => readPoints(path, { coordinates: ["x", "x"] }), "2 or 3 columns"],
    [() => writeMesh(path, mesh, { ascii: 1 as never }), "ascii"],
    [() => writeTable(path, mesh.points, 1 as never), "options"],
    [() => writeTable(join(folder, "a.txt"), mesh.points), "can be written"],
    [() => writeHyperTreeGrid(path, trees, [] as never), "options"],
  ];
  for (const [call, message] of calls) await assertRejects(call, MeshframeError, message);
  assertEquals([...Deno.readDirSync(folder)], []);
});

folderTest("a format that is a folder reaches all of it, and nothing else", async (outer) => {
  const folder = join(outer, "case");
  for (const name of ["system", "mesh"]) Deno.mkdirSync(join(folder, name), { recursive: true });
  for (const name of ["system/control", "mesh/points", "mesh/faces", "../outside"]) {
    Deno.writeTextFileSync(join(folder, name), name);
  }
  Deno.symlinkSync(join(outer, "outside"), join(folder, "link"));
  const claiming = (entry: string) => [{
    name: "case",
    findEntry: (names: readonly string[]) => names.includes("system") ? entry : undefined,
  }];
  assertEquals(findFolderEntry(outer, claiming("system/control")), undefined);
  assertThrows(() => findFolderEntry(folder, claiming("link")), MeshframeError, "leaves it");
  assertThrows(() => findFolderEntry(folder, claiming("none")), MeshframeError, '"none"');

  const entry = findFolderEntry(folder, claiming("system/control"));
  assert(entry?.folderFormat === "case");
  const named = (name: string) => ({ name, at: 0, kind: "part" });
  const settings = { ...entry, limits: resolveLimits(), threads: 1 };
  await withSource(entry.location, settings, async (source) => {
    assertEquals(listCompanions(source, named("../mesh")), ["faces", "points"]);
    assertThrows(() => listCompanions(source, named("../..")), FormatError, "or below");
    await withCompanion(source, named("../mesh/points"), async (points) => {
      assertEquals(points.head, "mesh/points");
      const head = (name: string) => withCompanion(points, named(name), (file) => file.head);
      assertEquals(await head("../system/control"), "system/control");
      for (const name of ["../../outside", "../link"]) {
        assertThrows(() => head(name), FormatError, "or below");
      }
    });
  });
});
