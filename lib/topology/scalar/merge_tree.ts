import { checkChoice } from "../../core/checks.ts";
import { numericColumn, stringColumn, tableOf } from "../../core/columns.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { ListValue, ResultTable } from "../../core/result_table.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import { idColumn, positionColumn } from "../result_columns.ts";
import type { Triangulation } from "../triangulation/triangulation.ts";
import { buildTree } from "./extrema/build_tree.ts";
import { mergeBasins } from "./extrema/merges.ts";
import { countLinks } from "./link_counts.ts";
import {
  SCALAR_FIELD_RULES,
  scalarFieldOf,
  type ScalarFieldOptions,
  slopeOf,
} from "./scalar_field.ts";

/** Options for {@linkcode mergeTree}. */
export interface MergeTreeOptions extends ScalarFieldOptions {
  /** The leaves of the join tree are the minima, and those of the split tree the maxima. */
  type: "join" | "split";
}

/** What {@linkcode mergeTree} returns: one tree for each connected component. */
export interface MergeTree {
  /** In the order of the sweep. `type` is "minimum" or "maximum" for a leaf, "saddle" or "root". */
  nodes: ResultTable<
    { node: number; vertex: number; type: string; value: number; position: ListValue }
  >;
  /** Each leads from the node `child` towards the root, to `parent`, and holds `size` vertices. */
  arcs: ResultTable<{ arc: number; child: number; parent: number; size: number }>;
  /** A node lies on the arc that it begins, and a root on one that it ends. -1 for unused points. */
  arcOfVertex: Int32Array;
}

/** Options for {@linkcode basins}. */
export interface BasinOptions extends ScalarFieldOptions {
  /** Whether paths lead down to a minimum or up to a maximum. Default: "minimum". */
  type?: "minimum" | "maximum";
}

const checkMergeTreeOptions = defineOptions<MergeTreeOptions>({
  ...SCALAR_FIELD_RULES,
  type: rule.checkedOnUse,
});

const checkBasinOptions = defineOptions<BasinOptions>({
  ...SCALAR_FIELD_RULES,
  type: rule.oneOf("minimum", "maximum"),
});

/**
 * How the components of the sublevel sets (`type: "join"`) or the superlevel sets (`"split"`) of a
 * point field merge. Equal values are ordered by id.
 *
 * @example
 * ```ts
 * import { mergeTree, RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [5, 1, 1] }));
 * const { nodes, arcOfVertex } = mergeTree(line, { field: [0, 2, 3, 1, 4], type: "join" });
 * assertEquals([...nodes.getChild("type")!], ["minimum", "minimum", "saddle", "root"]);
 * assertEquals([...arcOfVertex], [0, 0, 2, 1, 2]);
 * ```
 */
export function mergeTree(triangulation: Triangulation, options: MergeTreeOptions): MergeTree {
  const { type, threads } = checkMergeTreeOptions("mergeTree", options ?? {});
  const isJoin = checkChoice("type", type, ["join", "split"]) === "join";
  const field = scalarFieldOf(triangulation, options);
  const slope = slopeOf(triangulation, field, isJoin ? 1 : -1);
  const merges = mergeBasins(slope, countLinks(field, { threads }), { threads });
  const { vertices, parents, arcOfVertex } = buildTree(slope, merges, { threads });
  const types = Array.from(parents, (): string => isJoin ? "minimum" : "maximum");
  parents.forEach((parent, node) => {
    if (parent < 0) types[node] = "root";
    else types[parent] = "saddle";
  });
  const children = sequence(parents.length).filter((node) => parents[node] >= 0);
  const sizes = new Int32Array(children.length);
  for (const arc of arcOfVertex) if (arc >= 0) sizes[arc]++;
  return {
    nodes: tableOf([
      ["node", numericColumn(sequence(vertices.length))],
      ["vertex", numericColumn(vertices)],
      ["type", stringColumn(types)],
      ["value", numericColumn(Float64Array.from(vertices, (vertex) => field.heights[vertex]))],
      ["position", positionColumn(triangulation, [...vertices])],
    ]),
    arcs: tableOf([
      ["arc", numericColumn(sequence(children.length))],
      ["child", idColumn(children)],
      ["parent", idColumn(children.map((node) => parents[node]))],
      ["size", numericColumn(sizes)],
    ]),
    arcOfVertex,
  };
}

/**
 * For each vertex, the minimum that it reaches by stepping to its lowest neighbour again and again,
 * or the maximum likewise: values for `withPointField`. Points that no cell uses get -1.
 *
 * @example
 * ```ts
 * import { basins, RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [5, 1, 1] }));
 * assertEquals([...basins(line, { field: [0, 2, 3, 1, 4] })], [0, 0, 3, 3, 3]);
 * ```
 */
export function basins(triangulation: Triangulation, options: BasinOptions): Int32Array {
  const { type } = checkBasinOptions("basins", options ?? {});
  const field = scalarFieldOf(triangulation, options ?? {});
  const slope = slopeOf(triangulation, field, type === "maximum" ? -1 : 1);
  const bottoms = allocate(Int32Array, field.heights.length);
  for (let vertex = 0; vertex < bottoms.length; vertex++) {
    const bottom = slope.bottom(vertex);
    bottoms[vertex] = bottom !== vertex || slope.isUsed(vertex) ? bottom : -1;
  }
  return bottoms;
}
