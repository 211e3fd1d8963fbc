/** A merge tree as a Plot mark. */
import * as Plot from "@observablehq/plot";
import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { rule } from "../../core/options.ts";
import { isTable } from "../../core/read_columns.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { MergeTree } from "../../topology/scalar/merge_tree.ts";
import type { Markish } from "../observable.ts";
import { definePlotOptions } from "../option_rules.ts";

const MOST_LABELS = 20;

/** Options of {@linkcode mergeTreeMark}. */
export interface MergeTreeMarkOptions extends WarningOptions {
  /** Whether leaves show their vertex. Default: up to 20 leaves. */
  labels?: boolean;
  /** The radius of the nodes in pixels. Default: 3. */
  r?: number;
}

const checkMergeTreeMarkOptions = definePlotOptions<MergeTreeMarkOptions>({
  labels: rule.flag,
  r: rule.finite(0),
});

/**
 * A merge tree as a mark for `plot`, with the field's value upwards. Each extremum has an upright
 * branch as long as its persistence, and no lines cross. The x axis means nothing, and is hidden.
 *
 * @example
 * ```ts
 * import { mergeTree, RegularGrid, Triangulation } from "@meshframe/core";
 * import { mergeTreeMark, plot } from "@meshframe/core/plot";
 * import { assert } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [5, 1, 1] }));
 * const tree = mergeTree(line, { field: [0, 2, 3, 1, 4], type: "join" });
 * assert(plot({ marks: [mergeTreeMark(tree)] }).svg.includes("value"));
 * ```
 */
export function mergeTreeMark(tree: MergeTree, options: MergeTreeMarkOptions = {}): Markish {
  const { labels, r = 3 } = checkMergeTreeMarkOptions("mergeTreeMark", options);
  if (!isTable(tree?.nodes) || !isTable(tree.arcs)) {
    throw new MeshframeError(`Expected a merge tree, found ${describe(tree)}`);
  }
  const nodes = tree.nodes.toArray(), arcs = tree.arcs.toArray();
  const columns = placeBranches(nodes.length, arcs);
  const leaves = nodes.filter(({ type }) => type === "minimum" || type === "maximum");
  const at = {
    x: ({ node }: { node: number }) => columns[node],
    y: { value: "value", label: "value" },
  };
  return Plot.marks(
    Plot.axisX({ ticks: [], label: null }),
    Plot.link(arcs, {
      x1: ({ child }) => columns[child],
      y1: ({ child }) => nodes[child].value,
      x2: ({ parent }) => columns[parent],
      y2: ({ parent }) => nodes[parent].value,
      curve: "step-before",
      strokeWidth: 1,
    }),
    Plot.dot(nodes, { ...at, fill: "type", r }),
    labels ?? leaves.length <= MOST_LABELS
      ? Plot.text(leaves, {
        ...at,
        text: ({ vertex }) => String(vertex),
        dy: (r + 7) * (leaves[0]?.type === "minimum" ? 1 : -1),
      })
      : null,
  );
}

/** The column of each node. A subtree takes a column per leaf, and its oldest leaf the first. */
function placeBranches(count: number, arcs: { child: number; parent: number }[]): Int32Array {
  const parents = new Int32Array(count).fill(-1), widths = new Int32Array(count);
  const oldest = parents.map((_, node) => node);
  for (const { child, parent } of arcs) {
    parents[child] = parent;
    widths[parent] += widths[child] ||= 1;
    oldest[parent] = Math.min(oldest[parent], oldest[child]);
  }
  // Younger subtrees fill their parent's columns from the far end.
  const columns = new Int32Array(count), ends = new Int32Array(count);
  for (let node = count - 1, used = 0; node >= 0; node--) {
    const parent = parents[node];
    if (parent < 0) columns[node] = (used += widths[node]) - widths[node];
    else if (oldest[node] === oldest[parent]) columns[node] = columns[parent];
    else columns[node] = ends[parent] -= widths[node];
    ends[node] = columns[node] + widths[node];
  }
  return columns;
}
