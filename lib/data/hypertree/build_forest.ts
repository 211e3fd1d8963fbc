import { BitWriter } from "../../algorithms/bit_vector.ts";
import { describe } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { type Forest, makeForest } from "./forest.ts";
import { HyperTree } from "./hyper_tree.ts";
import { checkCellCount } from "./limits.ts";
import type { RootGrid } from "./root_grid.ts";

/**
 * Joins trees into a forest, and gives the global index of each of its cells. A tree that was given
 * no indices follows on from those before it.
 */
export function buildForest(
  rootGrid: RootGrid,
  trees: readonly (HyperTree | null | undefined)[],
): { forest: Forest; rows: Int32Array; rowCount: number } {
  if (!Array.isArray(trees)) {
    throw new MeshframeError(`trees must be an array, found ${describe(trees)}`);
  }
  const refined = new BitWriter(), rows = new Growable(Int32Array), indices: number[] = [];
  let rowCount = 0;
  trees.forEach((tree, position) => {
    if (tree === null || tree === undefined) return;
    checkTree(rootGrid, tree, `trees[${position}]`);
    checkCellCount(rows.length + tree.vertexCount, "trees");
    const { descriptor, ids } = tree.toDescriptor();
    const shift = tree.hasImplicitIndices && tree.globalIndexStart === undefined ? rowCount : 0;
    for (let i = 0; i < ids.length; i++) rows.push(shift + ids[i]);
    for (let i = 0; i < descriptor.length; i++) refined.push(descriptor[i]);
    refined.pushZeros(ids.length - descriptor.length);
    rowCount = Math.max(rowCount, shift + tree.maxGlobalIndex + 1);
    indices.push(tree.treeIndex ?? position);
  });
  const forest = makeForest(rootGrid, indices, refined.finish(), rows.length);
  return { forest, rows: rows.view(), rowCount };
}

function checkTree({ branchFactor, axes }: RootGrid, tree: unknown, what: string): void {
  if (!(tree instanceof HyperTree)) {
    throw new MeshframeError(`${what} must be a HyperTree or null, found ${describe(tree)}`);
  }
  if (tree.branchFactor === branchFactor && tree.dimension === axes.length) return;
  throw new InvalidMeshError(
    `${what} needs branch factor ${branchFactor} and dimension ${axes.length}, ` +
      `found ${tree.branchFactor} and ${tree.dimension}`,
  );
}
