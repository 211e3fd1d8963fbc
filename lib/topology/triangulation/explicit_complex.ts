import { invert } from "../../algorithms/invert_lists.ts";
import { type Lists, sortRange, type Tuples } from "../../algorithms/lists.ts";
import { allocate, sequence, sharedCopy } from "../../core/shared_memory.ts";
import type { ThreadOptions } from "../../parallel/run.ts";
import { buildCellNeighbors } from "./cell_neighbors.ts";
import {
  CELL,
  type Complex,
  EDGE,
  incidenceName,
  KIND_NAMES,
  TRIANGLE,
  VERTEX,
} from "./complex.ts";
import { buildFacetLinks } from "./facet_links.ts";
import { buildSkeleton, type Skeleton } from "./skeleton.ts";
import { edgesOfSkeleton } from "./triangle_edges.ts";

const BOUNDARY_NAMES = ["boundaryVertices", "boundaryEdges", "boundaryTriangles"];

/** The relations of stored cells. Each is built on first use, from those that it needs. */
export class ExplicitComplex implements Complex {
  readonly dimension: number;
  readonly #built = new Map<string, object>();
  readonly #options: ThreadOptions;

  constructor(readonly cells: Tuples, readonly vertexCount: number, { threads }: ThreadOptions) {
    this.dimension = cells.width - 1;
    this.#options = { threads };
  }

  count(kind: number): number {
    if (kind === VERTEX) return this.vertexCount;
    return this.faces(kind, VERTEX).count;
  }

  incidence(from: number, to: number): Lists | Tuples {
    return to < from ? this.faces(from, to) : this.cofaces(from, to);
  }

  /** The faces of kind `to` of each simplex of kind `from`. */
  faces(from: number, to: number): Tuples {
    if (from === CELL && to === VERTEX) return this.cells;
    return this.#cached(incidenceName(from, to), () => this.#buildFaces(from, to));
  }

  /** The simplices of kind `to` around each of kind `from`. */
  cofaces(from: number, to: number): Lists {
    return this.#cached(
      incidenceName(from, to),
      () => invert(this.faces(to, from), this.count(from), this.#options),
    );
  }

  link(kind: number): Lists | Tuples {
    return this.#cached(`${KIND_NAMES[kind]}Links`, () => {
      const opposite = this.dimension - kind - 1;
      if (opposite < 0) return emptyTuples(this.count(kind));
      if (opposite > VERTEX || kind === VERTEX) return this.#opposites(kind, CELL, opposite);
      const stars = this.cofaces(kind, CELL), facets = this.faces(kind, VERTEX);
      return buildFacetLinks({ cells: this.cells, facets, stars }, this.#options);
    });
  }

  vertexNeighbors(): Lists {
    return this.#cached("vertexNeighbors", () => this.#opposites(VERTEX, EDGE, VERTEX));
  }

  cellNeighbors(): Lists {
    const facet = this.dimension - 1;
    return this.#cached(
      "cellNeighbors",
      () => buildCellNeighbors(this.faces(CELL, facet), this.cofaces(facet, CELL), this.#options),
    );
  }

  boundary(kind: number): (id: number) => boolean {
    const flags = this.#boundaryFlags(kind);
    return (id) => flags[id] === 1;
  }

  boundaryFacetCount(): number {
    return this.#cached("boundaryFacetCount", () => {
      const flags = this.#boundaryFlags(this.dimension - 1);
      let count = 0;
      for (let facet = 0; facet < flags.length; facet++) count += flags[facet];
      return { count };
    }).count;
  }

  footprint(): Map<string, number> {
    const seen = new Set<unknown>(), bytes = new Map<string, number>();
    for (const [name, parts] of this.#built) {
      const arrays = Object.values(parts).filter((part) => ArrayBuffer.isView(part));
      const own = arrays.filter((array) => !seen.has(array) && seen.add(array));
      if (own.length > 0) bytes.set(name, own.reduce((sum, array) => sum + array.byteLength, 0));
    }
    return bytes;
  }

  clear(): void {
    this.#built.clear();
  }

  #cached<T extends object>(name: string, build: () => T): T {
    if (!this.#built.has(name)) this.#built.set(name, build());
    return this.#built.get(name) as T;
  }

  #buildFaces(from: number, to: number): Tuples {
    if (this.dimension === 1 && from === TRIANGLE) return emptyTuples(0);
    if (this.dimension === 1 && to === TRIANGLE) return emptyTuples(this.cells.count);
    if (this.dimension === 2 && (from === TRIANGLE || to === TRIANGLE)) {
      return this.#surfaceTriangles(to);
    }
    if (from === TRIANGLE && to === EDGE) {
      const [edges, triangles] = [EDGE, TRIANGLE].map((kind) =>
        this.faces(kind, VERTEX) as Skeleton
      );
      return edgesOfSkeleton(triangles, edges, this.#options);
    }
    this.#addSkeleton(from === CELL ? to : from);
    return this.faces(from, to);
  }

  /** The vertices of the edges or triangles come together with their ids in each cell. */
  #addSkeleton(kind: number): void {
    const { cells, vertexCount } = this, cellBases = this.faces(CELL, kind - 1);
    const bases = kind === EDGE
      ? { width: 1, count: vertexCount, values: sequence(vertexCount) }
      : this.faces(EDGE, VERTEX);
    const built = buildSkeleton({ bases, cells, cellBases, vertexCount }, this.#options);
    this.#built.set(incidenceName(kind, VERTEX), built.skeleton);
    this.#built.set(incidenceName(CELL, kind), built.cellFaces);
  }

  /** The triangles of a surface are its cells, duplicates included, with their faces ascending. */
  #surfaceTriangles(to: number): Tuples {
    const { width, count } = this.cells;
    if (to === TRIANGLE) return { width: 1, count, values: sequence(count) };
    const values = sharedCopy(this.faces(CELL, to).values);
    for (let first = 0; first < values.length; first += width) {
      sortRange(values, first, first + width);
    }
    return { width, count, values };
  }

  /** For each simplex of a kind, the face opposite it in each simplex of kind `around`. */
  #opposites(kind: number, around: number, opposite: number): Lists {
    const { offsets } = this.cofaces(kind, around), { values } = this.faces(around, opposite);
    const options = { ...this.#options, opposites: { offsets, values } };
    return invert(this.faces(around, kind), this.count(kind), options);
  }

  #boundaryFlags(kind: number): Uint8Array {
    return this.#cached(BOUNDARY_NAMES[kind], () => {
      const flags = new Uint8Array(this.count(kind)), facet = this.dimension - 1;
      if (kind === facet) flagSingles(this.cofaces(facet, CELL), flags);
      if (kind < facet) flagFaces(this.#boundaryFlags(facet), this.faces(facet, kind), flags);
      return { flags };
    }).flags;
  }
}

function emptyTuples(count: number): Tuples {
  return { width: 0, count, values: allocate(Int32Array, 0) };
}

function flagSingles({ offsets }: Lists, flags: Uint8Array): void {
  for (let id = 0; id < flags.length; id++) flags[id] = +(offsets[id + 1] - offsets[id] === 1);
}

function flagFaces(chosen: Uint8Array, { width, values }: Tuples, flags: Uint8Array): void {
  for (let id = -1; (id = chosen.indexOf(1, id + 1)) >= 0;) {
    for (let k = 0; k < width; k++) flags[values[id * width + k]] = 1;
  }
}
