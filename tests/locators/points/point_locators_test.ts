/** One suite for both point locators, against brute force. */
import { assert, assertEquals, assertThrows } from "@std/assert";
import type { Table } from "apache-arrow";
import { MeshframeError } from "../../../lib/core/errors.ts";
import { OctreeLocator } from "../../../lib/locators/points/octree_locator.ts";
import { PointLocator } from "../../../lib/locators/points/point_locator.ts";
import type { AbstractPointLocator, Neighbor } from "../../../lib/locators/points/point_queries.ts";
import { movePoints, PLACEMENTS } from "../../support/meshes.ts";
import { CLOUDS } from "../../support/point_clouds.ts";
import { randomPoints, seededRandom } from "../../support/random.ts";

const LOCATORS: Record<string, (points?: Float64Array) => AbstractPointLocator> = {
  buckets: (points) => new PointLocator(points),
  "given buckets": (points) =>
    new PointLocator(points, { divisions: [7, 1, 12], bounds: [0, 0.5, 0, 0.5, 0, 0.5] }),
  octree: (points) => new OctreeLocator(points),
  "fine octree": (points) => new OctreeLocator(points, { leafSize: 2, bounds: [0, 1, 0, 2, 0, 1] }),
};

type Entry = { id: number; at: number[] };

function triples(xyz: Float64Array): number[][] {
  return Array.from({ length: xyz.length / 3 }, (_, i) => [...xyz.subarray(3 * i, 3 * i + 3)]);
}

function ranked(entries: Entry[], [x, y, z]: number[]): (Neighbor & { octant: number })[] {
  return entries
    .map(({ id, at }) => {
      const dx = at[0] - x, dy = at[1] - y, dz = at[2] - z;
      return {
        id,
        square: dx * dx + dy * dy + dz * dz,
        octant: +(dx > 0) + 2 * +(dy > 0) + 4 * +(dz > 0),
      };
    })
    .sort((a, b) => a.square - b.square || a.id - b.id)
    .map(({ id, square, octant }) => ({ id, distance: Math.sqrt(square), octant }));
}

function text(list: Neighbor[] | null): string {
  return list?.map(({ id, distance }) => `${id}@${distance}`).join() ?? "null";
}

function rowTexts(table: Table): string[] {
  const distances = [...table.getChild("distance")!];
  return [...table.getChild("id")!].map((ids, row) => {
    if (ids === null) return "null";
    if (typeof ids === "number") return text([{ id: ids, distance: distances[row] }]);
    return text([...ids].map((id, i) => ({ id, distance: distances[row].get(i) })));
  });
}

/** Returns a check of every query, single and batch, on a locator that holds `entries`. */
function checker(entries: Entry[], queries: number[][]): (locator: AbstractPointLocator) => void {
  const ranks = queries.map((query) => ranked(entries, query));
  // A radius that is exactly some point's distance.
  const radius = ranks[0][Math.min(20, entries.length - 1)].distance;
  const near = ranks.map((list) => list.filter(({ distance }) => distance <= radius));
  const spread = (lists: typeof ranks) =>
    lists.map((list) => {
      const taken = new Int32Array(8);
      return text(list.filter(({ octant }) => taken[octant]++ < 2));
    });
  const all = near.map(text), octants = spread(ranks), nearOctants = spread(near);
  return (locator) => {
    for (const k of [1, 5, 40]) {
      for (const [lists, options] of [[ranks, {}], [near, { radius }]] as const) {
        const expected = lists.map((list) => text(list.slice(0, k)));
        assertEquals(queries.map((q) => text(locator.nearestPoints(q, k, options))), expected);
        const rows = k === 1 ? expected.map((row) => row || "null") : expected;
        assertEquals(rowTexts(locator.nearest(queries, { k, ...options })), rows);
      }
    }
    assertEquals(queries.map((q) => locator.nearestPoint(q)!.id), ranks.map(([best]) => best.id));
    assertEquals(rowTexts(locator.within(queries, radius)), all);
    assertEquals(queries.map((q) => text(locator.pointsWithin(q, radius))), all);
    assertEquals(rowTexts(locator.perOctant(queries, { k: 2 })), octants);
    assertEquals(queries.map((q) => text(locator.pointsPerOctant(q, 2, { radius }))), nearOctants);
  };
}

function queriesFor(xyz: Float64Array): number[][] {
  return [
    ...triples(randomPoints(14, 11, [-0.2, 1.2, -0.2, 1.2, -0.2, 1.2])),
    ...triples(xyz.subarray(0, 18)),
    [0.5625, 0.5625, 0.5625],
    [1e3, -1e3, 0.5],
    [0.5, 0.5, -1e9],
    [1e30, 1e30, 1e30],
  ];
}

for (const [shape, make] of Object.entries(CLOUDS)) {
  Deno.test(`point locators agree with brute force: ${shape}`, () => {
    const xyz = make(700), entries = triples(xyz).map((at, id) => ({ id, at }));
    const check = checker(entries, queriesFor(xyz));
    for (const create of Object.values(LOCATORS)) {
      check(create(xyz));
      const grown = create();
      for (const { at } of entries) {
        grown.insertPoint(at);
        grown.nearestPoint(at);
      }
      check(grown);
    }
  });
}

for (const [placement, transform] of Object.entries(PLACEMENTS)) {
  Deno.test(`point locators break ties by id: ${placement}`, () => {
    const lattice = CLOUDS.lattice(500), xyz = movePoints(lattice, transform);
    const queries = queriesFor(lattice).map(([x, y, z]) => transform(x, y, z));
    const check = checker(triples(xyz).map((at, id) => ({ id, at })), queries);
    for (const create of Object.values(LOCATORS)) check(create(xyz));
  });
}

for (const [name, create] of Object.entries(LOCATORS)) {
  Deno.test(`${name}: insertions of every kind interleave with queries`, () => {
    const random = seededRandom(5), locator = create(), entries: Entry[] = [];
    const tolerance = 0.3;
    for (let step = 0, nextId = 0; step < 600; step++) {
      // The points drift out of every earlier box, and often repeat.
      const at = [0, 1, 2].map(() => Math.round((random() - 0.5) * (4 + step / 20)) / 4);
      const [best] = ranked(entries, at), match = best?.distance <= tolerance ? best.id : null;
      assertEquals(locator.findPoint(at, { tolerance }), match);
      assertEquals(locator.findPoint(at), best?.distance === 0 ? best.id : null);
      const id = step % 3 === 0 ? 1e6 - step : nextId;
      if (step % 3 === 0) assertEquals(locator.insertPoint(at, { id }), id);
      else if (step % 3 === 1) assertEquals(locator.insertPoint(at), id);
      else {
        const expected = { id: match ?? id, inserted: match === null };
        assertEquals(locator.insertUniquePoint(at, { tolerance }), expected);
        if (match !== null) continue;
      }
      entries.push({ id, at });
      nextId = Math.max(nextId, id + 1);
      assertEquals(locator.position(id), at);
    }
    const check = checker(entries, triples(randomPoints(20, 3, [-2, 2, -2, 2, -2, 2])));
    check(locator);
    const copy = create();
    copy.insert(locator.points, { ids: locator.points.getChild("id")!.toArray() });
    check(copy);
  });

  Deno.test(`${name}: a batch inserts as its points would one by one`, () => {
    const first = randomPoints(50, 1), more = randomPoints(2000, 2, [-1, 2, 0, 1, 0, 1]);
    const batch = create(first), single = create(first), tolerance = 0.08;
    const rows = batch.insertUnique(more, { tolerance }).toArray().map((row) => row.toJSON());
    assertEquals(rows, triples(more).map((at) => single.insertUniquePoint(at, { tolerance })));
    assert(batch.pointCount > 500 && batch.pointCount < 2000);
    assertEquals(batch.findPoints(more, { tolerance }).getChild("id")!.nullCount, 0);
    const next = batch.pointCount, far = [[9, 9, 9], [9, 9, 9]];
    assertEquals([...batch.findPoints(far).getChild("id")!], [null, null]);
    assertEquals([...batch.insert(far).getChild("id")!], [next, next + 1]);
    assertEquals([...batch.findPoints(far).getChild("id")!], [next, next]);
    assertEquals(batch.findPoint(far[0]), next);
    const zeros = batch.insertUnique([[0, 7, 0], [-0, 7, 0], [0, 7, 1e-20], [9, 9, 9]]);
    assertEquals([...zeros.getChild("id")!], [next + 2, next + 2, next + 3, next]);
    assertEquals(batch.nearestPoint([0, 8, 0]), { id: next + 2, distance: 1 });
    assertEquals(first, randomPoints(50, 1));
  });

  Deno.test(`${name}: no answer is null`, () => {
    const queries = [[NaN, 0, 0], [0, Infinity, 0], [0, 0, 0]], one = create(new Float64Array(3));
    for (const [locator, last] of [[create(), "null"], [one, "0@0"]] as const) {
      const nearest = locator.nearest(queries), lists = locator.nearest(queries, { k: 3 });
      for (
        const table of [nearest, lists, locator.within(queries, 1), locator.perOctant(queries)]
      ) {
        assertEquals(rowTexts(table), ["null", "null", last]);
      }
      assertEquals(queries.map((q) => text(locator.pointsWithin(q, 1))), ["null", "null", last]);
      assertEquals(locator.nearestPoint(queries[0]), null);
      assertEquals(nearest.getChild("id")!.data[0].values[0], -1);
      assertEquals(nearest.getChild("distance")!.data[0].values[0], NaN);
      assertEquals(locator.nearest([]).numRows, 0);
    }
    assertEquals(rowTexts(one.nearest(queries, { k: 0 })), ["null", "null", ""]);
    assertEquals(one.nearestPoint([0, -1e300, 0]), { id: 0, distance: 1e300 });
    assertEquals(create().boxes().numRows, 0);
  });

  Deno.test(`${name}: bad input is refused and changes nothing`, () => {
    const locator = create(randomPoints(3, 1)), at = [0, 0, 0];
    const refusals: [() => unknown, string][] = [
      [() => locator.nearest([at], { k: -1 }), "k must"],
      [() => locator.nearestPoints(at, 1.5), "k must"],
      [() => locator.within([at], -1), "radius must"],
      [() => locator.nearestPoint(at, { radius: NaN }), "radius must"],
      [() => locator.nearestPoint([0, 0]), "3 numbers"],
      [() => locator.insertUnique([at], { tolerance: -1 }), "tolerance must"],
      [() => locator.insert([at, [0, NaN, 0]]), "points[1] must be finite"],
      [() => locator.insertUnique([at, [1e200, 0, 0]]), "points[1] must be finite"],
      [() => locator.insertUniquePoint([NaN, 0, 0]), "must be finite"],
      [() => locator.insertPoint(at, { id: 2 }), "not in use"],
      [() => locator.insert([at, at], { ids: [7, 7] }), "7 twice"],
      [() => locator.insert([at, at], { ids: [7, -1] }), "ids[1]"],
      [() => locator.position(3), "no point with id 3"],
      [() => locator.boxes(-1), "level"],
      [() => create(Float64Array.of(0, 0, Infinity)), "points[0]"],
    ];
    for (const [call, message] of refusals) assertThrows(call, MeshframeError, message);
    assertEquals(locator.pointCount, 3);
  });

  Deno.test(`${name}: the boxes of every level hold each point once`, () => {
    const locator = create(randomPoints(300, 1));
    locator.insert(randomPoints(40, 2, [-1, 3, 0, 1, 0, 1]));
    const points = Array.from({ length: 340 }, (_, id) => locator.position(id));
    for (let level = 0; level <= locator.depth; level++) {
      const boxes = locator.boxes(level).toArray().map((box) => box.toJSON());
      assertEquals(locator.boxMesh(level).cellCount, boxes.length);
      assertEquals(boxes.reduce((sum, box) => sum + box.count, 0), 340);
      for (const { xmin, xmax, ymin, ymax, zmin, zmax, count } of boxes) {
        const inside = points.filter(([x, y, z]) =>
          x >= xmin && x <= xmax && y >= ymin && y <= ymax && z >= zmin && z <= zmax
        );
        assertEquals(inside.length, count);
      }
    }
    assert(locator.nodeCount > locator.boxes().numRows && locator.byteLength > 340 * 24);
  });
}

for (const shape of ["uniform", "clusters", "duplicates", "diagonal line"]) {
  Deno.test(`large batches are the same on any number of threads: ${shape}`, () => {
    const xyz = CLOUDS[shape](80_000), queries = randomPoints(9000, 2, [-1, 2, 0, 1, 0, 1]);
    const [first, ...others] = [1, 3].flatMap((threads) =>
      [PointLocator, OctreeLocator].map((Locator) =>
        new Locator(xyz, { threads }).nearest(queries, { k: 3, threads })
      )
    );
    const ids = (table: Table) => table.getChild("id")!.data[0].children[0].values.join();
    for (const other of others) assert(ids(other) === ids(first));
    const entries = triples(xyz).map((at, id) => ({ id, at }));
    const expected = triples(queries.subarray(0, 6)).map((q) =>
      text(ranked(entries, q).slice(0, 3))
    );
    assertEquals(rowTexts(first.slice(0, 2)), expected);
  });
}
