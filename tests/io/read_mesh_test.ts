import { assert, assertEquals, assertFalse, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { readMesh, writeMesh, writeTable } from "../../lib/io/mod.ts";
import { FormatError, LimitError, Mesh, MeshframeError } from "../../mod.ts";
import { boxMesh } from "../support/meshes.ts";
import { SAMPLES } from "./samples.ts";
import {
  contentsOf,
  encode,
  EXPECTED,
  fixturePath,
  fixtureText,
  folderTest,
  readWarned,
  written,
} from "./support.ts";

const PATH = fixturePath("grid_raw_zlib_64.vtu");
const BYTES = Deno.readFileSync(PATH);

Deno.test("a path, a file URL and bytes give the same mesh", async () => {
  const url = pathToFileURL(PATH);
  const unaligned = Uint8Array.of(0, ...BYTES).subarray(1);
  for (const input of [PATH, url, url.href, unaligned, BYTES.slice().buffer]) {
    assertEquals(contentsOf(await readMesh(input)), EXPECTED.grid);
  }
});

Deno.test("an HTTP URL is downloaded, within the limit", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => url.includes("mesh") ? new Response(BYTES) : new Response("", { status: 404 }),
  );
  const base = `http://127.0.0.1:${server.addr.port}`;
  assertEquals(contentsOf(await readMesh(`${base}/mesh?v=1`)), EXPECTED.grid);
  await assertRejects(() => readMesh(`${base}/mesh`, { limits: { fileBytes: 9 } }), LimitError);
  const error = await assertRejects(() => readMesh(`${base}/a?key=secret`), MeshframeError, "404");
  assertFalse(error.message.includes("secret"));
});

folderTest("the format option comes first, then content, then the extension", async (folder) => {
  const path = join(folder, "mesh.VTK");
  await Deno.writeFile(path, BYTES);
  assertEquals((await readMesh(path)).cellCount, 4);
  await assertRejects(() => readMesh(path, { format: "arrow" }), FormatError, "ARROW1");
  await Deno.writeTextFile(path, "hello");
  const message = `${path}, line 1 (byte 0): expected "# vtk DataFile Version", found "hello"`;
  await assertRejects(() => readMesh(path), FormatError, message);
  await assertRejects(() => readMesh(new Uint8Array(0)), FormatError, "an empty file");
});

folderTest("bad arguments are MeshframeErrors", async (folder) => {
  const calls: [() => Promise<unknown>, string][] = [
    [() => readMesh(join(folder, "none.vtu")), "none.vtu: cannot be read"],
    [() => readMesh(folder), "found a folder"],
    [() => readMesh(7 as never), "found 7"],
    [() => readMesh(PATH, { format: "doc" as never }), 'found "doc"'],
    [() => readMesh(PATH, { limits: { fileBytes: NaN } }), "a positive number"],
    [() => readMesh(PATH, { limits: { size: 1 } as never }), 'found "size"'],
    [() => readMesh(PATH, { limits: { fileBytes: 10 } }), "limits.fileBytes"],
  ];
  for (const [call, message] of calls) await assertRejects(call, MeshframeError, message);
});

Deno.test("every text format reads the same however it was saved", async () => {
  const texts = {
    ...SAMPLES,
    vtk: fixtureText("image_ascii.vtk"),
    vtu: fixtureText("grid_ascii.vtu"),
  };
  for (const [format, text] of Object.entries(texts)) {
    const options = format === "csv" ? { format } : {};
    const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
    const variants = [
      text.replaceAll("\n", "\r\n"),
      text.replaceAll("\n", "\r"),
      text.replaceAll("\n", " \t\n"),
      text.replace(/(?<=\d) (?=[-\d])/g, "\t"),
      text.replace(/\b1000\b/g, "1.0D+03"),
      text.trimEnd(),
      `\ufeff${text}`,
      utf16,
      utf16.subarray(2),
      Buffer.from(utf16).swap16(),
      Buffer.from(text.replace(/^(# (?!vtk)|comment )/m, "$1caf\xe9 "), "latin1"),
      gzipSync(text),
      Buffer.concat([gzipSync(text.slice(0, 50)), gzipSync(text.slice(50))]),
    ];
    const expected = contentsOf((await readWarned(text, options)).mesh);
    for (const [index, variant] of variants.entries()) {
      assertEquals(
        contentsOf((await readWarned(variant, options)).mesh),
        expected,
        `${format} ${index}`,
      );
    }
  }
});

folderTest("gzip is written, known by content, limited, and refused when cut", async (folder) => {
  const path = join(folder, "a.VTK.gz"), mesh = boxMesh("tetra", 8);
  await writeMesh(path, mesh);
  const bytes = await Deno.readFile(path);
  assertEquals([bytes[0], contentsOf(await readMesh(path))], [0x1f, contentsOf(mesh)]);
  await assertRejects(() => readMesh(bytes.subarray(0, -3)), FormatError, "whole gzip data");
  await assertRejects(() => readMesh(path, { limits: { decompressedBytes: 9999 } }), LimitError);
});

Deno.test("the order of cells is limited", async () => {
  const connectivity = Array(31).fill(0);
  const mesh = Mesh.from({ positions: [0, 0, 0], cellTypes: [75], connectivity });
  for (const format of ["vtu", "vtk", "arrow"] as const) {
    const { bytes } = await written(mesh, { format });
    await assertRejects(() => readMesh(bytes), LimitError, "cellOrder of at most 20, found 30");
    assertEquals((await readMesh(bytes, { limits: { cellOrder: 30 } })).cellCount, 1);
  }
});

Deno.test("a legacy file that may be cut between sections is warned of", async () => {
  const text = fixtureText("grid_51_ascii.vtk");
  for (const part of [text.split("CELLS")[0], text.replace(/(?<=CELL_DATA 4\n).*/s, "")]) {
    assert((await readWarned(encode(part))).warnings.join().includes("cut short"));
  }
});

folderTest("a long read reports rising progress, and stops when it is aborted", async (folder) => {
  const mesh = boxMesh("triangle", 260, { jitter: 0.2 }), reason = new Error("enough");
  await writeTable(join(folder, "a.csv"), mesh.points);
  for (const name of ["a.vtu", "a.vtk", "a.msh", "a.obj", "a.ply", "a.stl", "a.csv"]) {
    const path = join(folder, name), fractions: number[] = [];
    if (name !== "a.csv") await writeMesh(path, mesh, { ascii: name === "a.vtk" });
    const read = await readMesh(path, { onProgress: (fraction) => fractions.push(fraction) });
    assertEquals([read.pointCount, fractions[0], fractions.at(-1)], [mesh.pointCount, 0, 1]);
    assert(
      fractions.length > 2 && fractions.slice(1).every((next, i) => next > fractions[i]),
      name,
    );

    const controller = new AbortController();
    let last = 0;
    const onProgress = (fraction: number) =>
      void ((last = fraction) > 0 && controller.abort(reason));
    assert(
      await assertRejects(() => readMesh(path, { signal: controller.signal, onProgress })) ===
        reason,
    );
    assert(last < 1, name);
  }
  assert(
    await assertRejects(() => readMesh(PATH, { signal: AbortSignal.abort(reason) })) === reason,
  );
});

Deno.test("reading and writing in memory need no permission", { permissions: "none" }, async () => {
  for (const format of ["vtu", "vtk", "msh", "arrow"] as const) {
    const { bytes } = await written(boxMesh("tetra", 2), { format });
    assertEquals((await readMesh(bytes)).cellCount, 48);
  }
});

Deno.test("a name that is not UTF-8 is warned of, unless its encoding is given", async () => {
  const bytes = Buffer.from(SAMPLES.ply.replace("quality", "\xe8as"), "latin1");
  const guessed = await readWarned(bytes), told = await readWarned(bytes, { encoding: "cp1250" });
  assert(guessed.mesh.pointFields.has("èas") && guessed.warnings[0].includes("option encoding"));
  assertEquals([told.mesh.pointFields.has("čas"), told.warnings], [true, []]);
  const comment = Buffer.from(SAMPLES.ply.replace("hand", "\xe8"), "latin1");
  assertEquals((await readWarned(comment)).warnings, []);
});
