export { RegularGrid, type RegularGridInput } from "../mesh/regular_grid.ts";
