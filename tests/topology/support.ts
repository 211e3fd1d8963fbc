import type { Table } from "apache-arrow";
import { SIMPLEX_TYPES } from "../../lib/topology/triangulation/simplex_input.ts";
import { Mesh, Triangulation } from "../../mod.ts";
import { randomPoints, seededRandom } from "../support/random.ts";

export const RELATIONS = [
  "vertexNeighbors",
  "vertexEdges",
  "vertexTriangles",
  "vertexStars",
  "vertexLinks",
  "edgeVertices",
  "edgeTriangles",
  "edgeStars",
  "edgeLinks",
  "triangleVertices",
  "triangleEdges",
  "triangleStars",
  "triangleLinks",
  "cellVertices",
  "cellEdges",
  "cellTriangles",
  "cellNeighbors",
] as const;

export const FLAGS = ["boundaryVertices", "boundaryEdges", "boundaryTriangles"] as const;

/** A triangulation of these cells on random points. */
export function fromCells(cells: number[][], pointCount?: number): Triangulation {
  const connectivity = cells.flat();
  pointCount ??= connectivity.reduce((most, id) => Math.max(most, id)) + 1;
  const cellTypes = SIMPLEX_TYPES[cells[0].length - 1];
  return Triangulation.fromMesh(
    Mesh.from({ positions: randomPoints(pointCount, 1), cellTypes, connectivity }),
  );
}

/** Random simplices on few points: non-manifold, with duplicates and unused points. */
export function randomCells(dimension: number, seed: number, points = 9): number[][] {
  const random = seededRandom(seed);
  const cells = Array.from({ length: 1 + seed % 14 }, () => {
    const cell = new Set<number>();
    while (cell.size <= dimension) cell.add(Math.floor(random() * points));
    return [...cell];
  });
  return seed % 3 === 0 ? [...cells, cells[0].toReversed()] : cells;
}

/** A sheet of n by n squares whose opposite sides are left open, joined, or joined with a twist. */
export function gluedSheet(n: number, across: string, along: string): number[][] {
  const id = (i: number, j: number): number => {
    if (i === n && across !== "open") return id(0, across === "twist" ? n - j : j);
    return j === n && along !== "open" ? id(i, 0) : i + (n + 1) * j;
  };
  return Array.from({ length: n * n }, (_, k) => {
    const i = k % n, j = Math.floor(k / n);
    return [[id(i, j), id(i + 1, j), id(i + 1, j + 1)], [id(i, j), id(i + 1, j + 1), id(i, j + 1)]];
  }).flat();
}

/** Everything that a triangulation tells of itself, as plain arrays. */
export function contentsOf(t: Triangulation): Record<string, unknown> {
  const { dimension, vertexCount, edgeCount, triangleCount, cellCount, boundaryFacetCount } = t;
  return {
    counts: [dimension, vertexCount, edgeCount, triangleCount, cellCount, boundaryFacetCount],
    ...Object.fromEntries(RELATIONS.map((name) => [
      name,
      Array.from({ length: t[name].length }, (_, id) => [...t[name].get(id)]),
    ])),
    ...Object.fromEntries(FLAGS.map((name) => [name, [...t[name].ids()]])),
  };
}

/** Some columns of a table as rows of plain values. */
export function rowsOf(table: Table, ...names: string[]): ReturnType<typeof JSON.parse>[][] {
  return table.toArray().map((row) =>
    names.map((name) => row[name]?.toArray ? [...row[name]] : row[name])
  );
}
