/**
 * The map of one cell, or of one piece of a composite cell, set up for many inversions from nearby.
 * Unlike `InverseMap` it runs on past the cell's sides, which tells a walk where to go.
 */
import { applyWeights } from "../../cells/basis/rational.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CellType } from "../../cells/cell_types.ts";
import { LoadedCell } from "../../cells/loaded_cell.ts";
import type { Element } from "../../cells/reference/element.ts";
import { elementOfType } from "../../cells/reference/elements.ts";
import { roundingDistance } from "../../cells/tolerance.ts";
import type { NumberArray } from "../../core/arrays.ts";
import { dualBasis } from "./dual_basis.ts";
import { facetCorners } from "./facets.ts";
import { fitTrilinear, invertTrilinear, trilinearWeights } from "./trilinear.ts";

const TETRA = elementOfType(CellType.tetra)!, HEXAHEDRON = elementOfType(CellType.hexahedron)!;
const TETRA_FACETS = facetCorners(TETRA), HEXAHEDRON_FACETS = facetCorners(HEXAHEDRON);
const MOST_ITERATIONS = 12;
/** Newton's method doubles the digits, so after a step this short about twelve are right. */
const LAST_STEP = 1e-6;
/** From this far outside the domain, a guess is good enough to say which way to walk. */
const FAR = 1;

export class CellMap {
  cell = -1;
  piece = 0;
  element: Element = TETRA;
  facets: Int32Array[] = TETRA_FACETS;
  /** The point ids of the nodes. A node that is a cell's centre has -1. */
  ids: Int32Array = new Int32Array(8);
  /** [axis][xyz]: the tangents at the centre, and the gradients of the parametric coordinates. */
  readonly tangents: Float64Array = new Float64Array(9);
  readonly gradients: Float64Array = new Float64Array(9);
  /** The least and the greatest width, about, and the `roundingDistance`; see `measure`. */
  width = 0.5;
  size = 0.5;
  rounding = 0.5;
  readonly loaded: LoadedCell;
  /** Whether `loaded` holds the cell. Tetrahedra and hexahedra do without it. */
  isGeneral = false;
  readonly #arrays: CellArrays;
  readonly #origin = new Float64Array(3);
  /** A point relative to the origin, and its parametric coordinates: the centre, or the last found. */
  readonly #known = new Float64Array(3);
  readonly #knownPcoords = new Float64Array(3);
  readonly #trilinear = new Float64Array(24);
  readonly #target = new Float64Array(3);
  readonly #mapped = new Float64Array(3);
  readonly #localTangents = new Float64Array(9);
  readonly #localGradients = new Float64Array(9);
  #weights: Float64Array = new Float64Array(8);
  /** The vectors last interpolated, and a meaningless sum that keeps their prefetch alive. */
  #vectors?: NumberArray;
  #fetched = 0.5;
  #isSound = false;
  #isAffine = true;

  constructor(arrays: CellArrays) {
    this.#arrays = arrays;
    this.loaded = new LoadedCell(arrays);
  }

  /** Moves to a piece of a cell, and tells whether it has an inverse. */
  load(cell: number, piece: number): boolean {
    if (cell === this.cell && piece === this.piece) return this.#isSound;
    this.cell = cell;
    this.piece = piece;
    const type = this.#arrays.cellTypes[cell];
    if (type === CellType.tetra) this.#loadTetra();
    else if (type === CellType.hexahedron || type === CellType.voxel) this.#loadHexahedron(type);
    else this.#loadGeneral();
    return this.#isSound = dualBasis(this.tangents, this.element.domain.dimension, this.gradients);
  }

  /** Makes what follows independent, to the last digit, of the points inverted so far. */
  forget(): void {
    this.cell = -1;
  }

  /** Sets `width`, `size` and `rounding`. */
  measure(): void {
    const t = this.tangents, g = this.gradients, origin = this.#origin;
    let longest = 0, steepest = 0;
    for (let at = 0; at < 9; at += 3) {
      longest = Math.max(longest, t[at] * t[at] + t[at + 1] * t[at + 1] + t[at + 2] * t[at + 2]);
      steepest = Math.max(steepest, g[at] * g[at] + g[at + 1] * g[at + 1] + g[at + 2] * g[at + 2]);
    }
    this.size = Math.sqrt(longest);
    this.width = this.#isSound ? 1 / Math.sqrt(steepest) : this.size;
    const magnitude = Math.max(Math.abs(origin[0]), Math.abs(origin[1]), Math.abs(origin[2]));
    this.rounding = roundingDistance(this.size, magnitude);
  }

  /** Writes the parametric coordinates of a point, and tells whether they are more than a guess. */
  invert(point: Float64Array, pcoords: Float64Array): boolean {
    const g = this.gradients, target = this.#target, origin = this.#origin;
    const known = this.#known, start = this.#knownPcoords;
    const x = (target[0] = point[0] - origin[0]) - known[0];
    const y = (target[1] = point[1] - origin[1]) - known[1];
    const z = (target[2] = point[2] - origin[2]) - known[2];
    const r = pcoords[0] = start[0] + g[0] * x + g[1] * y + g[2] * z;
    const s = pcoords[1] = start[1] + g[3] * x + g[4] * y + g[5] * z;
    const t = pcoords[2] = start[2] + g[6] * x + g[7] * y + g[8] * z;
    if (this.#isAffine) return true;
    const offCentre = Math.max(Math.abs(r - 0.5), Math.abs(s - 0.5), Math.abs(t - 0.5));
    if (!(offCentre < 0.5 + FAR)) return false;
    const isFound = this.isGeneral
      ? this.#refine(pcoords)
      : invertTrilinear(this.#trilinear, target, pcoords);
    if (isFound && offCentre < 0.5 && !this.isGeneral) {
      // The next point will be near this one, and Newton's method shorter from here.
      for (let k = 0; k < 3; k++) {
        known[k] = target[k];
        start[k] = pcoords[k];
      }
    }
    if (isFound) return true;
    pcoords[0] = r;
    pcoords[1] = s;
    pcoords[2] = t;
    return false;
  }

  /** Writes the position at `pcoords`. */
  place(pcoords: Float64Array, out: Float64Array): void {
    const { positions } = this.#arrays, origin = this.#origin;
    if (this.isGeneral) this.loaded.map(pcoords, out);
    else {
      const weights = this.#weigh(pcoords);
      out[0] = out[1] = out[2] = 0;
      for (let node = 1; node < this.element.nodeCount; node++) {
        const at = 3 * this.ids[node];
        for (let k = 0; k < 3; k++) out[k] += weights[node] * (positions[at + k] - origin[k]);
      }
    }
    for (let k = 0; k < 3; k++) out[k] += origin[k];
  }

  interpolate(
    pcoords: Float64Array,
    values: NumberArray,
    components: number,
    out: Float64Array,
    at: number,
  ): void {
    const weights = this.#weigh(pcoords), { ids, element: { nodeCount } } = this;
    const first = ids[0] < 0 ? 1 : 0;
    if (components === 3) {
      this.#vectors = values;
      let x = 0, y = 0, z = 0;
      for (let node = first; node < nodeCount; node++) {
        const row = 3 * ids[node], weight = weights[node];
        x += weight * values[row];
        y += weight * values[row + 1];
        z += weight * values[row + 2];
      }
      out[at] = x;
      out[at + 1] = y;
      out[at + 2] = z;
    } else {
      for (let c = 0; c < components; c++) {
        let sum = 0;
        for (let node = first; node < nodeCount; node++) {
          sum += weights[node] * values[components * ids[node] + c];
        }
        out[at + c] = sum;
      }
    }
    if (first) this.#addCentre(values, components, out, at);
  }

  /** Writes the unit normal of a face at `pcoords`. */
  normal(pcoords: Float64Array, out: Float64Array): void {
    let t = this.tangents;
    if (!this.#isAffine) {
      this.loaded.tangents(pcoords, this.#localTangents);
      // A quad with a collapsed side has no normal there.
      if (dualBasis(this.#localTangents, 2, this.#localGradients)) t = this.#localTangents;
    }
    const x = t[1] * t[5] - t[2] * t[4],
      y = t[2] * t[3] - t[0] * t[5],
      z = t[0] * t[4] - t[1] * t[3];
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    out[0] = x / length;
    out[1] = y / length;
    out[2] = z / length;
  }

  #addCentre(values: NumberArray, components: number, out: Float64Array, at: number): void {
    const { offsets, connectivity } = this.#arrays, centre = this.loaded.centreOf(this.piece)!;
    for (let node = 0; node < centre.length; node++) {
      const row = components * connectivity[offsets[this.cell] + node];
      const weight = this.#weights[0] * centre[node];
      for (let c = 0; c < components; c++) out[at + c] += weight * values[row + c];
    }
  }

  #weigh(pcoords: Float64Array): Float64Array {
    const weights = this.#weights;
    if (this.element === TETRA) {
      weights[0] = 1 - (weights[1] = pcoords[0]) - (weights[2] = pcoords[1]) -
        (weights[3] = pcoords[2]);
    } else if (this.element === HEXAHEDRON) trilinearWeights(pcoords, weights);
    else {
      this.element.shapeFunctions(pcoords[0], pcoords[1], pcoords[2], weights);
      applyWeights(this.#arrays, this.cell, weights);
    }
    return weights;
  }

  #loadTetra(): void {
    const { positions, offsets, connectivity } = this.#arrays, { ids, tangents } = this;
    const first = offsets[this.cell], origin = this.#origin;
    const zero = 3 * (ids[0] = connectivity[first]);
    const x = origin[0] = positions[zero], y = origin[1] = positions[zero + 1];
    const z = origin[2] = positions[zero + 2];
    for (let axis = 0; axis < 3; axis++) {
      const at = 3 * (ids[axis + 1] = connectivity[first + axis + 1]);
      tangents[3 * axis] = positions[at] - x;
      tangents[3 * axis + 1] = positions[at + 1] - y;
      tangents[3 * axis + 2] = positions[at + 2] - z;
      this.#known[axis] = 0;
    }
    this.#setKind(TETRA, TETRA_FACETS, TETRA.nodes);
    this.#isAffine = true;
  }

  #loadHexahedron(type: number): void {
    const { positions, offsets, connectivity } = this.#arrays, { ids } = this;
    const first = offsets[this.cell], swap = type === CellType.voxel ? 1 : 0;
    for (let node = 0; node < 8; node++) {
      ids[node] = connectivity[first + (node ^ node >> 1 & swap)];
    }
    // Asked for together, the positions and the vectors take one wait for memory, not two.
    const vectors = this.#vectors;
    if (vectors) {
      let sum = 0;
      for (let node = 0; node < 8; node++) sum += vectors[3 * ids[node]] + positions[3 * ids[node]];
      this.#fetched += sum;
    }
    this.#isAffine = fitTrilinear(positions, ids, this.#trilinear);
    for (let k = 0; k < 3; k++) {
      this.#origin[k] = positions[3 * ids[0] + k];
      this.#known[k] = this.#trilinear[k];
    }
    for (let k = 0; k < 9; k++) this.tangents[k] = this.#trilinear[3 + k];
    this.#setKind(HEXAHEDRON, HEXAHEDRON_FACETS, HEXAHEDRON.domain.flats[0].centre);
  }

  #loadGeneral(): void {
    const { loaded } = this;
    loaded.load(this.cell);
    loaded.select(this.piece);
    const { element } = loaded, { nodeCount } = element, { centre } = element.domain.flats[0];
    if (nodeCount > this.ids.length) {
      this.ids = new Int32Array(nodeCount);
      this.#weights = new Float64Array(nodeCount);
    }
    for (let node = 0; node < nodeCount; node++) this.ids[node] = loaded.pointIds[node];
    if (loaded.centreOf(this.piece)) this.ids[0] = -1;
    for (let k = 0; k < 3; k++) this.#origin[k] = loaded.origin[k];
    loaded.map(centre, this.#known);
    loaded.tangents(centre, this.tangents);
    this.#setKind(element, facetCorners(element), centre);
    this.isGeneral = true;
    this.#isAffine = element.isAffine;
  }

  #setKind(element: Element, facets: Int32Array[], centrePcoords: Float64Array): void {
    this.element = element;
    this.facets = facets;
    for (let k = 0; k < 3; k++) this.#knownPcoords[k] = centrePcoords[k];
    this.isGeneral = false;
  }

  /** Newton's method; on a surface, Gauss-Newton. */
  #refine(pcoords: Float64Array): boolean {
    const { loaded, element: { domain: { dimension } } } = this, target = this.#target;
    const mapped = this.#mapped, tangents = this.#localTangents, g = this.#localGradients;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      loaded.map(pcoords, mapped);
      loaded.tangents(pcoords, tangents);
      if (!dualBasis(tangents, dimension, g)) return false;
      const x = target[0] - mapped[0], y = target[1] - mapped[1], z = target[2] - mapped[2];
      let longest = 0;
      for (let axis = 0; axis < dimension; axis++) {
        const step = g[3 * axis] * x + g[3 * axis + 1] * y + g[3 * axis + 2] * z;
        pcoords[axis] += step;
        longest = Math.max(longest, Math.abs(step));
      }
      if (longest < LAST_STEP) return true;
    }
    return false;
  }
}
