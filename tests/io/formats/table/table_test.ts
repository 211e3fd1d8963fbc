import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { type Table, tableFromArrays } from "apache-arrow";
import { join } from "node:path";
import {
  FormatError,
  LimitError,
  Mesh,
  MeshframeError,
  probe,
  readMesh,
  readPoints,
  readTable,
  type ReadTableOptions,
  writeTable,
} from "../../../../mod.ts";
import { boxMesh } from "../../../support/meshes.ts";
import { CSV } from "../../samples.ts";
import { cellsOf, encode, fixturePath, folderTest, plain, QUIET } from "../../support.ts";

function columnsOf(table: Table): Record<string, unknown[]> {
  return Object.fromEntries(table.schema.names.map((name) => [
    name,
    Array.from(table.getChild(name)!, (value) => value?.toArray ? [...value] : value),
  ]));
}

async function points(text: string, options: ReadTableOptions = {}) {
  return columnsOf(await readPoints(encode(text), { ...QUIET, ...options }));
}

Deno.test("a table keeps its text, its quotes and its empty cells", async () => {
  assertEquals(await points(CSV), {
    position: [[1000, 2.5, -3], [4.25, 5, 6], [7, 8.5, 0.009]],
    name: ["north, upper", 'say "hi"', "süd"],
    load: [0.125, null, NaN],
  });
  const table = await readTable(encode('id,a,a,\n007,"1\n2",1,\n12,b,NA,\n'));
  assertEquals(columnsOf(table), { id: ["007", "12"], a: ["1\n2", "b"], a_2: [1, null] });
});

Deno.test("the ways in which people save the same two points", async () => {
  const texts = [
    "X;Y;Z\r\n1,5;2;3\r\n4;1.000,25;6\r\n",
    "sep=;\nx;y;z\n1,5;2;3\n4;1 000,25;6",
    "Survey 12, by night;;\n;;\nx (m);y [m];z/m\n\n1,5;2;3\n;;\n4;1000,25;6\n\n",
    "Run of 3 May\nx\ty\tz\nmm\tmm\tmm\n1.5\t2\t3\t\n4\t1000.25\t6\t\n",
    '"Points:0","Points:1","Points:2"\n1.5,2,3\n4,"1,000.25",6\n',
    'z, y, x\n3, 2, "1,5"\n6, "1000,25", 4\n',
    "# exported\n# x y z\n  1.5   2 3\n# a note\n4\t1.00025D+03 6  \n",
    "//X,Y,Z\n1.5,2,3\n4,1000.25,6\n",
    "x (m) y (m) z (m)\n1,5 2 3\n4 1000,25 6\n",
    "2\na molecule\nC 1.5 2 3\nH 4 1000.25 6\n",
    "1.5 2 3 255 0 0\n4 1000.25 6 0 0 255\n",
    "id,x,y,z\n1,1.5,2,3\n2,4,1000.25,6\nTotal,5.5,1002.25,9\n,,,\n",
    "x;y;z;version\n1,5;2;3;1.2\n4;1000,25;6;1.3\n",
    "1.5|2|3\r4|1000.25|6\r",
    "#,Easting,Northing,Elevation\n#1,1.5,2,3\n#2,4,1000.25,6\n",
    "pos_x,pos_y,pos_z,2020,2021,2022,2023\n1.5,2,3,1,1,1,1\n4,1000.25,6,1,1,1,1\n",
  ];
  for (const text of texts) {
    assertEquals((await points(text)).position, [[1.5, 2, 3], [4, 1000.25, 6]], text);
  }
  assertEquals((await points("x,y,z\n")).position, []);
});

Deno.test("what is ambiguous is refused with the option that settles it", async () => {
  const cases: [string, RegExp, ReadTableOptions, number[]][] = [
    ["x\ty\tz\n1,234\t2\t3\n", /line 2 .*"1,234".*option decimal/, { decimal: "." }, [1234, 2, 3]],
    ["x;y;z\n1.234;2;3\n", /line 2 .*"1.234".*option decimal/, { decimal: "," }, [1234, 2, 3]],
    ["a,b,c\n1,2,3\n", /"a", "b", "c".*option coordinates/, { coordinates: ["c", 0] }, [3, 1, 0]],
    ["x,X,y,z\n1,2,3,4\n", /"x", "X".*option coordinates/, { coordinates: ["X", "y", "z"] }, [
      2,
      3,
      4,
    ]],
    ["9,1,2,3\n", /line 1 .*option coordinates/, { coordinates: [1, 2, 3] }, [1, 2, 3]],
    ["a,b\n1,2,3\n4,5,6\n", /line 1 .*option skipLines/, { skipLines: 1 }, [1, 2, 3]],
  ];
  for (const [text, message, options, first] of cases) {
    assertMatch((await assertRejects(() => points(text), FormatError)).message, message);
    assertEquals((await points(text, options)).position[0], first);
  }
});

Deno.test("faults in a table are refused at their line", async () => {
  const cases: [string, RegExp][] = [
    ["x,y,z\n1,2,3\n4,5", /line 3 .*3 cells in a row, found 2/],
    ["x,y,z\n1,2\n4,5,6\n7,8,9", /line 2 .*3 cells in a row, found 2/],
    ["1 2\n4 5 6\n7 8 9", /line 1 .*3 cells in a row, found 2/],
    ["x,y,z\n1,5,2,5,3,5\n4,5,5,5,6,5\n", /line 2 .*3 cells in a row, found 6/],
    ["x,y,z\n1,2,3\n4,five,6\n", /line 3 .*a number in column "y", found "five"/],
    ["x;y;z\n1,5;2;3\n4.5;5;6\n", /line 3 .*"," as the decimal mark/],
    ['x,y,z,a\n1,2,3,"open\n4,5,6,b\n', /line 2 .*a closing quote/],
    ["PK\x03\x04", /save the sheet as CSV/],
    ["\n\n", /no rows/],
  ];
  for (const [text, message] of cases) {
    assertMatch((await assertRejects(() => points(text), FormatError, "")).message, message);
  }
  const gap = encode("x,y,z\n1,2,3\n4,,6\n");
  await assertRejects(() => readMesh(gap, { format: "csv" }), FormatError, "line 3");
  await assertRejects(() => points(CSV, { delimiter: "ab" }), MeshframeError, "delimiter");
  await assertRejects(() => points(CSV, { encoding: "none" }), MeshframeError, "encoding");
});

Deno.test("a guessed code page and a missing z are warned of", async () => {
  const bytes = Uint8Array.of(...encode("x,y,name\n1,2,"), 0xe8), warnings: string[] = [];
  const guessed = await readPoints(bytes, { onWarning: (text) => warnings.push(text) });
  assertEquals(columnsOf(guessed), { position: [[1, 2, 0]], name: ["è"] });
  assertMatch(warnings.join(), /z is 0.*option encoding/);
  assertEquals(columnsOf(await readTable(bytes, { encoding: "windows-1250" })).name, ["č"]);
});

folderTest("points go to probe, and its result through CSV and back", async (folder) => {
  const mesh = boxMesh("tetra", 2).withPointField("v", (x, y) => [x / 3, y]);
  const result = probe(mesh, await readPoints(encode("x,y,z\n0.5,0.25,0.5\n9,9,9\n,0,0\n")));
  const { cell, v } = columnsOf(result) as { cell: unknown[]; v: number[][] };
  assertEquals([cell[1], cell[2]], [null, null]);
  for (const name of ["a.csv", "a.TSV", "a.csv.gz"]) {
    await writeTable(join(folder, name), result);
    assertEquals(columnsOf(await readTable(join(folder, name))), {
      cell,
      "v:0": [v[0][0], null, null],
      "v:1": [v[0][1], null, null],
    });
  }
  await writeTable(join(folder, "cloud.csv"), mesh.points.slice(3));
  const cloud = await readMesh(join(folder, "cloud.csv"));
  assertEquals(cloud.positions, mesh.positions.subarray(9));
  assertEquals(cloud.pointField("v").values, mesh.pointField("v").values.subarray(6));
});

folderTest("text stays text in CSV, also for a spreadsheet", async (folder) => {
  const texts = ["=1+2", "'=x", "-a", 'a,"b"\nc', " pad ", "#1", ""], path = join(folder, "a.csv");
  const big = BigInt64Array.from(texts, (_, i) => 2n ** 62n + BigInt(i));
  await writeTable(path, tableFromArrays({ "@note": texts, big, n: texts.map((_, i) => -i - 1) }));
  assertEquals((await Deno.readTextFile(path)).split("\n", 2), [
    "'@note,big,n",
    `'=1+2,${big[0]},-1`,
  ]);
  const read = columnsOf(await readTable(path));
  assertEquals([read["@note"], read.big], [texts, [...big]]);
});

Deno.test("pyarrow's and Polars' tables make a mesh, compressed or not", async () => {
  const rows = Array.from({ length: 40 }, (_, i) => i);
  const kinds = [
    "pyarrow_lz4.feather",
    "pyarrow_zstd.feather",
    "polars.arrow",
    "polars_lz4.arrow",
    "polars_stream.arrow",
  ];
  for (const kind of kinds) {
    const path = fixturePath(`tables/points_${kind}`);
    const cells = await readTable(fixturePath(`tables/cells_${kind}`));
    const mesh = Mesh.fromArrow({ points: await readTable(path), cells });
    assertEquals(cellsOf(mesh), ["0 1 2", "3 4 5 6", "38 39"]);
    for (const { positions, pointFields } of [mesh, await readMesh(path)]) {
      assertEquals([...positions], rows.flatMap((i) => [i / 4, i % 3, 0.5]), kind);
      assertEquals([...pointFields.values()].map(({ values }) => plain(values)), [
        rows.map((i) => i === 2 ? null : `sensor ${"far away ".repeat(i % 2)}${i}`),
        rows.map((i) => ["hot", "cold"][i % 2]),
        rows.map((i) => +(i % 3 === 0)),
        rows.map((i) => i % 5 === 1 ? NaN : i),
        rows.flatMap((i) => [i, -i, 0.5]),
      ], kind);
    }
    const bytes = await Deno.readFile(path);
    for (let cut = 8; cut < bytes.length; cut += 8) {
      await assertRejects(() => readTable(bytes.subarray(0, cut)), FormatError);
    }
    if (kind === "polars.arrow") continue;
    await assertRejects(() => readTable(path, { limits: { decompressedBytes: 99 } }), LimitError);
  }
});

Deno.test("a last row whose label only starts like a total is a point", async () => {
  for (const delimiter of [",", ";", "\t"]) {
    const text = "name,x,y,z\na,1,2,3\nTotal station,4,5,6\n".replaceAll(",", delimiter);
    assertEquals((await points(text)).name, ["a", "Total station"]);
    assertEquals((await points(text.replace("station", ""))).name, ["a"]);
  }
});

folderTest("the counts above scans are passed over, and checked", async (folder) => {
  const path = join(folder, "a.pts"), scans = "2\n1 2 3 -9\n4 5 6 -8\n1\n7 8 9 -5\n";
  await Deno.writeTextFile(path, scans);
  assertEquals([...(await readMesh(path)).positions], [1, 2, 3, 4, 5, 6, 7, 8, 9]);
  await Deno.writeTextFile(path, "3\n1 2 3 -9\n4 5 6 -8\n");
  await assertRejects(() => readMesh(path), FormatError, "3 rows that the file counts, found 2");
  assertEquals((await points("//X,Y,Z\n2\n1,2,3\n4,5,6\n")).position, [[1, 2, 3], [4, 5, 6]]);
  await assertRejects(() => points("x,y,z\n1,2,3\n4"), FormatError, "3 cells in a row");
  await assertRejects(() => points("x,y,z\n4"), FormatError);
});

Deno.test("the header is found above the words x and y, and with an empty first name", async () => {
  const read = async (text: string) => columnsOf(await readTable(encode(text)));
  assertEquals(await read("id,from,to\n1,x,y\n2,y,z\n"), {
    id: [1, 2],
    from: ["x", "y"],
    to: ["y", "z"],
  });
  assertEquals(await read(",load\n0,3\n1,4\n"), { column_0: [0, 1], load: [3, 4] });
});

Deno.test("a label with a comma does not make thousands of the coordinates", async () => {
  const text = 'x,y,z,parts\n512.345,1.250,7.125,"1,5"\n513.345,2.250,8.125,"2,14"\n';
  await assertRejects(() => points(text), FormatError, "option decimal");
  assertEquals(await points(text, { decimal: "." }), {
    position: [[512.345, 1.25, 7.125], [513.345, 2.25, 8.125]],
    parts: ["1,5", "2,14"],
  });
});
