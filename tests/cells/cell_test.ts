import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { elementOfType } from "../../lib/cells/reference/elements.ts";
import { LINEAR_ELEMENTS } from "../../lib/cells/reference/linear_elements.ts";
import { CellType, Mesh, MeshframeError, probe } from "../../mod.ts";
import { CURVED_ELEMENTS, distance, nameOf, oneCell } from "../support/curved.ts";
import { PLACEMENTS, type Transform } from "../support/meshes.ts";
import { randomPoints } from "../support/random.ts";

function cellOf(cellTypes: number, points: number[][] | Float64Array) {
  const count = Array.isArray(points) ? points.length : points.length / 3;
  const connectivity = [...Array(count).keys()];
  return Mesh.from({ positions: points, cellTypes, connectivity, offsets: [0, count] }).cell(0);
}

const shaped = (type: number, transform: Transform) =>
  oneCell(elementOfType(type)!, transform).cell(0);
const lists = (sides: Int32Array[]) => sides.map((side) => side.join("")).join(" ");

for (const element of [...LINEAR_ELEMENTS.slice(1), ...CURVED_ELEMENTS]) {
  const mesh = oneCell(element), cell = mesh.cell(0), axes = cell.dimension;

  Deno.test(`${nameOf(element)}: Jacobian, inverse, gradients and nearest boundary`, () => {
    const at = cell.parametricCenter, jacobian = cell.jacobian(at);
    const inverse = cell.inverseJacobian(at)!;
    const field = mesh.withPointField("v", (x, y, z) => [x + 2 * y - z, 3 * z]).pointField("v");
    const gradient = cell.derivatives(at, field)!;
    assertEquals(cell.derivatives(at, field.values), gradient);
    for (let axis = 0; axis < axes; axis++) {
      const [x, y, z] = jacobian.subarray(3 * axis);
      const [after, before] = [1e-6, -1e-6].map((h) => cell.toWorld(at.with(axis, at[axis] + h)));
      assertAlmostEquals(distance(after.map((c, k) => (c - before[k]) / 2e-6), [x, y, z]), 0, 1e-8);
      for (let j = 0; j < axes; j++) {
        const product = x * inverse[j] + y * inverse[axes + j] + z * inverse[2 * axes + j];
        assertAlmostEquals(product, +(j === axis), 1e-13);
      }
      const slopes = [0, 3].map((i) => x * gradient[i] + y * gradient[i + 1] + z * gradient[i + 2]);
      assertAlmostEquals(distance(slopes, [x + 2 * y - z, 3 * z]), 0, 1e-12);
    }

    const { linear } = element, sides = [[[0], [1]], linear.edges, linear.faces][axes - 1];
    sides.forEach((corners, index) => {
      const middle = [0, 1, 2].map((k) =>
        corners.reduce((sum, node) => sum + linear.nodes[3 * node + k], 0) / corners.length
      );
      // A pyramid's apex is the whole top of its domain, so its sides are not where their corners are.
      if (linear.type === CellType.pyramid && index > 0) return;
      for (const share of [0.9, 1.1]) {
        const pcoords = at.map((c, k) => c + share * (middle[k] - c));
        const nearest = cell.nearestBoundary(pcoords)!;
        assertEquals([nearest.index, nearest.inside], [index, share < 1]);
        assertEquals([...nearest.pointIds.subarray(0, corners.length)], corners);
        assertEquals(cell.parametricDistance(pcoords) > 0, share > 1);
      }
    });
  });
}

Deno.test("parametric distance is that of the worst coordinate; singular maps have no inverse", () => {
  const tetra = shaped(CellType.tetra, (x, y) => [x, y, 0]);
  assertEquals(tetra.parametricDistance([0.5, 0.5, 0.25]), 0.25);
  assertEquals(tetra.parametricDistance([-0.5, 0.5, 0.25]), 0.5);
  assertEquals(tetra.inverseJacobian([0, 0, 0]), null);
  assertEquals(tetra.derivatives([0, 0, 0], [1, 2, 3, 4]), null);
  const pyramid = shaped(CellType.pyramid, (x, y, z) => [x, y, z]);
  assertEquals(pyramid.nearestBoundary([0.9, 0.5, 0.95])!.pointIds.join(""), "124");
});

Deno.test("chains, prisms and polyhedra have edges and faces", () => {
  const polygon = cellOf(CellType.polygon, [[0, 0, 0], [2, 0, 0], [3, 1, 0], [2, 2, 0], [0, 2, 0]]);
  assertEquals(lists(polygon.edges), "01 12 23 34 40");
  assertEquals(polygon.nearestBoundary(polygon.locate([1, 1.8, 0]).pcoords)!.index, 3);
  for (let node = 0; node < 5; node++) {
    const pcoords = polygon.parametricNodes.subarray(3 * node, 3 * node + 3);
    assertEquals(polygon.toWorld(pcoords), [...polygon.positions.subarray(3 * node, 3 * node + 3)]);
  }
  assertEquals(lists(cellOf(CellType.triangleStrip, randomPoints(5, 1)).edges), "01 13 34 42 20");
  const prism = cellOf(CellType.pentagonalPrism, randomPoints(10, 1));
  assertEquals(lists(prism.faces), "04321 56789 0165 1276 2387 3498 4059");
  assertEquals([prism.edges.length, prism.face(0).type, prism.face(2).type], [15, 7, 9]);
  const polyhedron = Mesh.from({
    positions: randomPoints(4, 1),
    cellTypes: CellType.polyhedron,
    connectivity: [0, 1, 2, 3],
    offsets: [0, 4],
    polyhedronFaces: {
      cellOffsets: Int32Array.of(0, 4),
      faceOffsets: Int32Array.of(0, 3, 6, 9, 12),
      nodes: Int32Array.from("013123203021", Number),
    },
  }).cell(0);
  assertEquals(lists(polyhedron.faces), "013 123 203 021");
  assertEquals(lists(polyhedron.edges), "01 13 03 12 23 02");
});

Deno.test("prisms are probed and crossed as wedges, whose inner walls do not show", () => {
  for (const [type, sides] of [[CellType.pentagonalPrism, 5], [CellType.hexagonalPrism, 6]]) {
    const rim = (i: number, radius = 1) =>
      [Math.cos, Math.sin].map((wave) => radius * wave(2 * Math.PI * i / sides));
    const connectivity = [...Array(2 * sides).keys()];
    const positions = connectivity.map((i) => [...rim(i), +(i >= sides)]);
    const mesh = Mesh.from({ positions, cellTypes: type, connectivity })
      .withPointField("f", (x, y, z) => x * z + y);
    const cell = mesh.cell(0), apothem = Math.cos(Math.PI / sides);
    for (let side = 0; side < sides; side++) {
      const points = [0, 0.3, 1].map((z) => [...rim(side + 0.5, 0.9 * apothem), z]);
      const values = [...probe(mesh, [...points, [...rim(side + 0.5), 0]]).getChild("f")!];
      assertEquals(values[3], null);
      points.forEach(([x, y, z], i) => {
        assertAlmostEquals(values[i], x * z + y, 1e-14);
        const gradient = cell.derivatives(cell.locate([x, y, z]).pcoords, mesh.pointField("f"))!;
        assertAlmostEquals(distance(gradient, [z, 1, x]), 0, 1e-13);
      });
      assertEquals(cell.nearestBoundary(cell.locate(points[1]).pcoords)!.index, 2 + side);
      const from = [...rim(side + 0.5, -0.5), 0.5], to = [...rim(side + 0.5), 0.5];
      const [crossing, ...others] = cell.intersectSegment(from, to);
      assertEquals([crossing.face, others], [2 + side, []]);
      assertAlmostEquals(distance(cell.toWorld(crossing.pcoords), crossing.position), 0, 1e-14);
    }
  }
});

Deno.test("a tetrahedron's spheres touch its corners and faces, at any scale and place", () => {
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const corners = [[0, 0, 0], [3, 0, 0], [0, 4, 0], [0, 0, 12]].map(([x, y, z]) =>
      place(x, y, z)
    );
    const cell = cellOf(CellType.tetra, corners), tetra = cell.asTetrahedron();
    const unit = distance(corners[0], corners[1]) / 3;
    const close = (name === "map coordinates" ? 1e-8 : 1e-13) * unit;
    assertAlmostEquals(tetra.volume / unit ** 3, 24, 1e-12);
    assertAlmostEquals(distance(tetra.center, place(0.75, 1, 3)), 0, close);
    assertAlmostEquals(distance(tetra.circumsphere.center, place(1.5, 2, 6)), 0, close);
    assertAlmostEquals(tetra.circumsphere.radius, 6.5 * unit, close);
    const { center, radius } = tetra.insphere;
    for (let face = 0; face < 4; face++) {
      assertAlmostEquals(Math.sqrt(cell.face(face).locate(center).distanceSquared), radius, close);
    }
    assertAlmostEquals(
      distance(tetra.barycentric(place(3, 2, -3))!, [-0.25, 1, 0.5, -0.25]),
      0,
      1e-14,
    );
    assert(cell.boundingSphere.radius < 6.5 * unit);
  }
});

Deno.test("a degenerate tetrahedron has defined measures", () => {
  for (const size of [1, 0]) {
    const flat = cellOf(CellType.tetra, [[0, 0, 0], [size, 0, 0], [0, size, 0], [size, size, 0]])
      .asTetrahedron();
    const center = [size / 2, size / 2, 0];
    assertEquals([flat.volume, flat.barycentric([0, 0, 0])], [0, null]);
    assertEquals(flat.circumsphere, { center, radius: Infinity });
    assertEquals(flat.insphere, { center, radius: 0 });
  }
});

Deno.test("tetrahedra intersect exactly when a corner is inside or an edge crosses", () => {
  let hits = 0;
  for (let seed = 0; seed < 150; seed++) {
    const [a, b] = [0, 1].map((i) => cellOf(CellType.tetra, randomPoints(4, 2 * seed + i)));
    const reaches = (own: typeof a, other: typeof a) =>
      own.edges.some((_, i) => {
        const [from, to] = [0, 1].map((end) => own.edge(i).toWorld([end]));
        return other.locate(from).inside || other.intersectSegment(from, to).length > 0;
      });
    const expected = reaches(a, b) || reaches(b, a);
    assertEquals([a.intersects(b), b.intersects(a)], [expected, expected], `seed ${seed}`);
    hits += +expected;
  }
  assert(hits > 30 && hits < 120);
});

Deno.test("curved cells intersect where only their bulges meet, at any scale and place", () => {
  const dome = (x: number, y: number) => -((x - 0.37) ** 2) - (y - 0.61) ** 2;
  for (const place of Object.values(PLACEMENTS)) {
    const below = shaped(
      CellType.triquadraticHexahedron,
      (x, y, z) => place(x, y, z - 1 + dome(x, y)),
    );
    for (const gap of [-1e-2, -1e-6, 0, 1e-6, 1e-2]) {
      const above = shaped(CellType.quadraticQuad, (x, y) => place(x, y, gap - 0.3 * dome(x, y)));
      assertEquals(
        [below.intersects(above), above.intersects(below)],
        [gap <= 0, gap <= 0],
        `${gap}`,
      );
    }
    const within = shaped(
      CellType.tetra,
      (x, y, z) => place(0.4 + x / 9, 0.5 + y / 9, z / 9 - 0.5),
    );
    assert(below.intersects(within) && within.intersects(below) && below.intersects(below));
  }
  const bar = (turned: boolean, z: number) =>
    shaped(CellType.quad, (x, y) => turned ? [y - 0.5, 4 * x - 2, z] : [4 * x - 2, y - 0.5, z]);
  assert(bar(false, 0).intersects(bar(true, 0)) && !bar(false, 0).intersects(bar(true, 1e-4)));
  assert(bar(false, 0).intersects(bar(true, 1e-4), { tolerance: 1e-3 }));
});

Deno.test("a quadratic field's contour and clip converge to the true circle on one cell", () => {
  const mesh = oneCell(elementOfType(CellType.quadraticHexahedron)!, (x, y, z) => [x, y, z])
    .withPointField("f", (x, y) => x * x + y * y);
  const cell = mesh.cell(0), field = mesh.pointField("f");
  const volume = ({ positions, connectivity }: ReturnType<typeof cell.clip>) => {
    const pieces = Mesh.from({ positions, cellTypes: CellType.tetra, connectivity });
    return pieces.cellTypes.reduce((sum, _, id) => sum + pieces.cell(id).asTetrahedron().volume, 0);
  };
  assertAlmostEquals(volume(cell.triangulate()), 1, 1e-14);
  for (const subdivisions of [2, 4, 8]) {
    const bound = 0.5 / subdivisions ** 2;
    const { dimension, positions } = cell.face(4).contour(field, 0.49, { subdivisions });
    assert(dimension === 1 && positions.length > 3 * subdivisions);
    for (let at = 0; at < positions.length; at += 3) {
      assertAlmostEquals(Math.hypot(positions[at], positions[at + 1]), 0.7, bound);
    }
    const [outer, inner] = [false, true]
      .map((invert) => volume(cell.clip(field, 0.49, { subdivisions, invert })));
    assertAlmostEquals(inner, Math.PI * 0.49 / 4, bound);
    assertAlmostEquals(inner + outer, 1, 1e-12);
  }
});

Deno.test("a hexahedron with repeated nodes is located, crossed and split into positive tetrahedra", () => {
  const positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]];
  const connectivity = [0, 1, 2, 2, 3, 4, 5, 5];
  const cell = Mesh.from({ positions, cellTypes: CellType.hexahedron, connectivity }).cell(0);
  assert(cell.locate([0, 1, 0.5]).inside && !cell.locate([0.6, 0.6, 0.5]).inside);
  assertEquals(
    cell.intersectSegment([0.5, -1, 0.5], [-0.5, 3, 0.5]).map(({ t }) => +t.toFixed(9)),
    [0.25, 0.5],
  );
  const pieces = Mesh.from({ ...cell.triangulate(), cellTypes: CellType.tetra });
  assertEquals(Array.from(pieces.cellTypes, (_, id) => pieces.cell(id).asTetrahedron().volume), [
    1 / 6,
    1 / 6,
    1 / 6,
  ]);
});

Deno.test("bad arguments are refused by name", () => {
  const cell = shaped(CellType.quadraticTetra, (x, y, z) => [x, y, z]), at = [0, 0, 0];
  const refuses = (call: () => unknown, text: string) => assertThrows(call, MeshframeError, text);
  refuses(() => cell.face(4), "no face 4");
  refuses(() => cell.edge(0).edge(0), "there are none");
  refuses(() => cell.derivatives(at, [1, 2, 3]), "10 nodes");
  refuses(() => cell.derivatives(at, { values: [1], components: 1 }), "10 points");
  refuses(() => cell.shapeFunctionsAt([0, 0, 0, 0]), "3 numbers each");
  refuses(() => cell.shapeFunctionsAt([at, [0]]), "points[1]");
  refuses(() => cell.intersectSegment(at, [NaN, 0, 0]), "to must be finite");
  refuses(() => cell.intersectSegment(at, at, { tolerance: -1 }), "tolerance");
  refuses(() => cell.intersects(null!), "must be a cell");
  refuses(() => cell.nodeIndex(0.5), "i must be");
  refuses(() => cell.contour(new Float64Array(30), 0), "1 component, found 3");
  refuses(() => cell.asTetrahedron(), "quadratic tetra");
});
