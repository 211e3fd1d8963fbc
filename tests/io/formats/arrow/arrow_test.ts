import { assert, assertEquals, assertRejects } from "@std/assert";
import {
  Float64,
  Table,
  tableFromArrays,
  tableFromIPC,
  tableToIPC,
  vectorFromArray,
} from "apache-arrow";
import { join } from "node:path";
import { storedTable } from "../../../../lib/io/formats/arrow/writer.ts";
import { readMesh, writeMesh, writeTable } from "../../../../lib/io/mod.ts";
import { Mesh, MeshframeError } from "../../../../mod.ts";
import { boxMesh } from "../../../support/meshes.ts";
import { assertRefused, contentsOf, EXPECTED, fixturePath, folderTest } from "../../support.ts";

// Frozen: every later release must read this file. Never write it again.
const VERSION_1 = fixturePath("grid_version_1.arrow");

Deno.test("the frozen file of version 1 still reads, without a copy", async () => {
  const mesh = await readMesh(VERSION_1);
  assertEquals(contentsOf(mesh), EXPECTED.grid);
  assert(mesh.positions.buffer === mesh.connectivity.buffer);
  const unaligned = Uint8Array.of(0, ...Deno.readFileSync(VERSION_1)).subarray(1);
  assertEquals(contentsOf(await readMesh(unaligned)), EXPECTED.grid);
});

Deno.test("a newer version and a plain table are refused with the way out", async () => {
  const stored = storedTable(boxMesh("tetra", 1), Infinity);
  stored.schema.metadata.set("meshframe.version", "2");
  await assertRefused(tableToIPC(stored, "file"), /version 1, found "2"; update Meshframe/);
  await assertRefused(tableToIPC(tableFromArrays({ x: [1] }), "file"), /"x".*option coordinates/);
});

Deno.test("a mesh cut into many rows reads as one", async () => {
  const box = boxMesh("pyramid", 3);
  const withNulls = box.withCellField(
    "gaps",
    vectorFromArray(Array.from(box.cellTypes, (_, i) => i % 7 ? i : null), new Float64()),
  );
  for (const mesh of [await readMesh(VERSION_1), withNulls]) {
    const stored = storedTable(mesh, 150);
    assert(stored.batches.length >= 4);
    const read = await readMesh(tableToIPC(stored, "file"));
    assertEquals(contentsOf(read), contentsOf(mesh));
    assertEquals(read.cells.getChild("gaps")?.nullCount, mesh.cells.getChild("gaps")?.nullCount);
  }
});

Deno.test("an Arrow file cut short is refused", async () => {
  const bytes = Deno.readFileSync(VERSION_1);
  for (let length = 6; length < bytes.length; length += 7) {
    await assertRefused(bytes.subarray(0, length), /byte \d+\)?: expected the footer/);
  }
});

folderTest("fields with reserved names keep them", async (folder) => {
  const mesh = boxMesh("quad", 1).withPointField("position", (x) => x)
    .withCellField("connectivity", ["a"]);
  for (const name of ["a.arrow", "a.vtu"]) {
    await writeMesh(join(folder, name), mesh);
    assertEquals(contentsOf(await readMesh(join(folder, name))), contentsOf(mesh));
  }
});

folderTest("writeTable keeps values and nulls", async (folder) => {
  const path = join(folder, "result.arrow");
  const table = new Table({ value: vectorFromArray([1.5, null, 3], new Float64()) });
  await writeTable(path, table);
  assertEquals([...tableFromIPC(await Deno.readFile(path)).getChild("value")!], [1.5, null, 3]);
  await writeTable(path, table.slice(0, 0));
  assertEquals(tableFromIPC(await Deno.readFile(path)).schema.names, ["value"]);
  await assertRejects(() => writeTable(join(folder, "a.txt"), table), MeshframeError, '"txt"');
  await assertRejects(() => writeTable(path, [] as never), MeshframeError, "an Arrow table");
});

Deno.test("a field with an empty name reads back", async () => {
  const fields = { "": [1] };
  const mesh = Mesh.from({ positions: [[0, 0, 0]], pointFields: fields, fieldData: fields });
  const stored = tableToIPC(storedTable(mesh, Infinity), "file");
  assertEquals(contentsOf(await readMesh(stored)), contentsOf(mesh));
});
