import { contour, HyperTreeGrid, probe, slice } from "../mod.ts";
import { randomPoints } from "../tests/support/random.ts";

const roots = HyperTreeGrid.from({ bounds: [-1, 1, -1, 1, -1, 1], roots: [4, 4, 4] });
const refine = (): HyperTreeGrid =>
  roots.refine(
    ({ center, bounds }) => Math.abs(Math.hypot(...center) - 0.7) < bounds[1] - bounds[0],
    { maxDepth: 6 },
  );
const grid = refine().withCellField("r", Math.hypot), xyz = randomPoints(200_000, 1, grid.bounds);

const cases: Record<string, () => unknown> = {
  refine,
  "probe 200k points": () => probe(grid, xyz),
  contour: () => contour(grid, { field: "r", values: 0.7 }),
  slice: () => slice(grid, { origin: [0, 0, 0], normal: [1, 2, 3] }),
  "coarse values": () => grid.withCoarseValues("r"),
  balance: () => grid.balance(),
  leaves: () => grid.leaves(),
  toMesh: () => grid.toMesh(),
};
for (const [name, run] of Object.entries(cases)) {
  Deno.bench(name, { group: `hypertree grid, ${grid.leafCount} leaves` }, () => void run());
}
