import type { Domain } from "./domain.ts";

/** A rule with `count` points along each axis of a domain: [point][r, s, t, weight]. */
export function quadratureOf({ dimension, simplexAxes }: Domain, count: number): number[][] {
  const line = gaussLegendre(count);
  let points = [[0, 0, 0, 1]];
  for (let axis = 0; axis < dimension; axis++) {
    // A simplex is a cube in which each axis spans only what the earlier ones leave.
    points = points.flatMap((point) => {
      const span = axis < simplexAxes ? 1 - point[0] - point[1] : 1;
      return line.map(([at, weight]) =>
        point.with(axis, at * span).with(3, point[3] * weight * span)
      );
    });
  }
  return points;
}

/** The n points and weights on [0, 1] that are exact up to degree 2n - 1. */
function gaussLegendre(n: number): [at: number, weight: number][] {
  return Array.from({ length: n }, (_, root) => {
    let x = Math.cos(Math.PI * (root + 0.75) / (n + 0.5)), slope = 1;
    for (let step = 0; step < 8; step++) {
      let value = 1, previous = 0;
      for (let k = 1; k <= n; k++) {
        [value, previous] = [((2 * k - 1) * x * value - (k - 1) * previous) / k, value];
      }
      slope = n * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
}
