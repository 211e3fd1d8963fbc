import { assert, assertEquals, assertRejects } from "@std/assert";
import { type Table, tableFromArrays } from "apache-arrow";
import { join } from "node:path";
import { resolveLimits } from "../../../../lib/core/limits.ts";
import { readParquetTable } from "../../../../lib/io/formats/parquet/reader.ts";
import { Source } from "../../../../lib/io/source/source.ts";
import {
  FormatError,
  LimitError,
  probe,
  readMesh,
  readPoints,
  readTable,
  RegularGrid,
  writeTable,
} from "../../../../mod.ts";
import { withFolder } from "../../../support/folder.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { QUIET } from "../../support.ts";
import seeds from "./fuzz_seeds.ts";

const PYARROW = new URL("with_pyarrow.py", import.meta.url);

function assertTwinsAgree(folder: string, names: string[]): void {
  const expected = Object.fromEntries(names.map((name) => [name, true]));
  assertEquals(runPython(PYARROW, "compare", folder), expected);
}

pythonTest("pyarrow's Parquet is read, and written again", ["pyarrow"], async (folder) => {
  const names: string[] = runPython(PYARROW, "write", folder);
  assertEquals(names.length, 9);
  for (const name of names) {
    const table = await readTable(join(folder, `${name}.parquet`));
    await writeTable(join(folder, `${name}.arrow`), table);
    await writeTable(join(folder, `${name}_again.arrow`), table);
    await writeTable(join(folder, `${name}_again.parquet`), table);
  }
  assertTwinsAgree(folder, names.flatMap((name) => [name, `${name}_again`]));
  for (const name of ["snappy", "v2", "plain"]) {
    const bytes = Deno.readFileSync(join(folder, `${name}.parquet`));
    const source = new Source(name, bytes, { limits: resolveLimits(undefined), threads: 1 });
    const groupByGroup = await readParquetTable(source, 1);
    assertEquals(groupByGroup.batches.length, name === "snappy" ? 3 : 1);
    assertEquals(String(groupByGroup), String(await readTable(bytes)));
  }
  assertEquals((await readPoints(join(folder, "empty.parquet"), QUIET)).numRows, 0);
  const points = await readPoints(join(folder, "zstd.parquet"), QUIET);
  assertEquals([...points.getChild("position")!.get(249)!], [62.25, 249, 0]);
});

pythonTest("pyarrow reads our results from Parquet", ["pyarrow"], async (folder) => {
  const grid = RegularGrid.from({ dimensions: [3, 3, 3] })
    .withPointField("u", (x, y, z) => [x, y, z])
    .withCellField("part", [..."abcdefgh"]);
  const probed = probe(grid, Array.from({ length: 60 }, (_, i) => i % 11 / 4)) as Table;
  assert(probed.getChild("u")!.nullCount > 0);
  const foreign = Object.create(Object.create(Object.getPrototypeOf(probed)));
  const tables: Record<string, Table> = {
    probed,
    sliced: probed.slice(3, 17),
    joined: probed.concat(probed.slice(9)),
    cells: grid.toMesh().cells as Table,
    foreign: Object.assign(foreign, probed),
  };
  for (const [name, table] of Object.entries(tables)) {
    await writeTable(join(folder, `${name}.arrow`), table);
    await writeTable(join(folder, `${name}.parquet`), table);
    assertEquals(String(await readTable(join(folder, `${name}.parquet`))), String(table));
  }
  assertTwinsAgree(folder, Object.keys(tables));
});

Deno.test("Parquet that is cut or damaged is refused, and the next file is read", async () => {
  const [{ bytes }] = await seeds();
  for (let length = 0; length < bytes.length; length += 13) {
    const read = () => readTable(bytes.subarray(0, length), { format: "parquet" });
    await assertRejects(read, FormatError, "expected");
  }
  for (let at = 4; at < bytes.length; at += 17) {
    const damaged = Uint8Array.from(bytes).fill(255, at, at + 2);
    await readTable(damaged).catch((error) =>
      assert(error instanceof FormatError || error instanceof LimitError, String(error))
    );
  }
  assertEquals((await readMesh(bytes)).points.getChild("label")!.get(1), "p1");
});

Deno.test("a small Parquet file of many rows counts against the limit", () =>
  withFolder(async (folder) => {
    const path = join(folder, "zeros.parquet");
    await writeTable(path, tableFromArrays({ x: new Float64Array(200_000) }));
    assert(Deno.statSync(path).size < 10_000);
    await assertRejects(() => readTable(path, { limits: { decompressedBytes: 1e6 } }), LimitError);
    assertEquals((await readTable(path)).numRows, 200_000);
  }));

Deno.test("text whose first column is named PAR1 is no Parquet", async () => {
  const table = await readTable(new TextEncoder().encode("PAR1,PAR2\n1,2\n"));
  assertEquals(table.schema.names, ["PAR1", "PAR2"]);
});
