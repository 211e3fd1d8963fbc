import { assertEquals, assertFalse, assertRejects } from "@std/assert";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readMesh } from "../../lib/io/mod.ts";
import { FormatError, LimitError, MeshframeError } from "../../mod.ts";
import { contentsOf, EXPECTED, fixturePath, folderTest } from "./support.ts";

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
