/** Cells on which cutting by diagonals from ids, or as if all were convex, goes wrong. */
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { totalAllocatedBytes } from "../../../lib/core/shared_memory.ts";
import {
  CellType,
  clip,
  contour,
  LimitError,
  Mesh,
  probe,
  RegularGrid,
  slice,
  tetrahedralize,
} from "../../../mod.ts";
import { boxMesh } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";
import {
  assertFillsBox,
  cellsOf,
  openFacets,
  sizesOf,
  sum,
  totalSize,
  unbalancedSides,
} from "../../support/simplices.js";
import { moved, pointsOf, prismOver, randomTurn, shuffledMesh } from "./cutting_meshes.js";

const strict = { onWarning: (message) => assert(false, message) };
const areaOf = (plan) =>
  sum(plan.map(([x, y], k) => plan.at(k - 1)[0] * y - plan.at(k - 1)[1] * x)) / 2;

function assertFilledOnce(mesh, volume, tolerance) {
  const sizes = sizesOf(mesh);
  assert(sizes.every((size) => size > 0), "a piece is not positive");
  assertAlmostEquals(sum(sizes) / volume, 1, tolerance);
  openFacets(cellsOf(mesh));
}

Deno.test("thin twisted layers keep their size however they are turned and numbered", () => {
  for (const [seed, type] of ["hexahedron", "wedge", "hexahedron", "hexahedron"].entries()) {
    const turn = randomTurn(seed), box = boxMesh(type, 4);
    const points = pointsOf(box).map(([x, y, z]) => turn([x, y, 0.9 * x * y + 1e-4 * z]));
    const mesh = shuffledMesh(points, cellsOf(box).map((ids) => [type, ids]), seed);
    const plane = { origin: turn([0.3, 0.3, 0]), normal: turn([1, 1, 0]), ...strict };
    assertAlmostEquals(totalSize(slice(mesh, plane)) / 1e-4, 0.6 * Math.SQRT2, 1e-6);
    assertFilledOnce(clip(mesh, plane), 0.82e-4, 1e-6);
    assertFilledOnce(tetrahedralize(mesh, strict), 1e-4, 1e-6);
  }
});

Deno.test("thin layers round a cylinder are filled once", () => {
  // Each layer is wider than the last, so in a few columns another corner comes first.
  const box = boxMesh("hexahedron", 8);
  for (let seed = 0; seed < 6; seed++) {
    const turn = randomTurn(seed);
    const mesh = moved(box, ([x, y, z]) => {
      const radius = 1 + 0.02 * z, around = 3 * x + y, up = 2 * y - 1;
      return turn([
        radius * Math.cos(around),
        radius * Math.sin(around),
        up,
      ]);
    });
    const split = tetrahedralize(mesh, strict);
    assert(sizesOf(split).every((size) => size > 0));
    assertEquals(openFacets(cellsOf(split)).length, 12 * 64);
  }
});

Deno.test("hexahedra whose first diagonals would cross are filled once", () => {
  const mesh = boxMesh("hexahedron", 10, { jitter: 0.36 }).withPointField("f", seededRandom(1));
  assertFillsBox(tetrahedralize(mesh, strict));
  const sides = [false, true].map((invert) =>
    clip(mesh, { field: "f", value: 0.8, invert, ...strict })
  );
  assertAlmostEquals(sum(sides.map(totalSize)), 1, 1e-11);
});

Deno.test("concave quads, hexahedra, polygons and polyhedra are cut as what they enclose", () => {
  const dart = [[0, 0], [3, 2], [6, 0], [3, 3]];
  for (let seed = 0; seed < 8; seed++) {
    const plan = dart.map((_, k) => dart[(k + seed) % 4]), turn = randomTurn(seed);
    const { points, cell: [, ids, faces] } = prismOver(plan);
    for (
      const cell of [["quad", ids.slice(0, 4)], ["polygon", ids.slice(0, 4)], ["hexahedron", ids], [
        "polyhedron",
        ids,
        faces,
      ]]
    ) {
      const mesh = shuffledMesh(points.map(turn), [cell], seed);
      for (const y of [0.5, 1.9]) {
        const plane = { origin: turn([0, y, 0]), normal: turn([0, 1, 0]), ...strict };
        assertAlmostEquals(totalSize(slice(mesh, plane)), y, 1e-12, cell[0]);
        assertFilledOnce(clip(mesh, plane), 3 - y * y / 2, 1e-12);
      }
      if (cell[1].length === 4) continue;
      const across = { origin: turn([0, 0, 0.3]), normal: turn([0, 0, 1]) };
      assertAlmostEquals(totalSize(slice(mesh, across)), 3, 1e-12);
    }
  }
});

Deno.test("polyhedra that are far from star-shaped are filled and sliced, however turned", () => {
  const plans = [
    [[0, 0], [5, 0], [5, 1], [2, 1], [5, 5], [5, 6], [0, 6], [0, 5], [3, 5], [0, 1]],
    [[0, 0], [5, 0], [5, 4], [4, 4], [4, 1], [3, 1], [3, 4], [2, 4], [2, 1], [1, 1], [1, 4], [
      0,
      4,
    ]],
    [[0, 0], [5, 0], [5, 5], [0, 5], [0, 2], [3, 2], [3, 3], [1, 3], [1, 4], [4, 4], [4, 1], [
      0,
      1,
    ]],
  ];
  for (const plan of plans) {
    for (let seed = 0; seed < 12; seed++) {
      const turn = randomTurn(seed), { points, cell } = prismOver(plan);
      const mesh = shuffledMesh(points.map(turn), [cell], seed);
      assertFilledOnce(tetrahedralize(mesh, strict), areaOf(plan), 1e-12);
      const section = slice(mesh, { origin: turn([0, 0, 0.4]), normal: turn([0, 0, 1]) });
      assertAlmostEquals(totalSize(section), areaOf(plan), 1e-12);
    }
  }
});

/** One polyhedron of the faces that just one of the chosen cubes of a 3 by 3 by 3 block has. */
function ofCubes(isChosen, seed) {
  const box = boxMesh("hexahedron", 3), turn = randomTurn(seed);
  const all = cellsOf(box).filter((_, k) =>
    isChosen(k % 3, Math.floor(k / 3) % 3, Math.floor(k / 9))
  )
    .flatMap((ids) =>
      ["0473", "1265", "0154", "3762", "0321", "4567"].map((face) =>
        Array.from(face, (node) => ids[node])
      )
    );
  const faces = all.filter((face) =>
    all.filter((other) => other.every((id) => face.includes(id))).length === 1
  );
  const points = pointsOf(box).map((point) => turn(point.map((value) => 3 * value)));
  return {
    turn,
    mesh: shuffledMesh(points, [["polyhedron", [...new Set(faces.flat())], faces]], seed),
  };
}

Deno.test("a pinched polyhedron has both its lobes", () => {
  for (let seed = 0; seed < 8; seed++) {
    const { mesh, turn } = ofCubes((i, j, k) => i === j && i < 2 && k === (seed % 2 ? i : 0), seed);
    assertFilledOnce(tetrahedralize(mesh, strict), 2, 1e-12);
    const section = slice(mesh, { origin: turn([0, 0, 0.5]), normal: turn([0, 0, 1]) });
    assertAlmostEquals(totalSize(section), seed % 2 ? 1 : 2, 1e-12);
    assertEquals(
      [...probe(mesh, [turn([0.5, 0.4, 0.5]), turn([1.5, 0.4, 0.5])]).getChild("cell")],
      [0, null],
    );
  }
});

Deno.test("the section of a ring or a hollow polyhedron has a hole", () => {
  for (let seed = 0; seed < 6; seed++) {
    const { mesh, turn } = ofCubes(
      (i, j, k) => i !== 1 || j !== 1 || (seed % 2 === 1 && k !== 1),
      seed,
    );
    const section = slice(mesh, { origin: turn([0, 0, 1.5]), normal: turn([0, 0, 1]) });
    assertAlmostEquals(totalSize(section), 8, 1e-12);
  }
});

Deno.test("a step in a polyhedron that lies in the plane is sliced for either normal", () => {
  const { points, cell } = prismOver([[0, 0], [3, 0], [3, 1], [1, 1], [1, 2], [0, 2]]);
  for (const own of [cell, ["polygon", cell[1].slice(0, 6)]]) {
    for (const sign of [1, -1]) {
      const section = slice(shuffledMesh(points, [own], 1), {
        origin: [0, 1, 0],
        normal: [0, sign, 0],
      });
      assertAlmostEquals(totalSize(section), 3, 1e-12);
    }
  }
});

Deno.test("a contour in noise is a closed manifold with its points on the cells' edges", () => {
  const random = seededRandom(3), isOuter = (...xyz) => xyz.some((c) => c === 0 || c === 1);
  const box = boxMesh("hexahedron", 10).withPointField(
    "f",
    (...xyz) => isOuter(...xyz) ? -1 : random() - 0.5,
  );
  const surface = contour(box, { field: "f", values: 0 }), triangles = cellsOf(surface);
  assertEquals([openFacets(triangles), unbalancedSides(triangles)], [[], []]);
  const isOnLattice = (value) => Math.abs(10 * value - Math.round(10 * value)) < 1e-12;
  assert(pointsOf(surface).every((point) => point.filter(isOnLattice).length === 2));
});

Deno.test("a long comb and a cone of many faces are split whole", () => {
  const teeth = 6000, upTo = (count) => [...Array(count).keys()];
  const comb = [...upTo(teeth + 1).map((i) => [i % 2 ? 1 : 7, i, 0]), [0, teeth, 0], [0, 0, 0]];
  const polygon = Mesh.from({
    positions: comb,
    cellTypes: CellType.polygon,
    offsets: [0, comb.length],
    connectivity: upTo(comb.length),
  });
  assertAlmostEquals(totalSize(tetrahedralize(polygon)), 4 * teeth, 1e-6);
  const circle = upTo(1500).map((i) => [Math.cos(i * Math.PI / 750), Math.sin(i * Math.PI / 750)]);
  const faces = [upTo(1500), ...upTo(1500).map((i) => [i, (i + 1) % 1500, 1500])];
  const cone = shuffledMesh([...circle.map((xy) => [...xy, 0]), [0, 0, 3]], [[
    "polyhedron",
    upTo(1501),
    faces,
  ]], 1);
  assertAlmostEquals(totalSize(tetrahedralize(cone, strict)), areaOf(circle), 1e-9);
  assertAlmostEquals(totalSize(slice(cone, { normal: [0, 0, 1] })), areaOf(circle) / 4, 1e-9);
});

/** A polyhedron between two regular polygons, of radius 1 and `inner`, and its volume. */
function washer(sides, inner) {
  const loop = [[1, 0], [1, 0.7], [inner, 0.7], [inner, 0]], ring = [...Array(sides).keys()];
  const angle = 2 * Math.PI / sides, id = (k, corner) => 4 * (k % sides) + corner % 4;
  return {
    points: ring.flatMap((k) =>
      loop.map(([radius, z]) => [radius * Math.cos(k * angle), radius * Math.sin(k * angle), z])
    ),
    faces: ring.flatMap((k) =>
      loop.map((_, m) => [id(k, m), id(k + 1, m), id(k + 1, m + 1), id(k, m + 1)])
    ),
    volume: 0.35 * sides * Math.sin(angle) * (1 - inner ** 2),
  };
}

/** The unit cube with a cubic cavity. */
function hollowCube(corner, side) {
  const { points, cell: [, , faces] } = prismOver([[0, 0], [1, 0], [1, 1], [0, 1]]);
  return {
    points: [...points, ...points.map((point) => point.map((x, k) => corner[k] + side * x))],
    faces: [...faces, ...faces.map((face) => face.map((id) => id + 8))],
    volume: 1 - side ** 3,
  };
}

Deno.test("ring-shaped and hollow polyhedra are filled once", () => {
  const shapes = [
    washer(3, 0.3),
    washer(4, 0.5),
    washer(5, 0.6),
    hollowCube([0.25, 0.25, 0.25], 0.5),
    hollowCube([0.1, 0.5, 0.3], 0.3),
  ];
  for (const { points, faces, volume } of shapes) {
    for (let seed = 0; seed < 4; seed++) {
      const cell = ["polyhedron", [...points.keys()], faces];
      const mesh = shuffledMesh(seed ? points.map(randomTurn(seed)) : points, [cell], seed);
      const split = tetrahedralize(mesh, strict);
      assertFilledOnce(split, volume, 1e-12);
      assertEquals(openFacets(cellsOf(split)).length, 2 * faces.length);
    }
  }
});

Deno.test("pieces that bending turns inside out stay so, and their cell is named", () => {
  const corners = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const edges = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
  const middles = edges.map(([a, b]) => corners[a].map((x, k) => (x + corners[b][k]) / 2));
  // One node goes past the corner that ends its edge, in a way that moves no face out of its plane.
  const points = [...corners, ...middles.with(0, [1.2, 0, 0])];
  for (let seed = 0; seed < 2; seed++) {
    const turn = randomTurn(seed), warnings = [], onWarning = (message) => warnings.push(message);
    const mesh = shuffledMesh(points.map(turn), [["quadraticTetra", [...points.keys()]]], seed);
    const options = { subdivisions: 2, onWarning }, whole = tetrahedralize(mesh, options);
    assert(sizesOf(whole).some((size) => size < 0));
    assertAlmostEquals(sum(sizesOf(whole)), 1 / 6, 1e-12);
    const sides = [false, true].map((invert) =>
      clip(mesh, { box: [-0.3, 0.4, -0.5, 0.6, -0.4, 0.3], invert, ...options })
    );
    assertAlmostEquals(sum(sides.flatMap(sizesOf)), 1 / 6, 1e-12);
    assertEquals(warnings.map((text) => text.slice(0, 14)), Array(3).fill("Cell 0: curved"));
  }
});

Deno.test("a grid with more tetrahedra than a mesh holds is refused before it is expanded", () => {
  const grid = RegularGrid.from({ dimensions: [500, 500, 500] }), before = totalAllocatedBytes();
  assertThrows(() => tetrahedralize(grid), LimitError, "at most 2147483647");
  assert(totalAllocatedBytes() - before < 1e6);
});

Deno.test("a cut does not depend on which cuts of the mesh came before", () => {
  const make = () =>
    boxMesh("hexahedron", 10, { jitter: 0.36 }).withPointField("f", (x, y) => x + y);
  const used = make();
  tetrahedralize(used, strict);
  for (const keepWhole of [true, false]) {
    const options = { field: "f", value: 0.9, keepWhole, ...strict };
    assertEquals(clip(used, options).connectivity, clip(make(), options).connectivity);
  }
});

Deno.test("a polyhedron whose first diagonals cross is filled, and found by a probe", () => {
  const points = [
    [2.14, 0.56, 0.92],
    [7.71, 2.91, 4.39],
    [7.89, 11.3, 3.77],
    [2.08, 10.25, 2.15],
    [0.65, 3.23, 10.56],
    [11.25, 0.71, 8.9],
    [11.21, 9.14, 11.77],
    [2.84, 9.72, 9.27],
    [18.65, 0.82, 1.31],
    [18.59, 8.73, 2.19],
    [15.65, 3.06, 12.21],
    [19.02, 8.55, 12.51],
  ];
  const cell = ["polyhedron", [...points.keys()], [
    [0, 3, 2, 1],
    [3, 0, 4, 7],
    [2, 3, 7, 6],
    [1, 2, 9, 8],
    [0, 1, 5, 4],
    [4, 5, 6, 7],
    [9, 2, 6, 11],
    [8, 9, 11, 10],
    [1, 8, 10, 5],
    [5, 10, 11, 6],
  ]];
  const mesh = shuffledMesh(points, [cell], 1).withPointField("f", (x) => x);
  assert(sizesOf(tetrahedralize(mesh, strict)).every((size) => size > 0));
  assertAlmostEquals(probe(mesh, [[14, 6, 7]], strict).getChild("f").get(0), 14, 1e-9);
});
