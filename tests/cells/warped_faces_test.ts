import { assert } from "@std/assert";
import { CellType, Mesh } from "../../mod.ts";

/** Four corners, then a target for which a descent from the middle stops short or oscillates. */
const CASES = [
  [[-0.3, 0.3, -0.1], [1.3, -0.2, -0.1], [1.3, 1.3, -0.3], [0.2, 0.6, -0.1], [0, 0.9, -1.9]],
  [[-0.1, -0.2, 0], [0.8, 0.2, 0.2], [1.4, 1.2, -0.2], [0.1, 0.7, 0.3], [0.7, 0, -2.6]],
  [[0.1, 0, 0], [1.3, 0, -0.2], [1, 0.7, -0.3], [-0.3, 0.8, 0.4], [1, 0, 1.1]],
  [[-0.4, 0.1, -0.4], [0.7, 0.2, 0], [1.3, 0.8, -0.3], [0.1, 0.6, 0.2], [0.7, 0, -1.6]],
];

Deno.test("locate finds the closest point of a warped quad from afar, not a local one", () => {
  const steps = Array.from({ length: 101 }, (_, i) => i / 100);
  for (const [a, b, c, d, target] of CASES) {
    const gap = (r: number, s: number) =>
      Math.hypot(
        ...target.map((value, k) =>
          (1 - s) * (a[k] + r * (b[k] - a[k])) + s * (d[k] + r * (c[k] - d[k])) - value
        ),
      );
    const sampled = Math.min(...steps.flatMap((r) => steps.map((s) => gap(r, s))));
    const { distanceSquared, converged } = Mesh
      .from({ positions: [a, b, c, d], cellTypes: CellType.quad, connectivity: [0, 1, 2, 3] })
      .cell(0).locate(target);
    assert(Math.sqrt(distanceSquared) <= sampled + 1e-12, `there is a point nearer to ${target}`);
    assert(converged);
  }
});
