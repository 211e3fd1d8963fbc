export { RegularGrid, type RegularGridInput } from "../mesh/regular_grid.ts";
export type { Lists } from "./lists.ts";
export type { Flags, Relation } from "./relation.ts";
export { Triangulation, type TriangulationOptions } from "./triangulation.ts";
