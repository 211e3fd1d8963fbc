import { checkId, describe } from "../../core/checks.ts";
import { numericColumn, stringColumn, tableOf } from "../../core/columns.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import type { ResultTable } from "../../core/result_table.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Points } from "../../data/coordinates.ts";
import { asMesh, type DataSet, isRegularGrid } from "../../data/data_set.ts";
import type { RegularGrid } from "../../data/grid/regular_grid.ts";
import type { Integers } from "../../data/mesh/cell_input.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { counted } from "../../data/summary.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { tripleAt } from "../../geometry/vectors.ts";
import { THREAD_RULES, threadCount, type ThreadOptions } from "../../parallel/run.ts";
import { CELL, type Complex, EDGE, KIND_NAMES, TRIANGLE, VERTEX } from "./complex.ts";
import { ExplicitComplex } from "./explicit_complex.ts";
import { complexOfGrid, meshOfGrid } from "./grid_input.ts";
import { type Flags, type Relation, toBorrowedRelation, toFlags, toRelation } from "./relation.ts";
import { meshOfCellArray, selectDimension, simplicesOf } from "./simplex_input.ts";

/** Options for {@linkcode Triangulation.fromMesh}. */
export interface TriangulationOptions extends ThreadOptions {
  /** Takes only the cells of this dimension, numbered anew, from a mesh that has several. */
  dimension?: number;
}

const checkTriangulationOptions = defineOptions<TriangulationOptions>({
  ...THREAD_RULES,
  dimension: rule.integer(1, 3),
});

/** Options for {@linkcode Triangulation.fromGrid}. */
export interface GridSplitOptions extends WarningOptions {
  /**
   * "kuhn" cuts each box around the diagonal from its first point to its last. "ttk" is the mirror
   * image of that in the first axis, with TTK's ids of edges, triangles and cells. Default: "kuhn".
   */
  split?: "kuhn" | "ttk";
}

const checkGridSplitOptions = defineOptions<GridSplitOptions>({ split: rule.oneOf("kuhn", "ttk") });

let readComplex: (triangulation: Triangulation) => Complex;

/**
 * Lines, triangles or tetrahedra with every relation between their vertices, edges, triangles and
 * cells. A mesh's relations are built on first use and kept; a grid's are computed and never stored.
 * Edges and triangles are numbered in lexicographic order of their vertices, except that the
 * triangles of a surface are its cells.
 *
 * @example
 * ```ts
 * import { RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const square = Triangulation.fromGrid(RegularGrid.from({ dimensions: [2, 2, 1] }));
 * assertEquals(square.edgeCount, 5);
 * assertEquals([...square.vertexNeighbors.get(1)], [0, 3]);
 * ```
 */
export class Triangulation {
  /** The mesh or grid that has the positions and the fields. */
  readonly source: Mesh | RegularGrid;
  readonly #complex: Complex;
  #relations: Record<string, Relation> = {};
  #flags: Flags[] = [];

  static {
    readComplex = (triangulation) => triangulation.#complex;
  }

  private constructor(source: Mesh | RegularGrid, complex: Complex) {
    this.source = source;
    this.#complex = complex;
  }

  /** The triangulation of a data set whose cells are lines, triangles or tetrahedra. */
  static fromMesh(mesh: DataSet, options: TriangulationOptions = {}): Triangulation {
    return Triangulation.#explicit(
      mesh,
      checkTriangulationOptions("Triangulation.fromMesh", options),
    );
  }

  /** From cells that are each given as their number of vertices, then those vertices. */
  static fromCellArray(
    points: Points,
    cells: Integers,
    options: ThreadOptions = {},
  ): Triangulation {
    checkTriangulationOptions("Triangulation.fromCellArray", options);
    return Triangulation.#explicit(meshOfCellArray(points, cells), options);
  }

  /** Cuts each voxel into six tetrahedra, or each pixel into two triangles, and stores nothing. */
  static fromGrid(grid: RegularGrid, options: GridSplitOptions | undefined): Triangulation;
  /** The same, with the default split. */
  static fromGrid(grid: RegularGrid): Triangulation;
  static fromGrid(grid: RegularGrid, options: GridSplitOptions = {}): Triangulation {
    // In `grids.map(Triangulation.fromGrid)` the second argument is an index.
    const { split } = checkGridSplitOptions(
      "Triangulation.fromGrid",
      typeof options === "number" ? {} : options,
    );
    return new Triangulation(grid, complexOfGrid(grid, split));
  }

  static #explicit(source: DataSet, { dimension, threads }: TriangulationOptions): Triangulation {
    const mesh = dimension === undefined ? asMesh(source) : selectDimension(source, dimension);
    const schedule = { threads: threadCount(threads) };
    return new Triangulation(
      mesh,
      new ExplicitComplex(simplicesOf(mesh), mesh.pointCount, schedule),
    );
  }

  /** 1 for lines, 2 for triangles, 3 for tetrahedra; 0 if there are no cells. */
  get dimension(): number {
    return this.cellCount === 0 ? 0 : this.#complex.dimension;
  }

  /** The number of points, those that no cell uses included. */
  get vertexCount(): number {
    return this.#complex.count(VERTEX);
  }

  /** The number of distinct edges. */
  get edgeCount(): number {
    return this.#complex.count(EDGE);
  }

  /** The number of distinct triangles in 3D, and of cells in 2D. */
  get triangleCount(): number {
    return this.#complex.count(TRIANGLE);
  }

  /** The number of cells, duplicates included. */
  get cellCount(): number {
    return this.#complex.count(CELL);
  }

  /** How many facets (triangles in 3D, edges in 2D, vertices in 1D) have exactly one cell. */
  get boundaryFacetCount(): number {
    return this.#complex.boundaryFacetCount();
  }

  /** The other end of each of a vertex's edges, ascending. */
  get vertexNeighbors(): Relation {
    return this.#relations.vertexNeighbors ??= toRelation(
      this.#complex.vertexNeighbors(),
      KIND_NAMES[VERTEX],
    );
  }

  /** The edges at each vertex, ascending. */
  get vertexEdges(): Relation {
    return this.#relations.vertexEdges ??= this.#incidence(VERTEX, EDGE);
  }

  /** The triangles at each vertex, ascending. */
  get vertexTriangles(): Relation {
    return this.#relations.vertexTriangles ??= this.#incidence(VERTEX, TRIANGLE);
  }

  /** The cells at each vertex, ascending. */
  get vertexStars(): Relation {
    return this.#relations.vertexStars ??= this.#incidence(VERTEX, CELL);
  }

  /** Opposite a vertex in each cell of its star: a triangle in 3D, edge in 2D, vertex in 1D. */
  get vertexLinks(): Relation {
    return this.#relations.vertexLinks ??= this.#link(VERTEX);
  }

  /** The two vertices of each edge, ascending. */
  get edgeVertices(): Relation {
    return this.#relations.edgeVertices ??= this.#incidence(EDGE, VERTEX);
  }

  /** The triangles on each edge, ascending. */
  get edgeTriangles(): Relation {
    return this.#relations.edgeTriangles ??= this.#incidence(EDGE, TRIANGLE);
  }

  /** The cells on each edge, ascending. */
  get edgeStars(): Relation {
    return this.#relations.edgeStars ??= this.#incidence(EDGE, CELL);
  }

  /** Opposite an edge in each cell of its star: an edge in 3D, a vertex in 2D, nothing in 1D. */
  get edgeLinks(): Relation {
    return this.#relations.edgeLinks ??= this.#link(EDGE);
  }

  /** The three vertices of each triangle, ascending. */
  get triangleVertices(): Relation {
    return this.#relations.triangleVertices ??= this.#incidence(TRIANGLE, VERTEX);
  }

  /** The three edges of each triangle, ascending. */
  get triangleEdges(): Relation {
    return this.#relations.triangleEdges ??= this.#incidence(TRIANGLE, EDGE);
  }

  /** The cells on each triangle, ascending. In 2D that is the triangle's own cell. */
  get triangleStars(): Relation {
    return this.#relations.triangleStars ??= this.#incidence(TRIANGLE, CELL);
  }

  /** Opposite a triangle in each cell of its star: a vertex in 3D, nothing in 2D. */
  get triangleLinks(): Relation {
    return this.#relations.triangleLinks ??= this.#link(TRIANGLE);
  }

  /** The vertices of each cell, as given. */
  get cellVertices(): Relation {
    return this.#relations.cellVertices ??= toBorrowedRelation(
      this.#complex.incidence(CELL, VERTEX),
      KIND_NAMES[CELL],
    );
  }

  /** The edges of each cell, by pairs of corners: 01 02 03 12 13 23. */
  get cellEdges(): Relation {
    return this.#relations.cellEdges ??= this.#incidence(CELL, EDGE);
  }

  /** The triangles of each cell, by triples of corners: 012 013 023 123. */
  get cellTriangles(): Relation {
    return this.#relations.cellTriangles ??= this.#incidence(CELL, TRIANGLE);
  }

  /** The other cells that share a facet with each cell, ascending. */
  get cellNeighbors(): Relation {
    return this.#relations.cellNeighbors ??= toRelation(
      this.#complex.cellNeighbors(),
      KIND_NAMES[CELL],
    );
  }

  /** The vertices of the boundary facets. */
  get boundaryVertices(): Flags {
    return this.#flags[VERTEX] ??= this.#boundary(VERTEX);
  }

  /** The edges that are boundary facets or lie on one. None in 1D. */
  get boundaryEdges(): Flags {
    return this.#flags[EDGE] ??= this.#boundary(EDGE);
  }

  /** The triangles that are boundary facets. None in 1D and 2D. */
  get boundaryTriangles(): Flags {
    return this.#flags[TRIANGLE] ??= this.#boundary(TRIANGLE);
  }

  /** Where one vertex is. */
  position(vertex: number): Vec3 {
    const { source } = this;
    checkId("vertex", vertex, this.vertexCount);
    return isRegularGrid(source) ? source.position(vertex) : tripleAt(source.positions, vertex);
  }

  /** The link of one vertex, each simplex as its ascending vertices. Builds only the stars. */
  linkOf(vertex: number): number[][] {
    const corners = this.#incidence(CELL, VERTEX);
    return Array.from(
      this.vertexStars.get(vertex),
      (cell) => [...corners.get(cell)].filter((v) => v !== vertex).sort((a, b) => a - b),
    );
  }

  /** The cells as a mesh, with the fields. A grid's are written out, with `source_cell`. */
  toMesh(): Mesh {
    const { source } = this;
    return isRegularGrid(source) ? meshOfGrid(source, this.cellVertices) : source;
  }

  /** One row per built relation, in the order built: `relation`, `bytes`. */
  footprint(): ResultTable<{ relation: string; bytes: number }> {
    const bytes = this.#complex.footprint();
    return tableOf([
      ["relation", stringColumn([...bytes.keys()])],
      ["bytes", numericColumn(Float64Array.from(bytes.values()))],
    ]);
  }

  /** Drops every built relation. Those that the caller still holds stay valid. */
  clear(): void {
    this.#complex.clear();
    this.#relations = {};
    this.#flags = [];
  }

  /** The kind and size, in one line. Builds nothing. */
  toString(): string {
    const kind = isRegularGrid(this.source) ? "implicit" : "explicit";
    return `Triangulation: ${this.dimension}D, ${kind}, ${counted(this.vertexCount, "point")}, ` +
      counted(this.cellCount, "cell");
  }

  /** What the console and Jupyter show. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  #incidence(from: number, to: number): Relation {
    return toRelation(this.#complex.incidence(from, to), KIND_NAMES[from]);
  }

  #link(kind: number): Relation {
    return toRelation(this.#complex.link(kind), KIND_NAMES[kind]);
  }

  #boundary(kind: number): Flags {
    return toFlags(this.#complex.boundary(kind), this.#complex.count(kind), KIND_NAMES[kind]);
  }
}

/** Checks that an argument is a triangulation and gives what lies behind it. */
export function complexOf(triangulation: Triangulation): Complex {
  if (triangulation instanceof Triangulation) return readComplex(triangulation);
  throw new MeshframeError(
    `Expected a Triangulation, found ${describe(triangulation)}; ` +
      "make one with Triangulation.fromMesh or Triangulation.fromGrid",
  );
}
