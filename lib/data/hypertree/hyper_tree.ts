import { type Bits, bitsOfFlags, BitWriter, rankBits } from "../../algorithms/bit_vector.ts";
import { checkFinite, checkId, checkInteger, checkNumbers, describe } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { Growable } from "../../core/growable.ts";
import { defineOptions, type OptionRules, rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { levelSizes, sum } from "./descriptor.ts";
import { checkCellCount, checkDepthOption, MAX_CELLS } from "./limits.ts";
import { FrozenStructure, GrowingStructure, type TreeStructure } from "./tree_structure.ts";

/** The kind of a tree, and its place in a grid. */
export interface HyperTreeOptions extends WarningOptions {
  /** Into how many parts a cell splits along each axis: 2 or 3. Default: 2. */
  branchFactor?: number;
  /** The number of axes that split: 1, 2 or 3. */
  dimension: number;
  /** Which root of a grid the tree belongs to. Default: its place in the list given to the grid. */
  treeIndex?: number;
  /** The size of the root along x, y and z. Default: 1, 1, 1. */
  scale?: ArrayLike<number>;
}

/** Options of {@linkcode HyperTree.fromDescriptor}. */
export interface DescriptorOptions extends HyperTreeOptions {
  /** Where the tree starts in the descriptor. Default: 0. */
  start?: number;
  /** How many of its bits belong to the tree. Default: all from `start` on. */
  length?: number;
}

const TREE_RULES: OptionRules<HyperTreeOptions> = {
  branchFactor: rule.integer(2, 3),
  dimension: rule.checkedOnUse,
  treeIndex: rule.integer(0),
  scale: rule.checkedOnUse,
};
const checkTreeOptions = defineOptions<HyperTreeOptions>(TREE_RULES);
const checkDescriptorOptions = defineOptions<DescriptorOptions>({
  ...TREE_RULES,
  start: rule.checkedOnUse,
  length: rule.checkedOnUse,
});
const checkMaskOptions = defineOptions<{ mask?: ArrayLike<number | boolean> }>({
  mask: rule.checkedOnUse,
});

/** A tree written out breadth first. */
export interface BreadthFirstOrder {
  /** 1 for each vertex that has children, else 0. The last level, all zeros, is left out. */
  descriptor: Uint8Array;
  /** The number of vertices on each level. */
  verticesPerDepth: number[];
  /** The global index of each vertex. */
  ids: Int32Array;
}

let adopt: (bits: Bits, start: number, options: HyperTreeOptions) => HyperTree;

/**
 * A cell that splits into 2 or 3 parts along each of its axes, and those parts again. Vertex 0 is
 * the root. The children of a node are consecutive, with the first axis running fastest.
 *
 * @example
 * ```ts
 * import { HyperTree } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const tree = new HyperTree({ dimension: 2 });
 * const firstChild = tree.subdivide(0);
 * tree.subdivide(firstChild + 3);
 * assertEquals([tree.levelCount, tree.leafCount], [3, 7]);
 * assertEquals([...tree.toDescriptor().descriptor], [1, 0, 0, 0, 1]);
 * ```
 */
export class HyperTree {
  /** Into how many parts a cell splits along each axis. */
  readonly branchFactor: number;
  /** The number of axes that split. */
  readonly dimension: number;
  /** The number of children of a node. */
  readonly childCount: number;
  #treeIndex: number | undefined;
  #scale: number[];
  #structure: TreeStructure;
  #isFrozen = false;
  #start?: number;
  /** Each vertex's explicit global index plus one. */
  #explicit?: Growable<Int32Array>;

  static {
    adopt = (bits, start, options) =>
      new HyperTree(options).#describe(bits, 32 * bits.length - 1).#seal(start);
  }

  /** A tree whose root is a leaf. */
  constructor(options: HyperTreeOptions) {
    const { dimension, branchFactor = 2, treeIndex, scale = [1, 1, 1] } = checkTreeOptions(
      "HyperTree",
      options ?? {},
    );
    this.dimension = checkInteger("dimension", dimension, 1, 3);
    this.branchFactor = branchFactor;
    this.childCount = branchFactor ** dimension;
    this.#treeIndex = treeIndex;
    this.#scale = checkScale(scale);
    this.#structure = new GrowingStructure(this.childCount);
  }

  /**
   * The tree of a breadth-first descriptor: a 1 for each vertex with children and a 0 for each
   * leaf, level by level. Trailing zeros may be left out.
   */
  static fromDescriptor(
    descriptor: ArrayLike<number | boolean>,
    options: DescriptorOptions,
  ): HyperTree {
    options = checkDescriptorOptions("HyperTree.fromDescriptor", options ?? {});
    const { dimension, branchFactor, treeIndex, scale } = options;
    const tree = new HyperTree({ dimension, branchFactor, treeIndex, scale }),
      total = descriptor?.length;
    if (typeof descriptor !== "object" || total === undefined) {
      throw new MeshframeError(`descriptor must be an array, found ${describe(descriptor)}`);
    }
    const start = checkInteger("start", options.start ?? 0, 0, total);
    const length = checkInteger("length", options.length ?? total - start, 0, total - start);
    const flags = new Uint8Array(length);
    for (let i = 0; i < length; i++) {
      const flag = descriptor[start + i];
      if (flag === 1 || flag === true) flags[i] = 1;
      else if (flag !== 0 && flag !== false) {
        throw new MeshframeError(
          `descriptor[${start + i}] must be 0 or 1, found ${describe(flag)}`,
        );
      }
    }
    tree.#describe(bitsOfFlags(flags), length);
    const vertices = sum((tree.#structure as FrozenStructure).levelSizes);
    if (length <= vertices) return tree;
    throw new InvalidMeshError(
      `The descriptor's tree has ${vertices} vertices and needs no more bits, found ${length}`,
    );
  }

  /** Which root of a grid the tree belongs to, if it was told. */
  get treeIndex(): number | undefined {
    return this.#treeIndex;
  }

  /** The number of levels; 1 for a lone root. */
  get levelCount(): number {
    return this.#structure.levelCount;
  }

  /** The number of nodes and leaves together. */
  get vertexCount(): number {
    return 1 + this.childCount * this.nodeCount;
  }

  /** The number of vertices with children. */
  get nodeCount(): number {
    return this.#structure.nodeCount;
  }

  /** The number of vertices without children. */
  get leafCount(): number {
    return this.vertexCount - this.nodeCount;
  }

  /** The memory held by the structure, spare room included, and by explicit global indices. */
  get byteLength(): number {
    return this.#structure.byteLength + (this.#explicit?.values.byteLength ?? 0);
  }

  /** Whether the tree came from `freeze`, and so cannot change. */
  get isFrozen(): boolean {
    return this.#isFrozen;
  }

  /** Whether a vertex has no children. */
  isLeaf(vertex: number): boolean {
    return this.elderChild(vertex) < 0;
  }

  /** Whether a vertex has children that are all leaves. */
  isTerminalNode(vertex: number): boolean {
    const firstChild = this.elderChild(vertex);
    for (let k = 0; firstChild >= 0 && k < this.childCount; k++) {
      if (!this.isLeaf(firstChild + k)) return false;
    }
    return firstChild >= 0;
  }

  /** The first child of a vertex, or -1 for a leaf. */
  elderChild(vertex: number): number {
    const node = this.#structure.nodeOf(this.#check(vertex));
    return node < 0 ? -1 : 1 + node * this.childCount;
  }

  /** `elderChild` of every vertex, in a new array. */
  elderChildren(): Int32Array {
    return new Int32Array(this.vertexCount).map((_, vertex) => this.elderChild(vertex));
  }

  /** The level of a vertex; 0 for the root. */
  level(vertex: number): number {
    return this.#structure.levelOf(this.#check(vertex));
  }

  /** The size of the cells of a level along x, y and z. */
  scale(level = 0): Vec3 {
    const parts = this.branchFactor ** checkDepthOption("level", level);
    return this.#scale.map((size) => size / parts) as Vec3;
  }

  /** Sets the size of the root along x, y and z, and with it that of every level. */
  setScale(scale: ArrayLike<number>): void {
    this.#checkWritable();
    this.#scale = checkScale(scale);
  }

  /** Sets which root of a grid the tree belongs to. */
  setTreeIndex(index: number): void {
    this.#checkWritable();
    this.#treeIndex = checkInteger("index", index, 0);
  }

  /** Gives a leaf its children, which become the last vertices, and returns the first of them. */
  subdivide(leaf: number): number {
    this.#checkWritable();
    if (!this.isLeaf(leaf)) {
      throw new MeshframeError(`Only a leaf can be subdivided, but vertex ${leaf} has children`);
    }
    const firstChild = this.vertexCount, old = this.#structure;
    const own = old instanceof GrowingStructure && !old.isShared
      ? old
      : GrowingStructure.copyOf(old, this.childCount);
    own.subdivide(leaf);
    this.#structure = own;
    return firstChild;
  }

  /** The global index of vertex 0 if indices are implicit and have been given a start. */
  get globalIndexStart(): number | undefined {
    return this.#start;
  }

  /** Whether global indices are a start plus the vertex, rather than set one by one. */
  get hasImplicitIndices(): boolean {
    return this.#explicit === undefined;
  }

  /** The greatest global index. */
  get maxGlobalIndex(): number {
    return this.#explicit
      ? this.#explicit.view().reduce((most, index) => Math.max(most, index)) - 1
      : this.globalIndex(this.vertexCount - 1);
  }

  /** The row of a vertex in fields that several trees share. */
  globalIndex(vertex: number): number {
    this.#check(vertex);
    if (!this.#explicit) return (this.#start ?? 0) + vertex;
    if (this.#explicit.values[vertex] > 0) return this.#explicit.values[vertex] - 1;
    throw new MeshframeError(`Global indices are explicit, but vertex ${vertex} was given none`);
  }

  /** Makes the global index of each vertex `start` plus its own number. */
  setGlobalIndexStart(start: number): void {
    this.#checkWritable();
    if (this.#explicit) throw mixedIndices("explicit", "setGlobalIndexStart");
    this.#start = checkInteger("start", start, 0, MAX_CELLS);
  }

  /** Sets the global index of one vertex; then every vertex needs one. */
  setGlobalIndex(vertex: number, index: number): void {
    this.#checkWritable();
    if (this.#start !== undefined) throw mixedIndices("implicit", "setGlobalIndex");
    this.#check(vertex);
    checkInteger("index", index, 0, MAX_CELLS);
    const explicit = this.#explicit ??= new Growable(Int32Array);
    explicit.reserve(this.vertexCount - explicit.length)[vertex] = index + 1;
    explicit.length = this.vertexCount;
  }

  /** The tree breadth first. A vertex whose global index is set in `mask` counts as a leaf. */
  toDescriptor(
    options: { mask?: ArrayLike<number | boolean> } & WarningOptions = {},
  ): BreadthFirstOrder {
    const { mask } = checkMaskOptions("HyperTree.toDescriptor", options);
    if (!this.#explicit) checkCellCount(this.maxGlobalIndex + 1, "The global indices of a tree");
    if (mask !== undefined && !(mask?.length > this.maxGlobalIndex)) {
      const needed = this.maxGlobalIndex + 1;
      throw new MeshframeError(`mask needs at least ${needed} flags, found ${describe(mask)}`);
    }
    const ids = new Int32Array(this.vertexCount), flags = new Uint8Array(ids.length);
    const verticesPerDepth: number[] = [];
    let end = 1;
    for (let at = 0; at < end;) {
      verticesPerDepth.push(end - at);
      for (const levelEnd = end; at < levelEnd; at++) {
        const firstChild = this.elderChild(ids[at]);
        ids[at] = this.globalIndex(ids[at]);
        if (firstChild < 0 || mask?.[ids[at]]) continue;
        flags[at] = 1;
        for (let k = 0; k < this.childCount; k++) ids[end++] = firstChild + k;
      }
    }
    const descriptor = flags.slice(0, end - verticesPerDepth.at(-1)!);
    return { descriptor, verticesPerDepth, ids: ids.subarray(0, end) };
  }

  /** A tree that can change on its own. The two share their structure until one is subdivided. */
  copy(): HyperTree {
    const copy = this.#blank();
    if (this.#structure instanceof GrowingStructure) this.#structure.isShared = true;
    copy.#structure = this.#structure;
    if (this.#explicit) (copy.#explicit = new Growable(Int32Array)).append(this.#explicit.view());
    return copy;
  }

  /**
   * An immutable tree of at most 1.5 bits per vertex, numbered breadth first. Explicit global
   * indices follow their vertices. Implicit ones follow the new numbers: `toDescriptor().ids` of
   * this tree has the old index of each.
   */
  freeze(): HyperTree {
    if (this.#isFrozen) return this;
    const { descriptor, ids } = this.toDescriptor(), frozen = this.#blank();
    if (this.#explicit) {
      (frozen.#explicit = new Growable(Int32Array, ids.length)).append(ids.map((id) => id + 1));
    }
    return frozen.#describe(bitsOfFlags(descriptor), descriptor.length).#seal();
  }

  #blank(): HyperTree {
    const { branchFactor, dimension, treeIndex } = this;
    const tree = new HyperTree({ branchFactor, dimension, treeIndex, scale: this.#scale });
    tree.#start = this.#start;
    return tree;
  }

  #describe(words: Bits, length: number): HyperTree {
    const bits = rankBits(words);
    const sizes = levelSizes(bits, [0, length], this.childCount, "The descriptor");
    this.#structure = new FrozenStructure(bits, sizes);
    return this;
  }

  #seal(start = this.#start): HyperTree {
    this.#start = start;
    this.#isFrozen = true;
    return this;
  }

  #check(vertex: number): number {
    return checkId("vertex", vertex, this.vertexCount);
  }

  #checkWritable(): void {
    if (this.#isFrozen) throw new MeshframeError("A frozen tree cannot change; its copy() can");
  }
}

/** The frozen tree of cells `begin` to `end` of a grid, which are its global indices. */
export function treeOfCells(
  refined: Bits,
  [begin, end]: readonly [number, number],
  options: HyperTreeOptions,
): HyperTree {
  const writer = new BitWriter();
  writer.append(refined, begin, end);
  return adopt(writer.finish(), begin, options);
}

function checkScale(scale: ArrayLike<number>): number[] {
  return Array.from(checkNumbers("scale", scale, 3), (size) => checkFinite("scale", size, 0));
}

function mixedIndices(kind: string, method: string): MeshframeError {
  return new MeshframeError(
    `Implicit and explicit global indices cannot be mixed: ${method} found ${kind} ones`,
  );
}
