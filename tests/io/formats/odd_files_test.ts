/** Files that are odd or a little damaged, and that other programs read. */
import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import { arraysOf } from "../../../lib/data/mesh/mesh.ts";
import { CellType, describeFile, LimitError, Mesh, readMesh } from "../../../mod.ts";
import { MSH, OBJ, OFF, PLY } from "../samples.ts";
import { cellsOf, contentsOf, encode, plain, readWarned, written } from "../support.ts";

const LEGACY = "# vtk DataFile Version 3.0\nt\nASCII\nDATASET ";
const TEXT_FORMATS = ["vtk", "vtu", "vtp", "msh", "ply", "obj", "stl"] as const;

const pair = Mesh.from({
  positions: [[77, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]],
  cellTypes: CellType.triangle,
  connectivity: [0, 1, 2, 1, 3, 2],
});

async function textOf(mesh: Mesh, format: typeof TEXT_FORMATS[number]): Promise<string> {
  return new TextDecoder().decode((await written(mesh, { format, ascii: true })).bytes);
}

Deno.test("a point that is not finite is left out with its cells, in every format", async () => {
  for (const format of TEXT_FORMATS) {
    const text = (await textOf(pair, format)).replaceAll("77 0 0", "nan 0 0");
    const { mesh, warnings } = await readWarned(text, { format });
    assertEquals(
      [mesh.cellCount, mesh.pointCount, mesh.bounds],
      [1, 3, [0, 1, 0, 1, 0, 0]],
      format,
    );
    assertMatch(warnings.join(), /not finite/);
  }
  const off = await readWarned(OFF.replace("0.5 0.5 2", "inf 0.5 2"));
  assertEquals([cellsOf(off.mesh), plain(off.mesh.cellField("color").values)], [["0 1 2 3"], [
    255,
    0,
    0,
    NaN,
  ]]);
  const cloud = await readWarned("x,y,z,t\nnan,0,0,1\n1,2,3,2\n", { format: "csv" });
  assertEquals([plain(cloud.mesh.pointField("t").values), cloud.warnings.length], [[2], 1]);
  const grid = await readWarned(
    `${LEGACY}STRUCTURED_GRID\nDIMENSIONS 3 2 1\nPOINTS 6 double\nnan 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0\n`,
  );
  assertEquals(cellsOf(grid.mesh), ["0 1 4 3"]);
});

Deno.test("map coordinates declared float keep their digits, and others are rounded", async () => {
  const near = [0.1, 0.2, 0.3, 1.1, 0.2, 0.3, 0.1, 1.7, 0.3];
  const onMap = (
    size: number,
  ) => [
    431000.127,
    5411000.331,
    3,
    431000.519 + size,
    5411000.2,
    3,
    431000.7,
    5411000.013 + size,
    4,
  ];
  for (const format of ["vtk", "vtu", "ply"] as const) {
    for (const positions of [near, onMap(2), onMap(90000)]) {
      const mesh = Mesh.from({ positions, cellTypes: CellType.triangle, connectivity: [0, 1, 2] });
      const text = (await textOf(mesh, format)).replaceAll("double", "float").replace(
        "Float64",
        "Float32",
      );
      const expected = positions === near ? near.map(Math.fround) : positions;
      assertEquals([...(await readMesh(encode(text))).positions], expected, format);
    }
  }
});

Deno.test("the cells of grids are right-handed, whichever way their axes run", async () => {
  for (let signs = 0; signs < 8; signs++) {
    const steps = [0, 1, 2].map((axis) => signs >> axis & 1 ? -2 : 2);
    const corners = [...Array(8).keys()].flatMap((k) =>
      steps.map((step, axis) => step * (k >> axis & 1))
    );
    const kinds = {
      STRUCTURED_POINTS: `ORIGIN 0 0 0\nSPACING ${steps.join(" ")}`,
      RECTILINEAR_GRID: steps.map((step, k) => `${"XYZ"[k]}_COORDINATES 2 double\n0 ${step}`).join(
        "\n",
      ),
      STRUCTURED_GRID: `POINTS 8 double\n${corners.join(" ")}`,
    };
    for (const [kind, body] of Object.entries(kinds)) {
      const { positions, connectivity, cellTypes } = await readMesh(
        encode(`${LEGACY}${kind}\nDIMENSIONS 2 2 2\n${body}\n`),
      );
      const [u, v, w] = [1, cellTypes[0] === CellType.voxel ? 2 : 3, 4].map((node) =>
        [0, 1, 2].map((k) =>
          positions[3 * connectivity[node] + k] - positions[3 * connectivity[0] + k]
        )
      );
      const volume = u.reduce(
        (sum, x, k) =>
          sum + x * (v[(k + 1) % 3] * w[(k + 2) % 3] - v[(k + 2) % 3] * w[(k + 1) % 3]),
        0,
      );
      assertEquals(volume, 8, `${kind} ${steps}`);
    }
  }
});

Deno.test("blanking and ghost levels become ghosts", async () => {
  const line =
    `${LEGACY}STRUCTURED_GRID\nDIMENSIONS 4 1 1\nPOINTS 4 int\n0 0 0 1 0 0 2 0 0 3 0 0\n`;
  const blanked = await readMesh(encode(`${line}BLANKING 4 unsigned_char\n0 1 1 1\n`));
  assertEquals(plain(blanked.pointField("vtkGhostType").values), [2, 0, 0, 0]);
  const layered = await readMesh(
    encode(`${line}CELL_DATA 3\nFIELD f 1\nvtkGhostLevels 1 3 unsigned_char\n0 1 2\n`),
  );
  assertEquals(plain(arraysOf(layered).ghosts!), [0, 1, 1]);
});

Deno.test("formats that cannot mark ghosts leave them out, and say so", async () => {
  const haunted = pair.withCellField("vtkGhostType", [1, 0]);
  for (const format of TEXT_FORMATS) {
    const { bytes, warnings } = await written(haunted, { format });
    const mesh = await readMesh(bytes, { format }), marks = format.startsWith("vt");
    assertEquals(
      [mesh.cellCount, /ghost cell/.test(warnings.join())],
      [marks ? 2 : 1, !marks],
      format,
    );
    if (marks) assert(mesh.cellField("vtkGhostType").values instanceof Uint8Array);
  }
});

Deno.test("stray lines and tails are passed over with a warning", async () => {
  const cases = [
    [OBJ, OBJ.replace("g floor", "exported 3 times\ng floor")],
    [PLY, PLY.replace("comment made", "made")],
    [PLY, `${PLY}end of scan\n`],
  ];
  for (const [sound, odd] of cases) {
    const { mesh, warnings } = await readWarned(odd);
    assertEquals([contentsOf(mesh), warnings.length], [
      contentsOf(await readMesh(encode(sound))),
      1,
    ]);
  }
});

Deno.test("the size of a binary STL file corrects its count", async () => {
  const { bytes } = await written(pair, { format: "stl" });
  const counted = (count: number) => bytes.with(80, count);
  const note = encode("note ".repeat(20));
  const cases = [[counted(0), 2], [counted(1), 2], [counted(9), 2], [bytes.subarray(0, -1), 1], [
    Buffer.concat([bytes, note]),
    2,
  ]] as const;
  for (const [file, count] of cases) {
    const { mesh, warnings } = await readWarned(file, { format: "stl" });
    assertEquals([mesh.cellCount, warnings.length], [count, 1]);
  }
});

Deno.test("a binary PLY list may be counted in floats", async () => {
  const header = "ply\nformat binary_little_endian 1.0\nelement vertex 3\nproperty float x\n" +
    "property float y\nelement face 1\nproperty list float float vertex_indices\nend_header\n";
  const body = new Uint8Array(Float32Array.of(0, 0, 1, 0, 0, 1, 3, 2, 1, 0).buffer);
  assertEquals(cellsOf(await readMesh(Buffer.concat([encode(header), body]))), ["2 1 0"]);
});

Deno.test("VTK XML arrays are chosen by step and name, in repeated sections too", async () => {
  const array = (name: string, value: number, steps = "") =>
    `<DataArray type="Int32" Name="${name}" TimeStep="${steps}">${value} ${value}</DataArray>`;
  const sections =
    `<CellData>${array("a", 1, "0 1")}${array("a", 2, "2")}${array("late", 3, "1")}</CellData>` +
    `<CellData>${array("still", 4)}</CellData>`;
  const file = encode(
    (await textOf(pair, "vtu")).replace(/<CellData>\s*<\/CellData>/, sections)
      .replace("<UnstructuredGrid", '$& TimeValues="0.5 1.5 4"'),
  );
  const firsts = async (options = {}) =>
    Object.fromEntries(
      [...(await readMesh(file, options)).cellFields].map((
        [name, { values }],
      ) => [name, values[0]]),
    );
  assertEquals(await firsts(), { a: 1, still: 4 });
  assertEquals(await firsts({ step: 2 }), { a: 2, late: 3, still: 4 });
  assertEquals(await firsts({ step: 1, fields: ["a"] }), { a: 1 });
  await assertRejects(() => firsts({ step: 3 }), Error, "step from 0 to 2");
  const { times, cellFields } = await describeFile(file);
  assertEquals([times, cellFields], [[0.5, 1.5, 4], ["still", "a", "late"]]);
});

Deno.test("a small file cannot imply gigabytes of gaps", async () => {
  const view = '$NodeData\n1\n"wide"\n0\n3\n0\n90000000\n0\n$EndNodeData\n';
  await assertRejects(() => readMesh(encode(MSH + view)), LimitError, '"wide"');
});
