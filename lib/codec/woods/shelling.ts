/**
 * Shelling takes a triangulated sphere apart, vertex by vertex, from the black root down.
 *
 *              v            Removing v colours its edges: red to its left neighbour p, blue to
 *          ↙  ↗ ↖  ↘        its right neighbour q, and black from each vertex that it uncovers.
 *     … — p — r — s — q — …
 *
 * A vertex can go if no chord joins it to another vertex of the contour. Always taking the leftmost
 * such vertex gives the minimal wood, and meets the vertices in reverse preorder of the red tree.
 * So the words are written backwards as it goes, and each triangle is visited once.
 */
import type { Scratch } from "../../core/scratch.ts";
import { setBit, type Words, zeroWords } from "../words/bit_string.ts";
import { next, previous, type Surface } from "./half_edges.ts";

/** The words of a closed surface, and how their numbering relates to it. */
export interface Shelling {
  readonly words: Words;
  /** The surface's id of each vertex of the words. */
  readonly order: Int32Array;
  /** For each decoded triangle, the half-edge that leaves its first vertex. */
  readonly corners: Int32Array;
}

/**
 * Shells every component, that of the half-edge `root` first. It runs from the red root to the black
 * root in the root face. Gives undefined if a component has a handle.
 */
export function shell(surface: Surface, root: number, scratch: Scratch): Shelling | undefined {
  const sheller = new Sheller(surface, scratch);
  for (let edge = 0; sheller.verticesLeft > 0; root = edge, edge += 3) {
    if (!sheller.seen[surface.triangles[root]] && !sheller.shellComponent(root)) return undefined;
  }
  return { words: sheller.words, order: sheller.order, corners: sheller.corners };
}

class Sheller {
  readonly words: Words;
  readonly order: Int32Array;
  readonly corners: Int32Array;
  readonly seen: Uint8Array;
  verticesLeft: number;
  #trianglesLeft: number;
  #blackLeft: number;
  readonly #surface: Surface;
  /** The contour right of the cursor, nearest last: each vertex's half-edge to its left. */
  readonly #right: Int32Array;
  /** The contour left of the cursor, which chords hold back: where each one's fan starts. */
  readonly #left: Int32Array;
  /** The half-edges out of those vertices, from the left neighbour round to the chord. */
  readonly #fans: Int32Array;

  constructor(surface: Surface, scratch: Scratch) {
    const { vertexCount, idCount, triangles } = this.#surface = surface;
    this.words = zeroWords(vertexCount);
    this.order = new Int32Array(vertexCount);
    this.corners = new Int32Array(triangles.length / 3);
    this.seen = scratch.take(Uint8Array, idCount).fill(0);
    this.verticesLeft = vertexCount;
    this.#trianglesLeft = this.corners.length;
    this.#blackLeft = this.words.black.length;
    this.#right = scratch.take(Int32Array, vertexCount);
    this.#left = scratch.take(Int32Array, vertexCount);
    this.#fans = scratch.take(Int32Array, 2 * vertexCount);
  }

  shellComponent(root: number): boolean {
    const { triangles, twins } = this.#surface, { seen, order, words } = this;
    const redRoot = triangles[root], blueRoot = triangles[previous(root)];
    seen[redRoot] = seen[blueRoot] = seen[triangles[next(root)]] = 1;
    this.corners[--this.#trianglesLeft] = root;
    this.#right[0] = twins[next(root)];
    this.#right[1] = twins[root];
    if (!this.#removeVertices()) return false;

    // The two lower roots open the component with 110 in red, and 00 or 100 in black.
    const first = this.verticesLeft -= 2;
    order[first] = redRoot;
    order[first + 1] = blueRoot;
    setBit(words.red.bytes, 2 * first);
    setBit(words.red.bytes, 2 * first + 1);
    if (first > 0) setBit(words.black.bytes, this.#blackLeft -= 3);
    return true;
  }

  #removeVertices(): boolean {
    const { triangles, twins } = this.#surface, { seen, order, corners } = this;
    const left = this.#left, right = this.#right, fans = this.#fans;
    const red = this.words.red.bytes, black = this.words.black.bytes;
    let vertex = this.verticesLeft, triangle = this.#trianglesLeft, blackAt = this.#blackLeft;
    let depth = 0, top = 1, fanEnd = 0;
    // The black root also counts the two outer edges that reach it.
    let outerEdges = 2;
    while (top > 0) {
      // Step right, and turn about that vertex until an edge meets the contour.
      left[depth++] = fanEnd;
      for (let edge = right[top--];;) {
        fans[fanEnd++] = edge;
        const back = previous(edge), neighbor = triangles[back];
        if (seen[neighbor]) break;
        seen[neighbor] = 1;
        edge = twins[back];
      }
      // A vertex is free once that edge leads to its right neighbour.
      while (depth > 0 && triangles[previous(fans[fanEnd - 1])] === triangles[right[top]]) {
        const fanStart = left[--depth];
        order[--vertex] = triangles[fans[fanStart]];
        setBit(red, 2 * vertex - depth - 1);
        blackAt--;
        for (let ones = fanEnd - fanStart - 1 + outerEdges; ones > 0; ones--) {
          setBit(black, --blackAt);
        }
        outerEdges = 0;
        for (top--; fanEnd > fanStart;) {
          const edge = corners[--triangle] = fans[--fanEnd];
          right[++top] = twins[next(edge)];
        }
      }
    }
    this.verticesLeft = vertex;
    this.#trianglesLeft = triangle;
    this.#blackLeft = blackAt;
    return depth === 0;
  }
}
