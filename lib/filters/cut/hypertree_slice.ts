import { gatherRows } from "../../algorithms/gather_rows.ts";
import { planeHeights } from "../../cells/cut/level_sides.ts";
import { walkLeaves } from "../../data/hypertree/breadth_first.ts";
import { cursorAtCell } from "../../data/hypertree/cursor.ts";
import type { Forest } from "../../data/hypertree/forest.ts";
import { forestOf, type HyperTreeGrid } from "../../data/hypertree/hyper_tree_grid.ts";
import { BoxCells, type LeafCells, meshOfLeaves } from "../../data/hypertree/leaf_mesh.ts";
import { rootGridBounds } from "../../data/hypertree/root_grid.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { exposedParts } from "../exposed_sides.ts";
import { sliceMesh, type SliceOptions } from "./contour_mesh.ts";
import { planeScalars } from "./scalars.ts";

/** `slice` for a hypertree grid: the section of its unmasked leaves, with their fields. */
export function sliceHyperTreeGrid(grid: HyperTreeGrid, options: SliceOptions): Mesh {
  const forest = forestOf(grid);
  planeScalars(options); // Refuses anything but a plane.
  const longest = Math.max(...Array.from(options.normal, Math.abs));
  const normal = Array.from(options.normal, (value) => value / longest);
  const { arrays, leaves } = leavesOnPlane(forest, Array.from(options.origin), normal);
  const section = sliceMesh(assembleMesh(arrays), options);
  const sources = gatherRows(
    leaves,
    1,
    section.cellField<Int32Array>("source_cell").values,
    options,
  );
  return meshOfLeaves({ arrays: arraysOf(section), leaves: sources }, grid.cellFields);
}

/**
 * The leaves that a plane cuts. A face in the plane belongs to the leaf below it. Faces of different
 * levels share no nodes, so only here can the leaf above be kept from giving it a second time.
 */
function leavesOnPlane(forest: Forest, origin: number[], normal: number[]): LeafCells {
  const { rootGrid } = forest, boxes = new BoxCells(rootGrid.axes);
  const positions = new Float64Array(6), heights = new Float64Array(2);
  const measure = planeHeights.prepare({ positions, origin, normal, heights });
  const lowestSides = normal.map((value, axis) => 2 * axis + +(value < 0));
  const touches = ({ box }: { box: Float64Array }): boolean => {
    for (let axis = 0; axis < 3; axis++) {
      positions[axis] = box[lowestSides[axis]];
      positions[3 + axis] = box[lowestSides[axis] ^ 1];
    }
    measure(0, 2);
    return heights[0] <= 0 && heights[1] >= 0;
  };

  const rising = rootGrid.axes.filter((axis) => normal[axis] !== 0), side = lowestSides[rising[0]];
  const hasHoles = forest.masked !== undefined || forest.treeIndices.length < rootGrid.rootCount;
  const floor = rootGridBounds(rootGrid)[side];
  walkLeaves(forest, ({ cell, box }) => {
    if (heights[0] < 0 || rising.length !== 1 || box[side] === floor) return boxes.add(cell, box);
    if (!hasHoles) return;
    const leaf = cursorAtCell(forest, cell);
    for (const part of exposedParts(leaf, side, rootGrid.childCount)) {
      boxes.add(cell, part);
    }
  }, touches);
  return boxes.finish();
}
