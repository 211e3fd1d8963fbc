import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  CellTreeLocator,
  HyperTreeGrid,
  MeshframeError,
  probe,
  RegularGrid,
} from "../../../mod.ts";
import { KINDS, leavesOf, randomGrid } from "../../data/hypertree/grids.ts";
import { randomPoints } from "../../support/random.ts";

Deno.test("a hypertree probe finds the lowest leaf that holds a point, on faces too", () => {
  KINDS.forEach((kind, seed) => {
    const grid = randomGrid(kind, seed, true), leaves = leavesOf(grid);
    const around = grid.bounds.map((x, k) =>
      kind.axes.includes(k >> 1) ? x + (k % 2 - 0.5) / 5 : x
    );
    const corners = grid.withMask(null).toMesh().positions.subarray(0, 1500);
    const xyz = Float64Array.from([...randomPoints(500, seed, around), ...corners, NaN, 0.5, 0.5]);
    const table = probe(grid, xyz), { values } = grid.cellField("linear");
    for (let i = 0; i < table.numRows; i++) {
      const cell = leaves.find(({ box }) =>
        [0, 1, 2].every((k) => box[2 * k] <= xyz[3 * i + k] && xyz[3 * i + k] <= box[2 * k + 1])
      )?.cell;
      assertEquals(table.getChild("cell")!.get(i), cell ?? null);
      assertEquals(table.getChild("linear")!.get(i), cell === undefined ? null : values[cell]);
    }
  });
});

Deno.test("the tolerance is a share of the leaf, at any scale and place", () => {
  for (const [scale, shift] of [[1, 0], [1e-9, 0], [1e9, 0], [1, 5e6]]) {
    const place = (x: number) => shift + scale * x;
    const grid = HyperTreeGrid.from({ bounds: [0, 2, 0, 2, 0, 0].map(place) })
      .refine(() => true, { maxDepth: 1 }).withMask([0, 0, 1, 0, 0]);
    const points = [[-0.005, 0.5, 0], [1.005, 0.5, 0], [0.5, 1.5, 0.005], [1.5, 0.5, 0], [
      -0.02,
      0.5,
      0,
    ]]
      .map((point) => point.map(place));
    const cells = (tolerance?: number) => [...probe(grid, points, { tolerance }).getChild("cell")!];
    assertEquals(cells(), [null, null, null, null, null]);
    assertEquals(cells(0.01), [1, 1, 3, null, null]);
  }
});

Deno.test("leaves are found on the deepest level, and alike on any number of threads", () => {
  const grid = HyperTreeGrid.from({ bounds: [0, 1, 0, 1] })
    .refine(({ bounds: [x0, x1, y0, y1] }) => x0 < 0.3 && x1 > 0.3 && y0 < 0.7 && y1 > 0.7, {
      maxDepth: 32,
    });
  const leaves = grid.leaves();
  assertEquals([...probe(grid, leaves).getChild("cell")!], [...leaves.getChild("cell")!]);
  const xyz = randomPoints(50_000, 1, grid.bounds);
  const [one, three] = [1, 3].map((threads) => probe(grid, xyz, { threads }).getChild("cell")!);
  assertEquals(one.toArray(), three.toArray());
});

Deno.test("a regular grid is probed like its mesh, also turned, mirrored or flat", () => {
  const turned = [0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1];
  for (const dimensions of [[5, 4, 3], [4, 1, 6], [1, 7, 1]]) {
    for (const [direction, spacing] of [[undefined, [0.5, 1, 2]], [turned, [0.5, -1, 2]]]) {
      const bare = RegularGrid.from({ dimensions, direction, spacing, origin: [1, 2, 3] });
      const grid = bare.withPointField("v", (x, y, z) => [Math.sin(x * y), y * z * x])
        .withPointField("name", Array.from({ length: bare.pointCount }, (_, i) => `p${i}`))
        .withCellField("id", Int32Array.from({ length: bare.cellCount }, (_, i) => 3 * i));
      const mesh = grid.toMesh(), inside = randomPoints(mesh.cellCount, 2);
      const xyz = Array.from(
        { length: mesh.cellCount },
        (_, i) => mesh.cell(i).toWorld(inside.subarray(3 * i, 3 * i + 3)),
      );
      const points = [...xyz.flat(), ...randomPoints(100, 3, [-2, 5, -2, 8, 2, 9]), NaN, 2, 3];
      if (!direction) points.push(...mesh.positions);
      const [ours, theirs] = [grid, mesh].map((source) => probe(source, points));
      for (const name of ["cell", "name", "id"]) {
        assertEquals([...ours.getChild(name)!], [...theirs.getChild(name)!]);
      }
      [...theirs.getChild("v")!].forEach((tuple, row) => {
        const own = ours.getChild("v")!.get(row);
        if (tuple === null) return assertEquals(own, null);
        for (const k of [0, 1]) assertAlmostEquals(own.get(k), tuple.get(k), 1e-9);
      });
      assert(probe(grid, mesh).getChild("cell")!.nullCount === 0);
    }
  }
});

Deno.test("a probe of a grid refuses a foreign locator, an unknown field and a negative tolerance", () => {
  const grid = randomGrid(KINDS[2], 0),
    locator = new CellTreeLocator(RegularGrid.from({ dimensions: [2, 1, 1] }));
  assertThrows(() => probe(grid, [], { locator }), MeshframeError, "must index the cells");
  assertThrows(() => probe(grid, [], { fields: ["q"] }), MeshframeError, '"linear"');
  assertThrows(() => probe(grid, [], { tolerance: -1 }), MeshframeError, "tolerance");
});
