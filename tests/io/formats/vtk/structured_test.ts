import { assertEquals, assertRejects } from "@std/assert";
import { join } from "node:path";
import { FormatError, LimitError, readGrid, readMesh } from "../../../../mod.ts";
import {
  assertRefused,
  contentsOf,
  encode,
  EXPECTED,
  fixturePath,
  fixtureText,
  folderTest,
} from "../../support.ts";

const LEGACY = "# vtk DataFile Version 2.0\n\nASCII\nDATASET ";

Deno.test("readGrid keeps an image as a grid, with its first point as the origin", async () => {
  for (const name of ["image_ascii.vti", "image_binary.vtk", "turned_raw_zlib_64.vti"]) {
    const grid = await readGrid(fixturePath(name));
    const { positions, pointFields } = EXPECTED[name.split("_")[0]];
    assertEquals([grid.dimensions, grid.spacing], [[4, 3, 2], [0.5, 2, 0.25]]);
    assertEquals(grid.origin, positions.slice(0, 3));
    assertEquals([...grid.pointField("id").values], pointFields.id.values);
  }
});

Deno.test("readGrid takes even steps, and sends anything else to readMesh", async () => {
  const axes =
    "X_COORDINATES 3 float\n0.1 0.2 0.3\nY_COORDINATES 2 int\n5 3\nZ_COORDINATES 1 int\n7";
  const grid = await readGrid(encode(`${LEGACY}RECTILINEAR_GRID\nDIMENSIONS 3 2 1\n${axes}\n`));
  assertEquals([grid.origin, grid.spacing[1]], [[Math.fround(0.1), 5, 7], -2]);
  for (const name of ["rectilinear_ascii.vtr", "curvilinear_ascii.vts", "grid_version_1.arrow"]) {
    await assertRejects(() => readGrid(fixturePath(name)), FormatError, "readMesh");
  }
});

Deno.test("a grid must fit its dimensions, and a huge one is refused before it is made", async () => {
  const huge = encode(
    `${LEGACY}STRUCTURED_POINTS\nDIMENSIONS 1000 1000 1000\nORIGIN 0 0 0\nASPECT_RATIO 1 1 1\n`,
  );
  await assertRejects(() => readMesh(huge), LimitError, "limits.decompressedBytes");
  assertEquals((await readGrid(huge)).pointCount, 1e9);
  await assertRefused(
    `${LEGACY}STRUCTURED_GRID\nDIMENSIONS 2 1 1\nPOINTS 1 int\n0 0 0\n`,
    /line 6 .*2 POINTS/,
  );
  const image = fixtureText("image_ascii.vti");
  await assertRefused(
    image.replace(' Extent="1 4', ' Extent="1 5'),
    /field "id", found the end of the data/,
  );
  await assertRefused(image.replace('Spacing="0.5', 'Spacing="0'), /spacing\[0\] must not be 0/);
});

Deno.test("the pieces of an image join up, from one file or several", async () => {
  const whole = contentsOf(await readMesh(fixturePath("pieces/whole.vti")));
  for (const name of ["joined.vti", "apart.pvti"]) {
    assertEquals(contentsOf(await readMesh(fixturePath(`pieces/${name}`))), whole);
  }
  const gap = fixtureText("pieces/joined.vti").replace(/<Piece.*?<\/Piece>/s, "");
  await assertRefused(gap, /pieces that fill the extent/);
});

const parallel = (...names: string[]): string =>
  `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>\n${
    names.map((name) => `<Piece Source="${name}"/>`).join("")
  }</PUnstructuredGrid></VTKFile>`;

folderTest("a .pvtu takes pieces from its own folder or below, and no others", async (folder) => {
  const path = join(folder, "run", "all.pvtu"), outside = join(folder, "outside.vtu");
  await Deno.mkdir(join(folder, "run", "parts"), { recursive: true });
  for (
    const copy of [outside, join(folder, "run", "a.vtu"), join(folder, "run", "parts", "b.vtu")]
  ) {
    await Deno.copyFile(fixturePath("grid_ascii.vtu"), copy);
  }
  const read = (names: string[], options = {}) =>
    Deno.writeTextFile(path, parallel(...names)).then(() => readMesh(path, options));
  const mesh = await read(["a.vtu", "parts\\b.vtu"]);
  assertEquals([mesh.pointCount, mesh.cellCount, mesh.connectivity.at(-1)], [16, 8, 12]);

  const escapes = ["../outside.vtu", "parts/../../outside.vtu", outside];
  if (Deno.build.os !== "windows") {
    await Deno.symlink(outside, join(folder, "run", "link.vtu"));
    escapes.push("link.vtu");
  }
  for (const name of escapes) {
    await assertRejects(() => read([name]), FormatError, "folder or below");
  }
  await assertRejects(() => read(["none.vtu"]), FormatError, 'the piece "none.vtu"');
  await assertRejects(() => read(["all.pvtu"]), FormatError, "to be UnstructuredGrid");
  const limits = { fileBytes: 3 * (await Deno.stat(outside)).size };
  await assertRejects(() => read(Array(3).fill("a.vtu"), { limits }), LimitError);
  await assertRefused(parallel("a.vtu"), /a path or URL/);
});

Deno.test("the pieces of a downloaded .pvtu come from below its URL", async () => {
  const asked: string[] = [];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const { pathname, searchParams } = new URL(url), piece = searchParams.get("piece");
    asked.push(pathname);
    if (pathname.endsWith("moved.vtu")) return Response.redirect(new URL("/b.vtu", url));
    return new Response(piece ? parallel(piece) : fixtureText("grid_ascii.vtu"));
  });
  const read = (piece: string) =>
    readMesh(`http://127.0.0.1:${server.addr.port}/run/all?piece=${piece}`);
  assertEquals(contentsOf(await read("parts/a.vtu")), EXPECTED.grid);
  for (const piece of ["../b.vtu", "/b.vtu"]) {
    await assertRejects(() => read(piece), FormatError, "or below");
  }
  await assertRejects(() => read("moved.vtu"), Error, "cannot be read");
  assertEquals(asked.filter((path) => path.endsWith("vtu")), [
    "/run/parts/a.vtu",
    "/run/moved.vtu",
  ]);
});

Deno.test("ghost layers and flat pieces leave no trace in a joined image", async () => {
  const piece = (first: number, last: number, ghosts: string, values: string): string =>
    `<Piece Extent="${first} ${last} 0 1 0 0"><CellData>
<DataArray type="UInt8" Name="vtkGhostType">${ghosts}</DataArray>
<DataArray type="Int32" Name="f">${values}</DataArray></CellData></Piece>`;
  const pieces = [piece(0, 3, "0 32 1", "1 2 -1"), piece(1, 4, "1 0 0", "-1 3 4")];
  for (const order of [pieces, pieces.toReversed(), [...pieces, piece(2, 2, "0", "-1")]]) {
    const grid = await readGrid(
      encode(`<VTKFile type="ImageData"><ImageData>${order.join("")}</ImageData></VTKFile>`),
    );
    assertEquals([...grid.cellField("f").values], [1, 2, 3, 4]);
    assertEquals([...grid.cellField("vtkGhostType").values], [0, 32, 0, 0]);
  }
});
