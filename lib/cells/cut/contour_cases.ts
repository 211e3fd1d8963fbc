/**
 * What a level makes of a solid, generated from its reference cell. The level crosses each edge
 * whose ends lie on different sides. Every face joins its crossings in pairs, from its own values
 * alone, and these segments close up into loops. So the cells on the two sides of a face agree.
 */
import type { Element } from "../reference/element.ts";

/** The contour in one cell. Its points are named by their edges, as indices into `element.edges`. */
export interface ContourCase {
  /** Each runs anticlockwise when seen from the lower values. */
  readonly loops: readonly Uint8Array[];
  /** [triangle][corner], wound like the loops: n - 2 for each loop of n in turn. */
  readonly triangles: Uint8Array;
}

// What a chord of a loop costs beside its squared length, if it lies in a face. Of those chords, the
// cell beyond never takes the one that this cell prefers, so no edge gets four triangles.
const PREFERRED_FACE_CHORD = 1e2;
const OTHER_FACE_CHORD = 1e4;

/**
 * Whether the corners a and c of an ambiguous quadrilateral are joined across it, if they are the two
 * that are not below the level. It takes the values less the level, and is true if the saddle of
 * their bilinear function is not below: the asymptotic decider of Nielson and Hamann.
 */
export function joinsAbove(a: number, b: number, c: number, d: number): boolean {
  return a * c >= b * d;
}

/** The cases of one linear solid. Each is worked out when it is first asked for. */
export class ContourCases {
  /** Per mask, whose bit n is set if node n is not below: a bit for each face with four crossings. */
  readonly ambiguousFaces: Uint8Array;
  /** Anticlockwise from outside. */
  readonly faces: Element["faces"];
  readonly #element: Element;
  readonly #cases: (ContourCase | undefined)[];

  /** With `isMirrored`, the cases are those of a cell that is inside out. */
  constructor(element: Element, isMirrored = false) {
    const { nodeCount, faces } = element;
    this.#element = element;
    this.faces = isMirrored ? faces.map((face) => face.toReversed()) : faces;
    this.#cases = new Array(1 << nodeCount + faces.length).fill(undefined);
    this.ambiguousFaces = new Uint8Array(1 << nodeCount);
    faces.forEach((face, k) => {
      if (face.length < 4) return;
      const even = 1 << face[0] | 1 << face[2], odd = 1 << face[1] | 1 << face[3];
      for (let mask = 0; mask < 1 << nodeCount; mask++) {
        const own = mask & (even | odd);
        if (own === even || own === odd) this.ambiguousFaces[mask] |= 1 << k;
      }
    });
  }

  /** A bit for each ambiguous face that `joinsAbove`, given each node's value less the level. */
  decide(mask: number, heights: ArrayLike<number>): number {
    let joined = 0;
    for (let left = this.ambiguousFaces[mask], k = 0; left !== 0; left >>= 1, k++) {
      if ((left & 1) === 0) continue;
      const face = this.faces[k], first = ~mask >> face[0] & 1;
      const a = heights[face[first]], b = heights[face[first + 1]];
      const c = heights[face[first + 2]], d = heights[face[first + 3 & 3]];
      joined |= +joinsAbove(a, b, c, d) << k;
    }
    return joined;
  }

  /** The case for a mask and the bits that `decide` gives. */
  get(mask: number, joined: number): ContourCase {
    return this.#cases[joined << this.#element.nodeCount | mask] ??= this.#generate(mask, joined);
  }

  #generate(mask: number, joined: number): ContourCase {
    const { edges, nodes } = this.#element, next = new Map<number, number>();
    const chordCosts = new Map<number, number>();
    const isAbove = (node: number): boolean => (mask >> node & 1) === 1;
    this.faces.forEach((face, k) => {
      // Around the face, the crossings go up and down by turns; the list starts with a rising one.
      const sides = face.map((from, i) => [from, face[(i + 1) % face.length]])
        .filter(([from, to]) => isAbove(from) !== isAbove(to));
      if (sides.length > 0 && isAbove(sides[0][0])) sides.push(sides.shift()!);
      const crossed = sides.map(([a, b]) => edges.findIndex((e) => e.includes(a) && e.includes(b)));
      for (let i = 0; i < crossed.length; i += 2) {
        next.set(crossed[i], crossed.at(joined >> k & 1 ? i - 1 : i + 1)!);
      }
      crossed.forEach((a, i) =>
        crossed.forEach((b, j) => {
          const isPreferred = i % 2 === 0 && j % 2 === 0;
          chordCosts.set(1 << a | 1 << b, isPreferred ? PREFERRED_FACE_CHORD : OTHER_FACE_CHORD);
        })
      );
    });
    const middle = (edge: number, axis: number): number =>
      (nodes[3 * edges[edge][0] + axis] + nodes[3 * edges[edge][1] + axis]) / 2;
    const costOf = (a: number, b: number): number =>
      [0, 1, 2].reduce(
        (sum, axis) => sum + (middle(a, axis) - middle(b, axis)) ** 2,
        chordCosts.get(1 << a | 1 << b) ?? 0,
      );
    const loops = cyclesOf(next);
    return {
      loops: loops.map((loop) => Uint8Array.from(loop)),
      triangles: Uint8Array.from(loops.flatMap((loop) => cheapestTriangles(loop, costOf))),
    };
  }
}

const known: (ContourCases | undefined)[] = [];

/** The cases of a linear solid, shared by all who ask. */
export function contourCasesOf(element: Element, isMirrored = false): ContourCases {
  return known[2 * element.type + +isMirrored] ??= new ContourCases(element, isMirrored);
}

/** The cycles of a permutation, each from its lowest member. */
function cyclesOf(next: Map<number, number>): number[][] {
  const cycles: number[][] = [], seen = new Set<number>();
  for (const start of [...next.keys()].sort((a, b) => a - b)) {
    const cycle: number[] = [];
    for (let at = start; !seen.has(at); at = next.get(at)!) {
      seen.add(at);
      cycle.push(at);
    }
    if (cycle.length > 0) cycles.push(cycle);
  }
  return cycles;
}

/** The triangles over a loop whose chords cost least in all, by dynamic programming over its arcs. */
function cheapestTriangles(loop: number[], costOf: (a: number, b: number) => number): number[] {
  const count = loop.length;
  const costs = new Float64Array(count * count), tips = new Uint8Array(count * count);
  for (let span = 2; span < count; span++) {
    for (let from = 0, to = span; to < count; from++, to++) {
      let least = Infinity;
      for (let tip = from + 1; tip < to; tip++) {
        const cost = costs[from * count + tip] + costs[tip * count + to];
        if (cost >= least) continue;
        least = cost;
        tips[from * count + to] = tip;
      }
      costs[from * count + to] = least + costOf(loop[from], loop[to]);
    }
  }
  const over = (from: number, to: number): number[] => {
    if (to - from < 2) return [];
    const tip = tips[from * count + to];
    return [loop[from], loop[tip], loop[to], ...over(from, tip), ...over(tip, to)];
  };
  return over(0, count - 1);
}
