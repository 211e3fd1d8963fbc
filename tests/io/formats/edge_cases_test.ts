import { assertEquals } from "@std/assert";
import { CellType, Mesh, readMesh, readPoints } from "../../../mod.ts";
import { assertRefused, cellsOf, encode, QUIET, readWarned, written } from "../support.ts";

const strip = Mesh.from({
  positions: [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0],
  cellTypes: [CellType.triangleStrip],
  offsets: [0, 4],
  connectivity: [0, 1, 2, 3],
});

Deno.test("an STL triangle is dropped whichever two of its vertices are equal", async () => {
  const facets = [[0, 1, 2], [0, 0, 1], [0, 1, 1], [0, 1, 0]].map((corners) =>
    `facet outer loop ${corners.map((x) => `vertex ${x} ${x * x} 0`).join(" ")} endloop endfacet`
  );
  const { mesh, warnings } = await readWarned(`solid\n${facets.join("\n")}\nendsolid\n`);
  assertEquals(cellsOf(mesh), ["0 1 2"]);
  assertEquals(warnings, ["the given bytes: dropped 3 triangle(s) with two equal vertices"]);
});

Deno.test("a binary STL file may be padded, and by a whole facet with a warning", async () => {
  const { bytes } = await written(strip, { format: "stl" });
  const padded = (count: number) => Uint8Array.of(...bytes, ...new Uint8Array(count));
  assertEquals((await readMesh(padded(49), { format: "stl" })).cellCount, 2);
  const { mesh, warnings } = await readWarned(padded(50), { format: "stl" });
  assertEquals([mesh.cellCount, warnings], [2, [
    "the given bytes: left out 50 bytes after the 2 facets",
  ]]);
});

Deno.test("the triangles of a strip are written facing one way", async () => {
  const { bytes } = await written(strip, { format: "obj" });
  assertEquals(cellsOf(await readMesh(bytes)), ["0 1 2", "2 1 3"]);
});

Deno.test("offsets that do not start at 0 are refused", () =>
  assertRefused(
    `# vtk DataFile Version 5.1\n\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n0 0 0 1 0 0
     VERTICES 2 2\nOFFSETS vtktypeint64\n1 2\nCONNECTIVITY vtktypeint64\n0 1\n`,
    /offsets that start at 0, found 1/,
  ));

Deno.test("pieces of a grid that overlap cannot make up for a gap", () => {
  const pieces = ["0 2", "1 2", "3 4"].map((range) => `<Piece Extent="${range} 0 1 0 1"/>`);
  return assertRefused(
    `<VTKFile type="ImageData"><ImageData WholeExtent="0 4 0 1 0 1">${pieces.join("")}
     </ImageData></VTKFile>`,
    /pieces that fill the extent 0 4 0 1 0 1, found a gap/,
  );
});

Deno.test("text keeps the sign of zero", async () => {
  const signed = strip.withPointField("v", Float64Array.of(-0, 0, 1, 2));
  const { bytes } = await written(signed, { format: "vtu", ascii: true });
  const [first, second] = (await readMesh(bytes)).pointFields.get("v")!.values;
  assertEquals([Object.is(first, -0), Object.is(second, 0)], [true, true]);
});

Deno.test("columns v:0 and v:1 stay apart when there is a column v", async () => {
  const points = await readPoints(encode("x,y,v,v:0,v:1\n1,2,3,4,5\n"), QUIET);
  assertEquals(points.schema.fields.map(({ name }) => name), ["position", "v", "v:0", "v:1"]);
});

Deno.test("a tail after the last solid of ASCII STL is left out, unless it has facets", async () => {
  const facet = "facet outer loop vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endloop endfacet\n";
  const solid = `solid\n${facet}endsolid\n`;
  for (const tail of ["\x1a", "written by a scanner\nin mm\n"]) {
    const { mesh, warnings } = await readWarned(solid + tail);
    assertEquals(cellsOf(mesh), ["0 1 2"]);
    assertEquals(warnings, [`the given bytes: left out ${tail.length} bytes after the last solid`]);
  }
  await assertRefused(`${solid}note\n${facet}`, /"solid" or the end of the file/);
});

Deno.test("words after the first of a PLY file, or after a count, are passed over", async () => {
  const { mesh, warnings } = await readWarned(
    "ply scan\nformat ascii 1.0\nelement vertex 1 # one\n" +
      "property float x\nproperty float y\nproperty float z\nend_header\n1 2 3\n",
    { format: "ply" },
  );
  assertEquals([[...mesh.positions], warnings.length], [[1, 2, 3], 1]);
});
