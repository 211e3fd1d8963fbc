export type { FromFunctionOptions, FromGridOptions } from "./approximate.ts";
export type { HyperTreeCell, MaskInput } from "./cell_functions.ts";
export type { Reduction } from "./coarse_values.ts";
export type { HyperTreeCursor, Side } from "./cursor.ts";
export type { CellBudget } from "./grow.ts";
export {
  type BreadthFirstOrder,
  type DescriptorOptions,
  HyperTree,
  type HyperTreeOptions,
} from "./hyper_tree.ts";
export {
  type BalanceOptions,
  HyperTreeGrid,
  type HyperTreeGridInput,
  type RefineOptions,
} from "./hyper_tree_grid.ts";
export type { HyperTreeLayout } from "./root_grid.ts";
export type { HyperTreeTables } from "./tables.ts";
