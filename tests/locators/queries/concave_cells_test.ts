import { assert, assertEquals } from "@std/assert";
import { BspTreeLocator, CellType, Mesh, probe } from "../../../mod.ts";
import { boxMesh, movePoints } from "../../support/meshes.ts";
import { randomPlacement, scramble } from "../../support/placements.ts";
import { randomPoints, seededRandom } from "../../support/random.ts";
import { assertNear, between, distance, dot, minus, triples } from "../cell_support.ts";

const SEEDS = 16;

/** A concave outline in the plane z = 0, which starts at any of its corners. */
function dartOf(seed: number): number[][] {
  const random = seededRandom(seed), depth = 0.05 + 0.9 * random(), side = 0.1 + 0.8 * random();
  const corners = [[0, 0, 0], between([side, side, 0], [1, 0, 0], depth), [1, 1, 0], [1, 0, 0]];
  return corners.map((_, i) => corners[(i + (seed >> 1)) % 4]);
}

function edgesOf(outline: number[][]): number[][][] {
  return outline.map((from, i) => [from, outline[(i + 1) % outline.length]]);
}

/** The distance within the plane, which is 0 inside. */
function gapTo(outline: number[][], [x, y]: number[]): number {
  const crossed = edgesOf(outline).filter(([a, b]) =>
    a[1] > y !== b[1] > y && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
  );
  return crossed.length % 2 ? 0 : Math.min(
    ...edgesOf(outline).map(([a, b]) => {
      const along = dot(minus([x, y, 0], a), minus(b, a)) / distance(a, b) ** 2;
      return distance([x, y, 0], between(a, b, Math.max(0, Math.min(1, along))));
    }),
  );
}

function oneCell(cellTypes: number, positions: number[][], seed: number): Mesh {
  return scramble(Mesh.from({ positions, cellTypes, connectivity: [...positions.keys()] }), seed);
}

Deno.test("a concave quad is its outline in every query, wherever it is placed", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const dart = dartOf(seed), { place, scale } = randomPlacement(seed);
    const mesh = oneCell(CellType.quad, dart, seed), locator = new BspTreeLocator(mesh);
    const cell = mesh.cell(0);
    for (const [x, y] of triples(randomPoints(80, seed))) {
      const gap = gapTo(dart, [x, y]), what = `seed ${seed} at ${x}, ${y}`, on = place(x, y, 0);
      const above = place(x + 0.1, y, 0.3), below = place(x - 0.1, y, -0.3);
      assertEquals(locator.findCell(on) !== null, gap === 0, what);
      assertEquals(cell.locate(on).inside, gap === 0, what);
      assertEquals(locator.intersectSegmentAll(above, below)!.length, +(gap === 0), what);
      assertEquals(cell.intersectSegment(above, below).length, +(gap === 0), what);
      const found = locator.closestPoint(place(x, y, 0.2))!;
      assertNear([found.distance / scale], [Math.hypot(gap, 0.2)], 1e-9, what);
    }
  }
});

Deno.test("a concave hexahedron is what its faces enclose, wherever it is placed", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const dart = dartOf(seed), { place, scale } = randomPlacement(seed);
    const nodes = [0, 1].flatMap((z) => dart.map((point) => point.with(2, z)));
    // The dart lies along each parametric axis in turn.
    const order = ["01234567", "04513762", "03741265"][seed % 3];
    const mesh = oneCell(CellType.hexahedron, Array.from(order, (node) => nodes[+node]), seed);
    const locator = new BspTreeLocator(mesh), cell = mesh.cell(0);
    const points = triples(randomPoints(60, seed, [0, 1, 0, 1, -0.3, 1.3]))
      .map((point, i) => i % 4 ? point : point.with(2, i >> 2 & 1));
    const probed = probe(mesh, movePoints(points.flat(), place)).getChild("cell")!;
    points.forEach(([x, y, z], i) => {
      const gap = Math.hypot(gapTo(dart, [x, y]), Math.max(0, -z, z - 1)), at = place(x, y, z);
      const what = `seed ${seed} at ${x}, ${y}, ${z}`, ends = [place(x, y, -1), place(x, y, 2)];
      assertEquals([probed.get(i) === 0, cell.locate(at).inside], [gap === 0, gap === 0], what);
      assertNear([locator.closestPoint(at)!.distance / scale], [gap], 1e-9, what);
      const crossings = gapTo(dart, [x, y]) === 0 ? 2 : 0;
      assertEquals(locator.intersectSegmentAll(ends[0], ends[1])!.length, crossings, what);
      assertEquals(cell.intersectSegment(ends[0], ends[1]).length, crossings, what);
    });
  }
});

Deno.test("a pyramid on a concave base holds nothing over the notch", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const dart = dartOf(seed), { place } = randomPlacement(seed), apex = [0.9, 0.1, 1];
    const mesh = oneCell(CellType.pyramid, [...dart, apex], seed);
    const feet = triples(randomPoints(60, seed, [0, 1, 0, 1, 0, 0]));
    const points = feet.flatMap((foot, i) => between(foot, apex, i / 70));
    const found = [...probe(mesh, movePoints(points, place)).getChild("cell")!];
    assertEquals(found, feet.map((foot) => gapTo(dart, foot) === 0 ? 0 : null), `seed ${seed}`);
  }
});

Deno.test("the edges of a concave quad have the values that its neighbours see", () => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const dart = dartOf(seed), values = [1, 10, 100, 1000];
    const mesh = Mesh.from({
      positions: dart,
      cellTypes: CellType.quad,
      connectivity: [0, 1, 2, 3],
    })
      .withPointField("f", values);
    const points = edgesOf(dart).flatMap(([a, b]) => [a, between(a, b, 0.1)]);
    const expected = values.flatMap((own, i) => [own, 0.9 * own + 0.1 * values[(i + 1) % 4]]);
    assertNear([...probe(mesh, points).getChild("f")!], expected, 1e-9);
  }
});

Deno.test("a warped hexahedron that folds over its neighbour takes no point from it", () => {
  const box = boxMesh("hexahedron", 2), positions = box.positions.slice();
  positions.set([0.21, 0.17, 0.24], 3 * 13);
  const { cellTypes, connectivity } = box, mesh = Mesh.from({ positions, cellTypes, connectivity });
  const others = Mesh.from({
    positions,
    cellTypes: cellTypes[0],
    connectivity: connectivity.slice(8),
  });
  const points = movePoints(
    randomPoints(300, 1, [0.6, 1, 0.6, 1, 0.6, 1]),
    (...rst) => mesh.cell(0).toWorld(rst),
  );
  const inOthers = [...probe(others, points).getChild("cell")!];
  assert(inOthers.includes(null) && inOthers.some((cell) => cell !== null));
  const expected = inOthers.map((cell) => cell === null ? 0 : cell + 1);
  assertEquals([...probe(mesh, points).getChild("cell")!], expected);
});
