import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { contour, HyperTreeGrid, type Mesh, MeshframeError, slice } from "../../../mod.ts";
import {
  KINDS,
  leavesOf,
  linear,
  overlaps,
  randomGrid,
  volume,
} from "../../data/hypertree/grids.ts";
import { seededRandom } from "../../support/random.ts";

function cellsOf(mesh: Mesh): number[][] {
  return Array.from(
    { length: mesh.cellCount },
    (_, cell) => [...mesh.connectivity.subarray(mesh.offsets[cell], mesh.offsets[cell + 1])],
  );
}

const pointOf = (mesh: Mesh, id: number) => [...mesh.positions.subarray(3 * id, 3 * id + 3)];

/** The points at which a curve or surface is open, or turns its other side. */
function openPoints(mesh: Mesh): number[] {
  const balance = new Map<string, number>();
  const add = (key: string, sign: number) => balance.set(key, (balance.get(key) ?? 0) + sign);
  for (const nodes of cellsOf(mesh)) {
    nodes.forEach((a, k) => {
      const b = nodes[(k + 1) % 3];
      if (nodes.length === 2) add(`${a}`, 2 * k - 1);
      else add(a < b ? `${a} ${b}` : `${b} ${a}`, Math.sign(b - a));
    });
  }
  return [...balance].filter(([, sum]) => sum !== 0).flatMap(([key]) => key.split(" ").map(Number));
}

/** The total area, length or number of the cells. */
function measure(mesh: Mesh): number {
  return cellsOf(mesh).reduce((total, [first, ...rest]) => {
    const [u, v] = rest.map((id) =>
      pointOf(mesh, id).map((x, k) => x - mesh.positions[3 * first + k])
    );
    if (!v) return total + (u ? Math.hypot(...u) : 1);
    const cross = [1, 2, 0].map((k) => u[k] * v[(k + 1) % 3] - u[(k + 1) % 3] * v[k]);
    return total + Math.hypot(...cross) / 2;
  }, 0);
}

/** Positive if lines run anticlockwise or triangles face outwards. */
function enclosed(mesh: Mesh): number {
  return cellsOf(mesh).reduce((total, nodes) => {
    const [u, v, w = [0, 0, 1]] = nodes.map((id) => pointOf(mesh, id));
    return w.reduce(
      (sum, x, k) => sum + x * (u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]),
      total,
    );
  }, 0);
}

/** Roots on [-1, 1], refined at random so that leaves up to three levels apart touch. */
function roughGrid(dimension: number, branchFactor: number, seed: number): HyperTreeGrid {
  const random = seededRandom(seed), share = 1.6 / branchFactor ** dimension;
  const bounds = [-1, 1, -1, 1, -1, 1].slice(0, 2 * dimension), roots = Array(dimension).fill(6);
  return HyperTreeGrid.from({ bounds, roots, branchFactor, transposed: seed % 2 === 1 })
    .refine(({ level }) => random() < (level === 0 ? 0.5 : share), { maxDepth: 3 });
}

Deno.test("a closed level set gives a closed contour, for both branch factors in 2D and 3D", () => {
  for (const [dimension, branchFactor] of [[2, 2], [2, 3], [3, 2], [3, 3]]) {
    for (const seed of [1, 2, 3, 4, 5, 6]) {
      const grid = roughGrid(dimension, branchFactor, seed).withCellField("r", Math.hypot);
      const surface = contour(grid, { field: "r", values: 0.7 });
      assertEquals(openPoints(surface), []);
      // Euler's formula for one loop or one sphere.
      assertEquals(
        surface.pointCount,
        dimension === 2 ? surface.cellCount : 2 + surface.cellCount / 2,
      );
      assert(enclosed(surface) < 0, "the contour faces the lower values");
      const exact = dimension === 2 ? 2 * Math.PI * 0.7 : 4 * Math.PI * 0.49;
      assertAlmostEquals(measure(surface) / exact, 1, 0.06);
    }
  }
});

Deno.test("noise inside a calm rim gives closed contours, also through values that leaves have", () => {
  for (const [dimension, branchFactor] of [[2, 2], [2, 3], [3, 2], [3, 3]]) {
    const random = seededRandom(5);
    const grid = roughGrid(dimension, branchFactor, 3).withCellField(
      "noise",
      (...xyz) => xyz.some((x) => Math.abs(x) > 2 / 3) ? 0 : Math.floor(4 * random()),
    );
    for (const values of [[0.5, 2.5], [2]]) {
      const surface = contour(grid, { field: "noise", values });
      assert(surface.cellCount > 20);
      assertEquals(openPoints(surface), []);
    }
  }
});

Deno.test("a linear field gives its plane, and other fields are carried along", () => {
  KINDS.forEach((kind, seed) => {
    const grid = randomGrid(kind, seed).withCellField("where", (x, y, z) => [x, y, z]);
    const centre = [0, 2, 4].map((k) => (grid.bounds[k] + grid.bounds[k + 1]) / 2);
    const level = linear(centre[0], centre[1], centre[2]);
    const plane = contour(grid, { field: "linear", values: [level] });
    assert(plane.cellCount > 0);
    for (let id = 0; id < plane.pointCount; id++) {
      const [x, y, z] = pointOf(plane, id);
      assertAlmostEquals(linear(x, y, z), level, 1e-12);
    }
    assertEquals(plane.pointField("where").values, plane.positions);
    const [axis] = kind.axes, options = { field: "where", component: axis, values: centre[axis] };
    assertAlmostEquals(contour(grid, options).bounds[2 * axis], centre[axis], 1e-12);
  });
});

Deno.test("a contour is open only beside masked leaves, whose values do not matter", () => {
  for (const [dimension, branchFactor] of [[2, 3], [3, 2]]) {
    const grid = roughGrid(dimension, branchFactor, 4).withMask(({ center }) => center[0] > 1 / 3);
    const [surface, other] = [9, 0].map((hidden) =>
      contour(grid.withCellField("r", (x, y, z) => x > 1 / 3 ? hidden : Math.hypot(x, y, z)), {
        field: "r",
        values: 0.7,
      })
    );
    assertEquals(surface.positions, other.positions);
    const rim = openPoints(surface).map((id) => surface.positions[3 * id]);
    assert(rim.length > 0 && rim.every((x) => x > 1 / 6 - 1e-9 && x < 1 / 3));
  }
});

Deno.test("a slice along faces covers each unmasked place once, from either side", () => {
  KINDS.forEach((kind, seed) => {
    const grid = randomGrid(kind, seed, seed % 3 > 0), leaves = leavesOf(grid);
    const [axis, ...others] = kind.axes, fine = leaves.findLast(({ level }) => level > 1)!.box;
    for (const at of [...grid.coordinates[axis], fine[2 * axis], -0.31, 2.71]) {
      const below = leaves.filter(({ box }) => box[2 * axis] < at && at <= box[2 * axis + 1]);
      const above = leaves.filter(({ box }) => box[2 * axis] === at);
      let expected = 0;
      for (const { box } of [...below, ...above]) expected += volume(box, others);
      for (const a of below) {
        for (const b of above) {
          expected -= overlaps(a.box, b.box, others).reduce((area, x) => area * Math.max(0, x), 1);
        }
      }
      for (const sign of [1, -1]) {
        const normal = [0, 1, 2].map((k) => k === axis ? sign : 0);
        assertAlmostEquals(measure(slice(grid, { origin: [at, at, at], normal })), expected, 1e-9);
      }
    }
  });
});

Deno.test("an oblique slice has the area of the section, and each piece its leaf's fields", () => {
  const grid = roughGrid(3, 2, 1).withCellField("linear", linear);
  const section = slice(grid, { origin: [0, 0, 0], normal: [1, 1, 1] });
  assertAlmostEquals(measure(section), 3 * Math.sqrt(3), 1e-9);
  cellsOf(section).forEach((nodes, piece) => {
    const { bounds, center } = grid.cursor(section.cellField("source_cell").values[piece]);
    assertEquals(section.cellField("linear").values[piece], linear(...center));
    for (const point of nodes.map((id) => pointOf(section, id))) {
      assert(point.every((x, k) => x > bounds[2 * k] - 1e-12 && x < bounds[2 * k + 1] + 1e-12));
    }
  });
});

Deno.test("a miss gives an empty mesh, and bad options an error", () => {
  const grid = roughGrid(2, 2, 1).withCellField("v", (x, y) => [x, y]);
  assertEquals(contour(grid, { field: "v", component: 0, values: 5 }).cellCount, 0);
  assertEquals(slice(grid, { origin: [5, 0, 0], normal: [1, 0, 0] }).cellCount, 0);
  assertThrows(() => contour(grid, { field: "v", values: 0 }), MeshframeError, "component");
  assertThrows(() => contour(grid, { field: "w", values: 0 }), MeshframeError, 'cell fields: "v"');
  assertThrows(() => contour(grid, { field: "v", component: 0, values: NaN }), MeshframeError);
  assertThrows(() => slice(grid, { origin: [0, 0, 0], normal: [0, 0, 0] }), MeshframeError);
});
