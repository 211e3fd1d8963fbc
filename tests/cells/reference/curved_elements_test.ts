import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { lagrangeElement } from "../../../lib/cells/reference/curved_elements.ts";
import { elementOfType } from "../../../lib/cells/reference/elements.ts";
import { LINEAR_ELEMENTS } from "../../../lib/cells/reference/linear_elements.ts";
import { CellType, cellTypeName, InvalidMeshError, Mesh, MeshframeError } from "../../../mod.ts";
import {
  CURVED_ELEMENTS,
  distance,
  nameOf,
  oneCell,
  parametricPoints,
} from "../../support/curved.ts";
import { randomPoints } from "../../support/random.ts";

function lagrangeCell(type: number, count: number, degrees?: number[] | null) {
  return Mesh.from({
    positions: new Float64Array(3 * count),
    cellTypes: type,
    connectivity: [...Array(count).keys()],
    offsets: [0, count],
    cellFields: degrees ? { HigherOrderDegrees: [degrees] } : {},
  });
}

Deno.test("nodes, shape functions, derivatives and faces are those of VTK, orders 1 to 6", () => {
  const [{ points }, ...cells] = Deno.readTextFileSync(
    new URL("fixtures/shapes.jsonl", import.meta.url),
  ).trim().split("\n").map((line) => JSON.parse(line));
  assertEquals(cells.length, 58);
  for (const { type, degrees, nodes, weights, derivatives, faces } of cells) {
    const cell = lagrangeCell(type, nodes.length / 3, degrees).cell(0);
    const name = `${cellTypeName(type)} of ${nodes.length / 3} nodes`;
    const assertClose = (ours: Float64Array, theirs: number[], tolerance: number) => {
      assertEquals(ours.length, theirs.length, name);
      ours.forEach((value, i) => assertAlmostEquals(value, theirs[i], tolerance, name));
    };
    assertClose(cell.parametricNodes, nodes, 1e-9);
    assertClose(cell.shapeFunctionsAt(points), weights.flat(), 1e-12);
    // VTK's derivatives of this type are not those of its functions; differences check ours below.
    if (type !== CellType.quadraticPyramid) {
      assertClose(cell.shapeDerivativesAt(points.flat()), derivatives.flat(), 1e-12);
    }
    // VTK starts some faces of these two types at another corner than their linear cells do.
    const isTurned = type === CellType.lagrangeTetra || type === CellType.lagrangeHexahedron;
    const arrange = (face: Iterable<number>) => isTurned ? [...face].sort() : [...face];
    assertEquals(cell.faces.map(arrange), faces.map(arrange), name);
  }
});

for (const element of CURVED_ELEMENTS) {
  const name = nameOf(element), cell = oneCell(element).cell(0), count = element.nodeCount;

  Deno.test(`${name}: shape functions are 1 at their node and match their derivatives`, () => {
    cell.shapeFunctionsAt(cell.parametricNodes).forEach((weight, i) =>
      assertAlmostEquals(weight, +(i % (count + 1) === 0), 1e-13)
    );
    for (const pcoords of parametricPoints(element, 4)) {
      const derivatives = cell.shapeDerivatives(pcoords);
      for (let axis = 0; axis < cell.dimension; axis++) {
        const [after, before] = [1e-6, -1e-6]
          .map((shift) => cell.shapeFunctions(pcoords.with(axis, pcoords[axis] + shift)));
        after.forEach((weight, node) =>
          assertAlmostEquals(derivatives[axis * count + node], (weight - before[node]) / 2e-6, 1e-7)
        );
      }
    }
  });

  Deno.test(`${name}: locate inverts toWorld, within the bounds and the bounding sphere`, () => {
    const { bounds, boundingSphere: { center, radius } } = cell;
    for (const pcoords of parametricPoints(element, 100, 0.2)) {
      const point = cell.toWorld(pcoords), found = cell.locate(point);
      assert(found.inside && found.converged);
      assertAlmostEquals(distance(found.weights, cell.shapeFunctions(pcoords)), 0, 1e-10);
      assert(point.every((c, k) => c >= bounds[2 * k] - 1e-14 && c <= bounds[2 * k + 1] + 1e-14));
      assert(distance(point, center) <= radius + 1e-14);
    }
  });

  Deno.test(`${name}: no sampled point is nearer than the closest point`, () => {
    const samples = parametricPoints(element, 1000, 0.3).map((pcoords) => cell.toWorld(pcoords));
    for (let seed = 0; seed < 15; seed++) {
      const point = [...randomPoints(1, seed, [-1, 2, -1, 2, -1, 2])], found = cell.locate(point);
      const gap = distance(found.closestPoint, point);
      assert(found.converged, `at ${point}`);
      assertAlmostEquals(Math.sqrt(found.distanceSquared), gap, 1e-13);
      assert(samples.every((sample) => distance(sample, point) >= gap - 1e-12), `at ${point}`);
    }
  });

  Deno.test(`${name}: edges and faces lie in the cell, as its own map has them`, () => {
    const sides = [
      ...element.edgeElements.map((side, i) => [side, cell.edge(i)] as const),
      ...element.faceElements.map((side, i) => [side, cell.face(i)] as const),
    ];
    assertEquals(sides.map(([, side]) => side.pointIds), [...cell.edges, ...cell.faces]);
    for (const [{ linear, type }, side] of sides) {
      assertEquals(side.type, type);
      for (const pcoords of parametricPoints(linear, 3)) {
        const found = cell.locate(side.toWorld(pcoords));
        assert(found.inside);
        const weights = side.shapeFunctions(pcoords);
        side.pointIds.forEach((id, i) => assertAlmostEquals(found.weights[id], weights[i], 1e-10));
      }
    }
  });
}

Deno.test("the closest point of an arc is exact, from both sides and from near its focus", () => {
  const parabola = oneCell(
    elementOfType(CellType.quadraticEdge)!,
    (x) => [4 * x - 2, (4 * x - 2) ** 2, 0],
  ).cell(0);
  for (const x of [0.1, 0.5, 1.3]) {
    for (const offset of [-100, -3, -0.5, 0.3, 0.49]) {
      const found = parabola.locate([x - 2 * x * offset, x * x + offset, 0]);
      assert(found.converged);
      assertAlmostEquals(distance(found.closestPoint, [x, x * x, 0]), 0, 1e-10, `${x}, ${offset}`);
    }
  }
});

Deno.test("every point is found in a cell that curls almost into a ring", () => {
  for (const type of [CellType.lagrangeHexahedron, CellType.lagrangeWedge]) {
    const element = lagrangeElement(type, [6, 6, 1]);
    const ring = oneCell(element, (x, y, z) => [
      (2 - 0.5 * y) * Math.cos(5.8 * x),
      (2 - 0.5 * y) * Math.sin(5.8 * x),
      z,
    ]).cell(0);
    for (const pcoords of parametricPoints(element, 100, 0.1)) {
      assertAlmostEquals(distance(ring.locate(ring.toWorld(pcoords)).pcoords, pcoords), 0, 1e-10);
    }
    assert(!ring.locate([0, 0, 0.5]).inside);
  }
});

Deno.test("cells of order 10 locate and cross to 1e-10", () => {
  for (
    const type of [CellType.lagrangeTetra, CellType.lagrangeWedge, CellType.lagrangeHexahedron]
  ) {
    const element = lagrangeElement(type, [10, 10, 10]), cell = oneCell(element).cell(0);
    for (const pcoords of parametricPoints(element, 20, 0.1)) {
      const found = cell.locate(cell.toWorld(pcoords));
      assert(found.inside && found.converged);
      assertAlmostEquals(distance(found.pcoords, pcoords), 0, 1e-10);
    }
    const [from, to] = [cell.toWorld([0.2, 0.2, 0.2]), cell.toWorld([0.3, 0.2, 0])];
    const [crossing] = cell.intersectSegment(from, to.map((c, k) => 2 * c - from[k]));
    assertAlmostEquals(crossing.t, 0.5, 1e-10);
  }
});

Deno.test("nodes are found by lattice steps, and linear sub-cells fill the cell", () => {
  for (const element of [...LINEAR_ELEMENTS.slice(5, 7), ...CURVED_ELEMENTS]) {
    const mesh = oneCell(element, (x, y, z) => [x, y, z]), cell = mesh.cell(0);
    const steps = cell.parametricNodes.map((c, i) => c * cell.degrees[i % 3]);
    for (let node = 0; node < element.nodeCount; node++) {
      const [i, j, k] = steps.subarray(3 * node);
      if ([i, j, k].every(Number.isInteger)) assertEquals(cell.nodeIndex(i, j, k), node);
    }
    assertEquals(cell.nodeIndex(7), -1);
    if ([23, 25, 26, 27, 33].includes(cell.type) || element.nodeCount === 15 && cell.type === 71) {
      assertThrows(() => cell.linearSubCells(), MeshframeError, "triangulate");
      continue;
    }
    const parts = Mesh.from({ positions: mesh.positions, ...cell.linearSubCells() });
    const cells = Array.from({ length: parts.cellCount }, (_, id) => parts.cell(id));
    for (const part of cells) {
      const [a, b, c, d = 0, e = 1, f = 0, g = 0, h = 0, i = 1] = part.jacobian([0.2, 0.2, 0.2]);
      assertEquals(part.type, element.linear.type);
      assert(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) > 0);
    }
    for (const pcoords of parametricPoints(element, 5)) {
      const inner = pcoords.map((c, k) => k < cell.dimension ? 0.9 * c + 0.0123 : 0);
      assertEquals(cells.filter((part) => part.locate(inner).inside).length, 1, nameOf(element));
    }
  }
});

Deno.test("orders come from HigherOrderDegrees or the node count, and must fit", () => {
  const { lagrangeWedge: wedge, lagrangeQuad: quad, lagrangeTetra: tetra } = CellType;
  const degrees = (mesh: Mesh) => mesh.cell(0).degrees;
  assertEquals(degrees(lagrangeCell(wedge, 40)), [3, 3, 3]);
  assertEquals(degrees(lagrangeCell(wedge, 40, [0, 0, 0])), [3, 3, 3]);
  assertEquals(degrees(lagrangeCell(wedge, 20)), [3, 3, 1]);
  assertEquals(degrees(lagrangeCell(wedge, 21)), [2, 2, 2]);
  assertEquals(degrees(lagrangeCell(wedge, 21, [1, 1, 6])), [1, 1, 6]);
  assertEquals(degrees(lagrangeCell(wedge, 66 * 11)), [10, 10, 10]);
  const mesh = lagrangeCell(quad, 12, [2, 3, 0]);
  assertEquals(degrees(mesh.withPointField("f", (x) => x).withCellField("g", [1])), [2, 3, 0]);
  assertEquals(degrees(mesh.withCellField("HigherOrderDegrees", [[3, 2, 1]])), [3, 2, 0]);
  assertEquals(degrees(Mesh.fromArrow(mesh)), [2, 3, 0]);

  const refuses = (make: () => unknown, text: string) => assertThrows(make, InvalidMeshError, text);
  refuses(() => lagrangeCell(tetra, 11), "Cell 0 is a lagrange tetra (type 71) with 11 nodes");
  refuses(() => lagrangeCell(wedge, 12), "HigherOrderDegrees");
  refuses(() => lagrangeCell(wedge, 40, [3, 2, 3]), "(3, 2, 3)");
  refuses(() => lagrangeCell(quad, 9, [0.5, 5, 0]), "(0.5, 5, 0)");
  refuses(() => mesh.withCellField("HigherOrderDegrees", [[2, 2, 0]]), "Cell 0");
  refuses(() => mesh.withCellField("HigherOrderDegrees", [2]), "3 components");
});
