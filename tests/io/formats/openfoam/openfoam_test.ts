import { assert, assertAlmostEquals, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { matchesPattern } from "../../../../lib/io/formats/openfoam/patterns.ts";
import {
  describeFile,
  type Mesh,
  MeshframeError,
  readMesh,
  type ReadMeshOptions,
  readSeries,
} from "../../../../mod.ts";
import { withFolder } from "../../../support/folder.ts";
import { signedVolume } from "../../../support/signed_volume.ts";
import { writeFiles } from "../../seeds.ts";
import { folderTest, QUIET } from "../../support.ts";
import {
  collated,
  decomposed,
  type Files,
  foamFile,
  list,
  MACROS,
  piece,
  type Style,
  VOLUMES,
  whole,
} from "./samples.ts";

async function read(files: Files, options: ReadMeshOptions = {}) {
  const warnings: string[] = [];
  let mesh!: Mesh;
  await withFolder(async (folder) => {
    writeFiles(folder, files);
    mesh = await readMesh(folder, { ...options, onWarning: (text) => warnings.push(text) });
  });
  return { mesh, warnings };
}

const valuesOf = (mesh: Mesh, name: string): unknown[] => [...mesh.cellField(name).values];
const scalarFile = (body: string) => foamFile("volScalarField", {}, body);
const edited = (files: Files, path: string, edit: (text: string) => string): Files => ({
  ...files,
  [path]: Buffer.from(edit(Buffer.from(files[path]).toString("latin1")), "latin1"),
});

/** The field p holds the id of each cell before any decomposition. */
function assertWhole(mesh: Mesh): void {
  const ids = valuesOf(mesh, "p") as number[];
  assertEquals(ids.toSorted(), [...VOLUMES.keys()]);
  assertEquals([...mesh.cellTypes], ids.map((id) => [12, 12, 13, 13, 42, 14, 10][id]));
  ids.forEach((id, cell) => assertAlmostEquals(signedVolume(mesh, cell), VOLUMES[id]));
  assertEquals(valuesOf(mesh, "R"), ids.flatMap((id) => [11, 22, id, 12, 23, 13]));
  assertEquals(mesh.pointField("x").values, mesh.positions);
  assertEquals(mesh.pointCount, 22);
}

Deno.test("OpenFOAM: every encoding gives the same cells and fields", async () => {
  const styles: Style[] = [
    {},
    { binary: true },
    { binary: true, label: 64, scalar: 32 },
    { binary: true, label: 64, bigEndian: true, faceList: true },
  ];
  for (const style of styles) {
    const files = whole(style);
    const zipped = Object.entries(files).map(([path, data]) => [`${path}.gz`, gzipSync(data)]);
    for (const each of [files, Object.fromEntries(zipped)]) {
      const { mesh, warnings } = await read(each);
      assertWhole(mesh);
      assertEquals(warnings, []);
    }
  }
});

Deno.test("OpenFOAM: text takes any line ends, comments, and lists with no length", async () => {
  const edits = [
    (text: string) => text.replaceAll("\n", "\r\n"),
    (text: string) => text.replaceAll("\n", "\r"),
    (text: string) => text.replace(/(?<=\d)\n/g, "/* a */\t// b\n"),
    (text: string) => text.replace(/\d+\n\(/g, "("),
  ];
  for (const edit of edits) {
    const files = Object.keys(whole()).reduce((all, path) => edited(all, path, edit), whole());
    assertWhole((await read(files)).mesh);
  }
});

Deno.test("OpenFOAM: processors are joined with no seam", async () => {
  const { mesh: expected } = await read(whole()), blocks = ["wedges", "wall1"];
  for (
    const files of [decomposed({ binary: true }, true), collated({}), collated({ binary: true })]
  ) {
    const { mesh } = await read(files);
    assertWhole(mesh);
    assertEquals([mesh.positions, valuesOf(mesh, "p")], [expected.positions, [
      0,
      1,
      2,
      3,
      4,
      5,
      6,
    ]]);
  }
  assertWhole((await read(decomposed({}, false))).mesh);
  const [a, b] = [await read(whole(), { blocks }), await read(decomposed({}, false), { blocks })];
  assertEquals(b.mesh.pointCount, a.mesh.pointCount);
  assertEquals(valuesOf(b.mesh, "block"), valuesOf(a.mesh, "block"));
  assertEquals(b.mesh.pointField("x").values, b.mesh.positions);
  for (const lost of ["processor1", "processor2"]) {
    const rest = Object.entries(decomposed({}, false)).filter(([path]) => !path.startsWith(lost));
    await assertRejects(() => read(Object.fromEntries(rest)), MeshframeError, lost);
  }
});

Deno.test("OpenFOAM: patches and zones come by name, with their values", async () => {
  const flux = "internalField uniform 1; boundaryField { floor { value nonuniform 7{7}; } }";
  const files = { ...whole(), ...MACROS, "1/phi": foamFile("surfaceScalarField", {}, flux) };
  const floor = await read(files, { blocks: ["floor"] });
  assertEquals(floor.warnings, []);
  assertEquals(valuesOf(floor.mesh, "p"), [0, 1, 2, 3, 4, 5, 6]);
  assertEquals(valuesOf(floor.mesh, "U").slice(0, 3), [2, 0, -2]);
  assertEquals(valuesOf(floor.mesh, "phi"), Array(7).fill(7));
  const wall = (await read(files, { blocks: ["wall1"] })).mesh;
  assertEquals([new Set(valuesOf(wall, "p")), new Set(valuesOf(wall, "U"))], [
    new Set([-1]),
    new Set([0]),
  ]);
  const zone = await read(files, { blocks: ["wedges"] });
  assertEquals([valuesOf(zone.mesh, "p"), zone.mesh.pointCount], [[2, 3], 8]);
  assertMatch(zone.warnings.join(), /on faces.*"phi"/);
});

Deno.test("OpenFOAM: code is named and not run", async () => {
  for (const value of ["#codeStream { code #{ os << 1; #}; }", 'uniform #calc "1"', "uniform $x"]) {
    const { mesh, warnings } = await read({
      ...whole(),
      "1/T": scalarFile(`internalField ${value};`),
    });
    assert(!mesh.cellFields.has("T"));
    assertMatch(warnings.join(), /T: left out .* is not evaluated/);
  }
});

folderTest("OpenFOAM: a mesh stays, moves and changes over time", async (folder) => {
  const uniform = scalarFile("internalField uniform 5;"), used = (await read(whole())).mesh;
  const doubled = Array.from(
    { length: 22 },
    (_, p) => [0, 1, 2].map((k) => 2 * used.positions[3 * p + k]),
  );
  const smaller = Object.entries(piece({}, [0, 1])).filter(([path]) => path.includes("polyMesh"));
  writeFiles(folder, {
    ...whole(),
    ...Object.fromEntries(smaller.map(([path, data]) => [path.replace("constant", "10"), data])),
    ...Object.fromEntries(["0", "0.orig", "2", "1e+02"].map((time) => [`${time}/p`, uniform])),
    "2/polyMesh/points": foamFile("vectorField", {}, list(doubled, "scalar", {})),
    "a.foam": "",
  });
  const series = await readSeries(join(folder, "a.foam"), QUIET);
  assertEquals(series.times, [0, 1, 2, 10, 100]);
  assert((await series.at(0)).positions === (await series.at(1)).positions);
  assertAlmostEquals(signedVolume(await series.at(2), 0), 8);
  assertEquals(valuesOf(await series.at(4), "p"), [5, 5]);
  assertWhole(await series.at(1));
});

folderTest("OpenFOAM: regions are blocks", async (folder) => {
  for (const [region, cells] of Object.entries({ air: [0, 1], steel: [4] })) {
    const files = Object.entries(piece({}, cells));
    writeFiles(
      folder,
      Object.fromEntries(files.map(([p, data]) => [p.replace("/", `/${region}/`), data])),
    );
  }
  const { blocks, cellFields, pointFields } = await describeFile(folder);
  assertEquals(blocks.slice(0, 4), ["air", "steel", "air/floor", "air/wall1"]);
  assertEquals([cellFields, pointFields], [["R", "p"], ["x"]]);
  assertEquals(valuesOf(await readMesh(folder), "block"), ["air", "air", "steel"]);
  assertEquals(valuesOf(await readMesh(folder, { blocks: ["steel/floor"] }), "p"), [4]);
});

Deno.test("OpenFOAM: faults name their file", async () => {
  const files = whole(), { "constant/polyMesh/owner": _, ...ownerless } = files;
  const doubling = Array.from({ length: 40 }, (_, k) => `a${k + 1} $a${k} $a${k};`).join("");
  const faults: [Files, RegExp][] = [
    [ownerless, /polyMesh\/owner", found none/],
    [edited(files, "constant/polyMesh/faces", (text) => text.slice(0, -40)), /faces, line \d+/],
    [edited(whole({ binary: true }), "1/R", (text) => text.slice(0, -99)), /R, .*336 bytes/],
    [
      edited(files, "constant/polyMesh/points", (t) => t.replace("22\n", "2000000000\n")),
      /points, line/,
    ],
    [
      { ...files, "1/T": scalarFile("internalField nonuniform 2(1 2);") },
      /T, line.*7 values.*found 2/,
    ],
    [{ ...files, "1/T": scalarFile('#include "T"') }, /including itself/],
    [{ ...files, "1/T": scalarFile('#include "../../T"') }, /option root/],
    [{ ...files, "1/T": scalarFile(`a0 1; ${doubling}`) }, /macros that stand for at most/],
  ];
  for (const [each, message] of faults) {
    assertMatch((await assertRejects(() => read(each), MeshframeError)).message, message);
  }
});

Deno.test("OpenFOAM: patterns match as regular expressions do, without backtracking", () => {
  const patterns = [".*", "(in|out)let[0-9]+", "a{2,3}b?", "(a*)*b", "^[^a]\\w*$", "(|a)(?:ab)+"];
  for (const pattern of patterns) {
    for (const name of ["", "aa", "aaab", "aaaa", "inlet", "outlet12", "abab", "b"]) {
      assertEquals(
        matchesPattern(pattern, name),
        RegExp(`^(${pattern})$`).test(name),
        pattern + name,
      );
    }
  }
  assert(!matchesPattern("((a*)*)*b", "a".repeat(60)));
});
