/**
 * Contours dual cells by their signs alone. Where levels are far apart a dual cell can be flat or
 * inside out, and a method that looked at its shape would turn pieces over against their neighbours.
 */
import { TupleTable } from "../../algorithms/tuple_table.ts";
import { CellType } from "../../cells/cell_types.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { Growable } from "../../core/growable.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import type { DerivedCells } from "../../data/derive_mesh.ts";
import { Blends } from "../../geometry/point_recipe.ts";
import { reaches } from "./dual_grid.ts";

/** Where a contour crosses an edge: 8 times the place that reaches the level, plus the other. */
type Crossing = number;

/** What a pattern of signs gives: its crossings, and simplices as positions in that list. */
interface Case {
  readonly crossings: Uint8Array;
  readonly simplices: Uint8Array;
}

const TYPES = [CellType.empty, CellType.vertex, CellType.line, CellType.triangle];
/** The places of each face of a cube, anticlockwise from outside. */
const FACES = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
const SQUARE = [0, 1, 3, 2];

const casesByDimension: Case[][] = [];

/** One segment around each run of high corners of a face, with those on its left. */
function segmentsOn(face: number[], signs: number): Crossing[][] {
  const place = (k: number): number => face[k & 3], isHigh = (k: number) => signs >> place(k) & 1;
  return [0, 1, 2, 3].filter((k) => isHigh(k) && !isHigh(k + 1)).map((last) => {
    let first = last;
    while (isHigh(first - 1)) first--;
    return [8 * place(last) + place(last + 1), 8 * place(first) + place(first - 1)];
  });
}

/** Triangles that face the low corners, over the loops that the faces' segments form. */
function trianglesIn(signs: number): Crossing[][] {
  const segments = FACES.flatMap((face) => segmentsOn(face, signs));
  const next = new Map(segments.map(([from, to]) => [to, from])), triangles: Crossing[][] = [];
  for (const start of next.keys()) {
    const loop = [start];
    while (next.get(loop.at(-1)!) !== start) loop.push(next.get(loop.at(-1)!)!);
    for (const crossing of loop) next.delete(crossing);
    // A diagonal within a face could be drawn by the neighbour too.
    const fans = loop.map((_, k) => [...loop.slice(k), ...loop.slice(0, k)]);
    const fan = fans.find(([apex, ...rest]) =>
      !rest.slice(1, -1).some((c) => shareFace(apex, c))
    ) ?? loop;
    for (let k = 2; k < fan.length; k++) triangles.push([fan[0], fan[k - 1], fan[k]]);
  }
  return triangles;
}

function shareFace(a: Crossing, b: Crossing): boolean {
  return FACES.some((face) =>
    [a >> 3, a & 7, b >> 3, b & 7].every((place) => face.includes(place))
  );
}

function casesOf(dimension: number): Case[] {
  return casesByDimension[dimension] ??= Array.from({ length: 2 ** 2 ** dimension }, (_, signs) => {
    const corners = dimension === 3
      ? trianglesIn(signs).flat()
      : dimension === 2
      ? segmentsOn(SQUARE, signs).flat()
      : [[], [8 * 0 + 1], [8 * 1 + 0], []][signs];
    const crossings = Uint8Array.from(new Set(corners));
    return { crossings, simplices: Uint8Array.from(corners, (c) => crossings.indexOf(c)) };
  });
}

/** Where `values`, one per point, equal each of `levels` in cells given as [cell][place]. */
export function contourDualCells(
  corners: Int32Array,
  dimension: number,
  values: NumberArray,
  levels: Float64Array,
): DerivedCells {
  const expected = corners.length >> dimension;
  const blends = new Blends(expected), nodes = new Growable(Int32Array, 3 * dimension * expected);
  for (const level of levels) {
    const edges = new TupleTable(2, Math.ceil(expected / levels.length));
    march(corners, dimension, { values, level, edges, firstPoint: blends.count }, nodes);
    for (let point = 0; point < edges.count; point++) {
      const high = edges.keys[2 * point], low = edges.keys[2 * point + 1];
      const share = high === low ? 0 : (values[high] - level) / (values[high] - values[low]);
      blends.addTerm(high, 1 - share);
      if (high !== low) blends.addTerm(low, share);
      blends.close();
    }
  }
  const count = nodes.length / dimension;
  return {
    cellTypes: allocate(Uint8Array, count).fill(TYPES[dimension]),
    offsets: sequence(count + 1, dimension),
    connectivity: nodes.toShared(),
    points: blends.toRecipe(allocate(Int32Array, 0)),
  };
}

interface Surface {
  readonly values: NumberArray;
  readonly level: number;
  /** Numbers the surface's points by the two ends of their edge. */
  readonly edges: TupleTable;
  readonly firstPoint: number;
}

function march(
  corners: Int32Array,
  dimension: number,
  { values, level, edges, firstPoint }: Surface,
  nodes: Growable<Int32Array>,
): void {
  const cases = casesOf(dimension), size = 1 << dimension;
  const highs = new Int32Array(12), lows = new Int32Array(12), points = new Int32Array(12);
  const differ = (a: number, b: number): boolean => highs[a] !== highs[b] || lows[a] !== lows[b];
  for (let at = 0; at < corners.length; at += size) {
    let signs = 0;
    for (let place = 0; place < size; place++) {
      signs |= +reaches(values[corners[at + place]], level) << place;
    }
    const { crossings, simplices } = cases[signs], out = nodes.reserve(simplices.length);
    for (let k = 0; k < crossings.length; k++) {
      const high = highs[k] = corners[at + (crossings[k] >> 3)];
      // All crossings at a point on the level are that one point.
      lows[k] = reaches(-values[high], -level) ? high : corners[at + (crossings[k] & 7)];
      points[k] = -1;
    }
    for (let first = 0; first < simplices.length; first += dimension) {
      const a = simplices[first], b = simplices[first + (dimension >> 1)];
      const c = simplices[first + dimension - 1];
      if (dimension > 1 && !(differ(a, c) && (dimension === 2 || differ(a, b) && differ(b, c)))) {
        continue;
      }
      for (let corner = first; corner < first + dimension; corner++) {
        const k = simplices[corner];
        if (points[k] < 0) points[k] = firstPoint + edges.internPair(highs[k], lows[k]);
        out[nodes.length++] = points[k];
      }
    }
  }
}
