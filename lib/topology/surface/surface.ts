/** The boundary loops and the genus of a triangulated surface. */
import { listColumn, numericColumn, tableOf } from "../../core/columns.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { flagColumn, idColumn } from "../result_columns.ts";
import { ExplicitComplex } from "../triangulation/explicit_complex.ts";
import { complexOf, type Triangulation } from "../triangulation/triangulation.ts";
import { labelComponents } from "./components.ts";
import { findDefects, firstCopies } from "./defects.ts";
import { propagateOrientation } from "./orientation.ts";

interface Loop {
  readonly vertices: number[];
  readonly isClosed: boolean;
}

/**
 * The borders of a surface, each in the direction in which its first cell is wound. Columns:
 * `vertices` (a list) and `closed`. Fans of triangles that touch at a vertex keep their own loops,
 * and a border is open only if it ends at an edge with more than two cells.
 */
export function boundaryLoops(
  triangulation: Triangulation,
): ResultTable<{ vertices: ListValue; closed: boolean }> {
  const loops = traceLoops(requireSurface(triangulation, "boundaryLoops"));
  const offsets = new Int32Array(loops.length + 1);
  loops.forEach(({ vertices }, k) => offsets[k + 1] = offsets[k] + vertices.length);
  const vertices = Int32Array.from(loops.flatMap((loop) => loop.vertices));
  return tableOf([
    ["vertices", listColumn(offsets, numericColumn(vertices))],
    ["closed", flagColumn(loops.map((loop) => +loop.isClosed))],
  ]);
}

/**
 * One row per connected component of a surface: `component`, the counts `vertices`, `edges` and
 * `triangles`, `euler`, `boundary_loops`, `manifold`, `orientable` and `genus`. The genus counts
 * handles, or cross-caps if the component is not orientable, and is null if it is no manifold.
 *
 * @example
 * ```ts
 * import { RegularGrid, surfaceTopology, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const sheet = Triangulation.fromGrid(RegularGrid.from({ dimensions: [4, 3, 1] }));
 * const { euler, boundary_loops, genus } = surfaceTopology(sheet).get(0)!;
 * assertEquals([euler, boundary_loops, genus], [1, 1, 0]);
 * ```
 */
export function surfaceTopology(triangulation: Triangulation): ResultTable<{
  component: number;
  vertices: number;
  edges: number;
  triangles: number;
  euler: number;
  boundary_loops: number;
  manifold: boolean;
  orientable: boolean;
  genus: number;
}> {
  const t = requireSurface(triangulation, "surfaceTopology"), complex = complexOf(t);
  const { count, ofPoint, ofCell } = labelComponents(t), loops = traceLoops(t);
  const tally = (length: number, vertexOf: (id: number) => number): Int32Array => {
    const counts = new Int32Array(count);
    for (let id = 0; id < length; id++) {
      if (ofPoint[vertexOf(id)] >= 0) counts[ofPoint[vertexOf(id)]]++;
    }
    return counts;
  };
  const vertices = tally(t.vertexCount, (id) => id);
  const edges = tally(t.edgeCount, (id) => t.edgeVertices.at(id, 0));
  const triangles = tally(t.triangleCount, (id) => t.triangleVertices.at(id, 0));
  const borders = tally(loops.length, (id) => loops[id].vertices[0]);
  const manifold = new Uint8Array(count).fill(1), orientable = manifold.slice();
  if (complex instanceof ExplicitComplex) {
    findDefects(complex)[0].forEach((code, vertex) => code && (manifold[ofPoint[vertex]] = 0));
    firstCopies(complex).forEach((first, cell) => manifold[ofCell[cell]] &= +(first === cell));
    for (const cell of propagateOrientation(complex).twisted) orientable[ofCell[cell]] = 0;
  }
  const euler = vertices.map((own, k) => own - edges[k] + triangles[k]);
  const genus = euler.map((own, k) => manifold[k] ? (2 - own - borders[k]) >> orientable[k] : -1);
  return tableOf([
    ["component", idColumn(euler.map((_, k) => k))],
    ["vertices", idColumn(vertices)],
    ["edges", idColumn(edges)],
    ["triangles", idColumn(triangles)],
    ["euler", numericColumn(euler)],
    ["boundary_loops", idColumn(borders)],
    ["manifold", flagColumn(manifold)],
    ["orientable", flagColumn(orientable)],
    ["genus", idColumn(genus)],
  ]);
}

function requireSurface(triangulation: Triangulation, operation: string): Triangulation {
  const { dimension } = complexOf(triangulation);
  if (dimension === 2 || triangulation.cellCount === 0) return triangulation;
  throw new InvalidMeshError(
    `${operation} needs triangles, found ` +
      (dimension === 3 ? "tetrahedra; boundary(mesh) gives their surface" : "lines"),
  );
}

function traceLoops(t: Triangulation): Loop[] {
  const loops: Loop[] = [], done = new Set<number>();
  for (const edge of t.boundaryEdges.ids()) {
    if (done.has(edge)) continue;
    const corners = t.cellVertices.get(t.edgeStars.at(edge, 0));
    const apex = corners.indexOf(t.edgeLinks.at(edge, 0));
    const from = corners[(apex + 1) % 3], to = corners[(apex + 2) % 3];
    const ahead = followBorder(t, edge, to, done);
    loops.push(
      ahead.isClosed ? { vertices: [from, ...ahead.vertices.slice(0, -1)], isClosed: true } : {
        vertices: [...followBorder(t, edge, from, done).vertices.reverse(), ...ahead.vertices],
        isClosed: false,
      },
    );
  }
  return loops;
}

/** The vertices from one end of a border edge onwards, until the edge comes again or the way ends. */
function followBorder(t: Triangulation, start: number, vertex: number, done: Set<number>): Loop {
  const vertices: number[] = [];
  for (let edge = start;;) {
    done.add(edge);
    vertices.push(vertex);
    edge = nextBorderEdge(t, edge, vertex);
    if (edge < 0 || edge === start) return { vertices, isClosed: edge === start };
    vertex ^= t.edgeVertices.at(edge, 0) ^ t.edgeVertices.at(edge, 1);
  }
}

/** Turns about a vertex, from a border edge through its fan to the other; -1 if the fan branches. */
function nextBorderEdge(t: Triangulation, edge: number, vertex: number): number {
  for (let cell = t.edgeStars.at(edge, 0);;) {
    const facing = t.cellEdges.at(cell, 2 - t.cellVertices.get(cell).indexOf(vertex));
    edge = t.cellEdges.get(cell).find((other) => other !== edge && other !== facing)!;
    const star = t.edgeStars.get(edge);
    if (star.length !== 2) return star.length === 1 ? edge : -1;
    cell ^= star[0] ^ star[1];
  }
}
