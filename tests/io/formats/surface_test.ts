import { assertEquals, assertMatch } from "@std/assert";
import { Buffer } from "node:buffer";
import { Mesh, readMesh } from "../../../mod.ts";
import { OBJ, OFF, PLY, STL } from "../samples.ts";
import {
  assertRefused,
  cellsOf,
  contentsOf,
  encode,
  folderTest,
  plain,
  readWarned,
  written,
} from "../support.ts";

const read = (text: string) => readMesh(encode(text));

async function assertEachRefused(text: string, cases: [string, string, RegExp][]): Promise<void> {
  for (const [from, to, message] of cases) await assertRefused(text.replace(from, to), message);
}

Deno.test("OBJ: negative indices, continued lines and seams, which split no point", async () => {
  const mesh = await read(OBJ);
  assertEquals(cellsOf(mesh), ["0 1 2 3", "4 0 1", "0 1 4", "2"]);
  assertEquals([...mesh.cellTypes], [9, 5, 4, 1]);
  assertEquals([...mesh.positions.subarray(9)], [0, 1.5, 0, 0.5, 0.5, 2]);
  assertEquals([...mesh.pointFields.keys()], ["normal"]);
  assertEquals([...mesh.pointField("normal").values.subarray(9)], [0, 0, 1, NaN, NaN, NaN]);
  assertEquals(plain(mesh.cellField("group").values), ["floor", ...Array(3).fill("roof tiles")]);
});

Deno.test("OBJ: colours are kept, and free-form surfaces are named in a warning", async () => {
  const { mesh, warnings } = await readWarned("v 1 2 3 0 0.5 1# red\nsurf 0 1 0 1 1\n");
  assertEquals([...mesh.pointField("color").values], [0, 0.5, 1]);
  assertMatch(warnings.join(), /1 free-form/);
});

Deno.test("OBJ: faults are refused at their line", () =>
  assertEachRefused(OBJ, [
    ["v 1000 0 0", "v 1000 0", /line 4 .*a number for a vertex, found the end of the line/],
    ["v 1000 0 0", "v1000 0 0", /line 4 .*an OBJ keyword.*"v1000"/],
    ["l 1 2 5", "l 1 6", /line 16 .*from 1 to 5 .*"6"/],
    ["l 1 2 5", "l 0 1", /line 16 .*"0"/],
    ["l 1 2 5", "l 1.5 2", /line 16 .*a corner such as/],
    ["-5/2", "-6/2", /line 15 .*from -5 to -1/],
    [" -4/1", "", /line 15 .*at least 3 vertices/],
  ]));

Deno.test("OFF: face colours, and the variants of its header", async () => {
  const mesh = await read(OFF);
  assertEquals(cellsOf(mesh), ["0 1 2 3", "4 0 1", "4 1 2"]);
  const colors = [255, 0, 0, NaN, NaN, NaN, NaN, NaN, 0, 10, 20, 30];
  assertEquals([...mesh.cellField("color").values], colors);
  assertEquals(contentsOf(await read(OFF.replace(/OFF\n.*\n/, "OFF"))), contentsOf(mesh));
  const rich = await read("STCNOFF 1 0 0\n1 2 3  0 0 1  9 8 7 6  0.5 0.25\n");
  const fields = ["normal", "color", "uv"].map((name) => [...rich.pointField(name).values]);
  assertEquals(fields, [[0, 0, 1], [9, 8, 7, 6], [0.5, 0.25]]);
});

Deno.test("OFF: faults are refused at their line", () =>
  assertEachRefused(OFF, [
    ["5 3 0", "5 4 0", /line 12 .*the end of the file/],
    ["5 3 0", "5 2 0", /line 11 .*to end after 2 faces/],
    ["5 3 0", "5000000000 3 0", /line 3 .*found only/],
    ["3 4 0 1", "3 5 0 1", /line 10 .*below 5, found "5"/],
    ["3 4 0 1", "3 4 0", /line 10 .*the end of the line/],
  ]));

/** The sample in binary, built value by value. */
function binaryPly(littleEndian: boolean, lineEnd: string): Uint8Array {
  const [header, data] = PLY.split("end_header\n"), view = new DataView(new ArrayBuffer(200));
  const layout = "ffdBf".repeat(4) + "hBIIIBff" + "hBIIIIBff" + "f";
  const kinds = { f: "Float32", d: "Float64", B: "Uint8", h: "Int16", I: "Uint32" } as const;
  let at = 0;
  data.trim().split(/\s+/).forEach((word, i) => {
    const kind = kinds[layout[i] as keyof typeof kinds];
    view[`set${kind}`](at, Number(word.replace("inf", "Infinity")), littleEndian);
    at += Number(kind.replace(/\D/g, "")) / 8;
  });
  const text = `${header}end_header\n`.replaceAll("\n", lineEnd)
    .replace("ascii", `binary_${littleEndian ? "little" : "big"}_endian`);
  return Buffer.concat([encode(text), new Uint8Array(view.buffer, 0, at)]);
}

Deno.test("PLY: every property is a field, in text and in both byte orders", async () => {
  const contents = contentsOf(await read(PLY));
  assertEquals(contents, {
    positions: [0, 0, 0, 1000, 0, 0, 1000, 1.5, 0, 0, 1.5, 0],
    cells: [{ type: 5, nodes: [0, 1, 2] }, { type: 9, nodes: [0, 1, 2, 3] }],
    pointFields: {
      red: { type: "uint8", components: 1, values: [255, 0, 10, 20] },
      quality: { type: "float32", components: 1, values: [NaN, -Infinity, 0.25, 1] },
    },
    cellFields: {
      flags: { type: "int16", components: 1, values: [-7, 8] },
      texcoord: { type: "float32", components: 2, values: [0, 0.5, 1, 1] },
    },
    fieldData: { "camera.zoom": { type: "float32", components: 1, values: [2.5] } },
  });
  for (const littleEndian of [true, false]) {
    for (const lineEnd of ["\n", "\r\n", "\r"]) {
      const bytes = binaryPly(littleEndian, lineEnd);
      assertEquals(contentsOf(await readMesh(bytes)), contents);
      for (let cut = 1; cut < 150; cut++) await assertRefused(bytes.subarray(0, -cut), /expected/);
    }
  }
});

Deno.test("PLY: strips become triangles of one winding, and edges lines", async () => {
  const { mesh, warnings } = await readWarned(
    "ply\nformat ascii 1.0\nelement vertex 5\nproperty int x\nproperty int y\n" +
      "property list uchar int seen\nelement tristrips 1\nproperty list int int vertex_indices\n" +
      "element edge 1\nproperty int vertex1\nproperty int vertex2\nproperty uchar crease\n" +
      "end_header\n0 0 1 5\n1 0 0\n0 1 0\n1 1 0\n0 2 0\n9 0 1 2 3 3 -1 2 3 4\n4 0 9\n",
  );
  assertEquals(cellsOf(mesh), ["0 1 2", "2 1 3", "2 3 4", "4 0"]);
  assertEquals([...mesh.cellField("crease").values], [NaN, NaN, NaN, 9]);
  assertMatch(warnings.join(), /"seen", whose lists differ/);
});

Deno.test("PLY: faults are refused at their line", () =>
  assertEachRefused(PLY, [
    ["vertex 4", "vertex 4000000000", /line 17 .*found only/],
    ["float y", "real y", /line 6 .*a type and a name/],
    ["float x", "float u", /line 4 .*property "x"/],
    ["255 nan", "256 nan", /line 17 .*fits UInt8/],
    ["3 0 1 2", "3 0 1 4", /line 2\d .*below 4, found 4/],
    ["2.5\n", "2.5\n1\n", /line 24 .*to end after/],
    ["end_header", "", /line 19 .*"end_header"/],
  ]));

Deno.test("STL: solids are numbered, vertices welded, collapsed triangles dropped", async () => {
  const { mesh, warnings } = await readWarned(STL);
  assertEquals(cellsOf(mesh), ["0 1 2", "1 3 2"]);
  assertEquals([...mesh.cellField("solid").values], [0, 1]);
  assertEquals(mesh.fieldData.get("solid_names")!.values, ["first part", ""]);
  assertMatch(warnings.join(), /dropped 1 triangle/);
  assertEquals(cellsOf((await readWarned(STL.toUpperCase())).mesh), cellsOf(mesh));
});

Deno.test("STL: a binary header may start with solid, and a file without a whole facet is refused", async () => {
  const { mesh } = await readWarned(STL), { bytes } = await written(mesh, { format: "stl" });
  bytes.set(encode("solid part\nfacet normal"));
  assertEquals((await readMesh(bytes)).positions, mesh.positions.map((x) => x + 0));
  await assertRefused(bytes.subarray(0, -51), /184 bytes for 2 facets, found 133/);
  await assertRefused(STL.replace(/endsolid\n$/, ""), /"endsolid", found the end of the file/);
  await assertRefused(STL.replace("vertex 0 1.5 0\n", ""), /line 6 .*"vertex", found "endloop"/);
});

Deno.test("PLY: 64-bit integers, as meshio writes them", async () => {
  const header = "element vertex 2\nproperty int64 x\nproperty int64 y\nproperty uint64 id\n" +
    "element face 1\nproperty list int64 int64 vertex_indices\nproperty int64 tag\nend_header\n";
  const values = [-1n, 2n, 2n ** 64n - 1n, 3n, 4n, 5n, 3n, 0n, 1n, 0n, -7n];
  const bodies = {
    ascii: encode(values.join(" ")),
    binary_little_endian: new Uint8Array(BigInt64Array.from(values).buffer),
  };
  for (const [encoding, body] of Object.entries(bodies)) {
    const start = encode(`ply\nformat ${encoding} 1.0\n${header}`);
    const mesh = await readMesh(Buffer.concat([start, body]));
    assertEquals([[...mesh.positions], cellsOf(mesh)], [[-1, 2, 0, 3, 4, 0], ["0 1 0"]]);
    assertEquals(plain(mesh.pointField("id").values), ["18446744073709551615", "5"]);
    assertEquals(plain(mesh.cellField("tag").values), ["-7"]);
  }
});

Deno.test("an empty mesh comes back from OBJ, but a file cut before its vertices does not", async () => {
  const { bytes } = await written(Mesh.from({ positions: [] }), { format: "obj" });
  assertEquals((await readMesh(bytes)).pointCount, 0);
  await assertRefused("# 3 vertices\nmtllib a.mtl\n", /expected vertices/);
});

folderTest("a table with a row labelled v is not taken for OBJ", async (folder) => {
  const path = `${folder}/a.tsv`;
  await Deno.writeTextFile(path, "name\tx\ty\tz\nu\t1\t2\t3\nv\t4\t5\t6\n");
  assertEquals([...(await readMesh(path)).positions], [1, 2, 3, 4, 5, 6]);
});
