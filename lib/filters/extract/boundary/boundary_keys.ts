/** Gives each side a key of four numbers that equals only those of sides on the same points. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { Growable } from "../../../core/growable.ts";
import { ELEMENT_LOOPS, type Sides } from "./boundary_sides.ts";

/** Fills up a key, which is otherwise the ascending point ids. First in a key: no side at all. */
export const NONE = 0x7fffffff;
export const KEY = 4;
/** A cell with more sides is not searched for pairs of them that have collapsed onto each other. */
const MOST_COMPARED = 32;

/** Per type: its `ELEMENT_LOOPS` as [side][KEY], filled up with -1. */
export const CORNER_TABLES: readonly (Int8Array | undefined)[] = ELEMENT_LOOPS.map((loops) =>
  loops && Int8Array.from(loops.flatMap((loop) => [...loop, -1, -1].slice(0, KEY)))
);

/** Writes the keys of a cell whose type has a corner table, from `keys[first]` on. */
export function writeTableKeys(
  { offsets, connectivity, cellTypes }: CellArrays,
  cell: number,
  keys: Int32Array,
  first: number,
): void {
  const table = CORNER_TABLES[cellTypes[cell]]!, base = offsets[cell], size = table.length;
  let repeats = 0;
  for (let k = 0; k < size; k += KEY) {
    let a = connectivity[base + table[k]], b = connectivity[base + table[k + 1]];
    let c = table[k + 2] < 0 ? NONE : connectivity[base + table[k + 2]];
    let d = table[k + 3] < 0 ? NONE : connectivity[base + table[k + 3]];
    // A sorting network: each line orders one pair without a branch.
    let drop = (b - a) & ((b - a) >> 31);
    a += drop;
    b -= drop;
    drop = (d - c) & ((d - c) >> 31);
    c += drop;
    d -= drop;
    drop = (c - a) & ((c - a) >> 31);
    a += drop;
    c -= drop;
    drop = (d - b) & ((d - b) >> 31);
    b += drop;
    d -= drop;
    drop = (c - b) & ((c - b) >> 31);
    b += drop;
    c -= drop;
    keys[first + k] = a;
    keys[first + k + 1] = b;
    keys[first + k + 2] = c;
    keys[first + k + 3] = d;
    repeats |= +(a === b) | +(b === c) | +(c === d) & +(c !== NONE);
  }
  if (repeats === 0) return;
  const loops = ELEMENT_LOOPS[cellTypes[cell]]!;
  writeKeys({ ids: connectivity, base, loops }, keys, first);
}

/** Collects the keys of cells that have no corner table. */
export class OtherKeys {
  readonly keys: Growable<Int32Array> = new Growable(Int32Array);
  readonly #largeSides = new Map<string, number>();

  add(sides: Sides): void {
    const { keys } = this, size = KEY * sides.loops.length;
    writeKeys(sides, keys.reserve(size), keys.length, this.#largeSides);
    keys.length += size;
  }
}

/** Sides of more than `KEY` corners are numbered in `largeSides`, and keyed by that number. */
function writeKeys(
  { ids, base, loops }: Sides,
  keys: Int32Array,
  first: number,
  largeSides?: Map<string, number>,
): void {
  let hasCollapsed = false;
  loops.forEach((loop, side) => {
    const corners = loop.map((node) => ids[base + node]);
    let key = corners.toSorted((a, b) => a - b).filter((id, k, sorted) => id !== sorted[k - 1]);
    const isFolded = loop.length === 4 && (corners[0] === corners[2] || corners[1] === corners[3]);
    hasCollapsed ||= key.length < loop.length;
    if (isFolded || key.length < Math.min(3, loop.length)) key = [];
    if (largeSides && key.length > KEY) {
      const name = String(key);
      if (!largeSides.has(name)) largeSides.set(name, largeSides.size);
      key = [-1, largeSides.get(name)!];
    }
    for (let k = 0; k < KEY; k++) keys[first + KEY * side + k] = key[k] ?? NONE;
  });
  if (hasCollapsed && loops.length <= MOST_COMPARED) dropTwins(keys, first, loops.length);
}

/** A cell squashed flat has the same side twice, and hides nothing of its neighbours. */
function dropTwins(keys: Int32Array, first: number, count: number): void {
  for (let a = first, end = first + KEY * count; a < end; a += KEY) {
    for (let b = a + KEY; b < end; b += KEY) {
      let k = 0;
      while (k < KEY && keys[a + k] === keys[b + k]) k++;
      if (k === KEY) keys[a] = keys[b] = NONE;
    }
  }
}
