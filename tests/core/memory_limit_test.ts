import { assert, assertThrows } from "@std/assert";
import process from "node:process";
import { checkMemory } from "../../lib/core/memory_limit.ts";
import { totalAllocatedBytes } from "../../lib/core/shared_memory.ts";
import { Plot, plot, plotLine, plotMesh, view } from "../../lib/plot/mod.ts";
import {
  HyperTreeGrid,
  LimitError,
  PointLocator,
  RegularGrid,
  resample,
  tetrahedralize,
  Triangulation,
} from "../../mod.ts";

const grid = (...dimensions: number[]) => RegularGrid.from({ dimensions });
const small = grid(2, 2, 2).withPointField("f", (x) => x), bounds = [0, 1, 0, 1, 0, 1];
const crowd = new Float64Array(3 * 50_000);

const REQUESTS: Record<string, () => unknown> = {
  "the mesh of a grid": () => grid(800, 800, 800).toMesh(),
  "the tetrahedra of a grid": () => Triangulation.fromGrid(grid(500, 500, 500)).toMesh(),
  "a grid split into tetrahedra": () => tetrahedralize(grid(600, 600, 600)),
  "a grid split into triangles": () => tetrahedralize(grid(20_000, 1, 20_000)),
  "the points of a grid": () => new PointLocator(grid(1200, 1200, 1200)),
  "a function on a grid": () => grid(1200, 1200, 1200).withPointField("f", () => 0),
  "a function of long tuples": () => grid(99, 99, 1).withPointField("f", () => new Uint8Array(1e6)),
  "a resampled grid": () => resample(small.toMesh(), grid(1290, 1290, 1290), { distance: 1 }),
  "a scanned grid": () =>
    resample(small.toMesh().withPointField("v", (x, y) => [x, y]), grid(1200, 1200, 1200)),
  "a scanned layer": () => resample(small.toMesh(), grid(20_000, 20_000, 2)),
  "roots": () => HyperTreeGrid.from({ bounds, roots: [1e7, 1e7, 1e7] }),
  "a least depth": () =>
    HyperTreeGrid.fromFunction(() => 0, { bounds, tolerance: 1, minDepth: 12, maxDepth: 12 }),
  "neighbours": () => new PointLocator(crowd).nearest(crowd, { k: 50_000 }),
  "buckets": () => new PointLocator(crowd).bucketsAt(crowd),
  "samples": () => plotLine(small, { field: "f", from: [0, 0, 0], to: [1, 1, 1], samples: 1e8 }),
  "pixels": () => plotMesh(small, { pixelRatio: 100 }),
  "the pixels of a view": () => view(small, { width: 1e5 }),
  "the pixels of dots": () =>
    plot({ width: 1e5, height: 1e5, marks: [Plot.dot(crowd, { x: crowd, y: crowd })] }),
  "the faces of a grid": () => plotMesh(grid(2, 20_000, 20_000)),
};

// Without permission to ask for the machine's memory, the limit is the same everywhere.
const permissions = { sys: false, read: true, env: true };

for (const [name, request] of Object.entries(REQUESTS)) {
  Deno.test(`too much is refused before it is allocated: ${name}`, { permissions }, () => {
    const before = totalAllocatedBytes();
    assertThrows(request, LimitError);
    assert(totalAllocatedBytes() - before < 5e7);
  });
}

Deno.test("the memory limit says what was needed", () => {
  checkMemory(2 ** 29, () => "Little");
  assertThrows(() => checkMemory(2 ** 50, () => "Much"), LimitError, "Much needs 1048576.0 GiB");
});

Deno.test("a container's limit counts if it is below the machine's memory", () => {
  const { constrainedMemory } = process;
  process.constrainedMemory = () => 2 ** 29;
  try {
    assertThrows(() => checkMemory(2 ** 30, () => "Much"), LimitError, "the limit is 0.5 GiB");
  } finally {
    process.constrainedMemory = constrainedMemory;
  }
});
