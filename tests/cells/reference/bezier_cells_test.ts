import {
  append,
  boundary,
  BspTreeLocator,
  cellCenters,
  cellSizes,
  CellType,
  clip,
  contour,
  integrate,
  invalidCells,
  InvalidMeshError,
  Mesh,
  probe,
  writeMesh,
} from "@meshframe/core";
import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { pythonTest, runPython } from "../../support/python.ts";

type Kind = readonly [type: number, nodes: number, size: number, degrees?: number[]];

const C = CellType;
const KNOWN_TO_VTK: Kind[] = [
  [C.bezierCurve, 5, 1, [4, 0, 0]],
  [C.bezierTriangle, 6, 1 / 2, [2, 2, 0]],
  [C.bezierTriangle, 21, 1 / 2, [5, 5, 0]],
  [C.bezierQuad, 12, 1, [2, 3, 0]],
  [C.bezierTetra, 10, 1 / 6],
  [C.bezierTetra, 56, 1 / 6],
  [C.bezierHexahedron, 8, 1, [1, 1, 1]],
  [C.bezierHexahedron, 60, 1, [2, 3, 4]],
  [C.bezierWedge, 18, 1 / 2, [2, 2, 2]],
  [C.bezierWedge, 60, 1 / 2, [4, 4, 3]],
  [C.triquadraticPyramid, 19, 1 / 3],
];
const KINDS: Kind[] = [
  ...KNOWN_TO_VTK,
  ...[5, 14, 30, 55].flatMap((nodes): Kind[] =>
    [C.lagrangePyramid, C.bezierPyramid].map((type) => [type, nodes, 1 / 3])
  ),
];

function cellOn(type: number, positions: number[][], degrees = [0, 0, 0]): Mesh {
  return Mesh.from({
    positions,
    cellTypes: [type],
    offsets: [0, positions.length],
    connectivity: [...positions.keys()],
    cellFields: { HigherOrderDegrees: { values: Float64Array.from(degrees), components: 3 } },
  });
}

/** The cell whose nodes are at `place` of their parametric coordinates. */
function placed([type, count, , degrees]: Kind, place: (rst: number[]) => number[]): Mesh {
  const nodes = cellOn(type, Array(count).fill([0, 0, 0]), degrees).cell(0).parametricNodes;
  const at = (node: number): number[] => place([...nodes.subarray(3 * node, 3 * node + 3)]);
  return cellOn(type, Array.from({ length: count }, (_, node) => at(node)), degrees);
}

/** The unit shape. Weights move its points about within it, and leave its size. */
function unit(kind: Kind, isRational: boolean): Mesh {
  const isPyramid = kind[2] === 1 / 3;
  return placed(kind, ([r, s, t]) => isPyramid ? [r * (1 - t), s * (1 - t), t] : [r, s, t])
    .withPointField(
      "RationalWeights",
      (x, y, z) => isRational ? 1 + 0.3 * Math.sin(3 * x + 2 * y - 2 * z) : 1,
    )
    .withPointField("f", (x, y, z) => x + 2 * y + 3 * z);
}

/** Radii 1 to 2 along s, a right angle along r, and a height of 3. */
function quarterPipe(): Mesh {
  const mesh = placed(
    [C.bezierHexahedron, 12, 0, [2, 1, 1]],
    ([r, s, t]) => [(1 + s) * +(r > 0), (1 + s) * +(r < 1), 3 * t],
  );
  return mesh.withPointField("RationalWeights", (x, y) => x * y > 0 ? Math.SQRT1_2 : 1)
    .withPointField("x", (x) => x);
}

function sizeOf(mesh: Mesh): number {
  return [...cellSizes(mesh)].reduce((sum, { size }) => sum + size, 0);
}

function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>, gap: number): void {
  assertEquals(actual.length, expected.length);
  for (let i = 0; i < actual.length; i++) assertAlmostEquals(actual[i], expected[i], gap);
}

pythonTest("Bézier cells and the 19-node pyramid have VTK's functions", ["vtk"], async (folder) => {
  const [r, s, t] = [0.15, 0.3, 0.4], path = `${folder}/cells.vtu`;
  // VTK's 19-node pyramid stands upright in the upper half of the unit cube.
  const upright = [0.5 + (r - 0.5) * (1 - t), 0.5 + (s - 0.5) * (1 - t), 0.5 + t / 2];
  const mesh = append([false, true].flatMap((is) => KNOWN_TO_VTK.map((kind) => unit(kind, is))));
  const points = [...mesh.cellTypes].map((type) =>
    type === C.triquadraticPyramid ? upright : [r, s, t]
  );
  await writeMesh(path, mesh);
  const script = new URL("./vtk_shapes.py", import.meta.url);
  const expected: number[][] = runPython(script, path, JSON.stringify(points));
  assertEquals(expected.length, mesh.cellCount);
  expected.forEach((row, id) => assertClose(mesh.cell(id).shapeFunctions([r, s, t]), row, 1e-12));
});

Deno.test("every such cell is measured, probed, differentiated, cut and bounded", () => {
  for (const kind of KINDS) {
    for (const isRational of kind[1] > 30 ? [false] : [false, true]) {
      const mesh = unit(kind, isRational), cell = mesh.cell(0), { dimension } = cell;
      const pcoords = [0.15, 0.3, 0.4].fill(0, dimension), point = cell.toWorld(pcoords);
      assertAlmostEquals(sizeOf(mesh), kind[2], 1e-12, `${kind}`);
      assertClose(cell.locate(point).pcoords, pcoords, 1e-9);
      const value = point[0] + 2 * point[1] + 3 * point[2];
      assertAlmostEquals(probe(mesh, [point]).getChild("f")!.get(0), value, 1e-9);
      const slope = [1, 2, 3].fill(0, dimension);
      assertClose(cell.derivatives(pcoords, mesh.pointField("f"))!, slope, 1e-9);
      const ahead = cell.toWorld(pcoords.with(0, pcoords[0] + 1e-7));
      assertClose(
        cell.jacobian(pcoords).slice(0, 3),
        ahead.map((x, k) => (x - point[k]) * 1e7),
        1e-5,
      );
      const sides = [false, true].map((invert) =>
        sizeOf(clip(mesh, { field: "f", value: 0.7, invert, subdivisions: 3 }))
      );
      assertAlmostEquals(sides[0] + sides[1], kind[2], 1e-12);
      assertAlmostEquals(cell.locate([-1, 0.1, 0.1].fill(0, dimension)).distanceSquared, 1, 1e-9);
      if (dimension < 3) continue;
      const crossings = cell.intersectSegment([0.2, 0.1, -1], [0.2, 0.1, 2]);
      assertEquals(crossings.length, 2, `${kind}`);
      assertAlmostEquals(crossings[0].position[2], 0, 1e-9);
      const skin = boundary(mesh);
      assertEquals(skin.cellCount, cell.faces.length);
      assertAlmostEquals(
        sizeOf(skin),
        sizeOf(boundary(clip(mesh, { field: "f", value: -1, subdivisions: 1 }))),
        1e-10,
      );
    }
  }
});

Deno.test("a rational quarter pipe has its exact volume, area and moment", () => {
  const pipe = quarterPipe();
  assertAlmostEquals(sizeOf(pipe), 9 * Math.PI / 4, 1e-13);
  assertAlmostEquals(sizeOf(boundary(pipe)), 6 * Math.PI + 6, 1e-12);
  assertAlmostEquals(integrate(pipe).getChild("x")!.get(0), 7, 1e-12);
  const middle = 1.5 * Math.SQRT1_2;
  assertClose(
    cellCenters(pipe).getChild("position")!.get(0)!.toArray(),
    [middle, middle, 1.5],
    1e-14,
  );
  assertEquals(invalidCells(pipe).numRows, 0);
});

Deno.test("a rational quarter pipe is round to every query", () => {
  const pipe = quarterPipe(), cell = pipe.cell(0), locator = new BspTreeLocator(pipe);
  const skin = new BspTreeLocator(boundary(pipe));
  for (let angle = 0.05; angle < 1.57; angle += 0.21) {
    const at = (
      radius: number,
    ): number[] => [radius * Math.cos(angle), radius * Math.sin(angle), 1];
    const points = [1 - 1e-6, 1 + 1e-6, 2 - 1e-6, 2 + 1e-6].map(at);
    assertEquals([...probe(pipe, points).getChild("cell")!], [null, 0, 0, null]);
    assertEquals([...skin.containsPoints(points)].map(({ inside }) => inside), [
      false,
      true,
      true,
      false,
    ]);
    assertClose(cell.intersectSegment(at(0), at(4)).map(({ t }) => t), [0.25, 0.5], 1e-10);
    assertClose(locator.closestPoint(at(3))!.position, at(2), 1e-7);
  }
  const arc = cell.edge(0), { positions, connectivity } = arc.triangulate({ subdivisions: 7 });
  assertAlmostEquals(Math.hypot(...arc.toWorld([0.3])), 1, 1e-15);
  for (const id of connectivity) {
    assertAlmostEquals(Math.hypot(positions[3 * id], positions[3 * id + 1]), 1, 1e-14);
  }
  const wall = contour(pipe, { field: "x", values: [0.5] });
  assertAlmostEquals(sizeOf(wall), 3 * (Math.sqrt(3.75) - Math.sqrt(0.75)), 1e-2);
});

Deno.test("weights go with the geometry", () => {
  const pipe = quarterPipe(), volume = sizeOf(pipe), point = [[1.45, 1.45, 1]];
  const plain = pipe.withPointField("RationalWeights", () => 1);
  assertEquals([pipe, plain].map((mesh) => probe(mesh, point).getChild("cell")!.get(0)), [null, 0]);
  const unweighted = unit(KINDS[4], false).dropFields(["RationalWeights"]);
  assertAlmostEquals(sizeOf(append([pipe, unweighted])), volume + 1 / 6, 1e-12);
  assert(sizeOf(pipe.dropFields(["RationalWeights"])) > volume + 0.1);
});

Deno.test("unfit nodes and weights are kept, and refused where the map is needed", () => {
  const odd = cellOn(C.bezierTetra, Array(7).fill([0, 0, 0]));
  assertThrows(() => cellSizes(odd), InvalidMeshError, "with 7 nodes");
  for (const weight of [0, -1, NaN]) {
    const bad = quarterPipe().withPointField("RationalWeights", () => weight);
    assertThrows(() => probe(bad, [[1, 1, 1]]), InvalidMeshError, `found ${weight} at point 0`);
    assertThrows(() => boundary(bad), InvalidMeshError, "RationalWeights");
  }
});
