/** The leaves of a hypertree grid as flat tiles. */
import { checkFinite } from "../../core/checks.ts";
import { Growable } from "../../core/growable.ts";
import { rule } from "../../core/options.ts";
import { middle, type VisitedCell, walkLeaves } from "../../data/hypertree/breadth_first.ts";
import { forestOf, type HyperTreeGrid } from "../../data/hypertree/hyper_tree_grid.ts";
import { BoxCells, meshOfLeaves } from "../../data/hypertree/leaf_mesh.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import type { Markish } from "../observable.ts";
import { CHART_RULES, checkAxis, definePlotOptions } from "../option_rules.ts";
import type { Picture } from "../picture.ts";
import type { PlotOptions } from "../plot.ts";
import { buildMeshPicture } from "../plot_mesh.ts";
import { buildMeshMark, MESH_MARK_RULES, type MeshMarkOptions } from "./mesh_mark.ts";

const AXES = ["x", "y", "z"];

/** The style of the leaves, and which of them to show. `field` may also be "level". */
export interface LeafMarkOptions extends Omit<MeshMarkOptions, "from" | "up" | "where" | "labels"> {
  /** For a 3D grid: the axis to look along; the other two run right and up. Default: "z". */
  along?: "x" | "y" | "z";
  /** For a 3D grid: where on that axis to cut. Default: the middle of the unmasked leaves. */
  at?: number;
}

/** The style and section of the leaves, with any of Plot's options. */
export interface PlotLeavesOptions extends LeafMarkOptions, Omit<PlotOptions, "opacity"> {}

const LEAF_RULES = { ...MESH_MARK_RULES, along: checkAxis, at: rule.checkedOnUse };
const checkLeafMarkOptions = definePlotOptions<LeafMarkOptions>(LEAF_RULES);
const checkPlotLeavesOptions = definePlotOptions<PlotLeavesOptions>({
  ...CHART_RULES,
  ...LEAF_RULES,
});

/**
 * The unmasked leaves of a 2D grid, or of a section of a 3D one, as a mark in the grid's own
 * coordinates. The leaves of a 1D grid are stacked by level.
 */
export function leafMark(grid: HyperTreeGrid, options: LeafMarkOptions = {}): Markish {
  const { along, at, ...style } = checkLeafMarkOptions("leafMark", options);
  return buildMeshMark(tilesOf(grid, { along, at }).mesh, style);
}

/** {@linkcode leafMark} as a whole picture, with axes and a legend. */
export function plotLeaves(grid: HyperTreeGrid, options: PlotLeavesOptions = {}): Picture {
  const { along, at, ...style } = checkPlotLeavesOptions("plotLeaves", options);
  const { mesh, labels: [right, up] } = tilesOf(grid, { along, at });
  const x = { label: right, ...options.x }, y = { label: up, ...options.y };
  return buildMeshPicture(mesh, { ...style, from: [0, 0, 1], x, y });
}

function tilesOf(grid: HyperTreeGrid, options: LeafMarkOptions): { mesh: Mesh; labels: string[] } {
  const forest = forestOf(grid), { axes } = forest.rootGrid, { along = "z" } = options;
  const depth = axes.length === 3 ? AXES.indexOf(along) : -1;
  const [right, up] = axes.filter((axis) => axis !== depth);
  const tiles = new BoxCells([0, 1]), levels = new Growable(Uint8Array);
  walkLeaves(forest, ({ cell, level, box }) => {
    const [bottom, top] = up === undefined ? [level, level + 1] : box.subarray(2 * up);
    tiles.add(cell, [box[2 * right], box[2 * right + 1], bottom, top, 0, 0]);
    levels.push(level);
  }, depth < 0 ? undefined : sectionOf(grid, depth, options.at));
  const mesh = meshOfLeaves(tiles.finish(), grid.cellFields);
  return {
    mesh: mesh.cellFields.has("level") ? mesh : mesh.withCellField("level", levels.view()),
    labels: [AXES[right], AXES[up] ?? "level"],
  };
}

/** A section along faces shows the leaves above it, or those below at the very top. */
function sectionOf(
  grid: HyperTreeGrid,
  axis: number,
  at?: number,
): (place: VisitedCell) => boolean {
  const extent = [Infinity, -Infinity];
  walkLeaves(forestOf(grid), ({ box }) => {
    extent[0] = Math.min(extent[0], box[2 * axis]);
    extent[1] = Math.max(extent[1], box[2 * axis + 1]);
  }, ({ box }) => box[2 * axis] < extent[0] || box[2 * axis + 1] > extent[1]);
  const cut = at === undefined ? middle(extent, 0) : checkFinite("at", at);
  return cut === extent[1]
    ? ({ box }) => box[2 * axis] < cut && cut <= box[2 * axis + 1]
    : ({ box }) => box[2 * axis] <= cut && cut < box[2 * axis + 1];
}
