import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { tableFromArrays } from "apache-arrow";
import {
  CellTreeLocator,
  CellType,
  InvalidMeshError,
  Mesh,
  MeshframeError,
  probe,
  type ProbeOptions,
} from "../../../mod.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";

const linear = (x: number, y: number, z: number) => 1 + 2 * x - 3 * y + 5 * z;
const TETRA = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];

function column(
  mesh: Mesh,
  points: Parameters<typeof probe>[1],
  name: string,
  options?: ProbeOptions,
) {
  return [...probe(mesh, points, options).getChild(name)!];
}

function assertLinear(values: (number | null)[], xyz: ArrayLike<number>, tolerance: number) {
  values.forEach((value, i) => {
    const point = [xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]] as const;
    assert(value !== null, `missed ${point}`);
    assertAlmostEquals(value, linear(...point), tolerance, `at ${point}`);
  });
}

/** Every node and the midpoint of every pair of nodes in a cell: shared faces, edges and vertices. */
function borderPoints(mesh: Mesh) {
  const xyz = [];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const ids = mesh.cell(cell).pointIds;
    for (const a of ids) {
      for (const b of ids.filter((b) => b >= a)) {
        xyz.push(
          ...[0, 1, 2].map((k) => (mesh.positions[3 * a + k] + mesh.positions[3 * b + k]) / 2),
        );
      }
    }
  }
  return xyz;
}

for (
  const type of [
    "tetra",
    "hexahedron",
    "voxel",
    "wedge",
    "pyramid",
    "triangle",
    "quad",
    "pixel",
  ] as const
) {
  Deno.test(`probe reproduces a linear field on ${type} cells, wherever the mesh is`, () => {
    const jitter = type === "voxel" || type === "pixel" ? 0 : 0.2;
    const mesh = boxMesh(type, 4, { jitter }).withPointField("f", linear);
    const xyz = [...randomPoints(500, 3, mesh.bounds), ...borderPoints(mesh)];
    const cells = column(mesh, xyz, "cell");
    for (const [name, place] of Object.entries(PLACEMENTS)) {
      const table = probe(moveMesh(mesh, place), movePoints(xyz, place));
      assertLinear([...table.getChild("f")!], xyz, name === "map coordinates" ? 1e-7 : 1e-12);
      assertEquals([...table.getChild("cell")!], cells, name);
    }
  });
}

Deno.test("misses and NaN queries are null, with -1 or NaN underneath", () => {
  const mesh = boxMesh("tetra", 1).withPointField("v", (x, y, z) => [x, y, z])
    .withCellField("part", new Int16Array(6).fill(7)).withCellField("mass", new Float32Array(6));
  const table = probe(mesh, [[0.5, 0.2, 0.1], [1.000001, 0.5, 0.5], [NaN, 0, 0], [0, Infinity, 0]]);
  assertEquals(table.schema.fields.map(({ name }) => name), ["cell", "v", "part", "mass"]);
  for (const { name } of table.schema.fields) {
    assertEquals([...table.getChild(name)!].map((value) => value === null), [
      false,
      true,
      true,
      true,
    ]);
  }
  assertEquals([...table.getChild("cell")!.data[0].values], [0, -1, -1, -1]);
  assertEquals([...table.getChild("part")!.data[0].values], [7, -1, -1, -1]);
  assertEquals([...table.getChild("mass")!.data[0].values], [0, NaN, NaN, NaN]);
  assert(table.getChild("v")!.data[0].children[0].values.subarray(3).every(Number.isNaN));
});

Deno.test("cells that differ a millionfold in size are all found", () => {
  for (const type of ["tetra", "hexahedron"] as const) {
    const graded = moveMesh(boxMesh(type, 12), (...p) => p.map((c) => 1e7 ** c / 1e7))
      .withPointField("f", linear);
    const middle = type === "tetra" ? [0.25, 0.25, 0.25] : [0.5, 0.5, 0.5];
    const xyz = Array.from({ length: graded.cellCount }, (_, id) => graded.cell(id).toWorld(middle))
      .flat();
    for (const tolerance of [undefined, 0, 0.01]) {
      const table = probe(graded, xyz, { tolerance });
      assertEquals([...table.getChild("cell")!], [...Array(graded.cellCount).keys()]);
      assertLinear([...table.getChild("f")!], xyz, 1e-9);
    }
  }
});

Deno.test("slivers, flat cells and unused points inside cells do no harm", () => {
  for (const thickness of [1e-4, 1e-8, 1e-12, 1e-15, 0]) {
    const upright = Mesh.from({
      positions: [[0, 0, 0], [1, 1, 0], [1, 0, thickness], [0, 1, thickness], [
        0.5,
        0.5,
        thickness / 2,
      ]],
      cellTypes: CellType.tetra,
      connectivity: [0, 1, 2, 3],
    });
    const sliver = moveMesh(upright, PLACEMENTS.tilted).withPointField("f", linear);
    const pcoords = randomPoints(100, 5, [0, 1 / 3, 0, 1 / 3, 0, 1 / 3]);
    const xyz = movePoints(pcoords, (...p) => sliver.cell(0).toWorld(p));
    assertLinear(column(sliver, xyz, "f"), xyz, 1e-12);
    assertEquals(column(sliver, PLACEMENTS.tilted(0.5, 0.5, 1e-3), "cell"), [null]);
  }
});

Deno.test("wedges of either winding and hexahedra with repeated nodes are located", () => {
  const positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]];
  const shapes = [
    [CellType.wedge, [0, 1, 2, 3, 4, 5]],
    [CellType.wedge, [0, 2, 1, 3, 5, 4]],
    [CellType.hexahedron, [0, 1, 2, 2, 3, 4, 5, 5]],
    [CellType.hexahedron, [0, 1, 2, 2, 3, 3, 3, 3]],
    [CellType.hexahedron, [0, 1, 4, 3, 2, 2, 2, 2]],
  ] as const;
  const inside = [
    (x: number, y: number, z: number) => x + y <= 1 && z <= 1,
    (x: number, y: number, z: number) => x + y + z <= 1,
    (x: number, y: number, z: number) => x + y <= 1 && y + z <= 1,
  ];
  const xyz = [...randomPoints(2000, 9), ...positions.flat(), 0, 1, 0.5];
  shapes.forEach(([cellTypes, connectivity], i) => {
    const mesh = Mesh.from({ positions, cellTypes, connectivity }).withPointField("f", linear);
    column(mesh, xyz, "f").forEach((value, k) => {
      const point = [xyz[3 * k], xyz[3 * k + 1], xyz[3 * k + 2]] as const;
      assertEquals(value !== null, inside[Math.max(0, i - 2)](...point), `shape ${i} at ${point}`);
      if (value !== null) assertAlmostEquals(value, linear(...point), 1e-11);
    });
  });
});

Deno.test("a concave polygon, a strip, a poly-line and vertices are probed", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [2, 0, 0], [2, 1, 0], [1, 1, 0], [1, 2, 0], [0, 2, 0], [0, 0, 1], [
      2,
      0,
      1,
    ], [5, 5, 5]],
    cellTypes: [
      CellType.empty,
      CellType.polygon,
      CellType.triangleStrip,
      CellType.polyLine,
      CellType.polyVertex,
    ],
    connectivity: [2, 3, 4, 5, 0, 1, 0, 1, 6, 7, 6, 5, 7, 0, 8],
    offsets: [0, 0, 6, 10, 13, 15],
  }).withPointField("f", linear);
  const xyz = [0.5, 1.8, 0, 1.8, 0.5, 0, 1.9, 0, 0.9, 1, 1, 0.5, 5, 5, 5];
  assertEquals(column(mesh, [...xyz, 1.4, 1.4, 0], "cell"), [1, 1, 2, 3, 4, null]);
  assertLinear(column(mesh, xyz, "f"), xyz, 1e-13);
});

Deno.test("tolerance gives the nearest cell, and the value at its closest point", () => {
  const surface = boxMesh("triangle", 10).withPointField("f", linear);
  assertEquals(column(surface, [0.52, 0.33, 1e-3], "f"), [null]);
  assertEquals(column(surface, [0.52, 0.33, 1e-3], "f", { tolerance: 0.009 }), [null]);
  assertLinear(
    column(surface, [0.52, 0.33, 1e-3], "f", { tolerance: 0.011 }),
    [0.52, 0.33, 0],
    1e-13,
  );
  for (const type of ["tetra", "hexahedron", "wedge"] as const) {
    const solid = boxMesh(type, 4).withPointField("f", linear);
    const values = column(solid, [1.1, 0.6, 0.7, -0.05, -0.05, 0.4], "f", { tolerance: 0.5 });
    assertLinear(values, [1, 0.6, 0.7, 0, 0, 0.4], 1e-13);
  }
});

Deno.test("fields of every kind come through, under names that stay distinct", () => {
  const mesh = Mesh.from({
    positions: TETRA,
    cellTypes: CellType.tetra,
    connectivity: [0, 1, 2, 3],
    pointFields: {
      cell: Uint8Array.of(0, 1, 0, 0),
      big: [0n, 4n, 0n, 0n],
      single: Float32Array.of(0, 2, 0, 0),
      label: ["a", "b", "c", "d"],
    },
    cellFields: { label: ["steel"], id: [2n ** 60n + 1n] },
  });
  const table = probe(mesh, [[0.5, 0.125, 0.125], [3, 3, 3]]);
  assertEquals(table.get(0)!.toJSON(), {
    cell: 0,
    cell_: 0.5,
    big: 2,
    single: 1,
    label: "b",
    label_: "steel",
    id: 2n ** 60n + 1n,
  });
  assert(table.get(1)!.toArray().every((value) => value === null));
  assertEquals(String(table.getChild("single")!.type), "Float32");
  const chosen = probe(mesh, [], { fields: ["id", "big"] });
  assertEquals([chosen.numRows, ...chosen.schema.names], [0, "cell", "id", "big"]);
});

Deno.test("points may be flat, triples, a mesh or a table", () => {
  const mesh = boxMesh("hexahedron", 2), expected = [0, 7];
  const triples = [[0.25, 0.25, 0.25], [0.75, 0.75, 0.75]];
  const cloud = Mesh.from({ positions: triples });
  const axis = Float32Array.of(0.25, 0.75);
  for (
    const points of [
      triples,
      Float32Array.from(triples.flat()),
      cloud,
      cloud.points,
      tableFromArrays({ z: axis, y: axis, x: axis }),
    ]
  ) {
    assertEquals(column(mesh, points, "cell"), expected);
  }
});

Deno.test("the result is the same on any number of threads", () => {
  const mesh = boxMesh("tetra", 24, { jitter: 0.2 }).withPointField("f", linear);
  const xyz = randomPoints(100_000, 1, [-0.1, 1, 0, 1, 0, 1]);
  const [one, ...others] = [1, 2, 3].map((threads) => {
    const table = probe(mesh, xyz, { threads, locator: new CellTreeLocator(mesh, { threads }) });
    return ["cell", "f"].map((name) => table.getChild(name)!.toArray());
  });
  for (const other of others) assertEquals(other, one);
  one[0].forEach((cell: number, i: number) => assertEquals(cell < 0, xyz[3 * i] < 0));
});

Deno.test("bad requests say what is wrong", () => {
  const mesh = boxMesh("tetra", 1).withPointField("pressure", linear);
  assertThrows(() => probe(mesh, [], { fields: ["presure"] }), MeshframeError, '"pressure"');
  assertThrows(() => probe(mesh, [], ["pressure"] as never), MeshframeError, "options");
  assertThrows(() => probe(mesh, [0, 0]), MeshframeError, "3 numbers per point");
  assertThrows(() => probe(mesh, [[0, 0, 0], [0, 0]]), MeshframeError, "row 1");
  assertThrows(() => probe(mesh, [], { tolerance: -1 }), MeshframeError, "tolerance");
  assertThrows(() => probe(Promise.resolve(mesh) as never, []), MeshframeError, "await");
  const locator = new CellTreeLocator(boxMesh("tetra", 2));
  assertThrows(() => probe(mesh, [], { locator }), MeshframeError, "locator");
  const odd = Mesh.from({
    positions: TETRA,
    cellTypes: [CellType.higherOrderTetra],
    connectivity: [0, 1, 2, 3],
  });
  assertThrows(
    () => probe(odd, []),
    InvalidMeshError,
    "cell 0, which is a higher order tetra (type 64)",
  );
});
