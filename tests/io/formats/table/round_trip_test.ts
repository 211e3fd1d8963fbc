/** What `writeTable` writes comes back whole. */
import { assert, assertEquals, assertRejects } from "@std/assert";
import * as arrow from "apache-arrow";
import { join } from "node:path";
import { adoptTable } from "../../../../lib/io/formats/arrow/adopt_table.ts";
import { MeshframeError, readPoints, readTable, writeTable } from "../../../../mod.ts";
import { encode, folderTest, QUIET } from "../../support.ts";

const text = (values: (string | null)[]) => arrow.vectorFromArray(values, new arrow.Utf8());
const doubles = (values: (number | null)[]) => arrow.vectorFromArray(values, new arrow.Float64());
const columnsOf = ({ schema, ...table }: arrow.Table) =>
  schema.names.map((
    name,
    k,
  ) => [name, table.batches.flatMap((batch) => [...batch.getChildAt(k)!])]);

const TEXTS = [
  ...[null, "", " ", "NA", "null", "#N/A", "nan", "Total", "sum:", "x", "y", "mm", "007", "1.50"],
  ...[
    "1,5",
    "'1,5",
    "1 000",
    "-3",
    "=A1",
    "a\r\nb",
    "a;b",
    "a\tb",
    '"',
    "# note",
    "// note",
    "% a",
    "```",
  ],
];
const NUMBERS = [null, 0, -0, 1.234, -7, NaN, Infinity, 2 ** 62, 1e300, 5e-324];

folderTest("tables of awkward cells come back from CSV and TSV", async (folder) => {
  let seed = 7;
  const pick = <T>(items: T[]): T => items[(seed = seed * 48271 % 2147483647) % items.length];
  for (let trial = 0; trial < 300; trial++) {
    const rows = Array.from({ length: pick([1, 2, 3, 5]) });
    const names = pick([["a"], ["part name", "b"], ["0", "1", "2"], ["x", "y", "note", "total"]]);
    const table = new arrow.Table(Object.fromEntries(names.map((name) => [
      name,
      pick([0, 1]) ? text(rows.map(() => pick(TEXTS))) : doubles(rows.map(() => pick(NUMBERS))),
    ])));
    const path = join(folder, pick(["a.csv", "a.tsv"]));
    await writeTable(path, table);
    assertEquals(columnsOf(await readTable(path)), columnsOf(table), await Deno.readTextFile(path));
  }
});

folderTest("integers past 2^53 come back as integers", async (folder) => {
  const table = new arrow.Table({
    signed: arrow.vectorFromArray([null, -(2n ** 63n), 4611686018427388000n], new arrow.Int64()),
    unsigned: arrow.vectorFromArray([1n, 2n ** 64n - 1n, 0n], new arrow.Uint64()),
  });
  await writeTable(join(folder, "a.csv"), table);
  assertEquals(columnsOf(await readTable(join(folder, "a.csv"))), columnsOf(table));
});

folderTest("a table of nothing but text that spells numbers comes back as text", async (folder) => {
  const codes = Array.from({ length: 600 }, (_, row) => row % 2 ? null : `${row}`);
  for (const values of [["1", "2.50"], codes, [...codes, "none"]]) {
    const table = new arrow.Table({ code: text(values), "part no": text(values) });
    for (const name of ["a.csv", "a.tsv.gz"]) {
      await writeTable(join(folder, name), table);
      assertEquals(columnsOf(await readTable(join(folder, name))), columnsOf(table));
    }
  }
});

Deno.test("numbers that another program quoted stay numbers", async () => {
  for (const header of ["a,b", '"a","b"', '\ufeff"a","b"', "\ufeffa,b\r"]) {
    const table = await readTable(encode(`${header}\n"1","2.5"\n"3",""\n`));
    assertEquals(columnsOf(table), [["a", [1, 3]], ["b", [2.5, null]]]);
  }
});

Deno.test("a Markdown fence, and units for the coordinates alone, are passed over", async () => {
  const text = "```csv\nx,y,load\nmm,mm,\n1,2,3\n```\n";
  assertEquals(columnsOf(await readTable(encode(text), QUIET)), [["x", [1]], ["y", [2]], ["load", [
    3,
  ]]]);
});

folderTest("a table of another copy of Arrow is written whole", async (folder) => {
  const own = new arrow.Table({
    label: arrow.vectorFromArray(["a", null, "b", "a"]),
    name: text(["p", "q", null, "s"]),
    size: doubles([1, 2, null, 4]),
    flag: arrow.vectorFromArray([true, false, null, true]),
    day: arrow.vectorFromArray([0, 1, 2, 3].map((n) => new Date(864e5 * n)), new arrow.DateDay()),
    list: arrow.vectorFromArray(
      [[1], [2, 3], [], [4]],
      new arrow.List(new arrow.Field("item", new arrow.Int32())),
    ),
  }).slice(1);
  // Like such a table, this has the right shape and is of another class.
  const foreign = {
    schema: own.schema,
    batches: own.batches,
    getChildAt: own.getChildAt,
  } as arrow.Table;
  assert(adoptTable(foreign) instanceof arrow.Table);
  await writeTable(join(folder, "a.arrow"), foreign);
  assertEquals(String(await readTable(join(folder, "a.arrow"))), String(own));
});

folderTest("an overwritten file keeps its mode and its links", async (folder) => {
  const [file, soft, hard, loop] = ["a", "b", "c", "d"].map((name) => join(folder, `${name}.csv`));
  const write = (path: string, value: number) =>
    writeTable(path, new arrow.Table({ v: doubles([value]) }));
  await Deno.symlink("a.csv", soft);
  await write(soft, 1);
  await Deno.chmod(file, 0o666);
  await write(soft, 2);
  await Deno.link(file, hard);
  await write(hard, 3);
  assert((await Deno.lstat(soft)).isSymlink);
  assertEquals([await Deno.readTextFile(file), (await Deno.stat(file)).mode! & 0o777], [
    "v\n3\n",
    0o666,
  ]);
  await Deno.symlink("d.csv", loop);
  await assertRejects(() => write(loop, 4), MeshframeError, "circle");
  assertEquals([...Deno.readDirSync(folder)].length, 4);
}, Deno.build.os === "windows");

folderTest("the colour records of a PTS file are no points", async (folder) => {
  const path = join(folder, "a.pts");
  await Deno.writeTextFile(path, "p 1 2 3\nd 0.5 0.5 0.5\np 4 5 6\n");
  const points = await readPoints(path, QUIET);
  assertEquals([...points.getChild("position")!].map((p) => [...p]), [[1, 2, 3], [4, 5, 6]]);
});
