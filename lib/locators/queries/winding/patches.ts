/** Groups facets into patches, within which each edge joins two facets that are wound alike. */
import { TupleTable } from "../../../algorithms/tuple_table.ts";
import { share } from "../../../core/shared_memory.ts";
import type { Facets } from "./facets.ts";

/** Across an edge: no facet, several, or the edge between the repeated corners of a triangle. */
export const RIM = -1, JUNCTION = -2, NO_EDGE = -3;

export interface Patches {
  /** The facets that count: no two are on the same points. */
  readonly facets: Facets;
  readonly hadCopies: boolean;
  /** [facet][edge from each corner]: its twin's index here, or one of the codes above. */
  readonly twins: Int32Array;
  /** Patch `p` has the entries `starts[p]` up to `starts[p + 1]` of `members`. */
  readonly starts: readonly number[];
  readonly members: Int32Array;
  /** Per facet: 1 if it is wound against the first of its patch. */
  readonly flips: Uint8Array;
}

/** A facet that is listed several times counts once, or as a wall between two bodies not at all. */
export function patchesOf(facets: Facets): Patches {
  const given = findPatches(facets);
  if (!given.twins.includes(JUNCTION)) return given;
  const { firsts, counts } = countCopies(facets);
  if (firsts.length === given.flips.length) return given;
  const single = findPatches(pick(facets, firsts)), { starts, members, twins } = single;
  const kept: number[] = [];
  for (let patch = 0; patch + 1 < starts.length; patch++) {
    const own = members.subarray(starts[patch], starts[patch + 1]);
    const isWall = own.every((facet) => counts[facet] % 2 === 0) &&
      own.some((facet) => twins.subarray(4 * facet, 4 * facet + 4).includes(JUNCTION));
    if (!isWall) { for (const facet of own) kept.push(firsts[facet]); }
  }
  const hasWalls = kept.length > 0 && kept.length < firsts.length;
  return { ...hasWalls ? findPatches(pick(facets, kept)) : single, hadCopies: true };
}

/** Whether each edge is passed as often one way as the other, so that winding numbers are whole. */
export function isSealed({ facets: { corners }, twins, flips }: Patches): boolean {
  const edges = new TupleTable(2), balances: number[] = [];
  for (let edge = 0; edge < twins.length; edge++) {
    const twin = twins[edge];
    if (twin === RIM || (twin >= 0 && !isOpposed(corners, flips, edge, twin))) return false;
    if (twin !== JUNCTION) continue;
    const from = corners[edge], to = corners[next(edge)];
    const key = edges.internPair(Math.min(from, to), Math.max(from, to));
    balances[key] = (balances[key] ?? 0) + (+(from < to) ^ flips[edge >> 2] ? 1 : -1);
  }
  return balances.every((balance) => balance === 0);
}

function next(edge: number): number {
  return edge & ~3 | (edge + 1) & 3;
}

function isOpposed(corners: Int32Array, flips: Uint8Array, edge: number, twin: number): boolean {
  return +(corners[edge] === corners[twin]) === (flips[edge >> 2] ^ flips[twin >> 2]);
}

function findPatches(facets: Facets): Patches {
  const { corners } = facets, twins = matchEdges(facets), count = corners.length / 4;
  const members = new Int32Array(count), flips = new Uint8Array(count), starts = [0];
  const isSeen = new Uint8Array(count);
  for (let seed = 0, end = 0; seed < count; seed++) {
    if (isSeen[seed]) continue;
    isSeen[members[end] = seed] = 1;
    for (let i = end++; i < end; i++) {
      for (let edge = 4 * members[i], stop = edge + 4; edge < stop; edge++) {
        const twin = twins[edge], other = twin >> 2;
        if (twin < 0 || isSeen[other]) continue;
        isSeen[members[end++] = other] = 1;
        if (!isOpposed(corners, flips, edge, twin)) flips[other] = 1;
      }
    }
    starts.push(end);
  }
  return { facets, hadCopies: false, twins, starts, members, flips };
}

/** Threads the edges onto a list for their lower end, then pairs those of one list. */
function matchEdges({ positions, corners }: Facets): Int32Array {
  const twins = new Int32Array(corners.length).fill(NO_EDGE), links = new Int32Array(twins.length);
  const heads = new Int32Array(positions.length / 3).fill(-1), firsts = heads.slice();
  for (let edge = 0; edge < corners.length; edge++) {
    const from = corners[edge], to = corners[next(edge)], low = Math.min(from, to);
    if (from === to) continue;
    links[edge] = heads[low];
    heads[low] = edge;
  }
  for (let low = 0; low < heads.length; low++) {
    for (let edge = heads[low]; edge >= 0; edge = links[edge]) {
      const high = corners[edge] + corners[next(edge)] - low, first = firsts[high];
      if (first < 0 || Math.min(corners[first], corners[next(first)]) !== low) {
        firsts[high] = edge;
        twins[edge] = RIM;
      } else if (twins[first] === RIM) {
        twins[first] = edge;
        twins[edge] = first;
      } else {
        if (twins[first] >= 0) twins[twins[first]] = JUNCTION;
        twins[first] = twins[edge] = JUNCTION;
      }
    }
  }
  return twins;
}

/** The first facet on each set of points, and how many there are on it. */
function countCopies({ corners }: Facets): { firsts: number[]; counts: number[] } {
  const table = new TupleTable(4, corners.length / 4), key = new Int32Array(4);
  const firsts: number[] = [], counts: number[] = [];
  for (let at = 0; at < corners.length; at += 4) {
    for (let k = 0; k < 4; k++) key[k] = corners[at + k];
    if (key[2] === key[3]) key[3] = -1;
    const set = table.internQuad(key.sort(), 0);
    firsts[set] ??= at / 4;
    counts[set] = (counts[set] ?? 0) + 1;
  }
  return { firsts, counts };
}

function pick({ positions, corners }: Facets, kept: readonly number[]): Facets {
  const picked = new Int32Array(4 * kept.length).map((_, i) => corners[4 * kept[i >> 2] + (i & 3)]);
  return { positions, corners: share(picked) };
}
