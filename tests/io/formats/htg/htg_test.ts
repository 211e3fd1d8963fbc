import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { RecordBatch, Schema, Table, tableFromIPC, tableToIPC } from "apache-arrow";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { writeStoredGrid } from "../../../../lib/io/formats/arrow/hypertree_grid.ts";
import { readHyperTreeGrid, writeHyperTreeGrid } from "../../../../lib/io/hypertree_files.ts";
import { FormatError, HyperTreeGrid, LimitError, MeshframeError } from "../../../../mod.ts";
import { contents, KINDS, leavesOf, randomGrid } from "../../../data/hypertree/grids.ts";
import { pythonTest, runPython } from "../../../support/python.ts";
import { encode, folderTest } from "../../support.ts";

const fixture = (name: string) => join(import.meta.dirname!, "fixtures", name);
const textOf = (name: string) => Deno.readTextFileSync(fixture(name));

/** The leaves in the shape that vtk_htg.py gives them. */
function rowsOf(grid: HyperTreeGrid): number[][] {
  const fields = ["id", "level"].map((name) => grid.cellField(name).values);
  return leavesOf(grid)
    .map((
      { cell, box },
    ) => [...box.map((x) => Number(x.toFixed(9)) + 0), ...fields.map((f) => f[cell])])
    .sort((a, b) => a[6] - b[6]);
}

function labelled(grid: HyperTreeGrid): HyperTreeGrid {
  const ids = Int32Array.from({ length: grid.cellCount }, (_, cell) => cell);
  return grid.withCellField("id", ids).withCellField(
    "level",
    ids.map((id) => grid.cursor(id).level),
  )
    .withCellField('<a & "b">', (x, y) => [x, y])
    .withCellField("name", Array.from(ids, (id) => `cell ${id}`));
}

async function assertRefused(text: string | Uint8Array, message: RegExp, Type = FormatError) {
  const bytes = typeof text === "string" ? encode(text) : text;
  assertMatch((await assertRejects(() => readHyperTreeGrid(bytes), Type)).message, message);
}

/** A version 2 file of one binary tree on a line. */
function lineFile(arrays: Record<string, string>): string {
  const tag = ([name, values]: string[]) =>
    `<DataArray type="${
      /Descr|Mask/.test(name) ? "Bit" : "Int64"
    }" Name="${name}">${values}</DataArray>`;
  const edges = [["XCoordinates", "0 8"], ["YCoordinates", "0"], ["ZCoordinates", "0"]];
  const whole = {
    Descriptors: "1 0 1",
    NumberOfVerticesPerDepth: "1 2 2",
    TreeIds: "0",
    DepthPerTree: "3",
  };
  return `<VTKFile type="HyperTreeGrid" version="2.0"><HyperTreeGrid BranchFactor="2" Dimensions="2 1 1">
    <Grid>${edges.map(tag).join("")}</Grid>
    <Trees>${Object.entries({ ...whole, ...arrays }).map(tag).join("")}</Trees>
    </HyperTreeGrid></VTKFile>`;
}

Deno.test("files that VTK wrote in versions 0, 1 and 2 give the leaves that it had", async () => {
  for (const name of ["line", "plane", "solid"]) {
    for (const version of [0, 1, 2]) {
      const grid = await readHyperTreeGrid(fixture(`${name}_v${version}.htg`));
      const expected = JSON.parse(textOf(`${name}.leaves`));
      assertEquals(rowsOf(grid), expected, `${name}, version ${version}`);
      assertEquals([grid.leafCount, grid.toMesh().cellCount], [expected.length, expected.length]);
    }
  }
});

Deno.test("a depth limit keeps the coarse cells with their own values", async () => {
  for (const version of [0, 1, 2]) {
    const grid = await readHyperTreeGrid(fixture(`solid_v${version}.htg`), { maxDepth: 1 });
    assertEquals(grid.levelCount, 2);
    for (const { cell, level } of leavesOf(grid)) {
      assertEquals(grid.cellField("level").values[cell], level);
    }
  }
});

folderTest("what is written is read back, in both formats", async (folder) => {
  const empty = HyperTreeGrid.from({ bounds: [0, 1], trees: [] });
  const grids = KINDS.map((kind, seed) => randomGrid(kind, seed, seed % 3 > 0));
  for (const [i, bare] of [...grids, empty, HyperTreeGrid.from({ bounds: [0, 1] })].entries()) {
    for (const name of ["a.htg", "a.arrow"]) {
      const grid = labelled(bare), path = join(folder, name);
      await writeHyperTreeGrid(path, grid, { compress: i % 2 === 0 });
      assertEquals(contents(await readHyperTreeGrid(path)), contents(grid));
    }
  }
  await assertRejects(
    () => writeHyperTreeGrid(join(folder, "a.vtu"), empty),
    MeshframeError,
    "htg",
  );
});

pythonTest("VTK reads what is written", ["vtk"], async (folder) => {
  const grids = KINDS.map((kind, seed) => labelled(randomGrid(kind, seed, seed % 3 > 0)));
  const paths = grids.map((_, i) => join(folder, `${i}.htg`));
  for (const [i, grid] of grids.entries()) {
    await writeHyperTreeGrid(paths[i], grid, { compress: i % 4 < 2 });
  }
  const leaves = runPython(new URL("vtk_htg.py", import.meta.url), "leaves", ...paths);
  // Going through JSON again turns VTK's -0 into 0.
  assertEquals(JSON.parse(JSON.stringify(leaves)), grids.map(rowsOf));
});

Deno.test("the frozen .arrow sample of version 1 is read, and a later version refused", async () => {
  const bytes = Deno.readFileSync(fixture("solid_version_1.arrow"));
  assertEquals(rowsOf(await readHyperTreeGrid(bytes)), JSON.parse(textOf("solid.leaves")));
  const { schema, batches } = tableFromIPC(bytes);
  const changed = (key: string, value: string) => {
    const other = new Schema(
      schema.fields,
      new Map(schema.metadata).set(`meshframe.hypertree.${key}`, value),
    );
    return tableToIPC(new Table(new RecordBatch(other, batches[0].data)), "file");
  };
  await assertRefused(changed("version", "2"), /update Meshframe/);
  await assertRefused(changed("layout", '{"treeIndices":[0],"bounds":[0,1]}'), /refined like this/);
  await assertRefused(changed("layout", "{"), /valid hypertree grid/);
});

Deno.test("a stored grid may span several batches", async () => {
  const grid = labelled(randomGrid(KINDS[5], 1, true)), chunks: Uint8Array[] = [];
  for await (const chunk of writeStoredGrid(grid, 2000)) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  assert(tableFromIPC(bytes).batches.length > 3);
  assertEquals(contents(await readHyperTreeGrid(bytes)), contents(grid));
});

Deno.test("a descriptor that is short, inconsistent or too deep is refused", async () => {
  assertEquals((await readHyperTreeGrid(encode(lineFile({ Mask: "0 1" })))).leafCount, 2);
  await assertRefused(lineFile({ Descriptors: "1 0" }), /line 3.*3 bits in Descriptors.*found 2/);
  await assertRefused(lineFile({ Descriptors: "1 0 1 0" }), /3 bits in Descriptors, found 4/);
  await assertRefused(
    lineFile({ Descriptors: "1 1 1" }),
    /levels of 1, 2, 2 vertices, found 1, 2, 4/,
  );
  await assertRefused(lineFile({ Descriptors: "1 0 2" }), /only 0 and 1/);
  await assertRefused(lineFile({ Mask: "0 0 0 0 0 1" }), /at most 5 mask bits/);
  await assertRefused(lineFile({ TreeIds: "1" }), /below 1, found 1/);
  await assertRefused(lineFile({ DepthPerTree: "0" }), /a level in tree 0/);
  await assertRefused(lineFile({ NumberOfVerticesPerDepth: "1 2 9999999999" }), /levels of/);
  await assertRefused(
    lineFile({ DepthPerTree: "34" }),
    /depth of at most 32, found 33/,
    LimitError,
  );
  await assertRefused(lineFile({}).replace('"2.0"', '"3.0"'), /version of 0, 1 or 2/);
  await assertRefused(lineFile({}).replace('"2.0"', '"1.0"'), /<Tree> elements/);
  await assertRefused(lineFile({}).replace('Factor="2"', 'Factor="4"'), /from 2 to 3, found 4/);
  await assertRefused(lineFile({}).replace("0 8", "8 0"), /ascending/);
  const old = textOf("line_v0.htg");
  await assertRefused(old.replace(/(<Tree .*Vertices=")\d+/, "$125"), /25 vertices, found/);
  await assertRefused(old.replace('Name="level"', 'Name="other"'), /fields of the trees before/);
});

Deno.test("a file cut anywhere is refused", async () => {
  for (const name of ["plane_v1.htg", "line_v2.htg", "solid_version_1.arrow"]) {
    const bytes = Deno.readFileSync(fixture(name));
    for (let length = 0; length < bytes.length - 12; length += 53) {
      await assertRejects(() => readHyperTreeGrid(bytes.subarray(0, length)), FormatError);
    }
  }
});
