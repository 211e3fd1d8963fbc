export type { Lists } from "../algorithms/lists.ts";
export type { Flags, Relation } from "./triangulation/relation.ts";
export { Triangulation, type TriangulationOptions } from "./triangulation/triangulation.ts";
export { type Components, connectedComponents } from "./surface/components.ts";
export { criticalPoints, type ScalarFieldOptions } from "./scalar/critical_points.ts";
export { checkManifold, eulerCharacteristic, type ManifoldReport } from "./surface/manifold.ts";
export { type Orientation, orientation } from "./surface/orientation.ts";
export { persistencePairs } from "./scalar/persistence.ts";
export { boundaryLoops, surfaceTopology } from "./surface/surface.ts";
