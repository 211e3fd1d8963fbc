/**
 * Pictures of meshes and result tables, for a notebook or a file. No browser or canvas is needed.
 *
 * @module
 */
export { Plot } from "./observable.ts";
export type { Drawable } from "./layers/drawable.ts";
export type { MeshLayer, MeshStyle } from "./layers/layer.ts";
export { meshMark, type MeshMarkOptions } from "./marks/mesh_mark.ts";
export { type Picture, sideBySide } from "./picture.ts";
export { plot, type PlotOptions } from "./plot.ts";
export { plotMesh, type PlotMeshOptions } from "./plot_mesh.ts";
export { plotLine, type PlotLineOptions, plotPlane, type PlotPlaneOptions } from "./plot_probe.ts";
export { type ProgressBar, progressBar } from "./progress_bar.ts";
export { type Row, toRows } from "./rows.ts";
export type { FieldOptions } from "./scalars.ts";
export { boxMark, type BoxMarkOptions } from "./marks/box_mark.ts";
export {
  leafMark,
  type LeafMarkOptions,
  plotLeaves,
  type PlotLeavesOptions,
} from "./marks/leaf_mark.ts";
export { diagramMark, type DiagramMarkOptions } from "./marks/diagram_mark.ts";
export { mergeTreeMark, type MergeTreeMarkOptions } from "./marks/merge_tree_mark.ts";
export { woodMark, type WoodMarkOptions } from "./marks/wood_mark.ts";
export { type View, view, type ViewOptions } from "./view/view.ts";
