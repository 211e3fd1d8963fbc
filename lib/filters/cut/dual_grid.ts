/**
 * The dual grid has a point at the centre of each leaf and a cell around each inner corner, which
 * joins the leaves that meet there. A leaf that fills several places around a corner is repeated, so
 * dual cells share whole faces however far apart the levels are.
 *
 * Corners are found from groups of cells that straddle a boundary along some axes and coincide along
 * the others: along none a group is one cell, along one a face, along all a corner. A group is
 * replaced by the groups of its children until only leaves remain.
 */
import {
  allocateBits,
  bitAt,
  type Bits,
  positionsOfOnes,
  rank,
  rankBits,
  setBit,
} from "../../algorithms/bit_vector.ts";
import { ROUNDING } from "../../cells/cut/level_sides.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { Growable } from "../../core/growable.ts";
import { allocate } from "../../core/shared_memory.ts";
import { middle, walkCells } from "../../data/hypertree/breadth_first.ts";
import { firstChildOf, forEachNode, type Forest } from "../../data/hypertree/forest.ts";
import { MAX_DEPTH } from "../../data/hypertree/limits.ts";
import { rootAlong, type RootGrid } from "../../data/hypertree/root_grid.ts";

/**
 * Per cell: its band, which is how many contour values each of its leaves reaches, times four, plus
 * its height: 0 for a leaf, `HAS_CHILDREN`, or `HAS_GRANDCHILDREN` as well.
 */
type Bands = Int8Array | Int32Array;

const HAS_CHILDREN = 1;
const HAS_GRANDCHILDREN = 2;
const BAND = ~3;
/** The band of a cell whose leaves are in several. */
const MIXED = -4;
/** The band of a cell whose leaves are all masked or not finite. */
const BLANK = -8;

/** Dual cells, with only the points that they use. */
export interface DualCells {
  /** [cell][place] */
  readonly corners: Int32Array;
  /** [point][xyz] */
  readonly positions: Float64Array;
  /** The leaf at each point. */
  readonly leaves: Int32Array;
}

/** Whether a value is at least a level, rounding aside. */
export function reaches(value: number, level: number): boolean {
  return value - level >= -ROUNDING * Math.abs(level);
}

function bandsOf(forest: Forest, values: NumberArray, levels: Float64Array): Bands {
  const { cellCount, masked, rootGrid: { childCount } } = forest;
  const bands = new (levels.length < 32 ? Int8Array : Int32Array)(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    const value = values[cell];
    let band = 0;
    for (let k = 0; k < levels.length; k++) band += 4 * +reaches(value, levels[k]);
    bands[cell] = Number.isFinite(value) && !(masked && bitAt(masked, cell)) ? band : BLANK;
  }
  forEachNode(forest, "children first", (cell, firstChild) => {
    let common = BLANK, height = HAS_CHILDREN;
    for (let child = firstChild; child < firstChild + childCount; child++) {
      const band = bands[child] & BAND;
      height |= HAS_GRANDCHILDREN * (bands[child] & HAS_CHILDREN);
      if (band !== common && band !== BLANK) common = common === BLANK ? band : MIXED;
    }
    bands[cell] = common === BLANK ? BLANK : common | height;
  });
  return bands;
}

/**
 * For each set of straddled axes, the groups of children: [group][the axes it straddles, then for
 * each place which child of the cell in that place]. Bit `a` of a place is its side along axis `a`.
 * Corners come first.
 */
function childGroups({ axes, branchFactor }: RootGrid): Int32Array[] {
  const places = Array.from({ length: 1 << axes.length }, (_, place) => place);
  return places.map((straddled) => {
    let groups = [{ across: 0, children: places.map(() => 0) }];
    axes.forEach((_, axis) => {
      const pairs = straddled >> axis & 1
        ? [[branchFactor - 1, 0]]
        : Array.from({ length: 2 * branchFactor - 1 }, (_, i) => [i >> 1, (i + 1) >> 1]);
      groups = groups.flatMap(({ across, children }) =>
        pairs.map((pair) => ({
          across: across | +(pair[0] !== pair[1]) << axis,
          children: children.map((child, place) =>
            child + pair[place >> axis & 1] * branchFactor ** axis
          ),
        }))
      );
    });
    groups.sort((a, b) => b.across - a.across);
    return Int32Array.from(groups.flatMap(({ across, children }) => [across, ...children]));
  });
}

class CornerFinder {
  /** [corner][place]: the leaves around each corner. */
  readonly leaves = new Growable(Int32Array);
  /** The refined cells that were looked into. */
  readonly opened: Bits;
  readonly #size: number;
  readonly #groups: Int32Array[];
  /** [level][place]: the group that is being visited on each level. */
  readonly #cells: Int32Array;
  readonly #firstChildren: Int32Array;
  /** [place] */
  readonly #trees: Int32Array;

  constructor(readonly forest: Forest, readonly bands: Bands) {
    const size = this.#size = 1 << forest.rootGrid.axes.length;
    this.opened = allocateBits(forest.cellCount);
    this.#groups = childGroups(forest.rootGrid);
    this.#cells = new Int32Array(size * (MAX_DEPTH + 1));
    this.#firstChildren = new Int32Array(size * (MAX_DEPTH + 1));
    this.#trees = new Int32Array(size);
  }

  /** Visits the group of roots that has this tree index as its lowest and straddles those axes. */
  visitRoots(treeIndex: number, straddled: number): void {
    const { rootGrid, trees, starts } = this.forest, { axes, roots, rootStrides } = rootGrid;
    let common = 0;
    for (let place = 0; place < this.#size; place++) {
      let index = treeIndex;
      for (let a = 0; a < axes.length; a++) {
        if (!((place & straddled) >> a & 1)) continue;
        if (rootAlong(rootGrid, treeIndex, axes[a]) + 1 === roots[axes[a]]) return;
        index += rootStrides[axes[a]];
      }
      const tree = this.#trees[place] = trees[index] - 1;
      const band = tree < 0 ? BLANK : this.bands[this.#cells[place] = starts[tree]] & BAND;
      if (band === BLANK) return;
      common = place === 0 || band === common ? band : MIXED;
    }
    if (common === MIXED) this.#visit(0, straddled);
  }

  #visit(at: number, straddled: number): void {
    const { forest, bands } = this,
      size = this.#size,
      cells = this.#cells,
      firstChildren = this.#firstChildren;
    let heights = 0;
    for (let place = 0; place < size; place++) {
      const cell = cells[at + place];
      heights |= bands[cell];
      firstChildren[at + place] = -1;
      if (!(bands[cell] & HAS_CHILDREN)) continue;
      firstChildren[at + place] = (place & straddled) === place
        ? firstChildOf(forest, this.#trees[place], cell)
        : firstChildren[at + (place & straddled)];
      setBit(this.opened, cell);
    }
    if (!(heights & HAS_CHILDREN)) return straddled === size - 1 ? this.#emit(at) : undefined;

    const groups = this.#groups[straddled], next = at + size;
    for (let group = 0; group < groups.length; group += size + 1) {
      const isCorner = groups[group] === size - 1;
      if (!isCorner && !(heights & HAS_GRANDCHILDREN)) return;
      // Bands are all alike if they have the same bits in common as between them.
      let all = -1, any = 0, isBlank = 0;
      for (let place = 0; place < size; place++) {
        const firstChild = firstChildren[at + place];
        const cell = firstChild < 0 ? cells[at + place] : firstChild + groups[group + 1 + place];
        const band = bands[cells[next + place] = cell];
        all &= band;
        any |= band;
        isBlank |= +(band === BLANK);
      }
      if (isBlank || (any >= 0 && !((all ^ any) & BAND))) continue;
      if (any & HAS_CHILDREN) this.#visit(next, groups[group]);
      else if (isCorner) this.#emit(next);
    }
  }

  #emit(at: number): void {
    const { leaves } = this, size = this.#size, out = leaves.reserve(size);
    for (let place = 0; place < size; place++) out[leaves.length++] = this.#cells[at + place];
  }
}

/** The dual cells that any of `levels` crosses, but for those at a masked or non-finite leaf. */
export function crossedDualCells(
  forest: Forest,
  values: NumberArray,
  levels: Float64Array,
): DualCells {
  const size = 1 << forest.rootGrid.axes.length;
  const finder = new CornerFinder(forest, bandsOf(forest, values, levels));
  for (const treeIndex of forest.treeIndices) {
    for (let straddled = 0; straddled < size; straddled++) finder.visitRoots(treeIndex, straddled);
  }

  const corners = finder.leaves.view(), words = allocateBits(forest.cellCount);
  for (let i = 0; i < corners.length; i++) setBit(words, corners[i]);
  const used = rankBits(words), positions = allocate(Float64Array, 3 * used.ones);
  for (let i = 0; i < corners.length; i++) corners[i] = rank(used, corners[i]);
  let at = 0;
  walkCells(forest, ({ cell, box }) => {
    if (!bitAt(words, cell)) return bitAt(finder.opened, cell) === 1;
    for (let axis = 0; axis < 3; axis++) positions[at++] = middle(box, axis);
  });
  return { corners, positions, leaves: positionsOfOnes(used) };
}
