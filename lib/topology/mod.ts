export type { Lists } from "../algorithms/lists.ts";
export type { Flags, Relation } from "./triangulation/relation.ts";
export {
  type GridSplitOptions,
  Triangulation,
  type TriangulationOptions,
} from "./triangulation/triangulation.ts";
export { type Components, connectedComponents } from "./surface/components.ts";
export { criticalPoints } from "./scalar/critical_points.ts";
export { checkManifold, eulerCharacteristic, type ManifoldReport } from "./surface/manifold.ts";
export { type Orientation, orientation } from "./surface/orientation.ts";
export { persistencePairs } from "./scalar/persistence_pairs.ts";
export { boundaryLoops, surfaceTopology } from "./surface/surface.ts";
export { persistenceDiagram } from "./scalar/persistence_diagram.ts";
export {
  type BasinOptions,
  basins,
  type MergeTree,
  mergeTree,
  type MergeTreeOptions,
} from "./scalar/merge_tree.ts";
export type { ScalarFieldOptions } from "./scalar/scalar_field.ts";
export { simplifyField, type SimplifyFieldOptions } from "./scalar/simplify_field.ts";
export { bottleneckDistance, type BottleneckOptions } from "./scalar/bottleneck_distance.ts";
