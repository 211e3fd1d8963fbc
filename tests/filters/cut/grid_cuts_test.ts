/** A grid's own paths against the same cut of its explicit cells. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { totalAllocatedBytes } from "../../../lib/core/shared_memory.ts";
import {
  boundary,
  cellSizes,
  clip,
  type ClipOptions,
  contour,
  type DataSet,
  type Mesh,
  RegularGrid,
  slice,
} from "../../../mod.ts";
import { awkwardGrids, enclosedVolume, totalSize } from "../../support/grids.ts";
import { seededRandom } from "../../support/random.ts";

/** Numbers that do not depend on the order of points and cells. */
function fingerprint(mesh: Mesh): number[] {
  const sizes = cellSizes(mesh).getChild("size")!.toArray(),
    sources = mesh.cellField<Int32Array>("source_cell").values;
  return [
    mesh.cellCount,
    mesh.pointCount,
    boundary(mesh).cellCount,
    enclosedVolume(mesh),
    sources.reduce((sum: number, cell: number, k: number) => sum + (1 + cell % 7) * sizes[k], 0),
    ...[...mesh.pointFields.values(), ...mesh.cellFields.values()].map(({ values }) =>
      Array.from(values as ArrayLike<number>, Number).filter(Number.isFinite).reduce(
        (sum, x) => sum + x,
        0,
      )
    ),
  ];
}

function assertAsOnCells(grid: RegularGrid, cut: (source: DataSet) => Mesh): void {
  const results = [grid, grid.toMesh()].map(cut), [own, explicit] = results.map(fingerprint);
  const [kinds, wanted] = results.map((mesh) =>
    [...mesh.pointFields, ...mesh.cellFields].map(([name, { values }]) =>
      name + values.constructor.name
    )
  );
  assertEquals(kinds, wanted);
  explicit.forEach((x, k) =>
    assertAlmostEquals(
      own[k],
      x,
      1e-7 * (1 + Math.abs(x)),
      `${cut} on ${grid}: ${own}, not ${explicit}`,
    )
  );
}

Deno.test("the contour of a grid is that of its cells, with values on the level and missing", () => {
  for (const plain of awkwardGrids()) {
    const { values } = plain.pointField("f");
    const grid = plain.withPointField(
      "holed",
      values.map((f) => f < 0.02 ? NaN : f > 0.98 ? -Infinity : f),
    )
      .withPointField("rarely", Uint8Array.from(values, (f) => 25 * f))
      .withPointField("often", Int32Array.from(values, (f) => 3 * f));
    assertAsOnCells(grid, (source) => contour(source, { field: "holed", values: [0.5, 0.2] }));
    assertAsOnCells(
      grid,
      (source) => contour(source, { field: "rarely", values: [12, 24, 0, 99] }),
    );
    assertAsOnCells(grid, (source) => contour(source, { field: "often", values: 1 }));
    assertAsOnCells(grid, (source) => contour(source, { field: "v", component: 2, values: 0.4 }));
    assertAsOnCells(grid, (source) => contour(source, { field: "tag", values: 10.1 }));
    assertAsOnCells(grid, (source) => contour(source, { field: "f", values: [] }));
  }
});

Deno.test("every type of value is compared exactly", () => {
  const random = seededRandom(2), grid = RegularGrid.from({ dimensions: [7, 6, 5] });
  const noise = (low: number, high: number) =>
    Array.from({ length: 210 }, () => low + (high - low) * random());
  const tenths = noise(0, 3).map((x) => Math.floor(x) / 10);
  for (
    const [values, level] of [
      [Int8Array.from(noise(-128, 127)), -20.5],
      [Uint8Array.from(noise(0, 255)), 200],
      [Int16Array.from(noise(-3e4, 3e4)), -1e4],
      [Uint16Array.from(noise(0, 65e3)), 4e4],
      [Int32Array.from(noise(-2e9, -2e9 + 99)), -2e9 + 50.5],
      [Uint32Array.from(noise(4e9, 4e9 + 99)), 4e9 + 50.5],
      [BigInt64Array.from(noise(0, 99), (x) => BigInt(Math.floor(x))), 50.5],
      [Float32Array.from(tenths), 0.1],
      [Float32Array.from(tenths), Math.fround(0.1)],
      [Float32Array.from(tenths), Math.fround(0.1) + 1e-10],
      [Float64Array.from(noise(-1e-100, 1e-100)), 0],
    ] as const
  ) {
    const volume = grid.withPointField("f", values);
    assert(contour(volume, { field: "f", values: level }).cellCount > 0);
    assertAsOnCells(volume, (source) => contour(source, { field: "f", values: level }));
  }
});

Deno.test("a plateau on the level is bounded as it is on explicit cells", () => {
  const grid = RegularGrid.from({ dimensions: [14, 9, 8] })
    .withPointField("f", (x, y) => x < 2 ? -1 : x > 10 && y > 3 ? 1 : 0);
  assertAsOnCells(grid, (source) => contour(source, { field: "f", values: [0, 1, -1] }));
});

Deno.test("a volume of several chunks has the contour of its cells", () => {
  const random = seededRandom(4), plain = RegularGrid.from({ dimensions: [67, 45, 47] });
  const waves = plain.withPointField(
    "f",
    (x, y, z) => 50 + z + 2 * Math.sin(x / 3) * Math.cos(y / 4),
  );
  const grid = plain.withPointField("f", Uint8Array.from(waves.pointField("f").values))
    .withCellField(
      "vtkGhostType",
      Uint8Array.from({ length: plain.cellCount }, () => random() < 0.05 ? 32 : 0),
    );
  // The first chunk ends in layer 43.
  assertAsOnCells(grid, (source) => contour(source, { field: "f", values: 93, threads: 2 }));
});

Deno.test("slices and clips of a grid are those of its cells", () => {
  let round = 0;
  for (const grid of awkwardGrids()) {
    const origin = grid.position(grid.pointCount >> 1), invert = round++ % 2 === 1;
    const box = origin.flatMap((x, axis) => [x - 1, axis === 2 ? Infinity : x + 1.3]);
    assertAsOnCells(grid, (source) => slice(source, { normal: [1, 2, -3], offsets: [0, 0.3, 99] }));
    assertAsOnCells(grid, (source) => slice(source, { origin, normal: [0, 1, 0], polygons: true }));
    assertAsOnCells(grid, (source) => slice(source, { origin: grid.origin, normal: [0, 0, 1] }));
    assertAsOnCells(grid, (source) => slice(source, { origin, normal: [1, -1, 0] }));
    assertAsOnCells(grid, (source) => slice(source, { origin, normal: [0.6, 0.8, 0] }));
    const ways: ClipOptions[] = [
      { field: "f", value: 0.7 },
      { origin, normal: [1, 0, 0], keepWhole: true },
      { origin, normal: [-1, 1, 1] },
      { box },
      { sphere: { center: origin, radius: 2 } },
    ];
    for (const way of ways) assertAsOnCells(grid, (source) => clip(source, { ...way, invert }));
  }
});

Deno.test("a sphere in a large volume is closed, the same on any threads, and costs little", () => {
  const size = 80,
    squares = new Int16Array(size ** 3).map((_, id) =>
      (id % size - 40) ** 2 + (Math.floor(id / size) % size - 40) ** 2 +
      (Math.floor(id / size ** 2) - 40) ** 2
    );
  const grid = RegularGrid.from({
    dimensions: [size, size, size],
    spacing: [1, -1, 1],
    pointFields: { squares },
  });
  const [one, three] = [1, 3].map((threads) =>
    contour(grid, { field: "squares", values: 900.5, threads })
  );
  assertEquals([three.positions, three.connectivity], [one.positions, one.connectivity]);
  assertEquals(boundary(one).cellCount, 0);
  assertAlmostEquals(enclosedVolume(one) / (-4 / 3 * Math.PI * 900.5 ** 1.5), 1, 2e-3);
  const before = totalAllocatedBytes();
  assertAlmostEquals(totalSize(slice(grid, { normal: [0, 0, 1] })), 79 ** 2, 1e-6);
  assertAlmostEquals(totalSize(clip(grid, { box: [1, 3.5, -2, 0, 7, 9] })), 10, 1e-9);
  assert(totalAllocatedBytes() - before < 24 * grid.pointCount, "less than the positions alone");
});
