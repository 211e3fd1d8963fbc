import { numericColumn, stringColumn, tableOf } from "../../core/columns.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { idColumn, positionColumn } from "../result_columns.ts";
import type { Relation } from "../triangulation/relation.ts";
import type { Triangulation } from "../triangulation/triangulation.ts";
import { classifyVertices, type ScalarFieldOptions } from "./critical_points.ts";
import type { Heights } from "./link_counts.ts";

/** An extremum, and the vertex at which its basin joins that of a stronger one; -1 for never. */
type Pair = readonly [extremum: number, saddle: number];

/**
 * Pairs each minimum with the saddle at which its basin joins a deeper one, and each maximum with
 * that at which its peak joins a higher one. Columns: `type`, `vertex`, `saddle`, `birth` and `death`
 * (the values at these two), `persistence` (their distance), `position`; the most persistent come
 * first. The extremes of each connected component have a null saddle and infinite persistence.
 *
 * @example
 * ```ts
 * import { persistencePairs, RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [4, 1, 1] }));
 * const pairs = persistencePairs(line, { field: [0, 1, 5, 2] });
 * assertEquals([...pairs.getChild("persistence")!], [Infinity, Infinity, 3]);
 * ```
 */
export function persistencePairs(
  triangulation: Triangulation,
  options: ScalarFieldOptions,
): ResultTable<{
  type: string;
  vertex: number;
  saddle: number;
  birth: number;
  death: number;
  persistence: number;
  position: ListValue;
}> {
  const { heights, vertices, lower, upper } = classifyVertices(
    "persistencePairs",
    triangulation,
    options,
  );
  const rows = ([["minimum", lower, 1], ["maximum", upper, -1]] as const)
    .flatMap(([type, components, sign]) => {
      const extrema = vertices.filter((_, row) => components[row] === 0);
      const saddles = vertices.filter((_, row) => components[row] > 1);
      const merger = new BasinMerger(triangulation.vertexNeighbors, heights, sign);
      return merger.pair(extrema, saddles).map(([vertex, saddle]) => {
        const birth = heights[vertex], death = saddle < 0 ? sign * Infinity : heights[saddle];
        return { type, vertex, saddle, birth, death, persistence: Math.abs(death - birth) };
      });
    }).sort((a, b) => b.persistence - a.persistence || a.vertex - b.vertex);
  const ids = rows.map((row) => row.vertex);
  return tableOf([
    ["type", stringColumn(rows.map((row) => row.type))],
    ["vertex", idColumn(ids)],
    ["saddle", idColumn(rows.map((row) => row.saddle))],
    ...(["birth", "death", "persistence"] as const).map((name) =>
      [name, numericColumn(Float64Array.from(rows, (row) => row[name]))] as const
    ),
    ["position", positionColumn(triangulation, ids)],
  ]);
}

/**
 * Basins can only join at saddles, so only these are sorted. Each finds the basins around it by
 * walking downhill, on paths that are remembered and shortened like those of a union-find.
 */
class BasinMerger {
  /** One more than the id of a lower vertex in the same basin; 0 if none is known. */
  readonly #below: Int32Array;

  /** `sign` is -1 to turn the field upside down. */
  constructor(readonly neighbors: Relation, readonly heights: Heights, readonly sign: number) {
    this.#below = new Int32Array(heights.length);
  }

  pair(extrema: number[], saddles: number[]): Pair[] {
    const pairs: Pair[] = [], { neighbors } = this;
    for (const extremum of extrema) this.#below[extremum] = extremum + 1;
    for (const saddle of saddles.sort((a, b) => this.#compare(a, b))) {
      let deepest = -1;
      for (const neighbor of neighbors.get(saddle)) {
        if (this.#compare(neighbor, saddle) > 0) continue;
        let basin = this.#bottom(neighbor);
        if (deepest < 0) deepest = basin;
        if (basin === deepest) continue;
        if (this.#compare(basin, deepest) < 0) [basin, deepest] = [deepest, basin];
        this.#below[basin] = deepest + 1;
        pairs.push([basin, saddle]);
      }
    }
    for (const vertex of extrema) if (this.#below[vertex] === vertex + 1) pairs.push([vertex, -1]);
    return pairs;
  }

  #compare(a: number, b: number): number {
    return this.sign * (this.heights[a] - this.heights[b] || a - b);
  }

  #bottom(start: number): number {
    const below = this.#below;
    let bottom = start;
    while (below[bottom] !== bottom + 1) bottom = (below[bottom] ||= this.#lowest(bottom) + 1) - 1;
    for (let vertex = start; vertex !== bottom;) {
      const next = below[vertex] - 1;
      below[vertex] = bottom + 1;
      vertex = next;
    }
    return bottom;
  }

  #lowest(vertex: number): number {
    let lowest = vertex;
    for (let k = this.neighbors.size(vertex) - 1; k >= 0; k--) {
      const neighbor = this.neighbors.at(vertex, k);
      if (this.#compare(neighbor, lowest) < 0) lowest = neighbor;
    }
    return lowest;
  }
}
