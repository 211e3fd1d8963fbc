import { assert, assertEquals, assertThrows } from "@std/assert";
import { MeshframeError, OctreeLocator, PointLocator } from "../../../mod.ts";
import { interruptAfter } from "../../support/interrupt.ts";

const COUNT = 60_000, FIRST = 32_000, threads = 1;
const STEPS = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)];
// Later points lie farther out, so that the index has to grow.
const xyz = new Float64Array(3 * COUNT).map((_, i) => i * STEPS[i % 3] % 1 * (1 + i / COUNT));
const rest = xyz.subarray(3 * FIRST);

type Locator = PointLocator | OctreeLocator;

const WORK: Record<string, (locator: Locator) => unknown> = {
  insert: (locator) => locator.insert(rest, { threads }),
  "exact insertUnique": (locator) => locator.insertUnique(rest, { threads }),
  "insertUnique within a tolerance": (locator) =>
    locator.insertUnique(rest, { threads, tolerance: 1e-12 }),
};

function assertWhole(locator: Locator): void {
  const count = locator.pointCount, points = xyz.subarray(0, 3 * count);
  assertEquals(locator.bounds, new PointLocator(points, { threads }).bounds);
  const found = locator.within(points, 1e-12, { threads }).getChild("id")!.data[0].children[0];
  assertEquals(found.length, count);
  assert(found.values.every((id: number, row: number) => id === row));
  for (let id = 0; id < count; id += 101) {
    assertEquals(locator.findPoint(xyz.subarray(3 * id, 3 * id + 3)), id);
  }
}

for (const Locator of [PointLocator, OctreeLocator]) {
  for (const [name, work] of Object.entries(WORK)) {
    Deno.test(`${Locator.name} is whole after an interrupt in ${name}`, () => {
      // Later and later, until the work gets done.
      for (let ms = 1, wasStopped = true; wasStopped; ms *= 2) {
        const locator = new Locator(xyz.subarray(0, 3 * FIRST), { threads });
        wasStopped = interruptAfter(ms, () => work(locator));
        assertWhole(locator);
      }
    });
  }
}

Deno.test("a node of an octree that was built anew refuses, and the root does not", () => {
  // The tree catches up when it is next asked, so all of the interrupted work is on the tree.
  const locator = new OctreeLocator(xyz.subarray(0, 3000)), { root } = locator;
  const [child] = root.children;
  for (let copy = 0; copy < 4; copy++) {
    for (let at = 0; at < xyz.length; at += 3) locator.insertPoint(xyz.subarray(at, at + 3));
  }
  assert(interruptAfter(15, () => locator.nodeCount));
  assertThrows(() => child.bounds, MeshframeError, "after an interrupt");
  assertEquals(root.pointCount, 1000 + 4 * COUNT);
});
