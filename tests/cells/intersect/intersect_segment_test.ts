import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { SegmentIntersector } from "../../../lib/cells/intersect/intersect_segment.ts";
import { LoadedCell } from "../../../lib/cells/loaded_cell.ts";
import { lagrangeElement } from "../../../lib/cells/reference/curved_elements.ts";
import { elementOfType } from "../../../lib/cells/reference/elements.ts";
import { LINEAR_ELEMENTS } from "../../../lib/cells/reference/linear_elements.ts";
import { sideFlats } from "../../../lib/cells/reference/side_flats.ts";
import { arraysOf } from "../../../lib/data/mesh/mesh.ts";
import { CellType, type Mesh } from "../../../mod.ts";
import {
  CURVED_ELEMENTS,
  distance,
  nameOf,
  oneCell,
  parametricPoints,
} from "../../support/curved.ts";
import { PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";

function crossings(mesh: Mesh, from: number[], to: number[], tolerance = 0) {
  const cell = new LoadedCell(arraysOf(mesh)), hits = new SegmentIntersector(cell);
  cell.load(0);
  cell.measure();
  return Array.from({ length: hits.intersect(from, to, tolerance) }, (_, i) => ({
    t: hits.t[i],
    face: hits.faces[i],
    pcoords: [...hits.pcoords.subarray(3 * i, 3 * i + 3)],
  }));
}

function assertTimes(found: { t: number }[], expected: number[], tolerance = 1e-12) {
  assertEquals(found.length, expected.length, `found ${found.map(({ t }) => t)}`);
  found.forEach(({ t }, i) => assertAlmostEquals(t, expected[i], tolerance));
}

const between = (a: number[], b: number[], t: number) => a.map((c, k) => c + t * (b[k] - c));

for (const element of [...LINEAR_ELEMENTS, ...CURVED_ELEMENTS]) {
  if (element.type === CellType.pixel || element.type === CellType.voxel) continue;
  const mesh = oneCell(element), cell = mesh.cell(0), isSolid = cell.dimension === 3;

  Deno.test(`${nameOf(element)}: a segment through a face, edge or corner crosses there once`, () => {
    parametricPoints(element, 120, 0.5).forEach((pcoords, seed) => {
      const isOnSide = pcoords.includes(0);
      if (isSolid && !isOnSide) return;
      const point = cell.toWorld(pcoords), from = [...randomPoints(1, seed, [-2, 3, -2, 3, -2, 3])];
      const to = between(from, point, 2), found = crossings(mesh, from, to, seed % 2 * 1e-8);
      assertTimes(found.filter(({ t }) => Math.abs(t - 0.5) < 1e-5), [0.5], 1e-10);
      for (const { t, pcoords } of found) {
        assertAlmostEquals(distance(cell.toWorld(pcoords), between(from, to, t)), 0, 1e-10);
      }
    });
  });

  if (!isSolid) continue;
  Deno.test(`${nameOf(element)}: a segment is in and out by turns between its crossings`, () => {
    for (let seed = 0; seed < 25; seed++) {
      const [from, to] = [0, 1].map((
        i,
      ) => [...randomPoints(1, 2 * seed + i, [-0.3, 1, -0.3, 1, -0.3, 1])]);
      const found = crossings(mesh, from, to), startsInside = cell.locate(from).inside;
      for (let t = 0.1; t < 1; t += 0.2) {
        const passed = found.filter((hit) => hit.t < t).length;
        assertEquals(cell.locate(between(from, to, t)).inside, startsInside === (passed % 2 === 0));
      }
      for (const { face, pcoords } of found) {
        assertEquals(sideFlats(element)[face].dimension, 2);
        cell.shapeFunctions(pcoords).forEach((weight, node) =>
          assert(element.faces[face].includes(node) || Math.abs(weight) < 1e-12)
        );
      }
    }
  });
}

Deno.test("all the crossings of a wavy face are found, at any scale and place", () => {
  const roots = [0.1, 0.3, 0.5, 0.5001, 0.9];
  const wave = (x: number) => roots.reduce((product, root) => product * (x - root), 20);
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const element = lagrangeElement(CellType.lagrangeQuad, [5, 1, 0]);
    const mesh = oneCell(element, (x, y) => place(x, y, wave(x)));
    const found = crossings(mesh, place(0, 0.2, 0), place(1, 0.7, 0));
    // At map coordinates the nodes are rounded by as much as the wave dips between its twin roots.
    const isCoarse = name === "map coordinates", apart = (t: number) => Math.abs(t - 0.5) > 0.01;
    if (isCoarse) assertTimes(found.filter(({ t }) => apart(t)), roots.filter(apart), 1e-7);
    else assertTimes(found, roots, 1e-10);
  }
});

Deno.test("no segment slips through a bent solid that is a ten-millionth thick", () => {
  for (const element of CURVED_ELEMENTS.filter(({ domain }) => domain.dimension === 3)) {
    // The pyramid cannot hold x², so it would fold out through its own faces.
    if (element.type === CellType.quadraticPyramid) continue;
    const mesh = oneCell(element, (x, y, z) => [x + 0.2 * y * y, y, 1e-7 * z + 0.3 * x * x]);
    parametricPoints(element, 30, 0.1).forEach((pcoords, seed) => {
      const point = mesh.cell(0).toWorld(pcoords);
      const towards = [...randomPoints(1, seed, [-1, 2, -1, 2, -1, 2])];
      const [from, to] = [-9, 9].map((t) => between(point, towards, t));
      for (const tolerance of [0, 1e-8]) {
        assert(crossings(mesh, from, to, tolerance).length > 0, `${nameOf(element)} at ${pcoords}`);
      }
    });
  }
});

Deno.test("a tangent touches once, and a segment just above it misses", () => {
  const dome = oneCell(
    elementOfType(CellType.biquadraticQuad)!,
    (x, y) => [x, y, -((x - 0.4) ** 2) - (y - 0.3) ** 2],
  );
  for (const tolerance of [0, 1e-8]) {
    assertTimes(crossings(dome, [-0.6, 0.1, 0], [1.4, 0.5, 0], tolerance), [0.5], 1e-6);
    assertTimes(crossings(dome, [-0.6, 0.1, 1e-6], [1.4, 0.5, 1e-6], tolerance), []);
  }
});

Deno.test("segments along faces and edges, from far away, and of no length", () => {
  const straight = (type: number) => oneCell(elementOfType(type)!, (x, y, z) => [x, y, z]);
  for (const type of [CellType.hexahedron, CellType.triquadraticHexahedron]) {
    const cube = straight(type);
    assertTimes(crossings(cube, [-1, 0.5, 0], [3, 0.5, 0]), [0.25, 0.5]);
    assertTimes(crossings(cube, [-1, 1, 1], [3, 1, 1]), [0.25, 0.5]);
    assertTimes(crossings(cube, [-1, -1, -1], [3, 3, 3]), [0.25, 0.5]);
    assertTimes(crossings(cube, [-1e9, 0.3, 0.3], [1e9, 0.3, 0.3]), [0.5, 0.5 + 5e-10], 1e-15);
    assertTimes(crossings(cube, [0.2, 0.2, 0.2], [0.7, 0.7, 0.7]), []);
    assertTimes(crossings(cube, [0.2, 0.2, 1], [0.2, 0.2, 1]), [0]);
  }
  assertTimes(crossings(straight(CellType.quadraticQuad), [-1, 0.5, 0], [3, 0.5, 0]), [0.25, 0.5]);
  assertTimes(crossings(straight(CellType.quadraticEdge), [-1, 0, 0], [3, 0, 0]), [0.25, 0.5]);
  assertTimes(crossings(straight(CellType.line), [0.5, -1, 1e-4], [0.5, 1, 1e-4], 1e-3), [0.5]);
  assertTimes(crossings(straight(CellType.line), [0.5, -1, 1e-2], [0.5, 1, 1e-2], 1e-3), []);
});

Deno.test("a segment along a straight line of a curved face crosses only at the face's rim", () => {
  const trough = (y: number) => 0.4 * y * y;
  for (const element of CURVED_ELEMENTS) {
    const { type, degrees, domain: { simplexAxes } } = element;
    if (degrees[1] < 2 || type === CellType.quadraticPyramid) continue;
    for (const [name, place] of Object.entries(PLACEMENTS)) {
      const mesh = oneCell(element, (x, y, z) => place(x, y, z + trough(y)));
      for (const [i, y] of [0.1, 0.25, 0.5, 0.77].entries()) {
        const [from, to] = [-1, 3].map((x) => place(x, y, trough(y)));
        const width = simplexAxes > 1 ? 1 - y : 1;
        const within = name === "map coordinates" ? 1e-8 : 1e-12;
        assertTimes(crossings(mesh, from, to, i % 2 * 1e-8), [0.25, 0.25 + width / 4], within);
      }
    }
  }
  const saddle = oneCell(elementOfType(CellType.quad)!, (x, y) => [x, y, x * y]);
  assertTimes(crossings(saddle, [-1, 0.3, -0.3], [3, 0.3, 0.9], 1e-8), [0.25, 0.5]);
});

Deno.test("a solid that has collapsed to a line is crossed there", () => {
  const linear = [CellType.tetra, CellType.hexahedron, CellType.wedge, CellType.pyramid];
  for (const element of [...linear.map((type) => elementOfType(type)!), ...CURVED_ELEMENTS]) {
    if (element.domain.dimension < 3) continue;
    const mesh = oneCell(element, (x, y, z) => [x + 2 * y + 3 * z, 0, 0]);
    for (const x of [0.3, 1, 2.7]) {
      const found = crossings(mesh, [x - 0.1, -1, -2], [x + 0.3, 3, 6]);
      assertTimes(found, [0.25]);
      assert(distance(mesh.cell(0).toWorld(found[0].pcoords), [x, 0, 0]) < 1e-12);
      assert(found[0].face >= 0);
    }
    assertTimes(crossings(mesh, [1, -1, 0.1], [1, 1, 0.1]), []);
  }
});
