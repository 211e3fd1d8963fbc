/** The kernels of `gradient` on a regular grid, row by row. They give what its explicit cells would. */
import { HIDDEN } from "../../../cells/ghosts.ts";
import type { NumberArray } from "../../../core/arrays.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";

export interface GridArgs {
  /** The points per axis, flat axes last. */
  readonly sizes: readonly number[];
  /** The gradients of the three indices: [axis][xyz]. */
  readonly duals: readonly number[];
  readonly values: NumberArray;
  readonly components: number;
  /** Per cell: as `CellArrays.ghosts`, and `HIDDEN` too where a value is not finite. */
  readonly ghosts?: Uint8Array;
  /** [row][component][xyz]; NaN in rows without an answer. */
  readonly out: Float64Array;
  /** Per row: -1 if there is no answer. Only written if there are `ghosts`. */
  readonly found: Int32Array;
}

/** The items are the rows of points along the first axis. */
export const differencesAtPoints: Kernel<GridArgs> = defineKernel(
  import.meta.url,
  "differencesAtPoints",
  (args) => (begin, end) => {
    for (let row = begin; row < end; row++) {
      for (let k = 0; k < args.components; k++) centralDifferences(args, row, k);
      if (args.ghosts) mendRow(args, args.ghosts, row);
    }
  },
);

function centralDifferences(args: GridArgs, row: number, component: number): void {
  const { values, components, out, sizes: [nx, ny, nz] } = args;
  const [ux, uy, uz, vx, vy, vz, wx, wy, wz] = args.duals;
  const j = row % ny, k = (row - j) / ny, line = components * nx, layer = line * ny;
  const south = j > 0 ? line : 0, north = j + 1 < ny ? line : 0;
  const down = k > 0 ? layer : 0, up = k + 1 < nz ? layer : 0;
  const shareJ = south && north ? 0.5 : 1, shareK = down && up ? 0.5 : 1;
  for (let i = 0, at = line * row + component; i < nx; i++, at += components) {
    const west = i > 0 ? components : 0, east = i + 1 < nx ? components : 0;
    const di = (values[at + east] - values[at - west]) * (west === east ? 0.5 : 1);
    const dj = (values[at + north] - values[at - south]) * shareJ;
    const dk = (values[at + up] - values[at - down]) * shareK;
    out[3 * at] = di * ux + dj * vx + dk * wx;
    out[3 * at + 1] = di * uy + dj * vy + dk * wy;
    out[3 * at + 2] = di * uz + dj * vz + dk * wz;
  }
}

/** Beside a hidden cell, takes the mean of the one-sided differences in the cells that are left. */
function mendRow(args: GridArgs, ghosts: Uint8Array, row: number): void {
  const { values, components, out, found, duals, sizes: [nx, ny, nz] } = args;
  const j = row % ny, k = (row - j) / ny, cx = nx - 1, cy = Math.max(1, ny - 1);
  const cz = Math.max(1, nz - 1), strides = [1, ny > 1 ? nx : 0, nz > 1 ? nx * ny : 0];
  for (let i = 0, point = nx * row; i < nx; i++, point++) {
    // A bit for each cell around the point; bit `axis` of its number tells that it lies behind.
    let sound = 0, count = 0, hasHidden = false;
    for (let around = 0; around < 8; around++) {
      const a = i - (around & 1), b = j - (around >> 1 & 1), c = k - (around >> 2);
      if (a < 0 || b < 0 || c < 0 || a >= cx || b >= cy || c >= cz) continue;
      if (ghosts[a + cx * (b + cy * c)] === HIDDEN) hasHidden = true;
      else {
        sound |= 1 << around;
        count++;
      }
    }
    found[point] = count - 1;
    if (!hasHidden) continue;
    out.fill(count > 0 ? 0 : NaN, 3 * components * point, 3 * components * (point + 1));
    for (let around = 0; around < 8; around++) {
      for (let axis = 0; axis < 3 && sound >> around & 1; axis++) {
        const sign = around >> axis & 1 ? -1 : 1, step = components * sign * strides[axis];
        for (let at = components * point; at < components * (point + 1); at++) {
          const slope = sign * (values[at + step] - values[at]) / count;
          for (let xyz = 0; xyz < 3; xyz++) out[3 * at + xyz] += slope * duals[3 * axis + xyz];
        }
      }
    }
  }
}

/** The items are the rows of cells along the first axis. */
export const differencesInCells: Kernel<GridArgs> = defineKernel(
  import.meta.url,
  "differencesInCells",
  (args) => (begin, end) => {
    const { ghosts, found, out, components } = args, cx = args.sizes[0] - 1;
    for (let row = begin; row < end; row++) {
      for (let k = 0; k < components; k++) edgeDifferences(args, row, k);
    }
    for (let cell = cx * begin; ghosts && cell < cx * end; cell++) {
      found[cell] = -ghosts[cell];
      if (ghosts[cell]) out.fill(NaN, 3 * components * cell, 3 * components * (cell + 1));
    }
  },
);

/** Along each axis, the mean over the cell's four edges. */
function edgeDifferences(args: GridArgs, row: number, component: number): void {
  const { values, components, out, sizes: [nx, ny, nz] } = args;
  const [ux, uy, uz, vx, vy, vz, wx, wy, wz] = args.duals;
  const cy = Math.max(1, ny - 1), j = row % cy, k = (row - j) / cy, line = components * nx;
  const north = ny > 1 ? line : 0, up = nz > 1 ? line * ny : 0;
  let at = line * (j + ny * k) + component, to = 3 * (components * (nx - 1) * row + component);
  for (let i = 1; i < nx; i++, at += components, to += 3 * components) {
    const a = values[at], b = values[at + north], c = values[at + up], d = values[at + north + up];
    const next = at + components, e = values[next], f = values[next + north];
    const g = values[next + up], h = values[next + north + up];
    const di = ((e - a) + (f - b) + (g - c) + (h - d)) / 4;
    const dj = ((b - a) + (d - c) + (f - e) + (h - g)) / 4;
    const dk = ((c - a) + (d - b) + (g - e) + (h - f)) / 4;
    out[to] = di * ux + dj * vx + dk * wx;
    out[to + 1] = di * uy + dj * vy + dk * wy;
    out[to + 2] = di * uz + dj * vz + dk * wz;
  }
}
