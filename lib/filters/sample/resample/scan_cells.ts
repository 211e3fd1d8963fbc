/**
 * Samples solids on a lattice without an index: each cell visits the samples in its box. The kernel's
 * items are layers of samples, so that threads share no output. The answers are those of `probe`.
 */
import type { Lists } from "../../../algorithms/lists.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { CellTester } from "../../../locators/queries/containment/cell_tester.ts";
import { Packet } from "../../../locators/queries/containment/packet.ts";
import { stopIfCancelled } from "../../../parallel/job.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { MOST_PAIRS } from "../../../wasm/solids_memory.ts";
import { interpolate, type Interpolated } from "../interpolate.ts";
import type { RangeArgs } from "./lattice_ranges.ts";

interface ScanArgs extends RangeArgs {
  /** The slowest axis that has more than one sample, and the most layers across it in a chunk. */
  readonly axis: number;
  readonly layers: number;
  /** The cells that meet each chunk. */
  readonly slabs: Lists;
  readonly fields: readonly Interpolated[];
  /** Per sample: its cell or -1. */
  readonly cells: Int32Array;
}

const SHORT_ROW = 3;

export const scanCells = defineKernel(import.meta.url, "scanCells", (args: ScanArgs) => {
  const { arrays, lattice: { dimensions }, axis, layers, cells } = args;
  const layerSize = cells.length / dimensions[axis], slab = new Slab(args, layers * layerSize);
  const { packet } = slab;
  return (begin, end) => {
    const first = begin * layerSize, count = (end - begin) * layerSize;
    slab.locate(begin, end, first, count);
    cells.set(packet.cells.subarray(0, count), first);
    const fields = args.fields.map((f) => ({ ...f, out: f.out.subarray(first * f.components) }));
    if (fields.length === 0) return;
    interpolate.prepare({ arrays, cells: packet.cells, pcoords: packet.pcoords, fields })(0, count);
  };
});

/** Some layers of samples, as one packet. */
class Slab {
  readonly packet: Packet;
  readonly #args: ScanArgs;
  readonly #tester: CellTester;
  /** The coordinates of the samples along each axis. */
  readonly #ticks: Float64Array[];
  /** The samples of the slab in the box of the cell at hand: [axis][first, one past the last]. */
  readonly #range = new Int32Array(6);
  #first = 0;

  constructor(args: ScanArgs, capacity: number) {
    const { arrays, tolerance, lattice: { dimensions, origin, spacing } } = args;
    this.#args = args;
    this.packet = new Packet(capacity);
    this.#tester = new CellTester(arrays, this.packet, tolerance);
    this.#ticks = dimensions.map((length, axis) =>
      Float64Array.from({ length }, (_, i) => origin[axis] + i * spacing[axis])
    );
  }

  locate(begin: number, end: number, first: number, count: number): void {
    const { arrays: { cellTypes }, ranges, axis, layers, slabs } = this.#args, range = this.#range;
    const [xs, ys, zs] = ranges, across = ranges[axis];
    this.#first = first;
    this.packet.cells.fill(-1, 0, count);
    this.packet.gaps.fill(Infinity, 0, count);
    for (
      let at = slabs.offsets[begin / layers], stop = slabs.offsets[begin / layers + 1];
      at < stop;
      at++
    ) {
      if (at % 64 === 0) stopIfCancelled();
      const cell = slabs.values[at], low = across[2 * cell], high = across[2 * cell + 1];
      for (let k = 0; k < 2; k++) {
        range[k] = xs[2 * cell + k];
        range[2 + k] = ys[2 * cell + k];
        range[4 + k] = zs[2 * cell + k];
      }
      range[2 * axis] = Math.max(low, begin);
      range[2 * axis + 1] = Math.min(high, end);
      if (cellTypes[cell] === CellType.tetra) this.#scanTetra(cell);
      else this.#scanBox(cell);
      this.#testNear(cell);
    }
    this.#tester.finish();
  }

  #scanBox(cell: number): void {
    const range = this.#range, { gaps } = this.packet;
    const nx = this.#ticks[0].length, ny = this.#ticks[1].length;
    for (let k = range[4]; k < range[5]; k++) {
      for (let j = range[2]; j < range[3]; j++) {
        const row = nx * (j + ny * k) - this.#first;
        for (let i = range[0]; i < range[1]; i++) {
          if (gaps[row + i] > 0) this.#addNear(cell, row + i, i, j, k);
        }
      }
    }
  }

  /** Settles the samples that are plainly inside or outside, and leaves the rest to the tester. */
  #scanTetra(cell: number): void {
    const { arrays: { positions: p, offsets, connectivity }, reaches } = this.#args;
    const range = this.#range, { packet } = this, at = offsets[cell];
    const xs = this.#ticks[0], ys = this.#ticks[1], zs = this.#ticks[2];
    const o = 3 * connectivity[at], a = 3 * connectivity[at + 1];
    const b = 3 * connectivity[at + 2], c = 3 * connectivity[at + 3];
    const ox = p[o], oy = p[o + 1], oz = p[o + 2];
    const ax = p[a] - ox, ay = p[a + 1] - oy, az = p[a + 2] - oz;
    const bx = p[b] - ox, by = p[b + 1] - oy, bz = p[b + 2] - oz;
    const cx = p[c] - ox, cy = p[c + 1] - oy, cz = p[c + 2] - oz;
    const scale = 1 /
      (ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx));
    // The gradients of r, s and t.
    const rx = (by * cz - bz * cy) * scale, ry = (bz * cx - bx * cz) * scale;
    const rz = (bx * cy - by * cx) * scale, sx = (cy * az - cz * ay) * scale;
    const sy = (cz * ax - cx * az) * scale, sz = (cx * ay - cy * ax) * scale;
    const tx = (ay * bz - az * by) * scale, ty = (az * bx - ax * bz) * scale;
    const tz = (ax * by - ay * bx) * scale;
    const steepest = rx * rx + ry * ry + rz * rz + sx * sx + sy * sy + sz * sz + tx * tx + ty * ty +
      tz * tz;
    const margin = 2 * reaches[cell] * Math.sqrt(steepest);
    if (!(margin < 1)) return this.#scanBox(cell);
    for (let k = range[4]; k < range[5]; k++) {
      for (let j = range[2]; j < range[3]; j++) {
        const y = ys[j] - oy, z = zs[k] - oz, row = xs.length * (j + ys.length * k) - this.#first;
        const r0 = ry * y + rz * z, s0 = sy * y + sz * z, t0 = ty * y + tz * z;
        let i = range[0], stop = range[1];
        if (stop - i > SHORT_ROW) {
          // A tetrahedron fills a sixth of its box at most, so the row is first cut down to it.
          const ux = -rx - sx - tx, u0 = 1 - r0 - s0 - t0;
          const zeroR = -(margin + r0) / rx, zeroS = -(margin + s0) / sx;
          const zeroT = -(margin + t0) / tx, zeroU = -(margin + u0) / ux;
          let from = xs[i] - ox, to = xs[stop - 1] - ox;
          if (rx > 0 && zeroR > from) from = zeroR;
          if (sx > 0 && zeroS > from) from = zeroS;
          if (tx > 0 && zeroT > from) from = zeroT;
          if (ux > 0 && zeroU > from) from = zeroU;
          if (rx < 0 && zeroR < to) to = zeroR;
          if (sx < 0 && zeroS < to) to = zeroS;
          if (tx < 0 && zeroT < to) to = zeroT;
          if (ux < 0 && zeroU < to) to = zeroU;
          if (from > to) continue;
          while (xs[i] - ox < from) i++;
          while (xs[stop - 1] - ox > to) stop--;
        }
        for (; i < stop; i++) {
          const x = xs[i] - ox,
            r = r0 + rx * x,
            s = s0 + sx * x,
            t = t0 + tx * x,
            u = 1 - r - s - t;
          if (+(r < -margin) | +(s < -margin) | +(t < -margin) | +(u < -margin)) continue;
          if (+(r > margin) & +(s > margin) & +(t > margin) & +(u > margin)) {
            packet.offer(row + i, cell, 0, r, s, t);
          } else if (packet.gaps[row + i] > 0) this.#addNear(cell, row + i, i, j, k);
        }
      }
    }
  }

  #addNear(cell: number, sample: number, i: number, j: number, k: number): void {
    const { packet } = this, { xyz, nearXyz } = packet, ticks = this.#ticks;
    if (packet.nearCount === MOST_PAIRS) {
      stopIfCancelled();
      this.#testNear(cell);
    }
    const slot = packet.nearCount++;
    packet.near[slot] = sample;
    xyz[3 * sample] = nearXyz[3 * slot] = ticks[0][i];
    xyz[3 * sample + 1] = nearXyz[3 * slot + 1] = ticks[1][j];
    xyz[3 * sample + 2] = nearXyz[3 * slot + 2] = ticks[2][k];
  }

  #testNear(cell: number): void {
    if (this.packet.nearCount === 0) return;
    this.#tester.nextLeaf();
    this.#tester.test(cell);
    this.packet.nearCount = 0;
  }
}
