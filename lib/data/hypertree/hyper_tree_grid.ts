import { gatherBits } from "../../algorithms/bit_vector.ts";
import { checkId, checkInteger, describe, wrongKind } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, defineParts, rule } from "../../core/options.ts";
import type { FieldTable, ListValue } from "../../core/result_table.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Bounds } from "../../geometry/bounds.ts";
import { AbstractDataSet, type DataSetFields } from "../abstract_data_set.ts";
import {
  type FieldInput,
  fieldLabel,
  type FieldsInput,
  numberValues,
  sampleField,
  toFields,
} from "../fields/field.ts";
import { gatherFields } from "../fields/gather_fields.ts";
import type { RegularGrid } from "../grid/regular_grid.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { counted } from "../summary.ts";
import {
  approximateFunction,
  approximateGrid,
  checkFromFunctionOptions,
  checkFromGridOptions,
  type FromFunctionOptions,
  type FromGridOptions,
} from "./approximate.ts";
import { balanceForest } from "./balance.ts";
import type { Descend } from "./breadth_first.ts";
import { buildForest } from "./build_forest.ts";
import {
  cellCenters,
  describeCell,
  type HyperTreeCell,
  type MaskInput,
  maskOfFlags,
  toMask,
} from "./cell_functions.ts";
import { reduceUpwards, type Reduction, REDUCTIONS } from "./coarse_values.ts";
import { cursorAtCell, cursorAtRoot, type HyperTreeCursor } from "./cursor.ts";
import { countVisibleLeaves, type Forest, maskForest } from "./forest.ts";
import {
  BUDGET_RULES,
  type CellBudget,
  cellBudget,
  type EditedForest,
  ForestEditor,
  growForest,
} from "./grow.ts";
import { type HyperTree, treeOfCells } from "./hyper_tree.ts";
import { leafCellsOf, meshOfLeaves } from "./leaf_mesh.ts";
import { checkDepthOption, MAX_CELLS } from "./limits.ts";
import { cellBox, type HyperTreeLayout, rootGridBounds, toRootGrid } from "./root_grid.ts";
import { cellsTable, gridTable, type HyperTreeTables, leavesTable, readTables } from "./tables.ts";

/** The parts of a grid, for {@linkcode HyperTreeGrid.from}. */
export interface HyperTreeGridInput extends HyperTreeLayout, WarningOptions {
  /** The trees; a root without one is absent. Default: every root is a leaf. */
  trees?: readonly (HyperTree | null | undefined)[];
  /** A flag per global index: set to hide that cell and all below it. */
  mask?: ArrayLike<number | boolean>;
  /** Fields with one value or tuple per global index. */
  cellFields?: FieldsInput;
}

/** Options of {@linkcode HyperTreeGrid.refine}. */
export interface RefineOptions extends CellBudget {
  /** The level at which refinement stops. */
  maxDepth: number;
}

const checkRefineOptions = defineOptions<RefineOptions>({
  ...BUDGET_RULES,
  maxDepth: rule.checkedOnUse,
});

/** Options of {@linkcode HyperTreeGrid.balance}. */
export interface BalanceOptions extends CellBudget {
  /** Whether leaves that share only an edge or a corner are neighbours too. Default: false. */
  corners?: boolean;
}

const checkBalanceOptions = defineOptions<BalanceOptions>({
  ...BUDGET_RULES,
  corners: rule.checkedOnUse,
});

const checkParts = defineParts<HyperTreeGridInput>({
  coordinates: true,
  bounds: true,
  roots: true,
  branchFactor: true,
  transposed: true,
  trees: true,
  mask: true,
  cellFields: true,
});

const checkTables = defineParts<HyperTreeTables>({ grid: true, cells: true });

let construct: (forest: Forest, fields?: FieldsInput) => HyperTreeGrid;
let readForest: (grid: HyperTreeGrid) => Forest;

/**
 * An immutable rectilinear grid of hypertrees. Every cell, coarse or leaf, has a row in the fields.
 * Cells are numbered tree by tree, and breadth first within a tree.
 *
 * @example
 * ```ts
 * import { HyperTreeGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const grid = HyperTreeGrid.from({ bounds: [0, 1, 0, 1] })
 *   .refine(({ bounds }) => bounds[0] === 0 && bounds[2] === 0, { maxDepth: 3 })
 *   .withCellField("distance", (x, y) => Math.hypot(x, y));
 * assertEquals([grid.cellCount, grid.leafCount], [13, 10]);
 * ```
 */
export class HyperTreeGrid extends AbstractDataSet {
  readonly #forest: Forest;
  #cells?: HyperTreeTables["cells"];
  #leafCount?: number;

  static {
    construct = (forest, fields) => new HyperTreeGrid(forest, fields);
    readForest = (grid) => grid.#forest;
  }

  private constructor(forest: Forest, fields?: FieldsInput) {
    super({ cellFields: fields }, 0, forest.cellCount);
    this.#forest = forest;
  }

  /** Checks the parts and makes a grid of them. Rows go from global index order to cell order. */
  static from(input: HyperTreeGridInput): HyperTreeGrid {
    const rootGrid = toRootGrid(checkParts("HyperTreeGrid.from", input)),
      { trees, mask, cellFields } = input;
    if (trees === undefined) {
      const roots = new HyperTreeGrid(growForest(rootGrid, () => false, MAX_CELLS), cellFields);
      return mask === undefined ? roots : roots.withMask(mask);
    }
    const { forest, rows, rowCount } = buildForest(rootGrid, trees);
    const flags = mask === undefined || mask === null ? undefined : maskOfFlags(mask, rowCount);
    return new HyperTreeGrid(
      maskForest(forest, flags && gatherBits(flags, rows)),
      gatherFields(toFields(cellFields, rowCount, "cell"), rows),
    );
  }

  /**
   * Refines until a function, at the corners of each leaf and the middles of its edges and faces,
   * is within a tolerance of its value at the centre. Every cell gets the value at its centre.
   */
  static fromFunction(
    valueAt: (x: number, y: number, z: number) => number,
    options: FromFunctionOptions,
  ): HyperTreeGrid {
    options = checkFromFunctionOptions("HyperTreeGrid.fromFunction", options ?? {});
    const { forest, values } = approximateFunction(valueAt, options);
    return new HyperTreeGrid(forest, new Map([[options.field ?? "value", values]]));
  }

  /**
   * The fewest leaves that hold every sample of an image's field to within a tolerance. Each sample
   * is the centre of a cell of the finest level; where the trees reach past the image they are
   * masked. Coarse cells get the mean of their leaves.
   */
  static fromGrid(grid: RegularGrid, options: FromGridOptions): HyperTreeGrid {
    options = checkFromGridOptions("HyperTreeGrid.fromGrid", options ?? {});
    const { forest, values } = approximateGrid(grid, options);
    return new HyperTreeGrid(forest, new Map([[options.field, values]]))
      .withCoarseValues(options.field);
  }

  /** Makes a grid of tables shaped like those of {@linkcode HyperTreeGrid.toArrow}. */
  static fromArrow(tables: HyperTreeTables & WarningOptions): HyperTreeGrid {
    return new HyperTreeGrid(...readTables(checkTables("HyperTreeGrid.fromArrow", tables)));
  }

  /** Into how many parts a cell splits along each axis. */
  get branchFactor(): number {
    return this.#forest.rootGrid.branchFactor;
  }

  /** The number of axes that are not flat. */
  get dimension(): number {
    return this.#forest.rootGrid.axes.length;
  }

  /** The edges of the roots along x, y and z. Read them, but do not write to them. */
  get coordinates(): readonly Float64Array[] {
    return this.#forest.rootGrid.coordinates;
  }

  /** Whether tree indices run fastest along z rather than x. */
  get transposed(): boolean {
    return this.#forest.rootGrid.transposed;
  }

  /** The box of all roots, absent and masked ones included. */
  get bounds(): Bounds {
    return rootGridBounds(this.#forest.rootGrid);
  }

  /** The indices of the trees that are present, in the order of their cells. Read-only. */
  get treeIndices(): Int32Array {
    return this.#forest.treeIndices;
  }

  /** The number of levels in the deepest tree. */
  get levelCount(): number {
    return this.#forest.levelCount;
  }

  /** The number of cells, coarse and masked ones included: the rows of a field. */
  get cellCount(): number {
    return this.#forest.cellCount;
  }

  /** The number of leaves that are not masked. */
  get leafCount(): number {
    return this.#leafCount ??= countVisibleLeaves(this.#forest);
  }

  /** The memory held by the trees, their coordinates and the mask; fields are not counted. */
  get byteLength(): number {
    const { refined: { words, ranks }, masked, treeIndices, starts, trees } = this.#forest;
    return [words, ranks, masked, treeIndices, starts, trees, ...this.coordinates]
      .reduce((bytes, array) => bytes + (array?.byteLength ?? 0), 0);
  }

  /** One row per cell: `refined`, `masked`, then the fields. It shares the grid's memory. */
  get cells(): FieldTable<{ refined: boolean; masked: boolean }> {
    return this.#cells ??= cellsTable(this.#forest, this.cellFields);
  }

  /** A frozen tree whose global indices are cell ids, or null if it is absent. */
  tree(treeIndex: number): HyperTree | null {
    const { rootGrid, trees, starts, refined } = this.#forest, { branchFactor, dimension } = this;
    const tree = trees[checkId("tree index", treeIndex, rootGrid.rootCount)] - 1;
    if (tree < 0) return null;
    const box = cellBox(rootGrid, treeIndex, 0, [0, 0, 0]);
    const scale = [box[1] - box[0], box[3] - box[2], box[5] - box[4]];
    const options = { branchFactor, dimension, treeIndex, scale };
    return treeOfCells(refined.words, [starts[tree], starts[tree + 1]], options);
  }

  /** A cursor on the root of a tree, or null if it is absent. */
  root(treeIndex: number): HyperTreeCursor | null {
    return cursorAtRoot(this.#forest, treeIndex);
  }

  /** A cursor on a cell. */
  cursor(cell: number): HyperTreeCursor {
    return cursorAtCell(this.#forest, cell);
  }

  /** A grid with a field added or replaced, given as values or as a function of cell centres. */
  withCellField(
    name: string,
    values: FieldInput | ((x: number, y: number, z: number) => number | ArrayLike<number>),
  ): HyperTreeGrid {
    const field = typeof values === "function"
      ? sampleField(cellCenters(this.#forest), values, fieldLabel("cell", name))
      : values;
    const fields = new Map<string, FieldInput>(this.cellFields).set(name, field);
    return new HyperTreeGrid(this.#forest, fields);
  }

  /** A grid under another mask, or under none. A masked cell hides all cells below it. */
  withMask(mask: MaskInput | null): HyperTreeGrid {
    const bits = mask === null ? undefined : toMask(this.#forest, mask);
    return new HyperTreeGrid(maskForest(this.#forest, bits), this.cellFields);
  }

  /**
   * A grid whose coarse cells hold the mean by volume, the sum, the least or the greatest of the
   * leaves below them. Masked leaves and NaN are passed over.
   */
  withCoarseValues(name: string, reduction: Reduction = "mean"): HyperTreeGrid {
    if (!REDUCTIONS.includes(reduction)) {
      const known = REDUCTIONS.join(", ");
      throw new MeshframeError(`reduction must be one of ${known}, found ${describe(reduction)}`);
    }
    const field = this.cellField(name), { components } = field;
    const numbers = numberValues(field, fieldLabel("cell", name));
    const values = reduceUpwards(this.#forest, numbers, components, reduction);
    return this.withCellField(name, { values, components });
  }

  /**
   * Splits each unmasked leaf for which `shouldSplit` holds, and asks again about its children. New
   * cells take the field values of the leaf they lie in.
   */
  refine(shouldSplit: (leaf: HyperTreeCell) => boolean, options: RefineOptions): HyperTreeGrid {
    if (typeof shouldSplit !== "function") {
      throw new MeshframeError(`refine needs a predicate, found ${describe(shouldSplit)}`);
    }
    options = checkRefineOptions("HyperTreeGrid.refine", options ?? {});
    const maxDepth = checkDepthOption("maxDepth", options.maxDepth);
    const editor = new ForestEditor(this.#forest);
    const descend: Descend = (place) => {
      const { cell } = place, firstChild = editor.oldFirstChildOf(place.tree, cell);
      if (firstChild >= 0 || place.level >= maxDepth || editor.isMasked(cell)) return firstChild;
      return shouldSplit(describeCell(place, editor.originOf(cell))) ? editor.split(cell) : -1;
    };
    return this.#withForest(editor.finish(descend, this.cellFields.size > 0, cellBudget(options)));
  }

  /** A level of detail: the grid without the cells below level `maxDepth`. */
  limitDepth(maxDepth: number): HyperTreeGrid {
    if (checkInteger("maxDepth", maxDepth, 0) >= this.levelCount - 1) return this;
    const editor = new ForestEditor(this.#forest);
    const descend: Descend = ({ tree, cell, level }) =>
      level < maxDepth ? editor.oldFirstChildOf(tree, cell) : -1;
    return this.#withForest(editor.finish(descend, this.cellFields.size > 0));
  }

  /** Splits leaves until unmasked neighbours are at most one level apart. Fields as in `refine`. */
  balance(options: BalanceOptions = {}): HyperTreeGrid {
    const { corners = false } = checkBalanceOptions("HyperTreeGrid.balance", options);
    return this.#withForest(balanceForest(this.#forest, corners, cellBudget(options)));
  }

  /** One row per unmasked leaf: `cell`, `level`, `position` (its centre), `size`, the fields. */
  leaves(): FieldTable<{ cell: number; level: number; position: ListValue; size: ListValue }> {
    return leavesTable(this.#forest, this.cellFields);
  }

  /**
   * The unmasked leaves as voxels, pixels or lines that share their corners, in the order of
   * `leaves()`. The cell field `source_cell` holds their ids in the grid.
   */
  toMesh(): Mesh {
    return meshOfLeaves(leafCellsOf(this.#forest), this.cellFields);
  }

  /** The whole grid as two tables. That of the cells shares its memory. */
  toArrow(): HyperTreeTables {
    return { grid: gridTable(this.#forest), cells: this.cells };
  }

  #withForest({ forest, origins }: EditedForest): HyperTreeGrid {
    return new HyperTreeGrid(forest, gatherFields(this.cellFields, origins));
  }

  /** The same geometry under other fields. */
  protected withFields({ cellFields }: DataSetFields): HyperTreeGrid {
    return new HyperTreeGrid(this.#forest, cellFields);
  }

  /** The kind of data set, and its counts. */
  protected get title(): string {
    return `HyperTreeGrid: ${counted(this.treeIndices.length, "tree")}, ` +
      `${counted(this.levelCount, "level")}, ${counted(this.cellCount, "cell")} ` +
      `(${this.leafCount.toLocaleString("en-US")} unmasked leaves), ` +
      `branch factor ${this.branchFactor}`;
  }
}

/** For readers, whose forest has been checked. */
export function assembleHyperTreeGrid(forest: Forest, fields: FieldsInput): HyperTreeGrid {
  return construct(forest, fields);
}

/** Checks that an argument is a hypertree grid and gives its structure for a kernel. */
export function forestOf(grid: HyperTreeGrid): Forest {
  if (grid instanceof HyperTreeGrid) return readForest(grid);
  throw wrongKind("a HyperTreeGrid", grid);
}
