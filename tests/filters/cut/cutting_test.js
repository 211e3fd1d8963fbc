import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  CellType,
  clip,
  contour,
  Mesh,
  MeshframeError,
  RegularGrid,
  slice,
  tetrahedralize,
} from "../../../mod.ts";
import { boxMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";
import {
  assertCutsAgree,
  assertFillsBox,
  assertSidesMeet,
  cellsOf,
  openFacets,
  pointOf,
  sizesOf,
  sum,
  totalSize,
} from "../../support/simplices.js";
import { hardMeshes, mixedBox, pointsOf, shuffledBox, shuffledMesh } from "./cutting_meshes.js";

const sourcesOf = (mesh) => [...mesh.cellField("source_cell").values];
const partsOf = ({ cellTypes, offsets, connectivity, polyhedronFaces }) => ({
  cellTypes,
  offsets,
  connectivity,
  polyhedronFaces,
});
const threeCuts = (mesh, value, field = "f") => [
  clip(mesh, { field, value }),
  clip(mesh, { field, value, invert: true }),
  contour(mesh, { field, values: [value] }),
];

Deno.test("tetrahedralize fills the box with positive simplices, face to face", () => {
  for (let seed = 0; seed < 8; seed++) {
    for (const [name, mesh, axes] of hardMeshes(seed)) {
      const split = tetrahedralize(mesh);
      assertFillsBox(split, axes);
      assertEquals(split.positions.subarray(0, mesh.positions.length), mesh.positions, name);
      assertEquals([...new Set(sourcesOf(split))], [...mesh.cellTypes.keys()], name);
    }
  }
});

Deno.test("the two sides of a clip make the whole, and the contour parts them", () => {
  for (let seed = 0; seed < 3; seed++) {
    const random = seededRandom(seed);
    for (const [name, mesh, axes] of hardMeshes(seed)) {
      // In a simplex the contour is the very facet that a clip exposes.
      const check = name === "tetra" || name === "triangle" ? assertCutsAgree : assertSidesMeet;
      // The second field puts a third of the points exactly on the level.
      for (const f of [() => random() - 0.5, () => Math.floor(3 * random()) - 1]) {
        check(threeCuts(mesh.withPointField("f", f), 0), axes);
      }
    }
  }
});

Deno.test("a warped hexahedron that no template fits gets a point within it", () => {
  const mesh = shuffledBox("hexahedron", 9, { jitter: 0.33 }).withPointField(
    "f",
    (x, y, z) => x + 2 * y - z,
  );
  const split = tetrahedralize(mesh);
  assert(split.pointCount > mesh.pointCount);
  assertFillsBox(split);
  pointsOf(split).forEach(([x, y, z], id) =>
    assertAlmostEquals(split.pointField("f").values[id], x + 2 * y - z, 1e-14)
  );
});

Deno.test("planes give the exact area and volume wherever the mesh is placed", () => {
  const box = mixedBox(6);
  // Through inner faces, along both kinds of boundary face, and through points only.
  const planes = [
    [[0, 0, 0.5], [0, 0, 1], 1, 0.5],
    [[1 - 2 / 3, 0, 0], [-1, 0, 0], 1, 1 / 3],
    [[0, 0, 0], [0, 1, 0], 1, 1],
    [[0, 1, 0], [0, 1, 0], 1, 0],
    [[0.5, 0.5, 0.5], [1, 1, 1], 0.75 * Math.sqrt(3), 0.5],
    [[0, 0, 0], [1, -1, 0], Math.SQRT2, 0.5],
  ];
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const mesh = Mesh.from({ ...partsOf(box), positions: movePoints(box.positions, place) });
    const zero = place(0, 0, 0);
    const scale = Math.hypot(...place(1, 0, 0).map((value, k) => value - zero[k]));
    for (const [from, direction, area, volume] of planes) {
      const plane = {
        origin: place(...from),
        normal: place(...direction).map((value, k) => value - zero[k]),
      };
      const section = slice(mesh, plane), kept = clip(mesh, plane);
      assertAlmostEquals(totalSize(section) / scale ** 2, area, 1e-8, name);
      assertAlmostEquals(totalSize(kept) / scale ** 3, volume, 1e-8, name);
      assert(sizesOf(kept).every((size) => size > 1e-7 * scale ** 3), `${name}: a sliver`);
      assertEquals(
        section.cellCount,
        slice(box, { origin: from, normal: direction }).cellCount,
        name,
      );
    }
  }
});

Deno.test("values that miss the level by rounding make no slivers; huge ones move nothing", () => {
  const box = boxMesh("hexahedron", 10).withPointField("f", (x, y, z) => x + y + z - 1.2);
  for (const part of threeCuts(box, 0)) assert(Math.min(...sizesOf(part)) > 1e-6);
  const line = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [2, 0, 0]],
    cellTypes: CellType.polyLine,
    offsets: [0, 3],
    connectivity: [0, 1, 2],
    pointFields: { f: [2, 0, 1e30] },
  });
  assertEquals(pointsOf(contour(line, { field: "f", values: 1 })), [[0.5, 0, 0], [1, 0, 0]]);
});

Deno.test("neighbours that both miss the level by rounding make no flat cells", () => {
  const wave = (t) => Math.sin(4 * Math.PI * t);
  const box = boxMesh("voxel", 8).withPointField("f", (x, y, z) => wave(x) * wave(y) * wave(z));
  for (const part of threeCuts(box, 0)) assert(Math.min(...sizesOf(part)) > 1e-6);
});

Deno.test("a plateau at the level is kept, and a ridge or valley at it is no contour", () => {
  const sizes = (f) =>
    threeCuts(boxMesh("voxel", 4).withPointField("f", f), 0).map((part) =>
      +totalSize(part).toFixed(12)
    );
  assertEquals(sizes((x) => Math.min(0, x - 0.25)), [0.75, 0.25, 1]);
  assertEquals(sizes((x) => Math.abs(x - 0.5)), [1, 0, 0]);
  assertEquals(sizes((x) => -Math.abs(x - 0.5)), [0, 1, 0]);
  assertEquals(sizes(() => 0), [1, 0, 0]);
});

Deno.test("contours of several values are closed spheres of the right size", () => {
  const mesh = boxMesh("hexahedron", 16, { jitter: 0.2 }).withPointField(
    "r",
    (x, y, z) => Math.hypot(x - 0.5, y - 0.5, z - 0.5),
  );
  const spheres = contour(mesh, { field: "r", values: Float64Array.of(0.4, 0.25, 0.4, 7) });
  assertEquals(openFacets(cellsOf(spheres)), []);
  assertEquals(spheres.pointCount - spheres.cellCount / 2, 4);
  assertAlmostEquals(totalSize(spheres), 4 * Math.PI * (0.4 ** 2 + 0.25 ** 2), 0.06);
});

Deno.test("coincident points with different ids stay apart", () => {
  const tetra = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const mesh = Mesh.from({
    positions: [...tetra, ...tetra.with(3, [0, 0, -1])],
    cellTypes: CellType.tetra,
    connectivity: [0, 1, 2, 3, 4, 6, 5, 7],
  });
  const plane = { origin: [0.5, 0, 0], normal: [1, 0, 0] };
  assertEquals([slice(mesh, plane).pointCount, clip(mesh, plane).pointCount], [6, 8]);
});

Deno.test("composite cells of every dimension are split and cut together", () => {
  const points = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 1]].map((xy) => [...xy, 0]);
  const mesh = shuffledMesh(points, [
    ["polyVertex", [0, 1, 2]],
    ["polyLine", [0, 1, 1, 2]],
    ["empty", []],
    ["polygon", [0, 1, 2, 3, 4, 5, 6]],
    ["triangleStrip", [0, 1, 6, 2, 2]],
  ], 3);
  const bySource = (part) =>
    [0, 1, 2, 3, 4].map((cell) =>
      +sum(sizesOf(part).filter((_, k) => sourcesOf(part)[k] === cell)).toFixed(12)
    );
  const plane = { origin: [1.5, 0, 0], normal: [1, 0, 0] };
  assertEquals(bySource(tetrahedralize(mesh)), [3, 3, 0, 3, 2]);
  assertEquals(bySource(clip(mesh, plane)), [2, 1.5, 0, 0.5, 0.5]);
  assertEquals(bySource(slice(mesh, plane)), [0, 1, 0, 1, 1]);
});

Deno.test("point fields are interpolated, cell fields copied, and sources named", () => {
  const box = boxMesh("wedge", 4);
  const mesh = box.withPointField("v", (x, y, z) => [z, x + y, 7])
    .withPointField("single", Float32Array.from(pointsOf(box), ([x]) => x))
    .withPointField("whole", BigInt64Array.from(pointsOf(box), ([x]) => BigInt(4 * x)))
    .withPointField("word", pointsOf(box).map(([, , z]) => `z${4 * z}`))
    .withCellField("source_cell", Uint8Array.from(box.cellTypes.keys()));
  const by = { field: "v", component: 0 };
  for (const part of [clip(mesh, { ...by, value: 0.3 }), contour(mesh, { ...by, values: [0.3] })]) {
    assert(part.pointField("single").values instanceof Float32Array);
    pointsOf(part).forEach(([x, y, z], id) => {
      [z, x + y, 7].forEach((value, k) =>
        assertAlmostEquals(part.pointField("v").values[3 * id + k], value, 1e-15)
      );
      assertAlmostEquals(part.pointField("single").values[id], x, 1e-7);
      assertAlmostEquals(part.pointField("whole").values[id], 4 * x, 1e-14);
      assertEquals(part.pointField("word").values[id], `z${Math.round(4 * z)}`);
    });
    const sources = part.cellField("source_cell_").values;
    assertEquals(part.cellField("source_cell").values, Uint8Array.from(sources));
    cellsOf(part).forEach((ids, k) =>
      assert(ids.every((id) => mesh.cell(sources[k]).locate(pointOf(part, id)).inside))
    );
  }
});

Deno.test("cells with a NaN or infinite value are left out", () => {
  for (const bad of [NaN, Infinity]) {
    const mesh = boxMesh("hexahedron", 4).withPointField(
      "f",
      (x, y, z) => x === 0.5 && y + z === 0 ? bad : x,
    );
    const [above, below, level] = threeCuts(mesh, 0.6);
    assertAlmostEquals(totalSize(above) + totalSize(below), 62 / 64, 1e-12);
    assertAlmostEquals(totalSize(level), 15 / 16, 1e-12);
  }
});

Deno.test("every thread count gives the same result", () => {
  const mesh = boxMesh("hexahedron", 34, { jitter: 0.25 }).withPointField(
    "f",
    (x, y, z) => Math.sin(9 * x) * y + z,
  );
  const calls = [[tetrahedralize], [clip, { field: "f", value: 0.5 }], [contour, {
    field: "f",
    values: 0.5,
  }]];
  for (const [filter, options] of calls) {
    const [one, three] = [1, 3].map((threads) => filter(mesh, { ...options, threads }));
    assert(one.cellCount > 0);
    for (const part of ["positions", "connectivity", "offsets"]) {
      assert(
        one[part].length === three[part].length &&
          one[part].every((value, k) => value === three[part][k]),
        part,
      );
    }
  }
});

Deno.test("an empty result keeps its fields, and bad options are named", () => {
  const mesh = boxMesh("tetra", 1).withPointField("f", (x) => x).withPointField(
    "v",
    (x) => [x, x, x],
  ).withCellField("c", [1, 2, 3, 4, 5, 6]);
  const nothing = clip(mesh, { field: "f", value: 2 });
  assertEquals([nothing.pointCount, nothing.cellCount, [...nothing.pointFields.keys()]], [0, 0, [
    "f",
    "v",
  ]]);
  assertEquals(
    contour(nothing, { field: "f", values: [] }).cellCount + tetrahedralize(nothing).cellCount,
    0,
  );
  const refusals = [
    [contour, { field: "g", values: [1] }, 'point fields: "f", "v"'],
    [contour, { field: "c", at: "points", values: [1] }, "no point field"],
    [contour, { field: "v", values: [1] }, "has 3 components"],
    [contour, { field: "v", component: 3, values: [1] }, "from 0 to 2"],
    [contour, { field: "f", values: [1, NaN] }, "values[1]"],
    [contour, undefined, "values must be"],
    [slice, { origin: [0, 0, 0], normal: [0, 0, 0] }, "direction"],
    [slice, undefined, "normal must be 3 numbers"],
    [clip, { field: "f" }, "value must be"],
    [clip, { field: "f", value: 1, normal: [1, 0, 0] }, "both"],
    [clip, undefined, "neither"],
  ];
  for (const [filter, options, text] of refusals) {
    assertThrows(() => filter(mesh, options), MeshframeError, text);
  }
  assertThrows(() => tetrahedralize({}), MeshframeError, "Expected a Mesh");
});

Deno.test("convex point sets meet their neighbours", () => {
  const box = boxMesh("hexahedron", 3);
  const cells = cellsOf(box).map((ids, cell) =>
    cell % 2 ? ["hexahedron", ids] : ["convexPointSet", ids.toSorted()]
  );
  assertFillsBox(tetrahedralize(shuffledMesh(pointsOf(box), cells, 4)));
});

/** Polyhedra of height 1 over polygons, whose corners are rows of `plan`. */
function extruded(plan, rings, seed) {
  const cells = rings.map((low) => {
    const high = low.map((id) => id + plan.length);
    const walls = low.map((id, k) => [low.at(k - 1), id, high[k], high.at(k - 1)]);
    return ["polyhedron", [...low, ...high], [low, high, ...walls]];
  });
  return shuffledMesh([0, 1].flatMap((z) => plan.map((xy) => [...xy, z])), cells, seed);
}

Deno.test("a channel, in which no point sees every face, is split exactly", () => {
  const plan = [[0, 0], [1, 0], [1, 1], [0.7, 1], [0.7, 0.3], [0.3, 0.3], [0.3, 1], [0, 1]];
  for (let seed = 0; seed < 4; seed++) {
    const mesh = extruded(plan, [[...plan.keys()], [3, 4, 5, 6]], seed);
    assertFillsBox(tetrahedralize(mesh));
    assertSidesMeet(threeCuts(mesh.withPointField("f", seededRandom(seed)), 0.5));
  }
});

Deno.test("a polyhedron that crosses itself is left out and named", () => {
  const plan = [[0, 0], [2, 0], [0, 1], [1, 1], [3, 0], [3, 1]], warnings = [];
  const mesh = extruded(plan, [[1, 4, 5], [0, 1, 2, 3]], 1);
  const split = tetrahedralize(mesh, { onWarning: (message) => warnings.push(message) });
  assertAlmostEquals(totalSize(split), 0.5, 1e-12);
  assertEquals(warnings.map((message) => message.slice(0, 16)), ["Cell 1: left out"]);
});

Deno.test("keepWhole leaves the cells that are not cut as they are", () => {
  const mesh = boxMesh("hexahedron", 4);
  const kept = clip(mesh, { origin: [0.3, 0, 0], normal: [1, 0, 0], keepWhole: true });
  const whole = [...kept.cellTypes.keys()].filter((cell) =>
    kept.cellTypes[cell] === CellType.hexahedron
  );
  const cornersOf = (owner, cell) =>
    Array.from(owner.cell(cell).pointIds, (id) => pointOf(owner, id));
  assertEquals(whole.length, 32);
  for (const cell of whole) {
    assertEquals(cornersOf(kept, cell), cornersOf(mesh, sourcesOf(kept)[cell]));
  }
  assertAlmostEquals(sum(sizesOf(kept).filter((_, cell) => !whole.includes(cell))), 0.2, 1e-12);
});

Deno.test("noise that cuts every cell of several chunks gives a closed contour", () => {
  const random = seededRandom(1), isOuter = (...xyz) => xyz.some((c) => c === 0 || c === 1);
  const mesh = boxMesh("voxel", 26).withPointField(
    "f",
    (x, y, z) => isOuter(x, y, z) ? -1 : Math.round(8 * random() - 4),
  );
  const { connectivity, pointCount } = contour(mesh, { field: "f", values: [0] });
  const balance = new Map();
  connectivity.forEach((a, k) => {
    const b = connectivity[k - k % 3 + (k + 1) % 3];
    const key = Math.min(a, b) * pointCount + Math.max(a, b);
    balance.set(key, (balance.get(key) ?? 0) + Math.sign(a - b));
  });
  assert(
    connectivity.length > mesh.connectivity.length / 2 &&
      [...balance.values()].every((count) => count === 0),
  );
});

Deno.test("grids are cut like their meshes", () => {
  const grid = RegularGrid.from({ dimensions: [4, 3, 3] }).withPointField("f", (x) => x);
  assertAlmostEquals(totalSize(contour(grid, { field: "f", values: 1.5 })), 4, 1e-12);
  assertAlmostEquals(totalSize(clip(grid, { field: "f", value: 0.5 })), 10, 1e-12);
  assertAlmostEquals(totalSize(tetrahedralize(grid)), 12, 1e-12);
});

Deno.test("a tangled hexahedron is named, and no piece of it is turned over", () => {
  const box = boxMesh("hexahedron", 1), positions = box.positions.with(18, 1.5).with(20, -0.5);
  const mesh = Mesh.from({ ...partsOf(box), positions }).withPointField("f", (x) => x);
  const warnings = [], onWarning = (message) => warnings.push(message);
  const whole = tetrahedralize(mesh, { onWarning });
  const sides = [false, true].map((invert) =>
    clip(mesh, { field: "f", value: 0.7, invert, onWarning })
  );
  assert(
    warnings.length === 3 && warnings.every((message) => /^Cell 0: .* inside out/.test(message)),
  );
  assert(sizesOf(whole).some((size) => size < 0));
  assertEquals(openFacets(cellsOf(whole)).length, 12);
  assertAlmostEquals(sum(sides.map(totalSize)), totalSize(whole), 1e-12);
});

Deno.test("nodes along the straight sides of a tilted polygon make no slivers", () => {
  const side = Array.from({ length: 7 }, (_, k) => k / 7);
  const ring = [(t) => [t, 0], (t) => [1, t], (t) => [1 - t, 1], (t) => [0, 1 - t]].flatMap((
    along,
  ) => side.map(along));
  for (let seed = 0; seed < 10; seed++) {
    const points = ring.map((xy) => PLACEMENTS.tilted(...xy, 0.3));
    const sizes = sizesOf(
      tetrahedralize(shuffledMesh(points, [["polygon", [...ring.keys()]]], seed)),
    );
    assert(sizes.length === 26 && Math.min(...sizes) > 0.01);
    assertAlmostEquals(sum(sizes), 1, 1e-12);
  }
});
