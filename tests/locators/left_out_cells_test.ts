import { assert, assertEquals } from "@std/assert";
import { BspTreeLocator, CellType, HyperTreeGrid, Mesh, probe, RegularGrid } from "../../mod.ts";
import { boxMesh, movePoints } from "../support/meshes.ts";
import { permutation, randomPlacement, scramble } from "../support/placements.ts";
import { randomPoints, seededRandom } from "../support/random.ts";
import { locatorsOf, plainRows, triples } from "./cell_support.ts";

const GHOSTS = "vtkGhostType";
const cellsOf = (table: ReturnType<typeof probe>) => [...table.getChild("cell")!];

Deno.test("every query answers as if ghosts were not there", () => {
  for (const type of ["hexahedron", "triangle"] as const) {
    const whole = boxMesh(type, 5), { positions } = whole, random = seededRandom(1);
    const bits = whole.cellTypes.map(() => [0, 0, 1, 32][Math.floor(4 * random())]);
    const kept = [...bits.keys()].filter((cell) => !bits[cell]);
    const connectivity = kept.flatMap((cell) => [...whole.cell(cell).pointIds]);
    const plain = new BspTreeLocator(
      Mesh.from({ positions, cellTypes: CellType[type], connectivity }),
    );
    const mesh = whole.withCellField(GHOSTS, bits), ends = randomPoints(60, 2, [0, 1, 0, 1, -1, 0]);
    const points = [...randomPoints(30, 3, whole.bounds), ...positions.subarray(0, 90)];
    const above = randomPoints(60, 4, [0, 1, 0, 1, 1, 2]);
    const answersOf = (locator: ReturnType<typeof locatorsOf>[0]) => [
      ...[
        locator.findCells(points),
        locator.closestPoints(points),
        locator.intersectSegments(above, ends),
      ]
        .flatMap((table) => plainRows(table).map(({ cell }: { cell: number }) => cell)),
      ...locator.cellsInBox([0, 0.5, 0, 0.5, 0, 0.5])!,
      ...locator.cellsAlongPlane([0.5, 0, 0], [1, 0.1, 0])!,
      ...locator.cellsAlongLine([0, 0.1, 0], [1, 0.8, 0])!,
    ];
    const expected = answersOf(plain).map((cell) => kept[cell] ?? null);
    for (const locator of locatorsOf(mesh)) assertEquals(answersOf(locator), expected);
    assertEquals(cellsOf(probe(mesh, points)), expected.slice(0, 60));
    const locator = new BspTreeLocator(whole);
    assertEquals(cellsOf(probe(mesh, points, { locator })), expected.slice(0, 60));
    const hidden = whole.withCellField(GHOSTS, bits.map(() => 32));
    for (const locator of locatorsOf(hidden)) assertEquals(locator.closestPoint([0, 0, 0]), null);
  }
});

Deno.test("a grid with ghosts and hidden points is probed as its mesh is", () => {
  for (const dimensions of [[5, 4, 4], [6, 1, 5], [1, 9, 1]]) {
    const plain = RegularGrid.from({ dimensions, spacing: [0.5, 2, 1] }), random = seededRandom(5);
    const bits = (length: number, bit: number, share: number) =>
      Uint8Array.from({ length }, () => random() < share ? bit : 0);
    const grid = plain.withPointField(GHOSTS, bits(plain.pointCount, 2, 0.05))
      .withCellField(GHOSTS, bits(plain.cellCount, 1, 0.4));
    const points = [...randomPoints(200, 6, grid.bounds), ...grid.toMesh().positions];
    for (const tolerance of [1e-8, 0.3]) {
      const found = cellsOf(probe(grid, points, { tolerance }));
      assertEquals(found, cellsOf(probe(grid.toMesh(), points, { tolerance })));
      assert(found.includes(null) || tolerance > 0.1);
    }
  }
});

Deno.test("a ghost of a hypertree grid leaves its face to its neighbour", () => {
  const grid = HyperTreeGrid.from({ coordinates: [[0, 1, 2], [0, 1], [0, 1]] }).withCellField(
    GHOSTS,
    [32, 0],
  );
  const points = [0.5, 1, 1.5].map((x) => [x, 0.5, 0.5]);
  assertEquals(cellsOf(probe(grid, points)), [null, 1, 1]);
});

Deno.test("the cell of highest dimension wins, and a lower one on its own is found", () => {
  const positions = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, -1, 0], [0, -2, 0]];
  const cells = [[0], [5], [0, 1], [4, 5], [0, 1, 2], [0, 1, 4], [0, 1, 2, 3]];
  const types = [CellType.vertex, CellType.line, CellType.triangle, CellType.tetra];
  const points = [[0, 0, 0], [0.3, 0, 0], [0.3, 0.3, 0], [0.3, -0.3, 0], [0, -1, 0], [0, -2, 0]];
  for (let seed = 0; seed < 12; seed++) {
    const order = permutation(cells.length, seed), listed = order.map((cell) => cells[cell]);
    const cellTypes = listed.map(({ length }) => types[length - 1]);
    const exact = scramble(Mesh.from({ positions, cellTypes, connectivity: listed.flat() }), seed);
    const { connectivity } = exact;
    const rounded = Mesh.from({
      positions: Float32Array.from(exact.positions),
      cellTypes,
      connectivity,
    });
    const xyz = movePoints(points.flat(), randomPlacement(seed).place);
    for (const locator of [exact, rounded].flatMap(locatorsOf)) {
      for (const tolerance of [1e-8, 0.1]) {
        const found = triples(xyz).map((at) => order[locator.findCell(at, { tolerance })!.cell]);
        assertEquals(found, [6, 6, 6, 5, 5, 3], `seed ${seed}, tolerance ${tolerance}`);
      }
    }
  }
});

Deno.test("a cell without shape functions is left out and named", () => {
  const mesh = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0]],
    cellTypes: [CellType.higherOrderTriangle, CellType.triangle],
    offsets: [0, 3, 6],
    connectivity: [0, 1, 2, 0, 1, 2],
  });
  for (let round = 0; round < 2; round++) {
    const warnings: string[] = [], onWarning = (message: string) => void warnings.push(message);
    assertEquals(cellsOf(probe(mesh, [[0.2, 0.2, 0]], { onWarning })), [1]);
    assertEquals(new BspTreeLocator(mesh, { onWarning }).closestPoint([0, 0, 1])?.cell, 1);
    assertEquals(warnings.map((message) => message.includes("cell 0 ")), [true, true]);
  }
});
