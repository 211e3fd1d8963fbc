/** A point or a direction. */
export type Vec3 = [x: number, y: number, z: number];

/** A box. An empty one has +Infinity for its minima and -Infinity for its maxima. */
export type Bounds = [
  xmin: number,
  xmax: number,
  ymin: number,
  ymax: number,
  zmin: number,
  zmax: number,
];

export function emptyBounds(): Bounds {
  return [Infinity, -Infinity, Infinity, -Infinity, Infinity, -Infinity];
}

/** The box of points `begin` to `end` in `xyz`. NaN coordinates are passed over. */
export function boundsOfPoints(xyz: Float64Array, begin = 0, end = xyz.length / 3): Bounds {
  let x0 = Infinity, y0 = Infinity, z0 = Infinity, x1 = -Infinity, y1 = -Infinity, z1 = -Infinity;
  for (let i = 3 * begin; i < 3 * end; i += 3) {
    const x = xyz[i], y = xyz[i + 1], z = xyz[i + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  return [x0, x1, y0, y1, z0, z1];
}

/** The longest side of a box; 0 for an empty one. */
export function longestSide(box: ArrayLike<number>): number {
  return Math.max(0, box[1] - box[0], box[3] - box[2], box[5] - box[4]);
}
