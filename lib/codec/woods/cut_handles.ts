/**
 * Cuts every handle at once. A breadth-first tree of triangles unfolds each component into a
 * polygon whose sides are glued in pairs. Gluing two sides of one boundary loop keeps the surface
 * planar, so sides are glued back, longest first, for as long as that holds. The short ones remain.
 */
import type { Scratch } from "../../core/scratch.ts";
import { next, previous, type Surface } from "./half_edges.ts";

/** A surface of genus 0, with what it takes to glue it together again. */
export interface CutSurface extends Surface {
  /** The vertex that each id past the original ones is a copy of. */
  readonly originals: readonly number[];
  /** Triples: a vertex, its copy across the cut, and the number of edges to glue from there. */
  readonly seams: readonly number[];
}

/** The boundary loops of the unfolded surface. Only the entries of open half-edges are set. */
interface Loops {
  readonly open: Uint8Array;
  readonly after: Int32Array;
  readonly before: Int32Array;
}

export function cutHandles(surface: Surface, scratch: Scratch): CutSurface {
  const { triangles, twins } = surface;
  const open = unfold(twins, scratch);
  const degrees = zipDeadEnds(surface, open, scratch);
  const after = scratch.take(Int32Array, open.length);
  const before = scratch.take(Int32Array, open.length);
  const edges: number[] = [];
  for (let edge = open.indexOf(1); edge >= 0; edge = open.indexOf(1, edge + 1)) {
    let following = next(edge);
    while (!open[following]) following = next(twins[following]);
    before[after[edge] = following] = edge;
    edges.push(edge);
  }
  const loops = { open, after, before };
  const sides = edges.filter((edge) => twins[edge] >= 0 && degrees[triangles[edge]] > 2).map(
    (first) => {
      let last = first, length = 1;
      for (; degrees[triangles[after[last]]] === 2; last = after[last]) length++;
      return { first, last, length };
    },
  );
  glueSides(sides.sort((a, b) => b.length - a.length), edges, twins, loops);
  return separate(surface, edges.filter((edge) => open[edge]), loops, scratch);
}

/** Flags the half-edges that a breadth-first forest of triangles does not cross. */
function unfold(twins: Int32Array, scratch: Scratch): Uint8Array {
  const count = twins.length / 3, open = scratch.take(Uint8Array, twins.length).fill(1);
  const reached = scratch.take(Uint8Array, count).fill(0);
  const queue = scratch.take(Int32Array, count + 1);
  for (let seed = 0, head = 0, tail = 0; tail < count; seed++) {
    if (reached[seed]) continue;
    reached[queue[tail++] = seed] = 1;
    while (head < tail) {
      for (let edge = 3 * queue[head++], end = edge + 3; edge < end; edge++) {
        const twin = twins[edge], neighbor = (twin / 3) | 0;
        if (twin < 0) continue;
        // Without a branch, as the outcome is a coin toss. The way in is closed already.
        const isOld = reached[neighbor];
        open[twin] = open[edge] &= isOld;
        reached[queue[tail] = neighbor] = 1;
        tail += 1 - isOld;
      }
    }
  }
  return open;
}

/** Closes the cuts that lead nowhere, and returns how many open edges each vertex keeps. */
function zipDeadEnds(surface: Surface, open: Uint8Array, scratch: Scratch): Int32Array {
  const { triangles, twins, idCount } = surface;
  const degrees = scratch.take(Int32Array, idCount).fill(0);
  // The XOR of a vertex's open half-edges is the half-edge itself once only one is left.
  const leaving = scratch.take(Int32Array, idCount).fill(0);
  for (let edge = 0; edge < open.length; edge++) {
    degrees[triangles[edge]] += open[edge] + (twins[edge] >>> 31);
    leaving[triangles[edge]] ^= edge & -open[edge];
  }
  for (let start = 0; start < idCount; start++) {
    for (let vertex = start; degrees[vertex] === 1;) {
      const edge = leaving[vertex], twin = twins[edge];
      open[edge] = open[twin] = degrees[vertex] = 0;
      vertex = triangles[twin];
      degrees[vertex]--;
      leaving[vertex] ^= twin;
    }
  }
  return degrees;
}

/** Glues each side to its twin if both lie on one loop, which splits that loop in two. */
function glueSides(
  sides: readonly { first: number; last: number }[],
  edges: readonly number[],
  twins: Int32Array,
  { open, after, before }: Loops,
): void {
  // A side and its twin start on the same loop, so one label serves all components.
  const labels = new Map(edges.map((edge) => [edge, 0]));
  let labelCount = 1;
  for (const { first, last } of sides) {
    if (!open[first] || labels.get(first) !== labels.get(twins[first])) continue;
    for (let edge = first; open[last]; edge = after[edge]) open[edge] = open[twins[edge]] = 0;
    const one = after[last], other = after[twins[first]];
    const beforeOne = before[twins[last]], beforeOther = before[first];
    before[after[beforeOne] = one] = beforeOne;
    before[after[beforeOther] = other] = beforeOther;
    if (!open[one] || !open[other]) continue;

    // Relabelling only the shorter loop keeps the total at m log m for m open edges.
    let a = after[one], b = after[other];
    for (; a !== one && b !== other; a = after[a]) b = after[b];
    const start = a === one ? one : other;
    labels.set(start, labelCount);
    for (let edge = after[start]; edge !== start; edge = after[edge]) labels.set(edge, labelCount);
    labelCount++;
  }
}

/** Gives every fan between two open edges its own vertex. */
function separate(surface: Surface, edges: number[], loops: Loops, scratch: Scratch): CutSurface {
  const triangles = scratch.take(Int32Array, surface.triangles.length), { twins } = surface;
  triangles.set(surface.triangles);
  const originals: number[] = [], kept = new Set<number>();
  for (const first of edges) {
    const vertex = triangles[first];
    if (kept.has(vertex)) {
      const copy = surface.idCount + originals.push(vertex) - 1;
      for (let edge = first;; edge = twins[previous(edge)]) {
        triangles[edge] = copy;
        if (loops.open[previous(edge)]) break;
      }
    }
    kept.add(vertex);
  }
  const seams = listSeams(triangles, twins, edges, loops);
  const cutTwins = scratch.take(Int32Array, twins.length);
  cutTwins.set(twins);
  for (const edge of edges) cutTwins[edge] = -1;
  return {
    triangles,
    twins: cutTwins,
    idCount: surface.idCount + originals.length,
    vertexCount: surface.vertexCount + originals.length,
    boundaryEdgeCount: edges.length,
    originals,
    seams,
  };
}

/** Groups the cut edges into runs whose two banks stay side by side. Uses up the `open` flags. */
function listSeams(
  triangles: Int32Array,
  twins: Int32Array,
  edges: readonly number[],
  { open, after, before }: Loops,
): number[] {
  const goesOn = (edge: number): boolean =>
    twins[edge] >= 0 && before[twins[edge]] === twins[after[edge]];
  const seams: number[] = [];
  for (const edge of edges) {
    if (!open[edge] || twins[edge] < 0) continue;
    let first = edge, length = 0;
    while (goesOn(before[first]) && before[first] !== edge) first = before[first];
    for (let each = first; open[each]; each = after[each]) {
      open[each] = open[twins[each]] = 0;
      length++;
      if (!goesOn(each)) break;
    }
    seams.push(triangles[first], triangles[next(twins[first])], length);
  }
  return seams;
}
