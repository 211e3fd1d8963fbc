import { BspTreeLocator, CellTreeLocator } from "../mod.ts";
import { randomPoints } from "../tests/support/random.ts";
import { cubeSurface, toLumpyBall } from "../tests/support/surfaces.ts";

const BOX = [-1.2, 1.2, -1.2, 1.2, -1.2, 1.2];
const from = randomPoints(100_000, 1, BOX), to = randomPoints(100_000, 2, BOX);
const few = from.subarray(0, 3 * 10_000);

for (const [type, side] of [["triangle", 91], ["quad", 129]] as const) {
  const mesh = cubeSurface(type, side, toLumpyBall);
  for (const Locator of [BspTreeLocator, CellTreeLocator]) {
    const locator = new Locator(mesh);
    const cases: Record<string, () => unknown> = {
      "build and one ray": () => new Locator(mesh).intersectRay([0, 0, 0], [1, 2, 3]),
      "100k first hits": () => locator.intersectSegments(from, to),
      "100k lists of hits": () => locator.intersectSegmentsAll(from, to),
      "100k inside tests": () => locator.containsPoints(from),
      "10k closest points": () => locator.closestPoints(few),
    };
    for (const [name, run] of Object.entries(cases)) {
      Deno.bench(Locator.name, { group: `${name}, 100k ${type}s` }, () => void run());
    }
  }
}
