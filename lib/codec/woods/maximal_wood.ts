/** The maximal wood is the minimal wood of the mirror image, with red and blue exchanged. */
import type { Scratch } from "../../core/scratch.ts";
import { setBit, type Words, zeroWords } from "../words/bit_string.ts";
import { rebuild } from "../words/rebuild.ts";
import { next, previous, type Surface } from "./half_edges.ts";
import { type Parents, parentsOf } from "./parents.ts";
import { shell, type Shelling } from "./shelling.ts";

/** As `shell`, for the wood without a clockwise cycle. */
export function shellMaximal(
  surface: Surface,
  root: number,
  scratch: Scratch,
): Shelling | undefined {
  // Swapping corners 0 and 2 of a triangle reverses its half-edges and swaps numbers 0 and 1.
  const reverse = (edge: number): number => edge + [1, -1, 0][edge % 3];
  const triangles = surface.triangles.map((_, i, all) => all[i + 2 - 2 * (i % 3)]);
  const twins = surface.twins.map((_, edge, all) => reverse(all[reverse(edge)]));
  const mirrored = shell({ ...surface, triangles, twins }, reverse(next(root)), scratch);
  if (!mirrored) return undefined;
  const { words, ids } = alongBlueTree(
    parentsOf(rebuild(mirrored.words).triangles, surface.vertexCount),
  );
  const order = new Int32Array(ids.length);
  ids.forEach((id, vertex) => order[id] = mirrored.order[vertex]);
  return {
    words,
    order,
    corners: findCorners(surface, rebuild(words).triangles.map((id) => order[id])),
  };
}

/** The words with the blue tree in the red one's place, and each vertex's id in them. */
function alongBlueTree([, blue, black]: Parents): { words: Words; ids: Int32Array } {
  const n = blue.length, sizes = new Int32Array(n).fill(1);
  const ids = new Int32Array(n), nextChild = new Int32Array(n), depths = new Int32Array(n);
  const words = zeroWords(n), degrees = new Int32Array(n);
  for (let vertex = n - 1; vertex >= 0; vertex--) {
    if (blue[vertex] >= 0) sizes[blue[vertex]] += sizes[vertex];
  }
  for (let vertex = 0; vertex < n; vertex++) {
    const parent = blue[vertex];
    if (parent < 0) {
      // The two lower roots change places.
      depths[vertex] = 1;
      ids[vertex] = vertex + 1;
      degrees[vertex] = +(vertex > 0);
      ids[vertex + 1] = vertex++;
      nextChild[vertex] = vertex + 1;
      continue;
    }
    ids[vertex] = nextChild[parent];
    nextChild[parent] += sizes[vertex];
    nextChild[vertex] = ids[vertex] + 1;
    depths[vertex] = depths[parent] + 1;
    if (black[vertex] < 0) degrees[ids[vertex]] += 2;
  }
  for (let vertex = 0; vertex < n; vertex++) {
    setBit(words.red.bytes, 2 * ids[vertex] - depths[vertex]);
    if (black[vertex] >= 0) degrees[ids[black[vertex]]]++;
  }
  for (let id = 0, at = 0; id < n; id++, at++) {
    for (let ones = degrees[id]; ones > 0; ones--) setBit(words.black.bytes, at++);
  }
  return { words, ids };
}

/** For each of `decoded`, the half-edge of the surface from its first vertex to its second. */
function findCorners({ triangles, twins, idCount }: Surface, decoded: Int32Array): Int32Array {
  const leaving = new Int32Array(idCount), corners = new Int32Array(decoded.length / 3);
  triangles.forEach((vertex, edge) => leaving[vertex] = edge);
  for (let i = 0; i < corners.length; i++) {
    // A vertex's fan is decoded in the order of this turn, so it goes round at most twice.
    let edge = leaving[decoded[3 * i]];
    while (triangles[next(edge)] !== decoded[3 * i + 1]) edge = twins[previous(edge)];
    corners[i] = leaving[decoded[3 * i]] = edge;
  }
  return corners;
}
