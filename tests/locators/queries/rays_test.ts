import { assert, assertEquals, assertThrows } from "@std/assert";
import { BspTreeLocator, CellType, Mesh, MeshframeError, readMesh } from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { cubeSurface, toLumpyBall } from "../../support/surfaces.ts";
import {
  assertNear,
  between,
  cornersOf,
  cross,
  dot,
  locatorsOf,
  minus,
  plainRows,
  triples,
} from "../cell_support.ts";

const AROUND = [-1.5, 1.5, -1.5, 1.5, -1.5, 1.5];
const ball = cubeSurface("triangle", 8, toLumpyBall);

/** Every triangle in turn: the point in its plane, then the side of each edge. */
function bruteHits(triangles: number[][][], from: number[], to: number[]) {
  return triangles.flatMap((corners, cell) => {
    const [a, b, c] = corners, normal = cross(minus(b, a), minus(c, a));
    const t = dot(normal, minus(a, from)) / dot(normal, minus(to, from));
    if (!(t >= 0 && t <= 1)) return [];
    const point = between(from, to, t);
    const isInside = corners.every((p, i) =>
      dot(normal, cross(minus(corners[(i + 1) % 3], p), minus(point, p))) > 0
    );
    return isInside ? [{ cell, t }] : [];
  }).sort((a, b) => a.t - b.t);
}

function checkAgainstBruteForce(mesh: Mesh, count: number, box: number[]) {
  const triangles = Array.from(mesh.cellTypes, (_, cell) => cornersOf(mesh, cell));
  const from = triples(randomPoints(count, 1, box)), to = triples(randomPoints(count, 2, box));
  const expected = from.map((start, i) => bruteHits(triangles, start, to[i]));
  assert(expected.some((hits) => hits.length > 1) && expected.some((hits) => hits.length === 0));
  for (const locator of locatorsOf(mesh)) {
    from.forEach((start, i) => {
      const hits = locator.intersectSegmentAll(start, to[i])!;
      assertEquals(hits.map((hit) => hit.cell), expected[i].map((hit) => hit.cell));
      assertNear(hits.map((hit) => hit.t), expected[i].map((hit) => hit.t), 1e-11);
      const first = locator.intersectSegment(start, to[i]);
      assertEquals([first?.cell, first?.t], [hits[0]?.cell, hits[0]?.t]);
      for (const { cell, t, position, pcoords } of first ? [first, ...hits] : []) {
        assertNear(position, between(start, to[i], t), 1e-11);
        assertNear(position, mesh.cell(cell).toWorld(pcoords), 1e-12);
      }
      const ray = locator.intersectRay(start, minus(to[i], start));
      assertEquals(ray && ray.t <= 1 ? ray.cell : undefined, first?.cell);
      if (first) assertNear([ray!.t], [first.t], 1e-11);
    });
  }
}

/** The points of a surface, and the middle of an edge of each cell. */
function seamsOf(mesh: Mesh): number[][] {
  const middles = Array.from(mesh.cellTypes, (_, cell) => {
    const [a, , c] = cornersOf(mesh, cell);
    return between(a, cornersOf(mesh, cell).at(-1) ?? c, 0.5);
  });
  return [...triples(mesh.positions), ...middles];
}

Deno.test("hits on a surface and on a soup of triangles agree with brute force", () => {
  checkAgainstBruteForce(ball, 150, AROUND);
  const connectivity = Array.from({ length: 600 }, (_, i) => i);
  const soup = { positions: randomPoints(600, 3), cellTypes: CellType.triangle, connectivity };
  checkAgainstBruteForce(Mesh.from(soup), 100, [-0.5, 1.5, -0.5, 1.5, -0.5, 1.5]);
});

corpusTest("hits on a scanned model agree with brute force", async () => {
  const mesh = await readMesh(corpusPath("test-models/spot.obj"));
  checkAgainstBruteForce(mesh, 60, mesh.bounds);
});

Deno.test("a ray through a vertex or an edge hits once, at any scale or offset", () => {
  for (const type of ["triangle", "quad"] as const) {
    for (const [name, place] of Object.entries(PLACEMENTS)) {
      const mesh = moveMesh(cubeSurface(type, 6, toLumpyBall), place);
      const centre = place(0.01, 0.02, -0.03), targets = seamsOf(mesh);
      const directions = targets.map((target) => minus(target, centre));
      for (const locator of locatorsOf(mesh).slice(0, 2)) {
        const all = plainRows(locator.intersectRaysAll(centre, directions));
        const first = plainRows(locator.intersectRays(centre, directions));
        targets.forEach((_, i) => {
          assertNear(all[i].t, [1], 1e-7, `${type}, ${name}, ray ${i}`);
          assertEquals([first[i].cell], all[i].cell);
        });
      }
    }
  }
});

Deno.test("where quads meet triangles, a ray at or just beside a seam hits once", () => {
  const quads = cubeSurface("quad", 5, toLumpyBall);
  const cells = Array.from(quads.cellTypes).flatMap((_, cell) => {
    const [a, b, c, d] = quads.connectivity.subarray(4 * cell);
    return cell % 2 ? [[a, b, c, d]] : [[a, b, c], [a, c, d]];
  });
  const offsets = cells.reduce((ends, cell) => [...ends, ends.at(-1)! + cell.length], [0]);
  const cellTypes = cells.map((cell) => cell.length === 4 ? CellType.quad : CellType.triangle);
  const mesh = Mesh.from({
    positions: quads.positions,
    cellTypes,
    offsets,
    connectivity: cells.flat(),
  });
  const locator = new BspTreeLocator(mesh), seams = seamsOf(mesh).flat();
  for (const nudge of [0, 1e-16, 1e-15, 4e-15, 1e-14, 1e-13]) {
    const directions = randomPoints(seams.length / 3, 8).map((x, i) =>
      seams[i] + (x - 0.5) * nudge
    );
    const lists = locator.intersectRaysAll([0, 0, 0], directions).getChild("t")!;
    assertEquals(new Set([...lists].map((list) => list.length)), new Set([1]), `by ${nudge}`);
  }
});

Deno.test("a segment that starts or ends on a vertex hits the lowest of its cells there", () => {
  for (const mesh of [ball, cubeSurface("quad", 4, toLumpyBall)]) {
    const locator = new BspTreeLocator(mesh);
    triples(mesh.positions).forEach((point, id) => {
      const cell = Math.floor(mesh.connectivity.indexOf(id) / mesh.offsets[1]);
      const ending = locator.intersectSegmentAll([0, 0, 0], point)!;
      const starting = locator.intersectSegment(point, [0, 0, 0])!;
      assertEquals([...ending, starting].map((hit) => hit.cell), [cell, cell]);
      assertNear([ending[0].t, starting.t], [1, 0], 1e-14);
    });
  }
});

Deno.test("rays along the axes, through grid lines and along faces, hit a cube twice", () => {
  for (const type of ["triangle", "quad"] as const) {
    for (const locator of locatorsOf(cubeSurface(type, 4))) {
      for (let ray = 0; ray < 6 * 81; ray++) {
        const axis = ray % 3, sign = ray % 6 < 3 ? 1 : -1, place = Math.floor(ray / 6);
        const start = [-3 * sign, place % 9 / 4 - 1, Math.floor(place / 9) / 4 - 1];
        const origin = start.map((_, k) => start[(k + 3 - axis) % 3]);
        const hits = locator.intersectRayAll(origin, [0, 1, 2].map((k) => sign * +(k === axis)))!;
        assertEquals(hits.map((hit) => hit.t), [2, 4]);
      }
    }
  }
});

Deno.test("rays from far away do not leak", () => {
  for (const type of ["triangle", "quad"] as const) {
    const mesh = cubeSurface(type, 4, (...p) => p.map((x) => x / Math.hypot(...p)));
    const locator = new BspTreeLocator(mesh);
    for (const range of [1e3, 1e6, 1e9, 1e11]) {
      for (const target of seamsOf(mesh)) {
        const from = target.map((x) => x * range), to = target.map((x) => -2 * x);
        assertEquals(locator.intersectSegmentAll(from, to)!.length, 2);
        assertNear(locator.intersectSegment(from, to)!.position, target, 1e-14 * range);
      }
    }
  }
});

Deno.test("a wall thinner than rounding is crossed twice, and a grazing hit is on its ray", () => {
  const wall = [[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 1e-18], [4, 0, 1e-18], [0, 4, 1e-18]];
  const connectivity = [0, 1, 2, 3, 4, 5];
  const mesh = Mesh.from({ positions: wall, cellTypes: CellType.triangle, connectivity });
  assertEquals(new BspTreeLocator(mesh).intersectSegmentAll([1, 1, -1], [1, 1, 1])!.length, 2);
  const tilted = new BspTreeLocator(moveMesh(mesh, PLACEMENTS.tilted));
  for (const rise of [1e-8, 1e-12, 1e-15]) {
    const [from, to] = triples(movePoints([0.1, 0.3, rise, 2.3, 1.1, -rise], PLACEMENTS.tilted));
    const { t, position } = tilted.intersectSegment(from, to)!;
    assertNear(position, between(from, to, t), 1e-12);
  }
});

Deno.test("solids are hit once at each face, shared or not", () => {
  for (const type of ["tetra", "hexahedron", "voxel", "wedge", "pyramid"] as const) {
    const mesh = boxMesh(type, 3, { jitter: type === "voxel" || type === "pyramid" ? 0 : 0.2 });
    const from = triples(randomPoints(30, 4, [-1, -1, 0, 1, 0, 1]));
    const to = triples(randomPoints(30, 5, [2, 2, 0, 1, 0, 1]));
    for (const locator of locatorsOf(mesh).slice(0, 2)) {
      from.forEach((start, i) => {
        const hits = locator.intersectSegmentAll(start, to[i])!;
        assertNear([hits[0].t, hits.at(-1)!.t], [1 / 3, 2 / 3], 1e-14, type);
        assertEquals(locator.intersectSegment(start, to[i]), hits[0]);
        const cellAt = (t: number) => locator.findCell(between(start, to[i], t))?.cell ?? Infinity;
        hits.forEach(({ cell, t, position, pcoords }, k) => {
          const [before, after] = [cellAt(t - 1e-7), cellAt(t + 1e-7)];
          assert(before !== after);
          assertEquals(cell, Math.min(before, after));
          if (k > 0) assertEquals(before, cellAt(hits[k - 1].t + 1e-7));
          assertNear(position, between(start, to[i], t), 1e-13, type);
          assertNear(position, mesh.cell(cell).toWorld(pcoords), 1e-13, type);
        });
      });
      const along = locator.intersectSegmentAll([-1, 0, 0], [2, 0, 0])!;
      assertNear(along.flatMap((hit) => hit.position), mesh.positions.subarray(0, 12), 1e-15, type);
    }
  }
});

Deno.test("a prism is hit on its own faces, and not between the wedges that make it up", () => {
  for (const [cellTypes, sides] of [[CellType.pentagonalPrism, 5], [CellType.hexagonalPrism, 6]]) {
    const connectivity = [...Array(2 * sides).keys()], step = 2 * Math.PI / sides;
    const positions = connectivity.map((
      i,
    ) => [Math.cos(i * step), Math.sin(i * step), i < sides ? -1 : 1]);
    const mesh = Mesh.from({ positions, cellTypes, connectivity });
    for (const locator of locatorsOf(mesh).slice(0, 2)) {
      for (const point of triples(randomPoints(40, 9, AROUND))) {
        const from = point.map((x) => 3 * x / Math.hypot(...point));
        const hits = locator.intersectSegmentAll(from, minus([0, 0, 0], from))!;
        assertEquals(hits.length, 2);
        for (const { position, pcoords } of [...hits, locator.closestPoint(from)!]) {
          assertNear(position, mesh.cell(0).toWorld(pcoords), 1e-14);
        }
      }
    }
  }
});

Deno.test("a twisted quad is hit on its saddle, twice where the segment crosses it twice", () => {
  const positions = [[-1, -1, 1], [1, -1, -1], [1, 1, 1], [-1, 1, -1]];
  const saddle = Mesh.from({ positions, cellTypes: CellType.quad, connectivity: [0, 1, 2, 3] });
  const locator = new BspTreeLocator(saddle);
  const hits = locator.intersectSegmentAll([-1, -1, 0.25], [1, 1, 0.25])!;
  assertNear(hits.flatMap((hit) => hit.position), [-0.5, -0.5, 0.25, 0.5, 0.5, 0.25], 1e-15);
  assertNear(locator.intersectRay([0.3, 0.7, 5], [0, 0, -1])!.position, [0.3, 0.7, 0.21], 1e-15);
  assertEquals(locator.intersectSegmentAll([-1, -1, -0.25], [1, 1, -0.25]), []);
});

Deno.test("strips, polygons and pixels are hit; lines and vertices from within a radius", () => {
  const square = (z: number) => [[0, 0, z], [1, 0, z], [0, 1, z], [1, 1, z]];
  const { triangleStrip, polygon, pixel, polyLine, vertex, empty } = CellType;
  const mesh = Mesh.from({
    positions: [...[0, 1, 2, 3].flatMap(square), [0.5, 0.5, 4]],
    cellTypes: [empty, triangleStrip, polygon, pixel, polyLine, vertex],
    offsets: [0, 0, 4, 8, 12, 15, 16],
    connectivity: [0, 1, 2, 3, 4, 5, 7, 6, 8, 9, 10, 11, 13, 12, 15, 16],
  });
  for (const locator of locatorsOf(mesh)) {
    const cellsAt = (x: number, radius?: number) =>
      locator.intersectRayAll([x, 0.5, -1], [0, 0, 1], { radius })!.map((hit) => {
        assertNear(hit.position, mesh.cell(hit.cell).toWorld(hit.pcoords), 1e-15);
        assertEquals(hit.t, hit.cell);
        return hit.cell;
      });
    assertEquals(cellsAt(0.5), [1, 2, 3, 4, 5]);
    assertEquals(cellsAt(0.6), [1, 2, 3]);
    assertEquals(cellsAt(0.6, 0.08), [1, 2, 3, 4]);
    assertEquals(cellsAt(0.6, 0.11), [1, 2, 3, 4, 5]);
  }
});

Deno.test("batches equal single casts for every thread count", () => {
  const from = randomPoints(5000, 6, AROUND), to = randomPoints(5000, 7, AROUND);
  const ends = triples(to);
  for (const locator of locatorsOf(ball).slice(0, 2)) {
    const nothing = { cell: null, t: null, position: null, pcoords: null };
    const first = triples(from).map((p, i) => locator.intersectSegment(p, ends[i]) ?? nothing);
    const all = triples(from).map((p, i) => locator.intersectSegmentAll(p, ends[i])!);
    for (const threads of [1, 3]) {
      assertEquals(plainRows(locator.intersectSegments(from, to, { threads })), plainRows(first));
      const lists = plainRows(locator.intersectSegmentsAll(from, to, { threads }));
      for (const name of ["cell", "t", "position", "pcoords"] as const) {
        const expected = all.map((hits) => hits.map((hit) => hit[name]));
        assertEquals(lists.map((row: typeof nothing) => row[name]), plainRows(expected));
      }
    }
  }
});

Deno.test("void rays and empty locators give nulls, and bad arguments are errors", () => {
  const nothing = Mesh.from({ positions: [], cellTypes: CellType.triangle, connectivity: [] });
  for (const locator of locatorsOf(nothing)) {
    assertEquals(locator.intersectRay([0, 0, 0], [1, 0, 0]), null);
    assertEquals(locator.intersectSegmentAll([0, 0, 0], [1, 0, 0]), []);
  }
  for (const locator of locatorsOf(ball)) {
    const directions = [[NaN, 0, 1], [0, 0, 0], [Infinity, 0, 0], [0, 0, 1e-200]];
    const table = locator.intersectRays([0, 0, 0], directions);
    assertEquals([...table.getChild("cell")!].map((id) => id === null), [true, true, true, false]);
    assertEquals(table.getChild("cell")!.data[0].values[0], -1);
    assertEquals(table.getChild("t")!.data[0].values[0], NaN);
    assertEquals(locator.intersectRaysAll([0, 0, 0], directions).getChild("t")!.nullCount, 3);
    assertEquals(locator.intersectSegmentAll([NaN, 0, 0], [2, 2, 2]), null);
    assertEquals(locator.intersectSegment([0, 0, 0], [0, 0, 0]), null);
    assertEquals(locator.intersectSegments([], []).numRows, 0);
    const refuses = (call: () => unknown, text: string) => assertThrows(call, MeshframeError, text);
    refuses(() => locator.intersectRay([0, 0, 0], [1, 0]), "direction must be 3 numbers");
    refuses(() => locator.intersectRay([0, 0, 0], [1, 0, 0], { radius: -1 }), "radius");
    refuses(() => locator.intersectSegments(directions, directions.slice(1)), "found 4 and 3");
  }
});
