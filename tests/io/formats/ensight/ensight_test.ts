import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { describeFile, FormatError, type Mesh, readMesh, readSeries } from "../../../../mod.ts";
import { withFolder } from "../../../support/folder.ts";
import { assertMidSideNodes } from "../../../support/midpoints.ts";
import { signedVolume } from "../../../support/signed_volume.ts";
import { writeFiles } from "../../seeds.ts";
import { cellsOf, contentsOf } from "../../support.ts";
import {
  blocks,
  ELEMENTS,
  type Encoding,
  ENCODINGS,
  everyElement,
  type Files,
  transient,
  version6,
} from "./samples.ts";

/** The first file is the case file. */
function withCase(files: Files, use: (path: string) => Promise<unknown>): Promise<void> {
  return withFolder(async (folder) => {
    writeFiles(folder, files);
    await use(join(folder, Object.keys(files)[0]));
  });
}

function caseTest(
  name: string,
  make: (encoding: Encoding) => Files,
  check: (path: string) => Promise<void>,
) {
  for (const encoding of ENCODINGS) {
    Deno.test(`EnSight, ${encoding}: ${name}`, () => withCase(make(encoding), check));
  }
}

const valuesOf = (mesh: Mesh, name: string): unknown[] => [...mesh.cellField(name).values];

caseTest("every element type and kind of variable", everyElement, async (path) => {
  const mesh = await readMesh(path);
  assertEquals([...mesh.cellTypes], [
    1,
    3,
    21,
    5,
    22,
    9,
    23,
    10,
    24,
    14,
    27,
    13,
    26,
    12,
    25,
    7,
    42,
    3,
    3,
  ]);
  assertMidSideNodes(mesh);
  ELEMENTS.forEach(([, , volume], cell) =>
    volume && assertAlmostEquals(signedVolume(mesh, cell), volume)
  );
  assertAlmostEquals(signedVolume(mesh, 16), 4 / 3);
  assertEquals(valuesOf(mesh, "s").slice(14), [NaN, 1, NaN, NaN, -4]);
  assertEquals(valuesOf(mesh, "vtkGhostType").slice(14), [0, 0, 0, 1, 1]);
  assertEquals(valuesOf(mesh, "stress").slice(96, 102), [11, 22, 33, 12, 23, 13]);
  const wave = [...mesh.pointField("wave_i").values].slice(-24);
  assertEquals(wave, [2, 4, 6, ...Array(18).fill(NaN), 1, 3, 5]);
  assertEquals([...mesh.fieldData.get("Re")!.values], [100]);
  const one = await readMesh(path, { blocks: ["Any shape"], fields: ["s"] });
  assertEquals([one.cellCount, one.pointFields.size, valuesOf(one, "s")[0]], [4, 0, 1]);
  assertEquals((await describeFile(path)).blocks, [...ELEMENTS.map(([type]) => type), "Any shape"]);
});

caseTest("structured blocks", blocks, async (path) => {
  const mesh = await readMesh(path);
  [1, 1, 2, 6, 6].forEach((volume, cell) => assertAlmostEquals(signedVolume(mesh, cell), volume));
  assertEquals(valuesOf(mesh, "s"), [NaN, NaN, 1, 2, 3]);
  assertEquals(valuesOf(mesh, "vtkGhostType"), [0, 0, 0, 1, 0]);
  assertEquals([...mesh.pointField("vtkGhostType").values].flatMap((bits, p) => bits ? p : []), [
    2,
  ]);
  assertEquals([...(await readMesh(path, { blocks: ["even"] })).bounds], [5, 6, 5, 7, 5, 8]);
});

caseTest("each variable follows its own time set", transient, async (path) => {
  const series = await readSeries(path), rows = [];
  for await (const { time, mesh } of series) {
    const [load] = mesh.fieldData.get("load")!.values;
    rows.push([time, mesh.bounds[1], ...valuesOf(mesh, "a"), ...valuesOf(mesh, "b"), load]);
  }
  assertEquals(rows, [[0, 1, 0, -1, 10], [1, 1, 1, -1, 10], [2, 2, 2, -1, 10], [3, 2, 3, -3, 30]]);
  assert((await series.at(2)).positions === (await series.at(3)).positions);
  assertEquals(valuesOf(await readMesh(path), "a"), [3]);
  const dust = await readMesh(path, { blocks: ["measured"] });
  assertEquals([...dust.positions, ...dust.pointField("size").values], [7, 8, 9, 0.5]);
});

caseTest("the parts of version 6 share their nodes", version6, async (path) => {
  const mesh = await readMesh(path), right = await readMesh(path, { blocks: ["right"] });
  assertEquals(cellsOf(mesh), ["0 1 2", "1 3 2"]);
  assertEquals(valuesOf(mesh, "v"), [NaN, NaN, NaN, 1, 2, 3]);
  assertEquals([...right.pointField("x").values], [1, 0, 0, 0, -1, 0, 1, -1, 0]);
});

Deno.test("EnSight: text takes any line ends and spacing", async () => {
  const files = everyElement("text"), results: unknown[] = [];
  for (const end of ["\n", "\r\n", "\r", " \t\n  "]) {
    const changed = Object.entries(files)
      .map(([path, data]) => [path, Buffer.from(data).toString().replaceAll("\n", end).trimEnd()]);
    await withCase(
      Object.fromEntries(changed),
      async (path) => results.push(contentsOf(await readMesh(path))),
    );
    assertEquals(results.at(-1), results[0]);
  }
});

Deno.test("EnSight: faults name their file", async () => {
  const files = everyElement("c"), { s: _, ...lacking } = files, steps = transient("c");
  const text = Buffer.from(everyElement("text").geo).toString();
  const faults: [Files, RegExp][] = [
    [lacking, /all.case, line 9.*"s"/],
    [{ ...files, geo: files.geo.slice(0, -3) }, /geo, byte \d+: expected 16 bytes/],
    [{ ...files, geo: text.replace("hexa8\n1\n7", "hexa9\n1\n7") }, /geo, line.*"hexa9"/],
    [{ ...files, geo: text.replace("1 2 3 7 5", "1 2 3 9 5") }, /geo, line.*1 to 8, found 9/],
    [{ ...files, geo: text.replace("nsided\n1", "nsided\n2000000000") }, /geo, line.*more bytes/],
    [{ ...steps, a2: steps.a2.slice(0, -80) }, /a2, .*END TIME STEP/],
    [{ ...steps, a2: steps.a1 }, /a2, .*3 time steps, found 1/],
  ];
  for (const [each, message] of faults) {
    await withCase(each, async (path) => {
      assertMatch((await assertRejects(() => readMesh(path), FormatError)).message, message);
    });
  }
});
