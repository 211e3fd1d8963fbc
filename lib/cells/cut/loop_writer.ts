/** Makes triangles or polygons of the loops in which a level meets a solid. */
import { Growable } from "../../core/growable.ts";
import { triangulateFace } from "../split/face_triangles.ts";
import { FLAT_SHARE } from "../split/quad_diagonal.ts";
import type { CutPieces } from "./cut_pieces.ts";
import { listFacet } from "./level_facets.ts";
import { BELOW, ON, type Tracing } from "./level_sides.ts";
import { shareOf } from "./new_points.ts";

/** From how many corners of a loop a fan is tried, before ears are cut. */
const MOST_FANS = 8;

/** The crossings of the current cell are numbered by the caller. */
export class LoopWriter {
  /** [crossing][xyz], once `locate` has been called for it. */
  xyz: Float64Array = new Float64Array(3 * 12);
  /** [crossing][end]: by rising id, or one id twice for a point on the level. */
  #ends = new Int32Array(2 * 12);
  /** The corner that stands for each crossing, or 0 until it is used. */
  #names = new Int32Array(12);
  /** The current loop, without repeats. */
  readonly #ring = new Growable(Int32Array);
  /** Its unit normal. */
  readonly #normal = new Float64Array(3);
  readonly #positions: Float64Array;
  readonly #level: Tracing;
  readonly #pieces: CutPieces;

  constructor(positions: Float64Array, level: Tracing, pieces: CutPieces) {
    this.#positions = positions;
    this.#level = level;
    this.#pieces = pieces;
  }

  /** Makes room for the crossings of a cell, and forgets those that were set. */
  reserve(count: number): void {
    if (count <= this.#names.length) return;
    this.xyz = new Float64Array(6 * count);
    this.#ends = new Int32Array(4 * count);
    this.#names = new Int32Array(2 * count);
  }

  /** Sets a crossing to that of the edge between two points. */
  setCrossing(crossing: number, a: number, b: number): void {
    const { sides } = this.#level;
    if (sides[a] === ON) b = a;
    else if (sides[b] === ON) a = b;
    this.#ends[2 * crossing] = Math.min(a, b);
    this.#ends[2 * crossing + 1] = Math.max(a, b);
    this.#names[crossing] = 0;
  }

  locate(crossing: number): void {
    const a = this.#ends[2 * crossing], b = this.#ends[2 * crossing + 1];
    const share = a === b ? 0 : shareOf(this.#level, a, b), p = this.#positions, { xyz } = this;
    xyz[3 * crossing] = p[3 * a] + share * (p[3 * b] - p[3 * a]);
    xyz[3 * crossing + 1] = p[3 * a + 1] + share * (p[3 * b + 1] - p[3 * a + 1]);
    xyz[3 * crossing + 2] = p[3 * a + 2] + share * (p[3 * b + 2] - p[3 * a + 2]);
  }

  /**
   * Takes up a loop of crossings, and returns how many distinct corners it has. It is 0 if nothing
   * is left to write: the loop has no area, or lies in the level and has been listed as a facet.
   */
  open(cell: number, loop: Uint8Array | Int32Array, length: number): number {
    this.#ring.length = 0;
    const ring = this.#ring.reserve(length), ends = this.#ends;
    let count = 0, isFacet = true;
    for (let k = 0, before = loop[length - 1]; k < length; before = loop[k++]) {
      if (this.#coincide(before, loop[k])) continue;
      ring[count++] = loop[k];
      isFacet &&= ends[2 * loop[k]] === ends[2 * loop[k] + 1];
    }
    if (count < 3) return 0;
    this.#ring.length = count;
    if (!isFacet) return count;
    const ids = this.#ring.view().map((crossing) => ends[2 * crossing]);
    listFacet(this.#pieces.facets, { ids, side: BELOW, cell });
    return 0;
  }

  /** Writes the open loop as one piece. */
  writePolygon(cell: number): void {
    const { corners } = this.#pieces, first = corners.length, { values, length } = this.#ring;
    for (let k = 0; k < length; k++) corners.push(this.#nameOf(values[k]));
    this.#pieces.closeRun(cell, first, length);
  }

  /** Writes the open loop as `triangles[begin..end]`. */
  writeTriangles(cell: number, triangles: Uint8Array, begin: number, end: number): void {
    const first = this.#pieces.corners.length;
    for (let at = begin; at < end; at += 3) {
      this.#addTriangle(triangles[at], triangles[at + 1], triangles[at + 2]);
    }
    this.#pieces.closeRun(cell, first, 3);
  }

  /** Whether those triangles would all face the way of the open loop. Call `measure` first. */
  fits(triangles: Uint8Array, begin: number, end: number): boolean {
    for (let at = begin; at < end; at += 3) {
      if (!this.#isSound(triangles[at], triangles[at + 1], triangles[at + 2])) return false;
    }
    return true;
  }

  /** Writes the open loop as triangles that suit its shape. Call `measure` first. */
  writeFitted(cell: number): void {
    const { values: ring, length } = this.#ring;
    for (let hub = 0; hub < Math.min(length, MOST_FANS); hub++) {
      let k = 2;
      while (
        k < length &&
        this.#isSound(ring[hub], ring[(hub + k - 1) % length], ring[(hub + k) % length])
      ) k++;
      if (k === length) return this.#writeFan(cell, hub);
    }
    const first = this.#pieces.corners.length, crossings = this.#ring.view();
    for (
      const [a, b, c] of triangulateFace([...crossings.keys()], crossings, { positions: this.xyz })
    ) {
      this.#addTriangle(ring[a], ring[b], ring[c]);
    }
    this.#pieces.closeRun(cell, first, 3);
  }

  /** Writes the open loop as a fan from the edge of lowest ids, as a clipped simplex has it. */
  writeRanked(cell: number): void {
    const { values: ring, length } = this.#ring, ends = this.#ends;
    let hub = 0;
    for (let k = 1; k < length; k++) {
      const own = 2 * ring[k], best = 2 * ring[hub];
      if ((ends[own] - ends[best] || ends[own + 1] - ends[best + 1]) < 0) hub = k;
    }
    this.#writeFan(cell, hub);
  }

  /** Locates the corners of the open loop, and finds which way it faces. */
  measure(): void {
    const { values: ring, length } = this.#ring, { xyz } = this;
    for (let k = 0; k < length; k++) this.locate(ring[k]);
    const x = xyz[3 * ring[0]], y = xyz[3 * ring[0] + 1], z = xyz[3 * ring[0] + 2];
    let nx = 0, ny = 0, nz = 0, ux = 0, uy = 0, uz = 0;
    for (let k = 1; k < length; k++) {
      const at = 3 * ring[k], vx = xyz[at] - x, vy = xyz[at + 1] - y, vz = xyz[at + 2] - z;
      nx += uy * vz - uz * vy;
      ny += uz * vx - ux * vz;
      nz += ux * vy - uy * vx;
      ux = vx;
      uy = vy;
      uz = vz;
    }
    const scale = 1 / Math.sqrt(nx * nx + ny * ny + nz * nz), normal = this.#normal;
    normal[0] = scale * nx;
    normal[1] = scale * ny;
    normal[2] = scale * nz;
  }

  #isSound(a: number, b: number, c: number): boolean {
    const { xyz } = this,
      normal = this.#normal,
      x = xyz[3 * a],
      y = xyz[3 * a + 1],
      z = xyz[3 * a + 2];
    const ux = xyz[3 * b] - x, uy = xyz[3 * b + 1] - y, uz = xyz[3 * b + 2] - z;
    const vx = xyz[3 * c] - x, vy = xyz[3 * c + 1] - y, vz = xyz[3 * c + 2] - z;
    const own = (uy * vz - uz * vy) * normal[0] + (uz * vx - ux * vz) * normal[1] +
      (ux * vy - uy * vx) * normal[2];
    const lengths = (ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz);
    return own > 0 && own * own > FLAT_SHARE * FLAT_SHARE * lengths;
  }

  #writeFan(cell: number, hub: number): void {
    const { values: ring, length } = this.#ring, first = this.#pieces.corners.length;
    for (let k = hub + 2; k < hub + length; k++) {
      this.#addTriangle(
        ring[hub],
        ring[k > length ? k - 1 - length : k - 1],
        ring[k < length ? k : k - length],
      );
    }
    this.#pieces.closeRun(cell, first, 3);
  }

  #addTriangle(a: number, b: number, c: number): void {
    if (this.#coincide(a, b) || this.#coincide(b, c) || this.#coincide(c, a)) return;
    const { corners } = this.#pieces, out = corners.reserve(3), to = corners.length;
    out[to] = this.#nameOf(a);
    out[to + 1] = this.#nameOf(b);
    out[to + 2] = this.#nameOf(c);
    corners.length += 3;
  }

  #coincide(a: number, b: number): boolean {
    const ends = this.#ends;
    return ends[2 * a] === ends[2 * b] && ends[2 * a + 1] === ends[2 * b + 1];
  }

  #nameOf(crossing: number): number {
    const ends = this.#ends;
    return this.#names[crossing] ||= ~this.#pieces.edges.internPair(
      ends[2 * crossing],
      ends[2 * crossing + 1],
    );
  }
}
