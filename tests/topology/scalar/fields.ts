/** Triangulations of every kind, and fields on them. */
import { RegularGrid, Triangulation } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";
import { fromCells, gluedSheet, randomCells } from "../support.ts";

export function gridOf(dimensions: number[], split?: "ttk"): Triangulation {
  return Triangulation.fromGrid(RegularGrid.from({ dimensions }), { split });
}

export function cellsOf(t: Triangulation): number[][] {
  return Array.from({ length: t.cellCount }, (_, cell) => [...t.cellVertices.get(cell)]);
}

/** A cube of 5 by 5 by 5 voxels without some. */
function carved(isGone: (i: number, j: number, k: number) => boolean): Triangulation {
  return fromCells(
    cellsOf(gridOf([6, 6, 6])).filter((_, cell) => {
      const box = Math.floor(cell / 6);
      return !isGone(box % 5, Math.floor(box / 5) % 5, Math.floor(box / 25));
    }),
    216,
  );
}

/** The boundary of the four-dimensional cross-polytope. */
const THREE_SPHERE = Array.from(
  { length: 16 },
  (_, signs) => [0, 1, 2, 3].map((axis) => 2 * axis + (signs >> axis & 1)),
);

export const MANIFOLDS: Record<string, Triangulation> = {
  volume: gridOf([6, 5, 7]),
  "TTK's volume": gridOf([5, 6, 5], "ttk"),
  "thin volume": gridOf([2, 2, 9], "ttk"),
  image: gridOf([9, 1, 11]),
  "TTK's image": gridOf([1, 10, 8], "ttk"),
  handle: carved((i, j) => i === 2 && j === 2),
  cavity: carved((i, j, k) => i === 2 && j === 2 && k === 2),
  "two solids": carved((i) => i === 2),
  "three-sphere": fromCells(THREE_SPHERE),
  torus: fromCells(gluedSheet(7, "join", "join")),
  "Klein bottle": fromCells(gluedSheet(6, "twist", "join")),
  "Moebius strip": fromCells(gluedSheet(6, "twist", "open")),
};

const holes = seededRandom(5);

export const COMPLEXES: Record<string, Triangulation> = {
  ...MANIFOLDS,
  line: gridOf([1, 40, 1]),
  "TTK's line": gridOf([30, 1, 1], "ttk"),
  sponge: carved(() => holes() < 0.4),
  "doubled sphere": fromCells([...THREE_SPHERE, ...THREE_SPHERE.map((cell) => cell.toReversed())]),
  "tangle of many edges": fromCells(
    [12, 13, 26, 27, 40, 41].flatMap((seed) => randomCells(3, seed, 30)),
  ),
  ...Object.fromEntries([1, 2, 3].flatMap((dimension) =>
    Array.from({ length: 12 }, (_, seed) => {
      const cells = Array.from({ length: 1 + seed }, (_, k) =>
        randomCells(dimension, 20 * seed + k, 10));
      return [`tangle ${dimension}D ${seed}`, fromCells(cells.flat(), 11)];
    })
  )),
};

/** Without ties, with few, with many, and constant. */
export function fieldsOn({ vertexCount: length }: Triangulation, seed = 1): number[][] {
  const random = seededRandom(seed + length);
  return [2 ** 40, 40, 4, 0].map((steps) =>
    Array.from({ length }, () => Math.round((random() - 0.5) * steps) / (steps || 1))
  );
}

/** Each of those fields on each triangulation, with a name for failures. */
export function* casesOf(
  triangulations: Record<string, Triangulation>,
): Generator<[Triangulation, number[], string]> {
  for (const [name, t] of Object.entries(triangulations)) {
    for (const [k, field] of fieldsOn(t).entries()) yield [t, field, `${name}, field ${k}`];
  }
}
