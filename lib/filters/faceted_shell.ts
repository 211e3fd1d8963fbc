/** The faces of a solid without shape functions, turned outwards, and the volume within them. */
import { TupleTable } from "../algorithms/tuple_table.ts";
import { findRoot, unite } from "../algorithms/union_find.ts";
import type { CellArrays } from "../cells/cell_arrays.ts";
import { CellType } from "../cells/cell_types.ts";
import { hullFaces } from "../cells/split/convex_hull.ts";
import { precedes } from "../cells/split/quad_diagonal.ts";
import { prismFaces } from "../cells/split/solid_surface.ts";
import { Growable } from "../core/growable.ts";
import { type Bounds, boundsOfPoints } from "../geometry/bounds.ts";

/** The area vectors of a closed surface cancel; more than this share of them left is a hole. */
const LEAK = 1e-9;
/** Per face: its area vector, twice; the sum of the sizes of its terms; its cone's volume, sixfold. */
const AREA = 3, CONE = 4, MEASURES = 5;
/** Per edge: how many faces have it, then the first two, each as 2 face + whether it runs back. */
const EDGE = 3;

/**
 * Files often store a face once for both of its cells, so it runs backwards in one. Faces are wound
 * alike across the edges that just two of them share, which leaves the lobes of a pinched cell apart.
 * A warped face is the fan from its point of lowest rank, as in `tetrahedralize`.
 */
export class FacetedShell {
  /** NaN if the faces enclose nothing. Only a prism that is inside out has a negative one. */
  volume = NaN;
  faceCount = 0;
  /** Face `f` has the points `starts.values[f]` up to `starts.values[f + 1]`, lowest rank first. */
  readonly starts: Growable<Int32Array> = new Growable(Int32Array);
  readonly points: Growable<Int32Array> = new Growable(Int32Array);
  /** Per face: 1 if it points out as it is listed, or else -1. */
  signs: Int8Array = new Int8Array(0);

  readonly #arrays: CellArrays;
  #measures = new Float64Array(0);
  /** A union-find in which 2f is face f as listed, and 2f + 1 is that face turned over. */
  #windings = new Int32Array(0);
  #lobes = new Int32Array(0);
  #edges = new TupleTable(2, 32);
  readonly #uses = new Growable(Int32Array);

  constructor(arrays: CellArrays) {
    this.#arrays = arrays;
  }

  load(cell: number): void {
    this.#listFaces(cell);
    const count = this.faceCount;
    if (count > this.signs.length) {
      this.signs = new Int8Array(2 * count);
      this.#measures = new Float64Array(2 * count * MEASURES);
      this.#windings = new Int32Array(4 * count);
      this.#lobes = new Int32Array(2 * count);
    }
    this.volume = NaN;
    for (let face = 0; face < count; face++) {
      this.#measure(face);
      this.signs[face] = 1;
      this.#lobes[face] = 0;
    }
    if (count < 4) return;
    const asListed = this.#volumeOf(-1);
    if (this.#arrays.cellTypes[cell] !== CellType.polyhedron) {
      this.volume = asListed;
      if (asListed < 0) this.#turn(-1);
      return;
    }
    if (this.#windAlike() > 1) this.volume = this.#orientLobes();
    if (!Number.isNaN(this.volume)) return;
    let volume = this.#volumeOf(-1);
    if (Number.isNaN(volume)) {
      this.signs.fill(1);
      volume = asListed;
    }
    if (volume < 0) this.#turn(-1);
    this.volume = Math.abs(volume);
  }

  #listFaces(cell: number): void {
    const { cellTypes, offsets, connectivity, positions, polyhedronFaces } = this.#arrays;
    this.starts.length = this.points.length = 0;
    this.starts.push(0);
    if (cellTypes[cell] !== CellType.polyhedron) {
      const ids = connectivity.subarray(offsets[cell], offsets[cell + 1]);
      const isHull = cellTypes[cell] === CellType.convexPointSet;
      for (const face of isHull ? hullFaces(ids, positions) : prismFaces(ids.length / 2)) {
        this.#addFace(Int32Array.from(face, (node) => ids[node]), 0, face.length);
      }
    } else if (polyhedronFaces) {
      const { cellOffsets, faceOffsets, nodes } = polyhedronFaces;
      for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
        this.#addFace(nodes, faceOffsets[face], faceOffsets[face + 1]);
      }
    }
    this.faceCount = this.starts.length - 1;
  }

  #addFace(ids: Int32Array, begin: number, end: number): void {
    const points = this.points.reserve(end - begin);
    let lowest = begin, to = this.points.length;
    for (let at = begin + 1; at < end; at++) {
      if (precedes(this.#arrays, ids[at], ids[lowest])) lowest = at;
    }
    for (let at = lowest; at < end; at++) points[to++] = ids[at];
    for (let at = begin; at < lowest; at++) points[to++] = ids[at];
    this.starts.push(this.points.length = to);
  }

  #measure(face: number): void {
    const { positions } = this.#arrays, points = this.points.values, starts = this.starts.values;
    const tip = 3 * points[0], hub = 3 * points[starts[face]];
    const x = positions[hub], y = positions[hub + 1], z = positions[hub + 2];
    let nx = 0, ny = 0, nz = 0, area = 0, ux = 0, uy = 0, uz = 0;
    for (let k = starts[face] + 1; k < starts[face + 1]; k++) {
      const at = 3 * points[k];
      const vx = positions[at] - x, vy = positions[at + 1] - y, vz = positions[at + 2] - z;
      nx += uy * vz - uz * vy;
      ny += uz * vx - ux * vz;
      nz += ux * vy - uy * vx;
      area += vx * vx + vy * vy + vz * vz;
      ux = vx;
      uy = vy;
      uz = vz;
    }
    const measures = this.#measures, to = MEASURES * face;
    measures[to] = nx;
    measures[to + 1] = ny;
    measures[to + 2] = nz;
    measures[to + AREA] = area;
    measures[to + CONE] = nx * (x - positions[tip]) + ny * (y - positions[tip + 1]) +
      nz * (z - positions[tip + 2]);
  }

  /** The signed volume within the faces of one lobe, or for -1 of all; NaN if they leave a hole. */
  #volumeOf(lobe: number): number {
    const measures = this.#measures;
    let x = 0, y = 0, z = 0, area = 0, volume = 0;
    for (let face = 0, at = 0; face < this.faceCount; face++, at += MEASURES) {
      if (lobe >= 0 && this.#lobes[face] !== lobe) continue;
      const sign = this.signs[face];
      x += sign * measures[at];
      y += sign * measures[at + 1];
      z += sign * measures[at + 2];
      area += measures[at + AREA];
      volume += sign * measures[at + CONE];
    }
    return Math.abs(x) + Math.abs(y) + Math.abs(z) <= LEAK * area ? volume / 6 : NaN;
  }

  #turn(lobe: number): void {
    for (let face = 0; face < this.faceCount; face++) {
      if (lobe < 0 || this.#lobes[face] === lobe) this.signs[face] *= -1;
    }
  }

  /** Winds each lobe as its first face, by which it is named, and counts the lobes. */
  #windAlike(): number {
    const windings = this.#windings, count = this.faceCount, uses = this.#listEdges();
    for (let k = 0; k < 2 * count; k++) windings[k] = k;
    for (let at = 0; at < EDGE * this.#edges.count; at += EDGE) {
      if (uses[at] !== 2) continue;
      unite(windings, uses[at + 1], uses[at + 2] ^ 1);
      unite(windings, uses[at + 1] ^ 1, uses[at + 2]);
    }
    let lobes = 0;
    for (let face = 0; face < count; face++) {
      const root = findRoot(windings, 2 * face);
      this.#lobes[face] = root >> 1;
      this.signs[face] = 1 - 2 * (root & 1);
      lobes += +(root >> 1 === face);
    }
    return lobes;
  }

  #listEdges(): Int32Array {
    // A table that one large cell has grown would be slow to clear for all the small ones.
    if (this.#edges.count > 8 * this.points.length) this.#edges = new TupleTable(2, 32);
    const edges = this.#edges, points = this.points.values, starts = this.starts.values;
    const uses = this.#uses.reserve(EDGE * this.points.length);
    edges.clear();
    for (let face = 0; face < this.faceCount; face++) {
      for (let k = starts[face], a = points[starts[face + 1] - 1]; k < starts[face + 1]; k++) {
        const b = points[k], known = edges.count;
        if (a === b) continue;
        const at = EDGE * edges.internPair(Math.min(a, b), Math.max(a, b));
        if (at === EDGE * known) uses[at] = 0;
        if (++uses[at] <= 2) uses[at + uses[at]] = 2 * face + +(a > b);
        a = b;
      }
    }
    return uses;
  }

  /**
   * Turns each lobe outwards and sums them, unless one is open. One that lies within the box of the
   * largest and is wound against it is a cavity.
   */
  #orientLobes(): number {
    const names = [...new Set(this.#lobes.subarray(0, this.faceCount))];
    const lobes = names.map((name) => ({ name, volume: this.#volumeOf(name) }));
    if (lobes.some(({ volume }) => Number.isNaN(volume))) return NaN;
    const [largest] = lobes.sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
    const around = this.#boxOf(largest.name);
    let total = 0;
    for (const { name, volume } of lobes) {
      const isCavity = volume * largest.volume < 0 &&
        this.#boxOf(name).every((x, side) => side & 1 ? x < around[side] : x > around[side]);
      if (volume < 0 !== isCavity) this.#turn(name);
      total += isCavity ? -Math.abs(volume) : Math.abs(volume);
    }
    return total;
  }

  #boxOf(lobe: number): Bounds {
    const { positions } = this.#arrays, starts = this.starts.values;
    const corners = new Growable(Float64Array);
    for (let face = 0; face < this.faceCount; face++) {
      if (this.#lobes[face] !== lobe) continue;
      for (const point of this.points.values.subarray(starts[face], starts[face + 1])) {
        corners.append(positions.subarray(3 * point, 3 * point + 3));
      }
    }
    return boundsOfPoints(corners.view());
  }
}
