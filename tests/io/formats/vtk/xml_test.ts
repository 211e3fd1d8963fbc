import { assert, assertEquals, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { readMesh } from "../../../../lib/io/mod.ts";
import { LimitError } from "../../../../mod.ts";
import {
  assertRefused,
  contentsOf,
  encode,
  EXPECTED,
  fixturePath,
  fixtureText,
} from "../../support.ts";

const PIECE = `<Piece NumberOfPoints="3" NumberOfCells="1">
<Points><DataArray type="Float64" NumberOfComponents="3">0 0 0 1 0 0 0 1 0</DataArray></Points>
<Cells>
<DataArray type="Int64" Name="connectivity" format="ascii">0 1 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">3</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">5</DataArray>
</Cells>
</Piece>`;
const ZLIB = 'compressor="vtkZLibDataCompressor"';

function file(pieces: string, attributes = ""): string {
  return `<VTKFile type="UnstructuredGrid" ${attributes}><UnstructuredGrid>
${pieces}</UnstructuredGrid></VTKFile>`;
}

/** The triangle with its connectivity in base64. */
function withIds(base64: string, attributes = ""): string {
  return file(PIECE.replace('"ascii">0 1 2', `"binary">${base64}`), attributes);
}

const read = (text: string) => readMesh(encode(text));
const header = (...sizes: number[]) => Buffer.from(Uint32Array.from(sizes).buffer);
const ids = (...values: bigint[]) => Buffer.from(BigInt64Array.from(values).buffer);
const together = (...parts: Uint8Array[]) => Buffer.concat(parts).toString("base64");
const IDS = ids(2n, 0n, 1n);

Deno.test("base64 may be encoded together or apart, and wrapped", async () => {
  const packed = deflateSync(IDS);
  const straddling = [IDS.subarray(0, 13), IDS.subarray(13)].map((part) => deflateSync(part));
  const files = [
    withIds(together(header(24), IDS)),
    withIds(together(header(24)) + together(IDS)),
    withIds(together(header(24), IDS).replace(/.{7}/g, "$&\r\n  ")),
    withIds(together(header(1, 24, 0, packed.length), packed), ZLIB),
    withIds(together(header(1, 24, 24, packed.length)) + together(packed), ZLIB),
    withIds(together(header(2, 13, 11, ...straddling.map((b) => b.length)), ...straddling), ZLIB),
  ];
  for (const text of files) assertEquals([...(await read(text)).connectivity], [2, 0, 1]);
});

Deno.test("raw data may be unaligned and look like tags", async () => {
  const [head, tail] = file(PIECE.replace('"ascii">0 1 2', '"appended" offset="17">'))
    .split(/(?=<\/VTKFile>)/);
  const mesh = await readMesh(Buffer.concat([
    encode(`${head}<AppendedData encoding="raw">\n_</AppendedData><&`),
    header(24),
    IDS,
    encode(`</AppendedData>${tail}`),
  ]));
  assertEquals([...mesh.connectivity], [2, 0, 1]);
});

Deno.test("pieces are joined, with their faces and fields, and may be empty", async () => {
  const text = fixtureText("grid_ascii.vtu")
    .replace(/<Piece.*<\/Piece>/s, '$&<Piece NumberOfPoints="0" NumberOfCells="0"/>$&');
  const { cells, positions, cellFields } = contentsOf(await read(text));
  const one = EXPECTED.grid;
  const shifted = JSON.parse(
    JSON.stringify(one.cells),
    (key, value) => typeof value === "number" && key !== "type" ? value + 8 : value,
  );
  assertEquals(cells, [...one.cells, ...shifted]);
  assertEquals(positions, [...one.positions, ...one.positions]);
  for (const name of ["label", "int64"]) {
    const { values } = one.cellFields[name];
    assertEquals(cellFields[name].values, [...values, ...values]);
  }
});

Deno.test("Lagrange and Bezier hexahedra before version 2.1 get today's node order", async () => {
  const nodes = Array.from({ length: 27 }, (_, id) => id);
  for (const type of [72, 79]) {
    const piece = PIECE.replace('Points="3"', 'Points="27"').replace(">3<", ">27<")
      .replace("0 0 0 1 0 0 0 1 0", "0 ".repeat(81)).replace(">0 1 2<", `>${nodes.join(" ")}<`)
      .replace(">5<", `>${type}<`);
    const old = await read(file(piece, 'version="2.0"'));
    assertEquals([...old.connectivity], nodes.toSpliced(18, 2, 19, 18));
    assertEquals([...(await read(file(piece, 'version="2.1"'))).connectivity], nodes);
  }
});

Deno.test("comments and brackets in attributes are no tags", async () => {
  const field = `<!-- <a> > --><CellData><DataArray type='Int8' Name='a>b &amp; c'>
    <!-- first -->4</DataArray></CellData><Cells>`;
  const mesh = await read(
    `<?xml version="1.0"?>\n<!-- x -->${file(PIECE.replace("<Cells>", field))}`,
  );
  assertEquals([...mesh.cellField("a>b & c").values], [4]);
});

Deno.test("declared entities are not expanded", async () => {
  const text = file(PIECE.replace('"types"', '"&name;"'));
  await assertRefused(`<!DOCTYPE VTKFile [<!ENTITY name "types">]>${text}`, /undefined entity/);
});

Deno.test("inconsistent XML files are refused at the line at fault", async () => {
  const cases: [string, string, RegExp][] = [
    ['Points="3"', 'Points="4"', /line 3 .*12 values of <Points>/],
    ['Points="3"', 'Points="2"', /line 3 .*to end after 6 values/],
    ['Points="3"', 'Points="x"', /line 2 .*NumberOfPoints.*"x"/],
    ['Cells="1"', 'Cells="0"', /line 6 .*to end after 0 values/],
    ['Cells="1"', 'Cells="99999999999"', /line 6 .*99999999999 values/],
    [">0 1 2<", ">0 1 7<", /line 5 .*below 3, found 7/],
    [">3<", ">-3<", /line 6 .*never fall/],
    [">5<", ">42<", /line 4 .*"face_offsets"/],
    ["Int64", "Int128", /line 5 .*"Int128"/],
    ['"ascii">5', '"appended" offset="0">', /line 7 .*<AppendedData>/],
    ["</Cells>", "</Cell>", /line 8 .*well-formed XML/],
  ];
  for (const [from, to, message] of cases) {
    await assertRefused(file(PIECE.replace(from, to)), message);
  }
  const field = '<CellData><DataArray type="Int8" Name="a">1</DataArray></CellData><Cells>';
  await assertRefused(
    file(PIECE.replace("<Cells>", field) + PIECE),
    /"a" \(Int8 x 1\), found none/,
  );
  await assertRefused(file(PIECE, 'version="3.0"'), /version up to 2.x, found 3/);
});

Deno.test("damaged binary data is refused", async () => {
  const packed = deflateSync(IDS);
  const zlib = (sizes: number[], data: Uint8Array) =>
    withIds(together(header(...sizes), data), ZLIB);
  const longer = deflateSync(ids(0n, 1n, 2n, 3n));
  const cases: [string, RegExp][] = [
    [withIds(together(header(24), ids(0n, 1n, 2n ** 32n + 2n))), /to fit Int32/],
    [withIds(together(header(16), ids(0n, 1n))), /3 values \(24 bytes\).*found 16 bytes/],
    [withIds(together(header(4e9), IDS)), /4000000000 bytes/],
    [withIds(together(header(24), IDS).replace(/^(.{12})./, "$1*")), /base64.*"\*"/],
    [zlib([4e9, 24, 0], packed), /16000000000 bytes/],
    [zlib([1, 4e9, 0, packed.length], packed), /unpack to at most/],
    [zlib([1, 24, 0, packed.length], packed.map((b, i) => i === 6 ? ~b : b)), /damaged zlib/],
    [zlib([1, 24, 0, packed.length - 2], packed), /damaged zlib/],
    [zlib([1, 24, 0, longer.length], longer), /damaged zlib/],
    [withIds("AAAA", 'compressor="vtkZfpCompressor"'), /vtkLZMADataCompressor, found "vtkZfp/],
  ];
  for (const [text, message] of cases) await assertRefused(text, message);
});

Deno.test("a long LZMA array is the same on any threads, and names its damaged block", async () => {
  // Python's lzma.compress of the 32,768 bytes i % 7.
  const block = Buffer.from(
    "/Td6WFoAAAFpIt42AgAhARAAAACocI6G4H//AEpdAAAAUlAKhPmyFITA1B+Ny/rZcRUxcUjOyWplQHtYl03H6fJgv3w1" +
      "1aRAq2BjabvSW49Og+2OTYnflj36DVdT6uKhG1e3a7v30QAAAAAAgOoLgwABYoCAAgAAS6hS2T4wDYsCAAAAAAFZWg==",
    "base64",
  );
  const count = 200, size = 1 << 15;
  const withBlocks = (blocks: Uint8Array[]) =>
    file(
      `<FieldData><DataArray type="UInt8" Name="a" NumberOfTuples="${count * size}" format="binary">
${together(header(count, size, 0, ...blocks.map(({ length }) => length)), ...blocks)}
</DataArray></FieldData>${PIECE}`,
      'compressor="vtkLZMADataCompressor"',
    );
  const blocks: Uint8Array[] = Array(count).fill(block);
  for (const threads of [1, 3]) {
    const reads = [0, 1].map(() => readMesh(encode(withBlocks(blocks)), { threads }));
    for (const mesh of await Promise.all(reads)) {
      const { values } = mesh.fieldData.get("a")!;
      assertEquals(values.length, count * size);
      assertEquals(values.findIndex((value, i) => value !== i % size % 7), -1);
    }
  }
  for (const damaged of [block.subarray(0, 70), block.map((byte, i) => i === 50 ? ~byte : byte)]) {
    await assertRefused(withBlocks(blocks.with(150, damaged)), /block 151 of 200 .* damaged LZMA/);
  }
});

Deno.test("limits refuse, name their option, and can be raised", async () => {
  const deep = encode(file("<a>".repeat(70) + "</a>".repeat(70) + PIECE));
  await assertRejects(() => readMesh(deep), LimitError, "limits.xmlDepth");
  assert((await readMesh(deep, { limits: { xmlDepth: 80 } })).cellCount === 1);
  const zlib = encode(fixtureText("grid_appended_base64_zlib.vtu"));
  for (const name of ["decompressedBytes", "fileBytes"]) {
    await assertRejects(() => readMesh(zlib, { limits: { [name]: 500 } }), LimitError, name);
  }
});

Deno.test("inflated blocks are freed at once, but not the pool that small ones share", async () => {
  const bystander = Buffer.from("kept"), long = Buffer.alloc(1 << 20);
  const field = (bytes: Buffer): string => {
    const packed = deflateSync(bytes), sizes = header(1, bytes.length, 0, packed.length);
    return `<DataArray type="UInt8" format="binary">${together(sizes, packed)}</DataArray>`;
  };
  const text = file(`<FieldData>${field(IDS)}${field(long)}</FieldData>${PIECE}`, ZLIB);
  const { transfer } = ArrayBuffer.prototype;
  let freed = 0;
  ArrayBuffer.prototype.transfer = function (this: ArrayBuffer, length): ArrayBuffer {
    freed += this.byteLength;
    return transfer.call(this, length);
  };
  try {
    await readMesh(fixturePath("grid_lzma.vtu"));
    assert(freed > 0, "LZMA");
    assertEquals((await read(text)).fieldData.get("unnamed")!.values, new Uint8Array(IDS));
  } finally {
    ArrayBuffer.prototype.transfer = transfer;
  }
  assert(freed >= long.length);
  assertEquals(bystander.toString(), "kept");
});
