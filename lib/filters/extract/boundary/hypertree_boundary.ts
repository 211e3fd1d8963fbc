/** Leaves of different levels share no nodes, so their sides cannot be matched by point ids. */
import { PointWelder } from "../../../algorithms/point_table.ts";
import { Growable } from "../../../core/growable.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { walkLeaves } from "../../../data/hypertree/breadth_first.ts";
import { cursorAtCell } from "../../../data/hypertree/cursor.ts";
import { forestOf, type HyperTreeGrid } from "../../../data/hypertree/hyper_tree_grid.ts";
import { meshOfLeaves } from "../../../data/hypertree/leaf_mesh.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import { exposedParts } from "../../exposed_sides.ts";
import { SIDE_TYPES } from "./grid_boundary.ts";

/** `boundary` for a hypertree grid: where its unmasked leaves end, with their fields. */
export function boundaryOfHyperTreeGrid(grid: HyperTreeGrid): Mesh {
  const forest = forestOf(grid),
    { axes, childCount, rootCount } = forest.rootGrid,
    { bounds } = grid;
  const hasHoles = forest.masked !== undefined || forest.treeIndices.length < rootCount;
  const sides = axes.flatMap((axis) => [2 * axis, 2 * axis + 1]);
  const corners = sides.map((side) => cornersOfSide(axes, side));
  const points = new PointWelder(), nodes = new Growable(Int32Array);
  const leaves = new Growable(Int32Array);
  walkLeaves(forest, ({ cell, box }) => {
    const leaf = hasHoles ? cursorAtCell(forest, cell) : undefined;
    sides.forEach((side, k) => {
      if (!leaf && box[side] !== bounds[side]) return;
      for (const part of leaf ? exposedParts(leaf, side, childCount) : [box]) {
        for (const [x, y, z] of corners[k]) nodes.push(points.idOf(part[x], part[y], part[z]));
        leaves.push(cell);
      }
    });
  });
  const arrays = {
    positions: points.positions.toShared(),
    cellTypes: allocate(Uint8Array, leaves.length).fill(SIDE_TYPES[axes.length]),
    offsets: sequence(leaves.length + 1, corners[0]?.length),
    connectivity: nodes.toShared(),
  };
  return meshOfLeaves({ arrays, leaves: leaves.toShared() }, grid.cellFields);
}

/** Where x, y and z of each corner are in a box. Faces point out, and lines run anticlockwise. */
function cornersOfSide(axes: readonly number[], side: number): number[][] {
  const own = axes.indexOf(side >> 1), isHigh = (side & 1) === 1;
  const across = axes.slice(1).map((_, k) => axes[(own + 1 + k) % axes.length]);
  const ring = [[0, 0], [1, 0], [1, 1], [0, 1]].slice(0, 1 << across.length).map((steps) =>
    [0, 1, 2].map((axis) =>
      axis === side >> 1 ? side : 2 * axis + (steps[across.indexOf(axis)] ?? 0)
    )
  );
  const isForward = axes.length === 2 ? isHigh === (own === 0) : isHigh;
  return isForward ? ring : ring.reverse();
}
