/** Before version 4, an element is listed once for each physical group that it is in. */
import type { Elements } from "./elements.ts";

/**
 * Gives the first listing of each element the groups of the later ones. Returns for each listing
 * the first that it repeats, or -1; undefined if none repeats another.
 */
export function mergeRepeats(elements: Elements, at: number): Int32Array | undefined {
  const { total, offsets, entity, cellTypes, physical: [groups] } = elements;
  const suspects = entitiesInSeveralGroups(elements), nodes = elements.connectivity.view();
  if (suspects.size === 0) return undefined;
  const isSame = (a: number, b: number): boolean => {
    if (cellTypes[a] !== cellTypes[b] || entity[a] !== entity[b]) return false;
    const size = offsets[a + 1] - offsets[a];
    let k = 0;
    while (k < size && nodes[offsets[a] + k] === nodes[offsets[b] + k]) k++;
    return k === size && size === offsets[b + 1] - offsets[b];
  };
  const bits = 33 - Math.clz32(total), slots = new Int32Array(2 ** bits).fill(-1);
  let originals: Int32Array | undefined;
  for (let cell = 0; cell < total; cell++) {
    if (!suspects.has(entity[cell])) continue;
    let hash = entity[cell];
    for (let i = offsets[cell]; i < offsets[cell + 1]; i++) {
      hash = Math.imul(hash ^ hash >>> 15 ^ nodes[i], 0x9e3779b1);
    }
    let slot = hash >>> (32 - bits);
    while (slots[slot] >= 0 && !isSame(slots[slot], cell)) slot = (slot + 1) % slots.length;
    const first = slots[slot];
    if (first < 0) slots[slot] = cell;
    else if (groups[first] !== groups[cell]) {
      (originals ??= new Int32Array(total).fill(-1))[cell] = first;
      let k = 0;
      while (elements.physical[k]?.[first] && elements.physical[k][first] !== groups[cell]) k++;
      if (groups[cell] !== 0) elements.groupColumn(k, at)[first] = groups[cell];
    }
  }
  return originals;
}

/** Only these can hold repeats, and most files have none. */
function entitiesInSeveralGroups(
  { total, entity, cellTypes, physical: [groups] }: Elements,
): Set<number> {
  const firstGroups = new Map<number, number>(), several = new Set<number>();
  for (let cell = 0; cell < total; cell++) {
    const isAsBefore = cell > 0 && entity[cell] === entity[cell - 1] &&
      groups[cell] === groups[cell - 1] && cellTypes[cell] === cellTypes[cell - 1];
    if (isAsBefore) continue;
    const key = 256 * entity[cell] + cellTypes[cell];
    if (!firstGroups.has(key)) firstGroups.set(key, groups[cell]);
    if (firstGroups.get(key) !== groups[cell]) several.add(entity[cell]);
  }
  return several;
}
