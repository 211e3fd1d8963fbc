import { assertEquals, assertRejects } from "@std/assert";
import { CellType, FormatError, Mesh, readMesh, writeMesh } from "../../../../mod.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { writeFiles } from "../../seeds.ts";
import { assertRefused, cellsOf, folderTest, QUIET, written } from "../../support.ts";
import { assertNear, assertSizes, blocksOf, CUBE, read } from "../decks/support.ts";
import { DATA, scene } from "./samples.ts";

function cube(shift: number): Mesh {
  return Mesh.from({
    positions: CUBE.flat().map((x) => 2 * x + shift),
    cellTypes: [CellType.hexahedron],
    offsets: [0, 8],
    connectivity: [...CUBE.keys()],
  }).withPointField("heat", Float64Array.from(CUBE.keys()));
}

Deno.test("glTF accessors are interleaved, sparse and normalised, under nested nodes", async () => {
  const mesh = await read(scene());
  assertNear(mesh.positions, [5, 0, 0, 5, 2, 0, 2, 0, 0, 2, 2, 0]);
  assertNear(mesh.pointField("color").values.slice(0, 3) as Float32Array, [1, 0, 0.2]);
  assertEquals(blocksOf(mesh), ["tile", "tile"]);
  const mirrored = await read(scene({ nodes: [{ mesh: 0, scale: [-1, 1, 1] }] }));
  assertEquals(cellsOf(mirrored), ["0 2 1", "1 2 3"]);
});

Deno.test("every mode of a glTF primitive gives its cells", async () => {
  const modes = [
    "0,1,2,3",
    "0 1,2 3",
    "0 1,1 2,2 3,3 0",
    "0 1,1 2,2 3",
    "0 1 2",
    "0 1 2,1 3 2",
    "0 1 2,0 2 3",
  ];
  for (const [mode, cells] of modes.entries()) {
    assertEquals(cellsOf(await read(scene({}, { mode }))).join(), cells);
  }
});

folderTest("glTF buffers are found in the folder, and only there", async (folder) => {
  const naming = (uri: string) => scene({ buffers: [{ uri }] });
  writeFiles(folder, {
    "in/a b.bin": DATA,
    "in/a.gltf": naming("a%20b.bin"),
    "c.bin": DATA,
    "in/c.gltf": naming("../c.bin"),
  });
  assertSizes(await readMesh(`${folder}/in/a.gltf`), [3, 3]);
  await assertRejects(() => readMesh(`${folder}/in/c.gltf`), FormatError, "folder or below");
});

Deno.test("faults in glTF files are named", async () => {
  await assertRefused(scene({ nodes: [{ children: [0] }] }), /nodes\[0\].*a tree/);
  await assertRefused(scene().replace('"count":4', '"count":5'), /accessors\[0\].*5 rows/);
  await assertRefused(scene({ asset: { version: "1.0" } }), /glTF 2/);
  const draco = { extensions: { KHR_draco_mesh_compression: {} } };
  await assertRefused(scene({ accessors: [{}] }, draco), /draco.*without compression/);
});

Deno.test("GLB keeps a small surface that lies far from the origin", async () => {
  const mesh = await read((await written(cube(1e9 + 0.25), { format: "glb" })).bytes);
  assertEquals([mesh.bounds[0], mesh.bounds[1]], [1e9 + 0.25, 1e9 + 2.25]);
  assertSizes(mesh, new Array(12).fill(2));
  assertEquals([...mesh.pointField("heat").values].sort(), [...CUBE.keys()]);
});

pythonTest("VTK reads a GLB file back", ["vtk"], async (folder) => {
  await writeMesh(`${folder}/cube.glb`, cube(100), QUIET);
  const { cells, bounds, volume, range } = runPython(
    new URL("read_back.py", import.meta.url),
    `${folder}/cube.glb`,
  );
  assertNear([cells, ...bounds, volume, ...range], [12, 100, 102, 100, 102, 100, 102, 8, 0, 7]);
});
