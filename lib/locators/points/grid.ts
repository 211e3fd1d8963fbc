/** Uniform buckets. Those on the border reach to infinity, so every point has one. */
import { countsToOffsets } from "../../algorithms/prefix_sums.ts";
import { type Buckets, CHUNK, cursorsOf, planBuckets } from "../../algorithms/sort_keys.ts";
import { Scratch } from "../../core/scratch.ts";
import { allocate } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import type { Slots } from "./neighbors.ts";
import { type PointStore, withRoom } from "./store.ts";

export const MOST_BUCKETS = 2 ** 27;
/** The sort first scatters points into this many bits' worth of groups, each of which fits the cache. */
const GROUP_BITS = 8;

/** The points that came after the grid was sorted, in one linked list per bucket. */
export interface Chains extends Slots {
  /** One more than the last row of the store that went into each bucket; 0 for none. */
  heads: Int32Array;
  /** The same for the row before this one in its bucket: [row - number of sorted points]. */
  links: Int32Array;
}

export interface Grid extends Slots {
  /** The low corner, the buckets per unit of length and the sides of a bucket: [3][axis]. */
  readonly frame: Float64Array;
  readonly divisions: Int32Array;
  /** The box of all the points, those beyond the buckets included. */
  readonly dataBox: Float64Array;
  /** The first slot of each bucket, x varying fastest, and the end of the last. */
  readonly starts: Int32Array;
  chains: Chains | null;
}

/** Divisions that cut a box into about `bucketCount` cubes; a thin side is not divided. */
export function divisionsFor(box: ArrayLike<number>, bucketCount: number): number[] {
  const extent = (axis: number): number => box[2 * axis + 1] - box[2 * axis];
  const axes = [0, 1, 2].filter((axis) => extent(axis) > 0).sort((a, b) => extent(a) - extent(b));
  const divisions = [1, 1, 1];
  let left = Math.min(MOST_BUCKETS, bucketCount);
  axes.forEach((axis, done) => {
    const rest = axes.slice(done);
    const cubes = rest.reduce((product, other) => product * extent(axis) / extent(other), left);
    left /= divisions[axis] = Math.max(1, Math.round(cubes ** (1 / rest.length)));
  });
  return divisions;
}

/** Along one axis, the bucket that holds a place given in buckets from the low corner. */
export function clampStep(place: number, divisions: number): number {
  return place >= divisions ? divisions - 1 : place > 0 ? place | 0 : 0;
}

export function bucketOf({ frame, divisions }: Grid, xyz: Float64Array, at: number): number {
  const i = clampStep((xyz[at] - frame[0]) * frame[3], divisions[0]);
  const j = clampStep((xyz[at + 1] - frame[1]) * frame[4], divisions[1]);
  const k = clampStep((xyz[at + 2] - frame[2]) * frame[5], divisions[2]);
  return i + divisions[0] * (j + divisions[1] * k);
}

/** Sorts all the points of a store into the buckets that `divisions` cut `box` into. */
export function buildGrid(
  store: PointStore,
  { box, divisions, threads }: { box: ArrayLike<number>; divisions: number[]; threads?: number },
): Grid {
  const { count } = store, bucketCount = divisions[0] * divisions[1] * divisions[2];
  const grid: Grid = {
    frame: allocate(Float64Array, 9),
    divisions: allocate(Int32Array, 3),
    dataBox: store.box,
    starts: allocate(Int32Array, bucketCount + 1),
    xyz: allocate(Float64Array, 3 * count),
    ids: allocate(Int32Array, count),
    chains: null,
  };
  grid.divisions.set(divisions);
  for (let axis = 0; axis < 3; axis++) {
    const side = (box[2 * axis + 1] - box[2 * axis]) / divisions[axis];
    grid.frame[axis] = side >= 0 ? box[2 * axis] : 0;
    if (side > 1e-300) {
      grid.frame[3 + axis] = 1 / side;
      grid.frame[6 + axis] = side;
    }
  }
  Scratch.use((scratch) => {
    const source = { xyz: store.xyz, ids: store.ids }, keys = scratch.take(Int32Array, count);
    const schedule = { count, chunkSize: CHUNK, threads };
    runParallel(bucketKeys, { grid, source, keys }, schedule);
    const bits = 32 - Math.clz32(bucketCount - 1), shift = Math.max(0, bits - GROUP_BITS);
    const groups = planBuckets(keys, { bits, shift, threads });
    runParallel(fillGroups, { grid, source, keys, groups }, schedule);
    const groupCount = Math.ceil(bucketCount / 2 ** shift);
    const chunkSize = count > CHUNK ? 4 : Infinity;
    runParallel(sortGroups, { grid, groups }, {
      count: groupCount,
      chunkSize: Math.min(chunkSize, groupCount),
      threads,
    });
  });
  grid.starts[bucketCount] = count;
  return grid;
}

/** Links the rows of a store from `begin` on into their buckets. */
export function chainRows(grid: Grid, store: PointStore, begin: number): void {
  const { xyz, ids, count } = store, sorted = grid.ids.length;
  const chains = grid.chains ??= {
    xyz,
    ids,
    heads: allocate(Int32Array, grid.starts.length - 1),
    links: allocate(Int32Array, 0),
  };
  chains.xyz = xyz;
  chains.ids = ids;
  const { heads } = chains, links = chains.links = withRoom(chains.links, count - sorted);
  for (let row = begin; row < count; row++) {
    const bucket = bucketOf(grid, xyz, 3 * row);
    links[row - sorted] = heads[bucket];
    heads[bucket] = row + 1;
  }
}

/** The ids of the points of a bucket, in no order. */
export function idsInBucket({ starts, ids, chains }: Grid, bucket: number): number[] {
  const found: number[] = [];
  for (let slot = starts[bucket]; slot < starts[bucket + 1]; slot++) found.push(ids[slot]);
  if (!chains) return found;
  for (let row = chains.heads[bucket] - 1; row >= 0; row = chains.links[row - ids.length] - 1) {
    found.push(chains.ids[row]);
  }
  return found;
}

interface SortArgs {
  readonly grid: Grid;
  readonly source: Slots;
  readonly keys: Int32Array;
}

export const bucketKeys = defineKernel(
  import.meta.url,
  "bucketKeys",
  ({ grid, source, keys }: SortArgs) => (begin, end) => {
    for (let row = begin; row < end; row++) keys[row] = bucketOf(grid, source.xyz, 3 * row);
  },
);

export const fillGroups = defineKernel(
  import.meta.url,
  "fillGroups",
  (args: SortArgs & { groups: Buckets }) => (begin, end) => {
    const { grid, source, keys, groups } = args, cursors = cursorsOf(groups, begin);
    scatterSlots(source, grid, { keys, shift: groups.shift, cursors }, begin, end);
  },
);

export const sortGroups = defineKernel(
  import.meta.url,
  "sortGroups",
  ({ grid, groups }: { grid: Grid; groups: Buckets }) => {
    let keys = new Int32Array(0), copy = { xyz: new Float64Array(0), ids: keys };
    return (begin, end) => {
      for (let group = begin; group < end; group++) {
        const start = groups.starts[group], size = groups.starts[group + 1] - start;
        if (size > keys.length) {
          keys = new Int32Array(2 * size);
          copy = { xyz: new Float64Array(6 * size), ids: new Int32Array(2 * size) };
        }
        copy.xyz.set(grid.xyz.subarray(3 * start, 3 * (start + size)));
        copy.ids.set(grid.ids.subarray(start, start + size));
        sortGroup(grid, copy, keys.subarray(0, size), group << groups.shift, groups);
      }
    };
  },
);

/** Scatters a copy of the points of the group that begins at `firstBucket` back into its buckets. */
function sortGroup(
  grid: Grid,
  copy: Slots,
  keys: Int32Array,
  firstBucket: number,
  { shift, starts }: Buckets,
): void {
  const cursors = new Int32Array(Math.min(1 << shift, grid.starts.length - 1 - firstBucket));
  for (let i = 0; i < keys.length; i++) {
    cursors[keys[i] = bucketOf(grid, copy.xyz, 3 * i) - firstBucket]++;
  }
  countsToOffsets(cursors);
  const start = starts[firstBucket >> shift];
  for (let i = 0; i < cursors.length; i++) grid.starts[firstBucket + i] = cursors[i] += start;
  scatterSlots(copy, grid, { keys, shift: 0, cursors }, 0, keys.length);
}

function scatterSlots(
  { xyz, ids }: Slots,
  { xyz: xyzOut, ids: idsOut }: Slots,
  { keys, shift, cursors }: { keys: Int32Array; shift: number; cursors: Int32Array },
  begin: number,
  end: number,
): void {
  for (let from = begin; from < end; from++) {
    const to = cursors[keys[from] >> shift]++;
    xyzOut[3 * to] = xyz[3 * from];
    xyzOut[3 * to + 1] = xyz[3 * from + 1];
    xyzOut[3 * to + 2] = xyz[3 * from + 2];
    idsOut[to] = ids[from];
  }
}
