import { gatherRows } from "../../algorithms/gather_rows.ts";
import { type PlaneSurface, sightPoints } from "../../cells/cut/surfaces.ts";
import { walkLeaves } from "../../data/hypertree/breadth_first.ts";
import { cursorAtCell } from "../../data/hypertree/cursor.ts";
import type { Forest } from "../../data/hypertree/forest.ts";
import { forestOf, type HyperTreeGrid } from "../../data/hypertree/hyper_tree_grid.ts";
import { BoxCells, type LeafCells, meshOfLeaves } from "../../data/hypertree/leaf_mesh.ts";
import { rootGridBounds } from "../../data/hypertree/root_grid.ts";
import { appendCells, joinArrays } from "../../data/mesh/append_meshes.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { exposedParts } from "../exposed_sides.ts";
import { sliceMesh, type SliceOptions } from "./contour_mesh.ts";
import type { Centred } from "./planes.ts";

/** `slice` for a hypertree grid: the section of its unmasked leaves, with their fields. */
export function sliceHyperTreeGrid(
  grid: HyperTreeGrid,
  planes: readonly PlaneSurface[],
  options: Centred<SliceOptions>,
): Mesh {
  const sections = planes.map((plane): LeafCells => {
    const { arrays, leaves } = leavesOnPlane(forestOf(grid), plane);
    const section = sliceMesh(assembleMesh(arrays), [plane], options);
    const sources = section.cellField<Int32Array>("source_cell").values;
    return { arrays: arraysOf(section), leaves: gatherRows(leaves, 1, sources, options) };
  });
  return meshOfLeaves({
    arrays: appendCells(sections.map(({ arrays }) => arrays)),
    leaves: joinArrays(Int32Array, sections.map(({ leaves }) => leaves)),
  }, grid.cellFields);
}

/**
 * The leaves that a plane cuts. A face in the plane belongs to the leaf below it. Faces of different
 * levels share no nodes, so only here can the leaf above be kept from giving it a second time.
 */
function leavesOnPlane(forest: Forest, plane: PlaneSurface): LeafCells {
  const { normal } = plane;
  const { rootGrid } = forest, boxes = new BoxCells(rootGrid.axes);
  const positions = new Float64Array(6), heights = new Float64Array(2);
  const corners = {
    positions,
    surface: plane,
    values: heights,
    value: 0,
    sides: new Uint8Array(2),
  };
  const lowestSides = normal.map((value, axis) => 2 * axis + +(value < 0));
  const touches = ({ box }: { box: Float64Array }): boolean => {
    for (let axis = 0; axis < 3; axis++) {
      positions[axis] = box[lowestSides[axis]];
      positions[3 + axis] = box[lowestSides[axis] ^ 1];
    }
    sightPoints(corners, 0, 2);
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
