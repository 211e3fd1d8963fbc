/** What must not change the size of a cut. */
import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { clip, contour, slice, tetrahedralize } from "../../../mod.ts";
import { boxMesh } from "../../support/meshes.ts";
import { cellsOf, sizesOf, totalSize } from "../../support/simplices.js";
import { mixedBox, moved, pointsOf, randomTurn, shuffledMesh } from "./cutting_meshes.js";

const field = (x, y, z) => (x - 0.1) ** 2 + y * y + z * z + 0.3 * x * y;

/** The area of a slice and of a contour, then the volumes of both sides of two clips, all at unit scale. */
function sizesOfCuts(mesh, place = (point) => point, scale = 1) {
  const zero = place([0, 0, 0]), normal = place([1, 2, -1.5]).map((value, k) => value - zero[k]);
  const plane = { origin: place([0.4, 0.5, 0.6]), normal }, level = { field: "f", value: 0.7 };
  const areas = [slice(mesh, plane), contour(mesh, { field: "f", values: 0.7 })];
  const parts = [plane, level].flatMap((by) =>
    [false, true].map((invert) => clip(mesh, { ...by, invert }))
  );
  assert(parts.every((part) => sizesOf(part).every((size) => size > 0)));
  return [
    ...areas.map((part) => totalSize(part) / scale ** 2),
    ...parts.map((part) => totalSize(part) / scale ** 3),
  ];
}

Deno.test("renumbering changes no area or volume", () => {
  for (const type of ["hexahedron", "wedge", "pyramid"]) {
    const box = boxMesh(type, 4, { jitter: 0.15 }), cells = cellsOf(box).map((ids) => [type, ids]);
    const [first, ...others] = [0, 1, 2].map((seed) =>
      sizesOfCuts(shuffledMesh(pointsOf(box), cells, seed).withPointField("f", field))
    );
    for (const sizes of others) {
      sizes.forEach((size, k) => assertAlmostEquals(size, first[k], k === 1 ? 1e-3 : 1e-12, type));
    }
  }
});

Deno.test("turning, mirroring and scaling change no size beyond the method's error, and the sides add up", () => {
  const meshes = [
    mixedBox(5, { jitter: 0.15 }),
    boxMesh("hexahedron", 5, { jitter: 0.2 }),
    boxMesh("tetra", 4, { jitter: 0.1 }),
  ];
  for (const plain of meshes) {
    const mesh = plain.withPointField("f", field), expected = sizesOfCuts(mesh);
    for (const [seed, scale] of [1e-9, 1, 1e9, 3].entries()) {
      const turn = randomTurn(seed), place = (point) => turn(point).map((value) => scale * value);
      const own = moved(mesh, place), sizes = sizesOfCuts(own, place, scale);
      sizes.forEach((size, k) =>
        assertAlmostEquals(size, expected[k], k === 1 || k > 3 ? 5e-3 : 1e-12)
      );
      const whole = totalSize(tetrahedralize(own)) / scale ** 3;
      for (const total of [whole, sizes[2] + sizes[3], sizes[4] + sizes[5]]) {
        assertAlmostEquals(total, 1, 1e-12);
      }
    }
  }
});

Deno.test("the triangles of a slice face away from its normal in mirrored meshes too", () => {
  for (let seed = 0; seed < 4; seed++) {
    const mesh = moved(
      mixedBox(3, { jitter: 0.1, seed }),
      ([x, y, z]) => [seed % 2 ? -x : x, y, z],
    );
    for (const z of [0, 0.45, 1]) {
      const section = slice(mesh, { origin: [0, 0, z], normal: [0, 0, 1] }),
        points = pointsOf(section);
      assertAlmostEquals(totalSize(section), 1, 1e-12);
      for (const [a, b, c] of cellsOf(section).map((ids) => ids.map((id) => points[id]))) {
        assert((b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]));
      }
    }
  }
});

Deno.test("a mesh that has been cut often gives what a new one gives", () => {
  const place = ([x, y, z]) => [x + 5e5, y + 4e6, z];
  const mesh = moved(
    boxMesh("hexahedron", 17).withPointField(
      "f",
      (x, y, z) => x > 0.9 ? NaN : Math.round(9 * field(x, y, z)),
    ),
    place,
  );
  const cuts = [2, 2.5, 3 + 1e-14, 7, 7.3, 40].flatMap((values) => [
    (own) => contour(own, { field: "f", values }),
    (own) =>
      slice(own, { origin: place([0, 0, values / 17]), normal: [values % 1, -(values % 1), 1] }),
  ]);
  for (const cut of cuts) {
    const [again, fresh] = [mesh, moved(mesh, (point) => point)].map(cut);
    assertEquals([again.positions, again.connectivity], [fresh.positions, fresh.connectivity]);
  }
});
