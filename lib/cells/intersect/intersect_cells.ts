import type { Vec3 } from "../../geometry/bounds.ts";
import { LeastSquares } from "../../geometry/least_squares.ts";
import { cross, dot, minus, mix, norm, tripleAt } from "../../geometry/vectors.ts";
import { Patch } from "../basis/bezier_patch.ts";
import { InverseMap } from "../inverse/inverse_map.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import { clampToDomain } from "../reference/domain.ts";

const MOST_STEPS = 40;
/** Keeps the steps finite where the two sides are parallel. */
const DAMPING = 1e-13;
const AXES: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

/** An edge or face of a cell, or part of one, and how often it is still to be halved. */
interface Part {
  readonly cell: LoadedCell;
  readonly patch: Patch;
  readonly halvings: number;
}

/**
 * Whether two measured cells come within `tolerance` times the smaller one's size of each other.
 * They do if one holds a corner of the other, or if an edge or face of one meets one of the other.
 */
export function cellsIntersect(a: LoadedCell, b: LoadedCell, tolerance: number): boolean {
  const reach = tolerance * Math.min(a.size, b.size) + a.rounding + b.rounding;
  for (let k = 0; k < 6; k += 2) {
    if (a.box[k] > b.box[k + 1] + reach || b.box[k] > a.box[k + 1] + reach) return false;
  }
  for (let i = 0; i < a.pieceCount; i++) {
    a.select(i);
    const own = partsOf(a, a);
    for (let j = 0; j < b.pieceCount; j++) {
      b.select(j);
      if (holdsCorner(a, b, reach) || holdsCorner(b, a, reach)) return true;
      const others = partsOf(b, a);
      if (own.some((part) => others.some((other) => meet(part, other, reach)))) return true;
    }
  }
  return false;
}

function holdsCorner(cell: LoadedCell, other: LoadedCell, reach: number): boolean {
  const inverse = new InverseMap(cell);
  return other.pointIds.subarray(0, other.element.cornerCount)
    .some((id) => inverse.solve(...tripleAt(other.arrays.positions, id), reach) <= reach);
}

function offsetFrom(reference: LoadedCell, cell: LoadedCell): Vec3 {
  return minus(tripleAt(cell.origin, 0), tripleAt(reference.origin, 0));
}

/** The edges and faces of the selected piece, placed relative to the origin of `reference`. */
function partsOf(cell: LoadedCell, reference: LoadedCell): Part[] {
  const { domain, degrees, isAffine } = cell.element;
  const perAxis = isAffine ? 0 : 2 + Math.floor(Math.log2(Math.max(1, ...degrees)));
  return domain.flats.filter(({ dimension }) => dimension === 1 || dimension === 2).map((flat) => {
    const patch = new Patch();
    patch.load(cell, flat);
    patch.translate(...offsetFrom(reference, cell));
    return { cell, patch, halvings: perAxis * flat.dimension };
  });
}

/** Halves the parts while no plane lies between them, until they are nearly straight. */
function meet(a: Part, b: Part, reach: number): boolean {
  if (areApart(a.patch, b.patch, reach)) return false;
  if (a.halvings < b.halvings) [a, b] = [b, a];
  if (a.halvings === 0) return gapNear(a, b, reach) <= reach;
  return [0, 1].some((side) => {
    const patch = a.patch.half(a.halvings % a.patch.flat.dimension, side);
    return patch && meet({ cell: a.cell, patch, halvings: a.halvings - 1 }, b, reach);
  });
}

function areApart(a: Patch, b: Patch, reach: number): boolean {
  const separates = (direction: Vec3): boolean => {
    a.project(...direction);
    b.project(...direction);
    return a.least > b.most + reach || b.least > a.most + reach;
  };
  if (AXES.some(separates)) return true;
  const buffer = new Float64Array(6);
  const chords = [a, b].flatMap((patch) => {
    patch.chords(buffer);
    return Array.from({ length: patch.flat.dimension }, (_, axis) => tripleAt(buffer, axis));
  });
  return chords.some((u, i) => chords.slice(0, i).some((v) => separates(cross(u, v))));
}

/**
 * Moves a point on each part towards the other by Newton steps of least length, and returns the
 * smallest distance that it saw between points of the two cells.
 */
function gapNear(a: Part, b: Part, reach: number): number {
  const ends = [a, b].map((part) => ({ ...part, pcoords: new Float64Array(3) }));
  const buffer = new Float64Array(6), solver = new LeastSquares();
  const offset = offsetFrom(a.cell, b.cell);
  const residual = (isClamped: boolean): Vec3 => {
    const [from, to] = ends.map(({ cell, pcoords }) => {
      const at = pcoords.slice();
      if (isClamped) clampToDomain(cell.element.domain, at);
      cell.map(at, buffer);
      return tripleAt(buffer, 0);
    });
    return mix([offset, to, from], [1, 1, -1]);
  };
  for (const { patch, pcoords } of ends) patch.centre(pcoords);
  let least = Infinity;
  for (let steps = 0, moved = Infinity; steps < MOST_STEPS && moved > reach / 16; steps++) {
    const ways = ends.flatMap(({ cell, patch: { flat }, pcoords }, end) => {
      cell.tangentsAlong(flat, pcoords, buffer);
      return Array.from({ length: flat.dimension }, (_, i) => {
        const tangent = tripleAt(buffer, i), scale = (end === 0 ? 1 : -1) / (norm(tangent) || 1);
        return {
          unit: mix([tangent], [scale]),
          scale,
          pcoords,
          along: tripleAt(flat.directions, i),
        };
      });
    });
    const units = ways.map(({ unit }) => unit);
    AXES.forEach((axis, k) =>
      solver.columns.set(mix([axis, ...units], [DAMPING, ...units.map((unit) => unit[k])]), 3 * k)
    );
    if (!solver.factor(3)) break;
    solver.solve(...residual(false));
    moved = 0;
    for (const { unit, scale, pcoords, along } of ways) {
      const length = dot(unit, tripleAt(solver.solution, 0));
      along.forEach((c, k) => pcoords[k] += c * length * Math.abs(scale));
      moved += Math.abs(length);
    }
    least = Math.min(least, norm(residual(true)));
    if (least <= reach) break;
  }
  return least;
}
