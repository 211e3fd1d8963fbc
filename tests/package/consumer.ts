// A user's program. check.ts copies it out of the checkout and runs it against the package.
import {
  boundary,
  BspTreeLocator,
  CellType,
  type Mesh,
  probe,
  readMesh,
  RegularGrid,
  tetrahedralize,
  writeMesh,
  writeTable,
} from "@meshframe/core";
import assert from "node:assert/strict";
import { subscribe } from "node:diagnostics_channel";
import process from "node:process";

const grid = RegularGrid.from({ dimensions: [21, 21, 21], spacing: [0.05, 0.05, 0.05] });
const solid: Mesh = tetrahedralize(grid.toMesh()).withPointField("f", (x, y, z) => x + 2 * y - z);
assert.equal(solid.cellTypes[0], CellType.tetra);
const skin = new BspTreeLocator(boundary(solid));

const count = 100_000;
const inside = Float64Array.from(
  { length: 3 * count },
  (_, i) => 0.01 + (i * Math.SQRT2 % 1) * 0.98,
);
const above = inside.map((value, i) => i % 3 === 2 ? 2 : value);

function probeInside(): void {
  const values: Float64Array = probe(solid, inside).getChild("f")!.toArray();
  const error = (value: number, i: number): number =>
    value - (inside[3 * i] + 2 * inside[3 * i + 1] - inside[3 * i + 2]);
  assert.ok(
    values.length === count && values.every((value, i) => Math.abs(error(value, i)) < 1e-12),
  );
}

function castRays(): void {
  const t: Float64Array = skin.intersectSegments(above, inside).getChild("t")!.toArray();
  assert.ok(
    t.length === count &&
      t.every((value, i) => Math.abs(value - 1 / (2 - inside[3 * i + 2])) < 1e-12),
  );
}

const onWorkers = new Set<string>();
let offered = 0;
subscribe("meshframe:job", (message) => {
  offered++;
  const { kernel, chunksOnWorkers } = message as { kernel: string; chunksOnWorkers: number };
  if (chunksOnWorkers > 0) onWorkers.add(kernel);
});

probeInside();
castRays();
if (process.argv.includes("--alone")) assert.equal(offered, 0);
else {
  // Workers join when they are ready, which over HTTP can take a few calls.
  for (const [kernel, work] of [["findCells", probeInside], ["answerRows", castRays]] as const) {
    for (let calls = 0; calls < 200 && !onWorkers.has(kernel); calls++) {
      work();
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    assert.ok(onWorkers.has(kernel), `no worker ran ${kernel}, only: ${[...onWorkers]}`);
  }
  for (const path of ["solid.vtu", "solid.vtk", "solid.msh", "solid.arrow"]) {
    await writeMesh(path, solid, { onWarning() {} });
    assert.deepEqual((await readMesh(path)).connectivity, solid.connectivity);
  }
  await writeTable("points.parquet", solid.points);
  assert.deepEqual((await readMesh("points.parquet")).positions, solid.positions);
  const { plotMesh, view } = await import("@meshframe/core/plot");
  assert.match(plotMesh(solid, { field: "f" }).svg, /^<svg/);
  assert.match(view(solid, { field: "f" }).html, /"library":"/);
}
