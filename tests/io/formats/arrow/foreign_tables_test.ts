/** Arrow tables with column types and chunks that only other programs make. */
import { assertEquals, assertRejects } from "@std/assert";
import * as arrow from "apache-arrow";
import { join } from "node:path";
import { tableOf as tableOfColumns } from "../../../../lib/core/columns.ts";
import { Mesh, MeshframeError, readPoints, readTable, writeTable } from "../../../../mod.ts";
import { fixturePath, folderTest } from "../../support.ts";

const tableOf = (data: arrow.Data) => new arrow.Table({ f: arrow.makeVector(data) });
const valuesOf = (table: arrow.Table, name = "f") => [...table.getChild(name)!];

async function csvCells(folder: string, data: arrow.Data): Promise<string[]> {
  const path = join(folder, "a.csv");
  await writeTable(path, tableOf(data));
  return (await Deno.readTextFile(path)).trim().split("\n").slice(1);
}

folderTest("a slice of Polars' strings is written whole", async (folder) => {
  const table = await readTable(fixturePath("tables/points_polars.arrow"));
  const { name } = table.schema.fields.find(({ type }) => arrow.DataType.isUtf8View(type))!;
  const path = join(folder, "a.arrow"), strings = valuesOf(table, name);
  await writeTable(path, table.slice(1, 12));
  assertEquals(valuesOf(await readTable(path), name), strings.slice(1, 12));

  const [child] = table.getChild(name)!.data, valueOffsets = Int32Array.of(0, 1, 4, 6);
  const type = new arrow.List(new arrow.Field("item", child.type, true));
  await writeTable(path, tableOf(arrow.makeData({ type, valueOffsets, child })).slice(1));
  const lists = valuesOf(await readTable(path)).map((list) => [...list]);
  assertEquals(lists, [strings.slice(1, 4), strings.slice(4, 6)]);
});

folderTest("chunks with dictionaries of their own are written as one file", async (folder) => {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
  const [first, second] = [["a", null, "b"], ["c", "a"]]
    .map((labels) => new arrow.Table({ f: arrow.vectorFromArray(labels, type) }));
  await writeTable(join(folder, "a.arrow"), first.concat(second));
  assertEquals(valuesOf(await readTable(join(folder, "a.arrow"))), ["a", null, "b", "c", "a"]);
});

folderTest("a dictionary may have 64-bit indices", async (folder) => {
  const data = arrow.makeData({
    type: new arrow.Dictionary(new arrow.Utf8(), new arrow.Int64() as unknown as arrow.Int32),
    data: BigInt64Array.of(1n, 0n, 0n) as unknown as Int32Array,
    nullBitmap: Uint8Array.of(0b101),
    dictionary: arrow.vectorFromArray(["a", "b"], new arrow.Utf8()),
  });
  const pointFields = { f: arrow.makeVector(data) };
  const mesh = Mesh.from({ positions: new Float64Array(9), pointFields });
  assertEquals(mesh.pointField<string[]>("f").values, ["b", null, "a"] as string[]);
  assertEquals(await csvCells(folder, data), ["b", "NA", "a"]);
});

folderTest("decimals and timestamps keep every digit in CSV", async (folder) => {
  const words = new Uint32Array(BigInt64Array.of(1234567890123456789n, 0n, -5n, -1n).buffer);
  const decimals = arrow.makeData({ type: new arrow.Decimal(2, 38), data: words, length: 2 });
  assertEquals(await csvCells(folder, decimals), ["12345678901234567.89", "-0.05"]);
  const data = BigInt64Array.of(1_600_000_000_123_456_789n, -1000n, 0n);
  const times = arrow.makeData({ type: new arrow.TimestampNanosecond(), data });
  assertEquals(await csvCells(folder, times), [
    "2020-09-13T12:26:40.123456789Z",
    "1969-12-31T23:59:59.999999Z",
    "1970-01-01T00:00:00.000Z",
  ]);
});

Deno.test("points in several batches keep columns that are no fields", async () => {
  const [x, y, z] = [1, 2, 3].map((k) => arrow.makeVector(Float64Array.of(k, 2 * k, 3 * k)));
  const time = arrow.vectorFromArray([10, 20, 30], new arrow.TimestampMillisecond());
  const table = new arrow.Table({ x, y, z, time });
  const points = await readPoints(arrow.tableToIPC(table.slice(0, 2).concat(table.slice(2))));
  assertEquals(valuesOf(points, "time"), [10, 20, 30]);
  const cloud = Mesh.from({ positions: points });
  assertEquals([...cloud.positions], [1, 2, 3, 2, 4, 6, 3, 6, 9]);
});

folderTest("columns of one name and two types are refused, not corrupted", async (folder) => {
  const table = tableOfColumns([
    ["f", arrow.vectorFromArray(["a"], new arrow.Utf8()).data[0]],
    ["f", arrow.makeVector(Float64Array.of(1)).data[0]],
  ]);
  await assertRejects(() => writeTable(join(folder, "a.arrow"), table), MeshframeError, "rename");
});
