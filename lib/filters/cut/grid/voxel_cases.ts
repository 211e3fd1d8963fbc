/** What the kernels of a volume's contour share. A voxel is named by its first point. */
import { type ContourCases, contourCasesOf } from "../../../cells/cut/contour_cases.ts";
import { LINEAR_ELEMENTS } from "../../../cells/reference/linear_elements.ts";
import { CellType } from "../../../cells/cell_types.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { Growable } from "../../../core/growable.ts";
import { cellShapeOf, type GridGeometry, isLeftHanded } from "../../../data/grid/grid_geometry.ts";

/** A point of the contour is on the edge that leaves a grid point along axis 0, 1 or 2, or `AT` it. */
export const AT = 3;
export const PLACES = 4;

/** The kernels go through words of 32 points, and a chunk has 2 to this power of them. */
export const CHUNK_SHIFT = 12;

/** A crossed voxel: its first point, its cell id, and its case. */
export const VOXEL = 3;
/** A case: the nodes that are not below, then the faces that are joined, then the nodes on the level. */
export const JOINED_SHIFT = 8, ON_SHIFT = 14;

/** The cases of the very cells that `toMesh()` gives, so that both have the same triangles. */
export class VoxelCases {
  /** Per node: from the voxel's first point to it. */
  readonly steps: Int32Array;
  readonly cases: ContourCases;
  /**
   * One case after another: the numbers of triangles and of points; [point][step, place], with the
   * step from the voxel's first point; [triangle][corner]. Read it after `find`, which adds to it.
   */
  patterns: Int32Array = new Int32Array(0);
  readonly #storage = new Growable(Int32Array, 1 << 12);
  readonly #corners: Int32Array;
  readonly #edges: Element["edges"];
  /** Where the pattern of each key begins, plus 1: apart for the many with nodes on the level. */
  readonly #plain = new Int32Array(1 << ON_SHIFT);
  readonly #touching = new Map<number, number>();

  constructor(grid: GridGeometry) {
    const { type, corners, steps } = cellShapeOf(grid);
    const element = LINEAR_ELEMENTS.find((linear) => linear.type === type)!;
    this.steps = steps;
    this.#corners = corners;
    this.#edges = element.edges;
    this.cases = contourCasesOf(element, type === CellType.voxel && isLeftHanded(grid));
  }

  /** Where the pattern of a case begins. */
  find(key: number): number {
    if (key >> ON_SHIFT === 0) return (this.#plain[key] ||= this.#add(key) + 1) - 1;
    if (!this.#touching.has(key)) this.#touching.set(key, this.#add(key));
    return this.#touching.get(key)!;
  }

  /** A crossing beside a node on the level is that node, and triangles that have it twice go. */
  #add(key: number): number {
    const { triangles } = this.cases.get(key & 0xff, (key & (1 << ON_SHIFT) - 1) >> JOINED_SHIFT);
    const names = Array.from(triangles, (edge) => {
      const [a, b] = this.#edges[edge], on = [a, b].find((node) => key >> ON_SHIFT + node & 1);
      if (on !== undefined) return PLACES * this.steps[on] + AT;
      const axis = Math.log2(this.#corners[a] ^ this.#corners[b]);
      return PLACES * Math.min(this.steps[a], this.steps[b]) + axis;
    });
    const kept = names.filter((_, k) => new Set(names.slice(k - k % 3, k - k % 3 + 3)).size === 3);
    const points = [...new Set(kept)], start = this.#storage.length;
    this.#storage.append([
      kept.length / 3,
      points.length,
      ...points.flatMap((name) => [Math.floor(name / PLACES), name % PLACES]),
      ...kept.map((name) => points.indexOf(name)),
    ]);
    this.patterns = this.#storage.values;
    return start;
  }
}

let latest: { shape: string; cases: VoxelCases } | undefined;

/** Each thread keeps the cases of the last shape of grid, for the next kernel and the next level. */
export function voxelCasesOf(grid: GridGeometry): VoxelCases {
  const { type, steps } = cellShapeOf(grid), shape = `${type} ${steps} ${isLeftHanded(grid)}`;
  if (latest?.shape !== shape) latest = { shape, cases: new VoxelCases(grid) };
  return latest.cases;
}
