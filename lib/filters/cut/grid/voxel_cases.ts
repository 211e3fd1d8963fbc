/** What the kernels of a volume's contour share. A voxel is named by its first point. */
import { CellType } from "../../../cells/cell_types.ts";
import { type ContourCases, contourCasesOf } from "../../../cells/cut/contour_cases.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { LINEAR_ELEMENTS } from "../../../cells/reference/linear_elements.ts";
import { Growable } from "../../../core/growable.ts";
import { cellShapeOf, type GridGeometry, isLeftHanded } from "../../../data/grid/grid_geometry.ts";

/** A point of the contour is on the edge that leaves a grid point along axis 0, 1 or 2, or `AT` it. */
export const AT = 3;
export const PLACES = 4;

/** The kernels go through words of 32 points, and a chunk has 2 to this power of them. */
export const CHUNK_SHIFT = 12;

/** A crossed voxel: its first point, its cell id, and its case. */
export const VOXEL = 3;
/**
 * The bits of a case: the nodes that are not below, the faces that are joined, the nodes on the level,
 * and the faces that `LevelFaces` finds.
 */
export const JOINED_SHIFT = 8, ON_SHIFT = 14, FACES_SHIFT = 22;

export interface VoxelFace {
  /** A bit per node. */
  readonly nodes: number;
  /** Which way it faces, in the grid's indices. */
  readonly axis: number;
  readonly sign: number;
}

/** The cases of the very cells that `toMesh()` gives, so that both have the same triangles. */
export class VoxelCases {
  /** Per node: from the voxel's first point to it. */
  readonly steps: Int32Array;
  readonly cases: ContourCases;
  readonly faces: readonly VoxelFace[];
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
    this.faces = this.cases.faces.map(([a, b, c, d]) => {
      const axis = Math.log2(7 ^ corners[a] ^ corners[c]);
      return {
        nodes: 1 << a | 1 << b | 1 << c | 1 << d,
        axis,
        sign: 2 * (corners[a] >> axis & 1) - 1,
      };
    });
  }

  /** Where the pattern of a case begins. */
  find(key: number): number {
    if (key >> ON_SHIFT === 0) return (this.#plain[key] ||= this.#add(key) + 1) - 1;
    return this.#touching.get(key) ?? this.#touching.set(key, this.#add(key)).get(key)!;
  }

  #add(key: number): number {
    const kept = this.#trianglesOf(key).flat();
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

  /** Each corner is its step times `PLACES`, plus its place. */
  #trianglesOf(key: number): number[][] {
    const { steps } = this, atNode = (node: number): number => PLACES * steps[node] + AT;
    const marked = this.cases.faces.filter((_, k) => key >> FACES_SHIFT + k & 1)
      .map((face) => face.map(atNode));
    if ((key & 0xff) === 0xff) return marked.flatMap(([a, b, c, d]) => [[a, b, c], [a, c, d]]);
    const { triangles } = this.cases.get(key & 0xff, (key & (1 << ON_SHIFT) - 1) >> JOINED_SHIFT);
    // A crossing beside a node on the level is that node, and triangles that have it twice go.
    const names = Array.from(triangles, (edge) => {
      const [a, b] = this.#edges[edge], on = [a, b].find((node) => key >> ON_SHIFT + node & 1);
      const axis = Math.log2(this.#corners[a] ^ this.#corners[b]);
      return on === undefined ? PLACES * Math.min(steps[a], steps[b]) + axis : atNode(on);
    });
    return Array.from({ length: names.length / 3 }, (_, k) => names.slice(3 * k, 3 * k + 3))
      .filter((corners) => new Set(corners).size === 3)
      .filter((corners) => !marked.some((face) => corners.every((name) => face.includes(name))));
  }
}

let latest: { shape: string; cases: VoxelCases } | undefined;

/** Each thread keeps the cases of the last shape of grid, for the next kernel and the next level. */
export function voxelCasesOf(grid: GridGeometry): VoxelCases {
  const { type, steps } = cellShapeOf(grid), shape = `${type} ${steps} ${isLeftHanded(grid)}`;
  if (latest?.shape !== shape) latest = { shape, cases: new VoxelCases(grid) };
  return latest.cases;
}
