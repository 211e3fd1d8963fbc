/** Checks each case of solvers/expected.json whose format is registered. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { CELL_DIMENSIONS } from "../../lib/cells/cell_types.ts";
import { formatNamed, FORMATS } from "../../lib/io/choose_format.ts";
import { extensionOf } from "../../lib/io/source/extension.ts";
import {
  cellSizes,
  CellType,
  describeFile,
  type Field,
  type Mesh,
  readMesh,
  readSeries,
} from "../../mod.ts";
import { corpusPath, corpusTest } from "../support/corpus.ts";
import { QUIET } from "./support.ts";

interface Facts {
  dimension: number;
  cells: number;
  size: number | null;
  bounds: number[];
  times: number[];
  fields: { name: string; on: "point" | "cell"; min: number; max: number }[];
}

/** Some of the readers that gave the facts work in single precision. */
function assertClose(actual: readonly number[], expected: number[], what: string, scale?: number) {
  assertEquals(actual.length, expected.length, what);
  expected.forEach((value, i) =>
    assertAlmostEquals(
      actual[i],
      value,
      1e-5 * (scale ?? Math.abs(value)),
      `${what}: ${actual}, not ${expected}`,
    )
  );
}

const largest = (values: number[]) => Math.max(...values.map(Math.abs));

/** The least and greatest value in some rows, of one component or of all. NaN is left out. */
function rangeOf({ values, components }: Field, rows: Iterable<number>, component?: number) {
  let min = Infinity, max = -Infinity;
  for (const row of rows) {
    for (let k = component ?? 0; k <= (component ?? components - 1); k++) {
      const value = Number(values[row * components + k]);
      if (value < min) min = value;
      if (value > max) max = value;
    }
  }
  return [min, max];
}

/** VTK, which gave the facts, measures a warped quad by its shadow: half its diagonals' cross product. */
function shadowArea(mesh: Mesh, quad: number): number {
  const p = mesh.cell(quad).positions;
  const [a, b] = [0, 3].map((at) => [0, 1, 2].map((axis) => p[at + 6 + axis] - p[at + axis]));
  return Math.hypot(...a.map((_, i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i])) / 2;
}

async function checkCase(path: string, facts: Facts): Promise<void> {
  const description = await describeFile(path, QUIET), series = await readSeries(path, QUIET);
  assertClose(description.times, facts.times, "times");
  assertEquals(series.times, facts.times.length > 0 ? description.times : [0]);

  const mesh = await readMesh(path, QUIET), { cellTypes, offsets, connectivity } = mesh;
  assertEquals((await series.at(-1)).positions, mesh.positions);
  assertEquals(
    cellTypes.reduce((most, type) => Math.max(most, CELL_DIMENSIONS[type]), 0),
    facts.dimension,
  );
  const cells = [...cellTypes.keys()].filter((id) =>
    CELL_DIMENSIONS[cellTypes[id]] === facts.dimension
  );
  assertEquals(cells.length, facts.cells, "cells");
  const points = new Set(
    cells.flatMap((id) => [...connectivity.subarray(offsets[id], offsets[id + 1])]),
  );
  const positions = { values: mesh.positions, components: 3 };
  const bounds = [0, 1, 2].flatMap((axis) => rangeOf(positions, points, axis));
  assertClose(bounds, facts.bounds, "bounds", largest(facts.bounds));
  if (facts.size !== null) {
    const sizes = cellSizes(mesh).getChild("size")!.toArray();
    const sizeOf = (id: number) =>
      cellTypes[id] === CellType.quad ? shadowArea(mesh, id) : Math.abs(sizes[id]);
    assertClose([cells.reduce((sum, id) => sum + sizeOf(id), 0)], [facts.size], "size");
  }
  for (const { name, on, min, max } of facts.fields) {
    const range = on === "point"
      ? rangeOf(mesh.pointField(name), points)
      : rangeOf(mesh.cellField(name), cells);
    assertClose(range, [min, max], name, largest([min, max]));
    assert(description[`${on}Fields`].includes(name), `describeFile lacks ${name}`);
  }
}

corpusTest("every solver's case reads as an independent reader found it", async (t) => {
  const all = JSON.parse(Deno.readTextFileSync(corpusPath("solvers/expected.json")));
  for (const [name, facts] of Object.entries<Facts>(all)) {
    const [folder] = name.split("/");
    const keys = [folder, extensionOf(name), ...folder === "openfoam" ? ["foam"] : []];
    const ignore = folder !== "gmsh" && !keys.some((key) => formatNamed(FORMATS, key));
    await t.step({ name, ignore, fn: () => checkCase(corpusPath(`solvers/${name}`), facts) });
  }
});
