import { InvalidMeshError } from "../../core/errors.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../cell_types.ts";
import { unsupportedCell } from "../reference/elements.ts";
import { clipEars } from "./clip_ears.ts";
import { isComposite, piecesOf } from "./composite_cells.ts";
import { hullFaces } from "./convex_hull.ts";
import { normalOf, triangulateFace } from "./face_triangles.ts";
import {
  conesFromMean,
  enclosedVolume,
  findCentre,
  polyhedronFaces,
  prismFaces,
} from "./solid_surface.ts";
import {
  diagonalOf,
  FLAT_SHARE,
  halves,
  IRREGULAR,
  isInsideOut,
  planByIds,
  planCell,
  planQuad,
  sixVolume,
  TEMPLATES,
  type Templates,
} from "./split_templates.ts";

/** The share of a polyhedron's volume that may be inside out. */
const MOST_OVERLAP = 1e-3;

/** Splits one straight cell at a time into simplices with distinct ids, tetrahedra being positive. */
export class CellSplitter {
  /** Entries `begin` up to `end` are indices into the cell's nodes: [simplex][corner]. */
  corners: Uint8Array | number[] = [];
  begin = 0;
  end = 0;
  /** The template that was followed, or IRREGULAR. */
  plan: number = IRREGULAR;
  /** Corners per simplex. */
  size = 0;
  /** The number of nodes. As a corner, this index stands for the centre. */
  nodeCount = 0;
  /** If the split needs a point within the cell, the weights of the nodes there. */
  centre: Float64Array | undefined;
  readonly #arrays: CellArrays;

  constructor(arrays: CellArrays) {
    this.#arrays = arrays;
  }

  /** A curved cell may be split as the straight `type` on its corners. */
  split(cell: number, type: number = this.#arrays.cellTypes[cell]): void {
    const { positions, offsets, connectivity } = this.#arrays, templates = TEMPLATES[type];
    const start = offsets[cell];
    const plan = templates ? planCell(templates, positions, connectivity, start) : IRREGULAR;
    this.plan = plan;
    this.size = CELL_DIMENSIONS[type] + 1;
    this.nodeCount = templates ? templates.nodeCount : offsets[cell + 1] - start;
    this.centre = undefined;
    if (templates && plan !== IRREGULAR) {
      this.corners = templates.corners;
      this.begin = plan * templates.count * templates.size;
      this.end = this.begin + templates.count * templates.size;
      return;
    }
    const ids = connectivity.subarray(start, start + this.nodeCount);
    this.corners = templates ? this.#byTemplate(templates, ids) : this.#byFaces(cell, type, ids);
    this.begin = 0;
    this.end = this.corners.length;
  }

  #byTemplate(templates: Templates, ids: Int32Array): number[] {
    const { positions } = this.#arrays, { nodeCount, size, count, faces } = templates;
    if (count === 1) return [];
    const plan = nodeCount === 4
      ? planQuad(templates, positions, ids, 0)
      : planByIds(templates, ids, 0);
    const corners = withoutRepeats(templates.corners, ids, size, plan * count, count);
    if (size === 3) return corners;
    const isSound = orient(corners, ids, positions);
    if (isSound) return corners;
    const shell = faces.flatMap((face) => {
      if (face.length === 3) return [[...face]];
      return halves(face, diagonalOf(ids[face[0]], ids[face[1]], ids[face[2]], ids[face[3]]));
    }).filter(hasThreeOf(ids));
    // If the triangles of a cell's faces cross, its tetrahedra must overlap; they still meet its
    // neighbours', and are each made positive.
    return this.#aroundCentre(shell, ids) ?? turnEachPositive(corners, ids, positions);
  }

  #byFaces(cell: number, type: number, ids: Int32Array): number[] {
    const arrays = this.#arrays, { positions } = arrays;
    if (type === CellType.empty) return [];
    if (isComposite(type)) {
      const pieces = type === CellType.polygon
        ? triangulateFace([...ids.keys()], ids, positions).flat()
        : piecesOf(arrays, cell);
      return withoutRepeats(pieces, ids, this.size);
    }
    if (!isFaceted(type)) unsupportedCell("Splitting", arrays.cellTypes, cell);
    const shell = shellOf(arrays, cell, ids);
    if (shell.length === 0) return [];
    const apex = ids.reduce((best, id, node) => id < ids[best] ? node : best, 0);
    const corners = withoutRepeats(shell.flatMap((triangle) => [apex, ...triangle]), ids, 4);
    if (orient(corners, ids, positions)) return corners;
    // Coincident points, as where a layer pinches out, make triangles that no point can see.
    const hasArea = ([a, b, c]: number[]): boolean =>
      normalOf(positions, ids[a], ids[b], ids[c]).some((value) => value !== 0);
    const split = this.#aroundCentre(shell, ids, shell.filter(hasArea));
    if (split) return split;
    // Rounded coordinates can turn a tiny face over, and then nothing fills the cell exactly.
    const cones = conesFromMean(shell, ids, positions);
    const filling = (cones.overlap > FLAT_SHARE ? clipEars(shell, ids, positions) : undefined) ??
      (cones.overlap <= MOST_OVERLAP ? cones : undefined);
    this.centre = filling?.centre;
    if (filling) return filling.corners;
    throw new InvalidMeshError(
      `Cell ${cell} could not be filled with tetrahedra: it is flat, crosses itself, or is too far ` +
        `from star-shaped`,
    );
  }

  /** Cones over a shell, from a point that sees those of its triangles that are in `seen`. */
  #aroundCentre(shell: number[][], ids: Int32Array, seen = shell): number[] | undefined {
    const { positions } = this.#arrays;
    if (enclosedVolume(shell, ids, positions) < 0) shell.forEach((triangle) => triangle.reverse());
    this.centre = findCentre(seen, ids, positions);
    return this.centre && shell.flatMap((triangle) => [ids.length, ...triangle]);
  }
}

/** Whether cells of the type are solids that are known by their faces, not by shape functions. */
export function isFaceted(type: number): boolean {
  return type === CellType.pentagonalPrism || type === CellType.hexagonalPrism ||
    type === CellType.convexPointSet || type === CellType.polyhedron;
}

/** The triangles of such a solid's surface, all wound alike, as indices into its point `ids`. */
export function shellOf(arrays: CellArrays, cell: number, ids: Int32Array): number[][] {
  const { positions, cellTypes } = arrays;
  let faces: (readonly number[])[];
  if (cellTypes[cell] === CellType.polyhedron) faces = polyhedronFaces(arrays, cell);
  else if (cellTypes[cell] === CellType.convexPointSet) faces = hullFaces(ids, positions);
  else faces = prismFaces(ids.length / 2);
  return faces.flatMap((face) => triangulateFace(face, ids, positions)).filter(hasThreeOf(ids));
}

/** Tells whether a triangle's corners are three different points. */
function hasThreeOf(ids: Int32Array): (triangle: number[]) => boolean {
  return ([a, b, c]) => ids[a] !== ids[b] && ids[b] !== ids[c] && ids[c] !== ids[a];
}

/** Those of `count` simplices from number `first` on in which no id occurs twice. */
function withoutRepeats(
  corners: ArrayLike<number>,
  ids: Int32Array,
  size: number,
  first = 0,
  count = corners.length / size,
): number[] {
  const kept: number[] = [];
  for (let at = first * size; at < (first + count) * size; at += size) {
    let repeats = false;
    for (let i = at + 1; i < at + size; i++) {
      for (let j = at; j < i; j++) repeats ||= ids[corners[i]] === ids[corners[j]];
    }
    for (let i = at; i < at + size && !repeats; i++) kept.push(corners[i]);
  }
  return kept;
}

/** Turns all tetrahedra over if their sum is negative, and tells whether each is then positive. */
function orient(corners: number[], ids: Int32Array, positions: Float64Array): boolean {
  let total = 0, least = Infinity, greatest = -Infinity;
  for (let at = 0; at < corners.length; at += 4) {
    const a = ids[corners[at]], b = ids[corners[at + 1]];
    const volume = sixVolume(positions, a, b, ids[corners[at + 2]], ids[corners[at + 3]]);
    total += volume;
    least = Math.min(least, volume);
    greatest = Math.max(greatest, volume);
  }
  for (let at = 2; at < corners.length && total < 0; at += 4) {
    [corners[at], corners[at + 1]] = [corners[at + 1], corners[at]];
  }
  return (total < 0 ? -greatest : least) > FLAT_SHARE * Math.abs(total);
}

function turnEachPositive(corners: number[], ids: Int32Array, positions: Float64Array): number[] {
  for (let at = 0; at < corners.length; at += 4) {
    const [a, b, c, d] = corners.slice(at, at + 4);
    if (isInsideOut(positions, ids[a], ids[b], ids[c], ids[d])) corners.splice(at, 2, b, a);
  }
  return corners;
}
