import { assert, assertAlmostEquals, assertEquals } from "@std/assert";
import { gatherRows } from "../../lib/algorithms/gather_rows.ts";
import { sortKeys } from "../../lib/algorithms/sort_keys.ts";
import { Scratch } from "../../lib/core/scratch.ts";
import { share } from "../../lib/core/shared_memory.ts";
import { binPoints } from "../../lib/geometry/bin_points.ts";
import { triangulatePolygon } from "../../lib/geometry/triangulate_polygon.ts";
import { randomPoints, seededRandom } from "../support/random.ts";

Deno.test("sortKeys is a stable sort", () => {
  const random = seededRandom(1);
  for (const [count, bits] of [[0, 5], [1, 0], [700, 31], [5000, 3], [150_000, 26], [70_000, 11]]) {
    const keys = share(Int32Array.from({ length: count }, () => random() ** 3 * 2 ** bits));
    const expected = Int32Array.from([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
    const sorted = sortKeys(keys, bits, {});
    assertEquals(sorted.order, expected);
    assertEquals(sorted.keys, expected.map((i) => keys[i]));
  }
});

Deno.test("binning keeps every point and brings neighbours together, NaN or not", () => {
  const input = share(randomPoints(200_000, 1).fill(NaN, 0, 3));
  const { xyz, slots } = binPoints(input, [0, 1, 0, 1, 0, 1], { scratch: new Scratch() });
  assertEquals(gatherRows(xyz, 3, slots), input);
  const steps = xyz.subarray(3).map((c, i) => Math.abs(c - xyz[i]) || 0);
  assert(steps.reduce((a, b) => a + b) / steps.length < 0.06);
});

Deno.test("polygons are cut into triangles of their own winding that add up to their area", () => {
  const random = seededRandom(4);
  const stars = Array.from({ length: 50 }, (_, n) =>
    Array.from({ length: n + 4 }, (_, i) => {
      const angle = 2 * Math.PI * i / (n + 4), radius = 0.1 + random();
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }));
  const straightCorners = [[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [3, 2], [2, 1], [1, 2], [0, 2], [
    0,
    1,
  ]];
  const area = (points: number[][]) =>
    points.reduce((sum, [x, y], i) => sum + points.at(i - 1)![0] * y - points.at(i - 1)![1] * x, 0);
  for (const polygon of [...stars, straightCorners].flatMap((p) => [p, p.toReversed()])) {
    const positions = Float64Array.from(polygon.flatMap(([x, y]) => [x, 7, y]));
    const corners = triangulatePolygon(
      positions,
      Int32Array.from(polygon.keys()),
      0,
      polygon.length,
    );
    assertEquals(corners.length, 3 * (polygon.length - 2));
    let total = 0;
    for (let i = 0; i < corners.length; i += 3) {
      const part = area(corners.slice(i, i + 3).map((corner) => polygon[corner])) / area(polygon);
      assert(part > 0);
      total += part;
    }
    assertAlmostEquals(total, 1, 1e-12);
  }
});
