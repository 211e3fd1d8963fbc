import { OctreeLocator, PointLocator } from "../mod.ts";
import { CLOUDS } from "../tests/support/point_clouds.ts";
import { randomPoints } from "../tests/support/random.ts";

const around = randomPoints(20_000, 2);
const far = randomPoints(20_000, 2, [-1e3, 1e3, -1e3, 1e3, -1e3, 1e3]);

for (const [shape, make] of Object.entries(CLOUDS)) {
  const points = make(100_000), own = points.subarray(0, around.length);
  for (const Locator of [PointLocator, OctreeLocator]) {
    const group = `100k points, ${shape}`;
    for (const [where, queries] of Object.entries({ own, around, far })) {
      Deno.bench(`${Locator.name}: build, 20k queries (${where})`, { group }, () => {
        new Locator(points).nearest(queries);
      });
    }
    Deno.bench(`${Locator.name}: unique insertion`, { group }, () => {
      new Locator().insertUnique(points);
    });
  }
}
