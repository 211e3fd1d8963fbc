/** The kernels that find which voxels and edges a level crosses, and count what it makes of them. */
import { bitAt, countOnes } from "../../../algorithms/bit_vector.ts";
import type { Level } from "../../../cells/cut/level_sides.ts";
import { Growable } from "../../../core/growable.ts";
import type { GridGeometry } from "../../../data/grid/grid_geometry.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { type ListPool, storeList } from "../../../parallel/list_pool.ts";
import { type LevelBits, lowestBit, wordAt } from "./level_bits.ts";
import { LevelFaces } from "./level_faces.ts";
import {
  AT,
  CHUNK_SHIFT,
  FACES_SHIFT,
  JOINED_SHIFT,
  ON_SHIFT,
  PLACES,
  VOXEL,
  type VoxelCases,
  voxelCasesOf,
} from "./voxel_cases.ts";

interface CrossingArgs extends LevelBits {
  readonly grid: GridGeometry;
  /** A bit per voxel that is crossed and counts, after `lead` words of zeros. */
  readonly crossed: Int32Array;
  readonly lead: number;
  /** A bit per grid point that is a corner of a triangle. */
  readonly corners: Int32Array;
  /** Per chunk: what the kernel finds. */
  readonly pool: ListPool<Int32Array>;
}

interface VoxelArgs extends CrossingArgs {
  /** A ramp needs none, since it makes no face ambiguous. */
  readonly level?: Level;
  readonly ghosts?: Uint8Array;
  /** Per chunk. */
  readonly triangleCounts: Int32Array;
}

/** Lists the crossed voxels. The items are words. */
export const findVoxels = defineKernel(import.meta.url, "findVoxels", (args: VoxelArgs) => {
  const finder = new VoxelFinder(args);
  return (begin, end) => {
    finder.voxels.length = finder.triangleCount = 0;
    finder.scan(begin, end);
    args.triangleCounts[begin >> CHUNK_SHIFT] = finder.triangleCount;
    storeList(args.pool, begin >> CHUNK_SHIFT, finder.voxels.view());
  };
});

class VoxelFinder {
  readonly voxels = new Growable(Int32Array, 1 << 12);
  triangleCount = 0;
  readonly #sizes: Int32Array;
  readonly #cases: VoxelCases;
  readonly #levelFaces: LevelFaces;
  readonly #heights = new Float64Array(8);

  constructor(readonly args: VoxelArgs) {
    this.#sizes = Int32Array.from(args.grid.dimensions);
    this.#cases = voxelCasesOf(args.grid);
    this.#levelFaces = new LevelFaces(args, this.#cases);
  }

  scan(begin: number, end: number): void {
    const { reaches, exceeds, crossed, lead } = this.args, nx = this.#sizes[0], ny = this.#sizes[1];
    const north = nx >>> 5, up = nx * ny >>> 5, both = nx * ny + nx >>> 5;
    for (let word = begin; word < end; word++) {
      // The nodes of these 32 voxels lie in eight words. Mostly all are below, or all above.
      let any = 0, all = -1, odd = 0;
      for (let at = word; at < word + 2; at++) {
        const a = reaches[at],
          b = reaches[at + north],
          c = reaches[at + up],
          d = reaches[at + both];
        any |= a | b | c | d;
        all &= a & b & c & d;
        odd |= a ^ exceeds[at] | b ^ exceeds[at + north] | c ^ exceeds[at + up] |
          d ^ exceeds[at + both];
      }
      const isUniform = any === 0 || (all === -1 && odd === 0);
      crossed[lead + word] = isUniform ? 0 : this.#scanWord(32 * word, odd !== 0);
    }
  }

  /** Returns a bit for each voxel listed. With `isOdd`, nodes may be on the level or lack a value. */
  #scanWord(first: number, isOdd: boolean): number {
    const { reaches, exceeds, ghosts } = this.args, { steps } = this.#cases;
    const nx = this.#sizes[0], ny = this.#sizes[1], nz = this.#sizes[2];
    const a = wordAt(reaches, first + steps[0]), b = wordAt(reaches, first + steps[1]);
    const c = wordAt(reaches, first + steps[2]), d = wordAt(reaches, first + steps[3]);
    const e = wordAt(reaches, first + steps[4]), f = wordAt(reaches, first + steps[5]);
    const g = wordAt(reaches, first + steps[6]), h = wordAt(reaches, first + steps[7]);
    let missing = 0, on = 0, above = 0, listed = 0;
    for (let node = 0; isOdd && node < 8; node++) {
      const high = wordAt(reaches, first + steps[node]),
        higher = wordAt(exceeds, first + steps[node]);
      missing |= higher & ~high;
      on |= high & ~higher;
      above |= higher;
    }
    const mixed = (a | b | c | d | e | f | g | h) & ~(a & b & c & d & e & f & g & h);
    for (let rest = (mixed | on & above) & ~missing; rest !== 0; rest &= rest - 1) {
      const bit = lowestBit(rest), point = first + bit, row = point / nx | 0, k = row / ny | 0;
      const i = point - row * nx, j = row - k * ny, cell = i + (nx - 1) * (row - k);
      if (i + 1 === nx || j + 1 === ny || k + 1 >= nz || (ghosts && ghosts[cell])) continue;
      const mask = a >> bit & 1 | (b >> bit & 1) << 1 | (c >> bit & 1) << 2 | (d >> bit & 1) << 3 |
        (e >> bit & 1) << 4 | (f >> bit & 1) << 5 | (g >> bit & 1) << 6 | (h >> bit & 1) << 7;
      this.#add(point, cell, on >> bit & 1 ? mask | this.#touchingBits(point, cell, mask) : mask);
      listed |= 1 << bit;
    }
    return listed;
  }

  /** The bits of a case from `ON_SHIFT` on. */
  #touchingBits(point: number, cell: number, mask: number): number {
    const { exceeds } = this.args, { steps } = this.#cases;
    let on = mask;
    for (let node = 0; node < 8; node++) on &= ~(bitAt(exceeds, point + steps[node]) << node);
    const faces = countOnes(on) > 2 ? this.#levelFaces.find(point, cell, mask, on) : 0;
    return on << ON_SHIFT | faces << FACES_SHIFT;
  }

  #add(point: number, cell: number, key: number): void {
    const { cases, steps } = this.#cases, { voxels } = this;
    if (cases.ambiguousFaces[key & 0xff] !== 0) {
      const { values, value } = this.args.level!, heights = this.#heights;
      for (let node = 0; node < 8; node++) {
        heights[node] = key >> ON_SHIFT + node & 1 ? 0 : values[point + steps[node]] - value;
      }
      key |= cases.decide(key & 0xff, heights) << JOINED_SHIFT;
    }
    const pattern = this.#cases.find(key), out = voxels.reserve(VOXEL);
    if (this.#cases.patterns[pattern] === 0) return;
    if (key >> ON_SHIFT !== 0) this.#markCorners(point, pattern);
    this.triangleCount += this.#cases.patterns[pattern];
    out[voxels.length] = point;
    out[voxels.length + 1] = cell;
    out[voxels.length + 2] = key;
    voxels.length += VOXEL;
  }

  #markCorners(point: number, pattern: number): void {
    const { patterns } = this.#cases;
    for (let k = 0, at = pattern + 2; k < patterns[pattern + 1]; k++, at += 2) {
      const corner = point + patterns[at];
      if (patterns[at + 1] === AT) Atomics.or(this.args.corners, corner >>> 5, 1 << corner);
    }
  }
}

interface EdgeArgs extends CrossingArgs {
  /** [word][place]: a bit per point of the contour, then how many its chunk has before. Else unset. */
  readonly ranks: Int32Array;
}

/** Lists the points of the contour, each as a grid point and a place. The items are words. */
export const findPoints = defineKernel(import.meta.url, "findPoints", (args: EdgeArgs) => {
  const points = new Growable(Int32Array, 1 << 12);
  return (begin, end) => {
    points.length = 0;
    scanEdges(args, begin, end, points);
    storeList(args.pool, begin >> CHUNK_SHIFT, points.view());
  };
});

function scanEdges(args: EdgeArgs, begin: number, end: number, points: Growable<Int32Array>): void {
  const { reaches, corners, grid: { dimensions: [nx, ny] } } = args, layer = nx * ny;
  for (let word = begin; word < end; word++) {
    const first = 32 * word, own = reaches[word];
    if (own !== wordAt(reaches, first + 1)) {
      addPoints(args, word, 0, edgesOf(args, first, 1, nx, layer), points);
    }
    if (own !== wordAt(reaches, first + nx)) {
      addPoints(args, word, 1, edgesOf(args, first, nx, 1, layer), points);
    }
    if (own !== wordAt(reaches, first + layer)) {
      addPoints(args, word, 2, edgesOf(args, first, layer, 1, nx), points);
    }
    if (corners[word] !== 0) addPoints(args, word, AT, corners[word], points);
  }
}

/** Of 32 edges of one `stride`: those from below to above that a crossed voxel has. */
function edgesOf(
  args: EdgeArgs,
  first: number,
  stride: number,
  left: number,
  back: number,
): number {
  const { reaches, exceeds, crossed } = args, own = first >>> 5, voxel = first + 32 * args.lead;
  return (reaches[own] ^ wordAt(reaches, first + stride)) &
    (exceeds[own] ^ wordAt(exceeds, first + stride)) &
    (crossed[voxel >>> 5] | wordAt(crossed, voxel - left) | wordAt(crossed, voxel - back) |
      wordAt(crossed, voxel - left - back));
}

function addPoints(
  { ranks }: EdgeArgs,
  word: number,
  place: number,
  bits: number,
  points: Growable<Int32Array>,
): void {
  const out = points.reserve(64);
  let to = points.length;
  ranks[2 * (PLACES * word + place)] = bits;
  ranks[2 * (PLACES * word + place) + 1] = to >> 1;
  for (let rest = bits; rest !== 0; rest &= rest - 1) {
    out[to++] = 32 * word + lowestBit(rest);
    out[to++] = place;
  }
  points.length = to;
}
