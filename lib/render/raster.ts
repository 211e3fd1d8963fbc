/** A z-buffer for polygons, segments and dots. Depth is in pixels and grows towards the viewer. */

/** The brightness of a face that the light misses. */
export const AMBIENT = 0.62;
/** The direction to the light: right, down and towards the viewer. */
export const LIGHT = [-0.28, -0.5, 0.82];
const STEEPEST_SLOPE = 5;

/** The nearest thing at each pixel: its depth, the field's value there, and how brightly it is lit. */
export class DepthBuffer {
  readonly depth: Float32Array;
  readonly value: Float64Array;
  readonly shade: Float32Array;
  /** Where a row crosses the polygon being filled: x, depth and value, sorted by x. */
  readonly #crossings: number[] = [];

  constructor(readonly width: number, readonly height: number) {
    this.depth = new Float32Array(width * height).fill(-Infinity);
    this.value = new Float64Array(width * height);
    this.shade = new Float32Array(width * height);
  }

  /**
   * Fills a polygon, convex or not, row by row. `corners` holds x, y, depth and value for each of
   * `count` corners. The polygon is set back by its slope over `setBack` pixels, so that lines of
   * that half-width which lie on it stay visible.
   */
  polygon(corners: Float64Array, count: number, setBack: number): void {
    let nx = 0, ny = 0, nz = 0, top = Infinity, bottom = -Infinity;
    for (let b = 0, a = 4 * count - 4; b < 4 * count; a = b, b += 4) {
      nx += (corners[a + 1] - corners[b + 1]) * (corners[a + 2] + corners[b + 2]);
      ny += (corners[a + 2] - corners[b + 2]) * (corners[a] + corners[b]);
      nz += (corners[a] - corners[b]) * (corners[a + 1] + corners[b + 1]);
      top = Math.min(top, corners[b + 1]);
      bottom = Math.max(bottom, corners[b + 1]);
    }
    const tilt = Math.sqrt(nx * nx + ny * ny);
    const length = Math.sqrt(tilt * tilt + nz * nz) || 1;
    const lit = (nx * LIGHT[0] + ny * LIGHT[1] + nz * LIGHT[2]) / (nz < 0 ? -length : length);
    // A face that looks straight at the viewer shows the legend's colours exactly.
    const shade = AMBIENT + (1 - AMBIENT) * Math.min(1, Math.max(0, lit) / LIGHT[2]);
    const offset = setBack * (0.5 + Math.min(tilt / Math.abs(nz) || 0, STEEPEST_SLOPE));

    const last = Math.min(this.height, Math.ceil(bottom - 0.5));
    for (let y = Math.max(0, Math.ceil(top - 0.5)); y < last; y++) {
      const used = this.#cross(corners, count, y + 0.5);
      for (let i = 0; i < used; i += 6) this.#span(y, i, offset, shade);
    }
  }

  /** Draws a line with round ends between the corners that start at `a` and `b`. */
  segment(corners: Float64Array, a: number, b: number, radius: number, shade: number): void {
    const { width, height, depth } = this;
    const x0 = corners[a], y0 = corners[a + 1], z0 = corners[a + 2], v0 = corners[a + 3];
    const dx = corners[b] - x0, dy = corners[b + 1] - y0;
    const dz = corners[b + 2] - z0, dv = corners[b + 3] - v0;
    const squared = dx * dx + dy * dy || 1;
    const reach = dy === 0 ? Infinity : radius * Math.sqrt(squared) / Math.abs(dy);
    const left = Math.max(0, Math.min(x0, x0 + dx) - radius - 0.5);
    const right = Math.min(width - 1, Math.max(x0, x0 + dx) + radius - 0.5);
    const bottom = Math.min(height - 1, Math.max(y0, y0 + dy) + radius - 0.5);
    for (let y = Math.max(0, Math.ceil(Math.min(y0, y0 + dy) - radius - 0.5)); y <= bottom; y++) {
      const py = y + 0.5 - y0;
      const centre = x0 - 0.5 + (dy === 0 ? 0 : py * dx / dy);
      const end = Math.min(right, centre + reach);
      for (let x = Math.ceil(Math.max(left, centre - reach)); x <= end; x++) {
        const px = x + 0.5 - x0;
        const t = Math.max(0, Math.min(1, (px * dx + py * dy) / squared));
        const inside = radius * radius - (px - t * dx) ** 2 - (py - t * dy) ** 2;
        if (inside < 0) continue;
        // A dot is a ball, so that one lying on a sloping surface is not cut in half.
        const z = z0 + t * dz + (a === b ? radius + Math.sqrt(inside) : 0);
        const pixel = y * width + x;
        if (z <= depth[pixel]) continue;
        depth[pixel] = z;
        this.value[pixel] = v0 + t * dv;
        this.shade[pixel] = shade;
      }
    }
  }

  #cross(corners: Float64Array, count: number, y: number): number {
    const crossings = this.#crossings;
    let used = 0;
    for (let q = 0, p = 4 * count - 4; q < 4 * count; p = q, q += 4) {
      if (corners[p + 1] <= y === corners[q + 1] <= y) continue;
      // Always from the upper end, so that both polygons on an edge round alike and leave no gap.
      const a = corners[p + 1] <= y ? p : q, b = p + q - a;
      const t = (y - corners[a + 1]) / (corners[b + 1] - corners[a + 1]);
      const x = corners[a] + t * (corners[b] - corners[a]);
      let at = used;
      for (; at > 0 && crossings[at - 3] > x; at -= 3) {
        for (let k = 0; k < 3; k++) crossings[at + k] = crossings[at - 3 + k];
      }
      crossings[at] = x;
      crossings[at + 1] = corners[a + 2] + t * (corners[b + 2] - corners[a + 2]);
      crossings[at + 2] = corners[a + 3] + t * (corners[b + 3] - corners[a + 3]);
      used += 3;
    }
    return used;
  }

  #span(y: number, at: number, offset: number, light: number): void {
    const { width, depth, value, shade } = this;
    const crossings = this.#crossings;
    const x0 = crossings[at], z0 = crossings[at + 1], v0 = crossings[at + 2];
    const dx = crossings[at + 3] - x0, dz = crossings[at + 4] - z0, dv = crossings[at + 5] - v0;
    const end = Math.min(width, Math.ceil(crossings[at + 3] - 0.5));
    for (let x = Math.max(0, Math.ceil(x0 - 0.5)); x < end; x++) {
      const t = (x + 0.5 - x0) / dx;
      const z = z0 + t * dz - offset;
      const pixel = y * width + x;
      if (z <= depth[pixel]) continue;
      depth[pixel] = z;
      value[pixel] = v0 + t * dv;
      shade[pixel] = light;
    }
  }
}
