import { TupleTable } from "../../algorithms/tuple_table.ts";
import { Growable } from "../../core/growable.ts";
import { Blends } from "../../geometry/point_recipe.ts";
import { applyWeights } from "../basis/rational.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellType, isCurvedType } from "../cell_types.ts";
import type { Element } from "../reference/element.ts";
import { elementOf } from "../reference/elements.ts";
import { CellSplitter, Flaw } from "./cell_splitter.ts";
import { Collapse } from "./collapsed_nodes.ts";
import { FLAT_SHARE, isConvexQuad } from "./quad_diagonal.ts";
import { type Lattice, latticeOf } from "./simplex_lattice.ts";
import { sixVolume, TEMPLATES } from "./split_templates.ts";

/** A shape function this small is zero, but for rounding. */
const NEGLIGIBLE = 1e-13;

/**
 * Follows cells of any order with small straight simplices. A cell is split as its corners would
 * be, each simplex is divided evenly in parametric space, and the points are mapped by the cell's
 * own shape functions. A point is named by the ids of the corners around it and its place between
 * them, so neighbours share it.
 */
export class CellRefiner {
  /** Point ids, the new ones following the input's: [simplex][corner]. */
  readonly corners: Growable<Int32Array> = new Growable(Int32Array);
  readonly sizes: Growable<Uint8Array> = new Growable(Uint8Array);
  readonly sources: Growable<Int32Array> = new Growable(Int32Array);
  readonly blends: Blends = new Blends();
  /** As `NewCells.flaws`. */
  readonly flaws: number[] = [];
  readonly #arrays: CellArrays;
  readonly #divisions: number;
  readonly #splitter: CellSplitter;
  readonly #lattices: Lattice[] = [];
  /** Keys are (id, barycentric coordinate) of up to four corners, by rising id. */
  readonly #places = new TupleTable(8);
  readonly #key = new Int32Array(8);
  /** The point id of each entry of `#places`. */
  readonly #pointIds = new Growable(Int32Array);
  /** Where the new points are: [point][xyz]. */
  readonly #positions = new Growable(Float64Array);
  #cell = 0;
  /** The sizes of the cell's tetrahedra so far, by their sign. */
  #positive = 0;
  #negative = 0;
  #element: Element | undefined;
  #collapse: Collapse | undefined;
  /** The weight of each node of the cell at one point. */
  #weights = new Float64Array(0);

  constructor(arrays: CellArrays, divisions: number) {
    this.#arrays = arrays;
    this.#divisions = divisions;
    this.#splitter = new CellSplitter(arrays);
  }

  addCell(cell: number): void {
    const first = this.corners.length;
    this.#positive = this.#negative = 0;
    for (const nodes of this.#split(cell)) this.#addSimplex(nodes);
    // A thin curved cell can be wound against its corners.
    if (this.#negative > this.#positive) this.#turnOver(first);
    const overlap = Math.min(this.#positive, this.#negative);
    const isBent = overlap > FLAT_SHARE * (this.#positive + this.#negative);
    const flaw = this.#splitter.flaw || (isBent ? Flaw.bent : Flaw.none);
    if (flaw !== Flaw.none) this.flaws.push(cell, flaw);
  }

  #turnOver(first: number): void {
    const { values, length } = this.corners;
    for (let at = first; at < length; at += 4) values.subarray(at, at + 2).reverse();
  }

  /** Adds no simplex, but those points of the cell that lie between corners which pass the test. */
  addPoints(cell: number, isShared: (id: number) => boolean): void {
    for (const nodes of this.#split(cell)) {
      const ids = this.#cornerIds(nodes), shared = nodes.filter((_, k) => isShared(ids[k]));
      if (shared.length > 1) this.#latticePoints(shared);
    }
  }

  /** Moves to a cell, and gives the nodes of each of its simplices. */
  #split(cell: number): number[][] {
    const arrays = this.#arrays, type = arrays.cellTypes[cell], splitter = this.#splitter;
    this.#cell = cell;
    const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
    // The map of a concave quadrilateral folds over; its two triangles do not.
    const isMapped = type === CellType.quad
      ? isConvexQuad(arrays.positions, ids)
      : TEMPLATES[type] || isCurvedType(type);
    const element = this.#element = isMapped ? elementOf(arrays, cell) : undefined;
    const corners = ids.subarray(0, element?.cornerCount ?? 0), nodeCount = ids.length;
    this.#collapse = corners.some((id, corner) => corners.indexOf(id) < corner)
      ? new Collapse(element!, [...corners])
      : undefined;
    if (nodeCount !== this.#weights.length) this.#weights = new Float64Array(nodeCount);
    splitter.split(cell, element?.linear.type);
    const simplices: number[][] = [];
    for (let at = splitter.begin; at < splitter.end; at += splitter.size) {
      simplices.push([...splitter.corners.slice(at, at + splitter.size)]);
    }
    return simplices;
  }

  #addSimplex(nodes: number[]): void {
    const size = nodes.length;
    const ids = this.#latticePoints(nodes);
    const { variants } = this.#lattices[size];
    const variant = size === 4 ? this.#soundest(variants, ids) : variants[0];
    for (let k = 0; k < variant.length; k++) this.corners.push(ids[variant[k]]);
    for (let k = 0; k < variant.length; k += size) {
      this.sizes.push(size);
      this.sources.push(this.#cell);
    }
  }

  /** A centre has a negative id of its own. */
  #cornerIds(nodes: number[]): number[] {
    const { offsets, connectivity } = this.#arrays;
    return nodes.map((node) =>
      node < this.#splitter.nodeCount ? connectivity[offsets[this.#cell] + node] : ~this.#cell
    );
  }

  /** The ids of the points that divide a simplex, which are added unless they are known. */
  #latticePoints(nodes: number[]): Int32Array {
    const size = nodes.length, key = this.#key, cornerIds = this.#cornerIds(nodes);
    const { points } = this.#lattices[size] ??= latticeOf(size, this.#divisions);
    const rising = [...nodes.keys()].sort((a, b) => cornerIds[a] - cornerIds[b]);
    const ids = new Int32Array(points.length / size);
    for (let point = 0; point < ids.length; point++) {
      let length = 0;
      for (const corner of rising) {
        if (points[size * point + corner] === 0) continue;
        key[length++] = cornerIds[corner];
        key[length++] = points[size * point + corner];
      }
      while (length < 8) key[length++] = 0;
      const place = this.#places.intern(key);
      if (place === this.#pointIds.length) {
        this.#weigh(nodes, points.subarray(size * point, size * point + size));
        applyWeights(this.#arrays, this.#cell, this.#weights);
        this.#pointIds.push(this.#addPoint());
      }
      ids[point] = this.#pointIds.values[place];
    }
    return ids;
  }

  /** Sets the weights for the point that lies `parts` of the way towards each of `nodes`. */
  #weigh(nodes: number[], parts: Int32Array): void {
    const weights = this.#weights.fill(0), { centre, nodeCount } = this.#splitter;
    nodes.forEach((node, k) => {
      const share = parts[k] / this.#divisions;
      if (node < nodeCount) weights[node] += share;
      else centre!.forEach((weight, corner) => weights[corner] += share * weight);
    });
    const element = this.#element;
    if (!element) return;
    if (this.#collapse) {
      const [r, s, t] = this.#collapse.pcoordsOf(weights);
      return element.shapeFunctions(r, s, t, weights);
    }
    const isPyramid = element.linear.type === CellType.pyramid;
    let r = 0, s = 0, t = 0;
    for (let corner = 0; corner < (isPyramid ? 4 : nodeCount); corner++) {
      r += weights[corner] * element.nodes[3 * corner];
      s += weights[corner] * element.nodes[3 * corner + 1];
      t += weights[corner] * element.nodes[3 * corner + 2];
    }
    if (isPyramid) {
      // Its parametric domain is a cube, whose layers shrink towards the apex.
      t = weights[4];
      if (t < 1) [r, s] = [r / (1 - t), s / (1 - t)];
    }
    element.shapeFunctions(r, s, t, weights);
  }

  /** The id of the point with the current weights: a node of the cell, if it is one. */
  #addPoint(): number {
    const { positions, offsets, connectivity } = this.#arrays, start = offsets[this.#cell];
    const weights = this.#weights, { blends } = this;
    let terms = 0, last = 0, x = 0, y = 0, z = 0;
    for (let node = 0; node < weights.length; node++) {
      if (Math.abs(weights[node]) > NEGLIGIBLE) {
        terms++;
        last = node;
      }
    }
    if (terms === 1) return connectivity[start + last];
    const base = 3 * connectivity[start + last];
    for (let node = last; node >= 0; node--) {
      const id = connectivity[start + node], weight = weights[node];
      if (Math.abs(weight) <= NEGLIGIBLE) continue;
      blends.addTerm(id, weight);
      x += weight * (positions[3 * id] - positions[base]);
      y += weight * (positions[3 * id + 1] - positions[base + 1]);
      z += weight * (positions[3 * id + 2] - positions[base + 2]);
    }
    this.#positions.append([positions[base] + x, positions[base + 1] + y, positions[base + 2] + z]);
    return positions.length / 3 + blends.close();
  }

  /** The first variant in which bending turns no tetrahedron over, or else the least bad. It is tallied. */
  #soundest(variants: readonly Int32Array[], ids: Int32Array): Int32Array {
    const { positions } = this.#arrays, xyz = new Float64Array(3 * ids.length);
    for (let k = 0; k < xyz.length; k++) {
      const at = 3 * ids[Math.floor(k / 3)] + k % 3;
      xyz[k] = at < positions.length
        ? positions[at]
        : this.#positions.values[at - positions.length];
    }
    let best = variants[0], bestPositive = 0, bestNegative = Infinity;
    for (const corners of variants) {
      let positive = 0, negative = 0, isSound = true;
      for (let k = 0; k < corners.length; k += 4) {
        const volume = sixVolume(xyz, corners[k], corners[k + 1], corners[k + 2], corners[k + 3]);
        if (volume > 0) positive += volume;
        else negative -= volume;
        isSound &&= volume > 0;
      }
      if (isSound || negative < bestNegative) {
        [best, bestPositive, bestNegative] = [corners, positive, negative];
      }
      if (isSound) break;
    }
    this.#positive += bestPositive;
    if (bestNegative < Infinity) this.#negative += bestNegative;
    return best;
  }
}
