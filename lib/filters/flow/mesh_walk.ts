/**
 * A walk through the cells of a mesh. It crosses the facets that a point lies beyond, and asks the
 * cell tree only where no cell shares a facet: at a wall, a hanging node or a seam between blocks.
 */
import type { Lists } from "../../algorithms/lists.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { clampToDomain } from "../../cells/reference/domain.ts";
import { DEFAULT_TOLERANCE } from "../../cells/tolerance.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { PacketSearch } from "../../locators/cell_tree/packet_search.ts";
import type { CellTree } from "../../locators/cell_tree/tree.ts";
import { CellMap } from "./cell_map.ts";
import { CreaseSide, dot, reject } from "./crease_side.ts";
import { deepen, facetDepths, FACETS, isWithin, shallowest } from "./facets.ts";
import { Neighbors } from "./neighbors.ts";
import { BOXES_PER_STEP, CREASE, INSIDE, SLACK, SURFACE_REACH, type Walk, WALL } from "./walk.ts";

/** A mesh in which every cell that is not to be entered has the type `empty`. */
export interface WalkableMesh {
  readonly arrays: CellArrays;
  readonly dimension: number;
  readonly tree: CellTree;
  /** The cells of each point, ascending. */
  readonly stars: Lists;
  /** There if the tree serves the seeds only. A walk sets it when it asks for more: it is then wrong. */
  readonly needsWholeTree?: Int32Array;
}

const MOST_HOPS = 256;
const ONWARDS = -1;
/** In parametric coordinates: how far past a facet the tree is asked. Narrower gaps are crossed. */
const PROBE_DEPTH = 1e-3;
/** Faces whose normals make a smaller cosine meet in a crease, where a step must end. */
const CREASE_COSINE = 0.95;
const SIMPLICES_PER_STEP = 4;
/** A step may always be this share of the cell's size, or slivers would hold it up. */
const SHORTEST_LIMIT = 0.02;

export class MeshWalk implements Walk {
  reached = 0.5;
  readonly #map: CellMap;
  readonly #neighbors: Neighbors;
  readonly #isSurface: boolean;
  readonly #search: PacketSearch;
  readonly #seedSearch: PacketSearch;
  readonly #needsWholeTree?: Int32Array;
  readonly #pcoords = new Float64Array(3);
  readonly #depths = new Float64Array(FACETS);
  /** The cells and pieces that this move has left. */
  readonly #trail = new Int32Array(2 * MOST_HOPS);
  #hops = 0;
  readonly #anchor = new Float64Array(3);
  #anchorCell = 0;
  #anchorPiece = 0;
  /** The sides of the crease at which a move last stopped, and the one along which the walk slides. */
  readonly #near = new CreaseSide();
  readonly #far = new CreaseSide();
  readonly #held = new CreaseSide();
  readonly #stop = new Float64Array(3);
  readonly #probe = new Float64Array(3);
  readonly #normal = new Float64Array(3);
  readonly #otherNormal = new Float64Array(3);

  constructor({ arrays, dimension, tree, stars, needsWholeTree }: WalkableMesh) {
    this.#needsWholeTree = needsWholeTree;
    this.#map = new CellMap(arrays);
    this.#neighbors = new Neighbors(arrays, stars);
    this.#isSurface = dimension === 2;
    this.#search = new PacketSearch({ arrays, tree, tolerance: DEFAULT_TOLERANCE }, 1);
    this.#seedSearch = this.#isSurface
      ? new PacketSearch({ arrays, tree, tolerance: SURFACE_REACH }, 1)
      : this.#search;
  }

  get cell(): number {
    return this.#map.cell;
  }

  get width(): number {
    return Math.max(this.#map.width, SHORTEST_LIMIT * this.#map.size);
  }

  get rounding(): number {
    return this.#map.rounding;
  }

  start(point: Float64Array): boolean {
    this.#held.cell = -1;
    this.#map.forget();
    if (!this.#locate(this.#seedSearch, point)) return false;
    if (!this.#isSurface) return true;
    // A seed may be above the surface, but not beside it.
    const map = this.#map, offset = this.#probe, normal = this.#normal;
    map.place(this.#pcoords, offset);
    for (let k = 0; k < 3; k++) offset[k] -= point[k];
    map.normal(this.#pcoords, normal);
    map.measure();
    const distance = Math.sqrt(dot(offset, offset));
    return distance <= 2 * Math.abs(dot(offset, normal)) + PROBE_DEPTH * map.size;
  }

  moveTo(point: Float64Array): number {
    const map = this.#map, pcoords = this.#pcoords, depths = this.#depths;
    for (this.#hops = 0; this.#hops < MOST_HOPS;) {
      const isExact = map.invert(point, pcoords);
      if (isExact && isWithin(map.element.domain, pcoords)) return INSIDE;
      facetDepths(map.element.domain, pcoords, depths);
      const facet = shallowest(depths);
      if (depths[facet] >= -SLACK) {
        if (isExact) return INSIDE;
        break;
      }
      const found = this.#leave(point, facet, isExact);
      if (found === undefined) break;
      if (found !== ONWARDS) return found;
    }
    // The walk is lost, as it can be in a tangled or collapsed cell.
    if (this.#jump(this.#seedSearch, point)) return INSIDE;
    this.retreat();
    map.invert(this.#anchor, pcoords);
    this.reached = 0;
    return WALL;
  }

  /** Goes to a point that is in or by a cell of one piece, and tells whether it is inside. */
  moveVia(cell: number, point: Float64Array): boolean {
    return this.#map.load(cell, 0) && this.moveTo(point) === INSIDE;
  }

  anchor(point: Float64Array): void {
    const map = this.#map;
    const isOff = clampToDomain(map.element.domain, this.#pcoords);
    if (isOff || this.#isSurface) map.place(this.#pcoords, point);
    map.measure();
    for (let k = 0; k < 3; k++) this.#anchor[k] = point[k];
    this.#anchorCell = map.cell;
    this.#anchorPiece = map.piece;
    if (!this.#held.isIn(map)) this.#held.cell = -1;
  }

  retreat(): void {
    this.#map.load(this.#anchorCell, this.#anchorPiece);
  }

  placeStop(point: Float64Array): void {
    this.#map.place(this.#pcoords, point);
  }

  crossCrease(): void {
    this.placeStop(this.#stop);
    this.#enter(this.#far);
  }

  holdIfReturning(velocity: Float64Array): void {
    if (dot(velocity, this.#far.inwards) >= 0) return;
    this.#enter(this.#near);
    this.#held.set(this.#map, this.#near.facet);
  }

  interpolate(values: NumberArray, components: number, out: Float64Array, at: number): void {
    this.#map.interpolate(this.#pcoords, values, components, out, at);
  }

  makeTangent(vector: Float64Array): void {
    if (!this.#isSurface) return;
    const map = this.#map, held = this.#held;
    map.normal(this.#pcoords, this.#normal);
    reject(vector, this.#normal);
    if (!held.isIn(map) || dot(vector, held.inwards) >= 0) return;
    facetDepths(map.element.domain, this.#pcoords, this.#depths);
    if (this.#depths[held.facet] < PROBE_DEPTH) reject(vector, held.inwards);
  }

  longestStep(velocity: Float64Array): number {
    const { gradients: g, element: { isAffine }, size } = this.#map;
    const x = velocity[0], y = velocity[1], z = velocity[2];
    const rate = Math.max(
      Math.abs(g[0] * x + g[1] * y + g[2] * z),
      Math.abs(g[3] * x + g[4] * y + g[5] * z),
      Math.abs(g[6] * x + g[7] * y + g[8] * z),
    );
    const limit = (isAffine ? SIMPLICES_PER_STEP : BOXES_PER_STEP) / rate || 0;
    return Math.max(limit, SHORTEST_LIMIT * size / Math.sqrt(x * x + y * y + z * z));
  }

  /** Crosses one of the facets that `point` is beyond, from the worst. Undefined if that is no use. */
  #leave(point: Float64Array, worst: number, isExact: boolean): number | undefined {
    const map = this.#map, neighbors = this.#neighbors, depths = this.#depths;
    const excess = -depths[worst];
    let open = -1, isHeld = false;
    for (let facet = worst; depths[facet] < -SLACK; facet = shallowest(depths)) {
      depths[facet] = 1;
      if (this.#held.isIn(map) && this.#held.facet === facet) isHeld = true;
      else if (!neighbors.find(map, facet)) open = open < 0 ? facet : open;
      else if (!this.#hasLeft(neighbors.cell, neighbors.piece)) {
        const { cell, piece } = map;
        if (this.#isSurface) map.normal(this.#pcoords, this.#normal);
        const isSound = map.load(neighbors.cell, neighbors.piece);
        if (isSound && !(this.#isSurface && this.#isBent(point))) return this.#hop(cell, piece);
        map.load(cell, piece);
        if (isSound) return this.#stopAtCrease(point, facet);
        open = facet;
      }
    }
    map.measure();
    if (isExact && excess * map.width <= map.rounding) return INSIDE;
    if (open >= 0) return this.#probeBeyond(point, open);
    // Above a ridge, a point is beyond both faces.
    if (!this.#isSurface || !(isExact || isHeld)) return undefined;
    clampToDomain(map.element.domain, this.#pcoords);
    return INSIDE;
  }

  /** Whether the face just entered is at a sharp angle to `#normal`. */
  #isBent(point: Float64Array): boolean {
    const map = this.#map, pcoords = this.#probe;
    if (!map.element.isAffine) {
      map.invert(point, pcoords);
      clampToDomain(map.element.domain, pcoords);
    }
    map.normal(pcoords, this.#otherNormal);
    return Math.abs(dot(this.#normal, this.#otherNormal)) < CREASE_COSINE;
  }

  #stopAtCrease(point: Float64Array, facet: number): number {
    const map = this.#map;
    this.#cutAt(point, facet);
    clampToDomain(map.element.domain, this.#pcoords);
    this.placeStop(this.#stop);
    this.#near.set(map, facet);
    this.#enter(this.#neighbors);
    facetDepths(map.element.domain, this.#pcoords, this.#depths);
    this.#far.set(map, shallowest(this.#depths));
    this.#enter(this.#near);
    return CREASE;
  }

  /** Goes to the last stop, as a place in that cell. */
  #enter({ cell, piece }: { cell: number; piece: number }): void {
    this.#map.load(cell, piece);
    this.#map.invert(this.#stop, this.#pcoords);
    clampToDomain(this.#map.element.domain, this.#pcoords);
  }

  /** Looks for a cell just past the place where the way to `point` leaves through a facet. */
  #probeBeyond(point: Float64Array, facet: number): number {
    const map = this.#map, { cell, piece, element: { domain } } = map, pcoords = this.#pcoords;
    const excess = this.#cutAt(point, facet), probe = this.#probe, stop = this.#stop;
    for (let k = 0; k < 3; k++) stop[k] = pcoords[k];
    deepen(domain, pcoords, facet, -PROBE_DEPTH);
    map.place(pcoords, probe);
    const isOpen = this.#jump(this.#search, probe) && (map.cell !== cell || map.piece !== piece);
    const isNew = isOpen && !this.#hasLeft(map.cell, map.piece);
    if (isNew && excess > PROBE_DEPTH && map.load(map.cell, map.piece)) {
      return this.#hop(cell, piece);
    }
    if (isOpen && this.#jump(this.#search, point)) return INSIDE;
    map.load(cell, piece);
    if (isOpen && excess <= PROBE_DEPTH) {
      map.invert(point, pcoords);
      return INSIDE;
    }
    for (let k = 0; k < 3; k++) pcoords[k] = stop[k];
    return WALL;
  }

  /** Goes to where the way from the anchor meets a facet, and returns how far past it `point` is. */
  #cutAt(point: Float64Array, facet: number): number {
    const map = this.#map, { domain } = map.element, depths = this.#depths;
    const from = this.#probe, to = this.#pcoords;
    map.invert(this.#anchor, from);
    facetDepths(domain, from, depths);
    const before = depths[facet];
    map.invert(point, to);
    facetDepths(domain, to, depths);
    const excess = -depths[facet];
    const reached = this.reached = before > 0 ? before / (before + excess) : 0;
    for (let k = 0; k < 3; k++) to[k] = from[k] + reached * (to[k] - from[k]);
    facetDepths(domain, to, depths);
    deepen(domain, to, facet, -depths[facet]);
    return excess;
  }

  #jump(search: PacketSearch, point: Float64Array): boolean {
    if (this.#needsWholeTree) Atomics.store(this.#needsWholeTree, 0, 1);
    return this.#locate(search, point);
  }

  /** Goes to the cell that the tree finds at a point, if any. */
  #locate(search: PacketSearch, point: Float64Array): boolean {
    const { xyz, cells, pcoords } = search.packet, map = this.#map, { loaded } = map;
    for (let k = 0; k < 3; k++) xyz[k] = point[k];
    search.run(1);
    if (cells[0] < 0) return false;
    loaded.load(cells[0]);
    this.#pcoords[0] = pcoords[0];
    this.#pcoords[1] = pcoords[1];
    this.#pcoords[2] = loaded.withinPiece(pcoords[2]);
    map.load(cells[0], loaded.pieceAt(pcoords[2]));
    return true;
  }

  #hop(cell: number, piece: number): number {
    this.#trail[2 * this.#hops] = cell;
    this.#trail[2 * this.#hops++ + 1] = piece;
    return ONWARDS;
  }

  #hasLeft(cell: number, piece: number): boolean {
    for (let at = 0; at < 2 * this.#hops; at += 2) {
      if (this.#trail[at] === cell && this.#trail[at + 1] === piece) return true;
    }
    return false;
  }
}
