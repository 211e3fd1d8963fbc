import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { clampToDomain } from "../../../lib/cells/reference/domain.ts";
import type { Element } from "../../../lib/cells/reference/element.ts";
import { LINEAR_ELEMENTS } from "../../../lib/cells/reference/linear_elements.ts";
import { CellType, cellTypeName, Mesh, MeshframeError } from "../../../mod.ts";
import { randomPoints, seededRandom } from "../../support/random.ts";

function cellOf({ type, nodes, nodeCount }: Element, jitter: number) {
  const random = seededRandom(type);
  const positions = nodes.map((c) => c + jitter * (2 * random() - 1));
  return Mesh.from({ positions, cellTypes: type, connectivity: [...Array(nodeCount).keys()] }).cell(
    0,
  );
}

function parametricPoints({ domain }: Element, count: number, margin = 0) {
  return Array.from({ length: count }, (_, i) => {
    const pcoords = randomPoints(1, i).map((c, k) =>
      k < domain.dimension ? c * (1 + 2 * margin) - margin : 0
    );
    clampToDomain(domain, pcoords);
    return [...pcoords];
  });
}

const distance = (a: number[], b: number[]) => Math.hypot(...a.map((c, k) => c - b[k]));

for (const element of LINEAR_ELEMENTS) {
  const name = cellTypeName(element.type), cell = cellOf(element, 0.15), count = element.nodeCount;

  Deno.test(`${name}: shape functions are 1 at their node, add up to 1 and match their derivatives`, () => {
    for (let node = 0; node < count; node++) {
      const weights = cell.shapeFunctions(element.nodes.subarray(3 * node, 3 * node + 3));
      weights.forEach((weight, k) => assertAlmostEquals(weight, +(k === node), 0));
    }
    for (const pcoords of parametricPoints(element, 10)) {
      assertAlmostEquals(cell.shapeFunctions(pcoords).reduce((a, b) => a + b), 1, 1e-15);
      const derivatives = cell.shapeDerivatives(pcoords);
      assertEquals(derivatives.length, cell.dimension * count);
      derivatives.forEach((derivative, i) => {
        const axis = Math.floor(i / count);
        const at = (shift: number) =>
          cell.shapeFunctions(pcoords.with(axis, pcoords[axis] + shift))[i % count];
        assertAlmostEquals(derivative, (at(0.01) - at(-0.01)) / 0.02, 1e-12);
      });
    }
  });

  Deno.test(`${name}: locate inverts toWorld`, () => {
    for (const pcoords of parametricPoints(element, 100, 0.2)) {
      const point = cell.toWorld(pcoords), found = cell.locate(point);
      assert(found.inside && found.converged);
      assertAlmostEquals(distance(cell.toWorld(found.pcoords), point), 0, 1e-13);
      cell.shapeFunctions(pcoords).forEach((w, k) =>
        assertAlmostEquals(found.weights[k], w, 1e-12)
      );
    }
  });

  Deno.test(`${name}: no sampled point is nearer than the closest point`, () => {
    const samples = parametricPoints(element, 2000, 0.3).map((pcoords) => cell.toWorld(pcoords));
    for (let seed = 0; seed < 100; seed++) {
      const point = [...randomPoints(1, seed, [-1, 2, -1, 2, -1, 2])], found = cell.locate(point);
      const gap = distance(found.closestPoint, point);
      assert(found.converged, `at ${point}`);
      assertAlmostEquals(Math.sqrt(found.distanceSquared), gap, 1e-13);
      assert(cell.locate(found.closestPoint).inside);
      assert(samples.every((sample) => distance(sample, point) >= gap - 1e-12), `at ${point}`);
    }
  });

  if (element.faces.length === 0) continue;
  Deno.test(`${name}: faces point outward and use each edge once in each direction`, () => {
    const sides = element.faces.flatMap((face) =>
      face.map((a, i) => `${a}${face[(i + 1) % face.length]}`)
    );
    assertEquals(sides.sort(), element.edges.flatMap(([a, b]) => [`${a}${b}`, `${b}${a}`]).sort());
    for (const face of element.faces) {
      const [a, b, c] = face.map((node) => [0, 1, 2].map((k) => element.nodes[3 * node + k] - 0.2));
      const cross = (k: number) =>
        b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3];
      assert(a[0] * cross(0) + a[1] * cross(1) + a[2] * cross(2) > 0);
    }
  });
}

Deno.test("weights at (0.1, 0.2, 0.3) are those of VTK 9.7", () => {
  const expected = {
    [CellType.pixel]: [0.72, 0.08, 0.18, 0.02],
    [CellType.hexahedron]: [0.504, 0.056, 0.014, 0.126, 0.216, 0.024, 0.006, 0.054],
    [CellType.voxel]: [0.504, 0.056, 0.126, 0.014, 0.216, 0.024, 0.054, 0.006],
    [CellType.wedge]: [0.49, 0.07, 0.14, 0.21, 0.03, 0.06],
    [CellType.pyramid]: [0.504, 0.056, 0.014, 0.126, 0.3],
  };
  for (const [type, weights] of Object.entries(expected)) {
    const cell = cellOf(LINEAR_ELEMENTS.find((element) => element.type === +type)!, 0);
    cell.shapeFunctions([0.1, 0.2, 0.3]).forEach((w, k) =>
      assertAlmostEquals(w, weights[k], 1e-15)
    );
  }
});

Deno.test("a concave polygon locates in its pieces, and its notch is outside", () => {
  const positions = [[0, 0, 0], [2, 0, 0], [2, 1, 0], [1, 1, 0], [1, 2, 0], [0, 2, 0]];
  const cell = Mesh.from({
    positions,
    cellTypes: CellType.polygon,
    connectivity: [2, 3, 4, 5, 0, 1],
  }).cell(0);
  const found = cell.locate([0.5, 1.7, 0]), notch = cell.locate([1.5, 1.25, 0]);
  assert(found.inside && found.weights.length === 6 && !notch.inside);
  assertAlmostEquals(distance(cell.toWorld(found.pcoords), [0.5, 1.7, 0]), 0, 1e-15);
  assertAlmostEquals(distance(notch.closestPoint, [1.5, 1, 0]), 0, 1e-15);
  assertThrows(() => cell.locate([NaN, 0, 0]), MeshframeError, "finite");
  assertThrows(() => cell.toWorld([0]), MeshframeError, "pcoords");
});
