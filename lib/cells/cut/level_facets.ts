/**
 * Faces, edges and points that lie wholly in a level. Whether one belongs to the contour depends on
 * the cells on both its sides, so each cell lists them, and they are settled afterwards.
 */
import { TupleTable } from "../../algorithms/tuple_table.ts";
import type { Growable } from "../../core/growable.ts";
import { allocate } from "../../core/shared_memory.ts";
import { Blends, type PointRecipe } from "../../geometry/point_recipe.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { triangulateFace } from "../split/face_triangles.ts";
import { ABOVE, BELOW, ON, type Tracing } from "./level_sides.ts";
import { uncoveredParts } from "./seams.ts";

/** In place of a side: the cell's own contour takes care of this facet. */
export const COVERED = 8;
/** Beside the sides of a facet's cells: there are several of them. */
const SHARED = 16;

/** A facet as one cell sees it. It faces the lower values, unless its side is ON or COVERED. */
export interface Facet {
  readonly ids: Int32Array;
  /** Where the cell lies. */
  readonly side: number;
  readonly cell: number;
}

const HEAD = 3;

export function listFacet(list: Growable<Int32Array>, { ids, side, cell }: Facet): void {
  list.push(ids.length);
  list.push(side);
  list.push(cell);
  list.append(ids);
}

/** Whether a facet on the same points has been listed since the list had the length `first`. */
export function isListed(list: Growable<Int32Array>, first: number, ids: Int32Array): boolean {
  for (const other of facetsIn(list.values.subarray(first, list.length))) {
    if (other.ids.length === ids.length && ids.every((id) => other.ids.includes(id))) return true;
  }
  return false;
}

function* facetsIn(list: Int32Array): Generator<Facet> {
  for (let at = 0; at < list.length; at += HEAD + list[at]) {
    yield {
      ids: list.subarray(at + HEAD, at + HEAD + list[at]),
      side: list[at + 1],
      cell: list[at + 2],
    };
  }
}

/** The pieces that facets add to a contour. */
export interface FacetPieces {
  /** A corner is an entry of the contour's edges or, counting on from the last, of `blends`. */
  readonly pieces: readonly { corners: number[]; cell: number }[];
  readonly blends: Omit<PointRecipe, "copies">;
}

/** Settles the facets of all lists, and adds their points to `edges`. */
export function settleFacets(
  arrays: CellArrays,
  level: Tracing,
  lists: readonly Int32Array[],
  edges: TupleTable,
): FacetPieces {
  const { positions, ghosts } = arrays, { shared, lone } = exposedFacets(lists, !!level.normal);
  const simplicesOf = ({ ids }: Facet): number[][] =>
    ids.length <= 3
      ? [[...ids]]
      : triangulateFace([...ids.keys()], ids, arrays).map((corners) => corners.map((k) => ids[k]))
        .filter((corners) => new Set(corners).size === 3);
  // Along a seam each side takes its facets for boundary. Those below stand for both.
  const below = lone.filter(({ side }) => side === BELOW),
    above = lone.filter(({ side }) => side !== BELOW);
  const remainders = uncoveredParts(positions, above.length ? below.flatMap(simplicesOf) : []);
  const pieces: { corners: number[]; cell: number }[] = [], blends = new Blends();
  const add = (ids: Iterable<number>, cell: number): number =>
    pieces.push({ corners: Array.from(ids, (id) => edges.internPair(id, id)), cell });
  for (const facet of [...shared, ...below, ...above]) {
    const { ids, side, cell } = facet;
    if (ghosts?.[cell]) continue;
    const simplices = simplicesOf(facet);
    const parts = simplices.map((simplex) => side === BELOW ? undefined : remainders(simplex));
    if (level.polygons && parts.every((part) => !part)) {
      add(ids, cell);
      continue;
    }
    simplices.forEach((simplex, k) => {
      if (!parts[k]) add(simplex, cell);
      for (const part of parts[k] ?? []) {
        const points = part.map((weights) => {
          weights.forEach((weight, corner) => blends.addTerm(simplex[corner], weight));
          return ~blends.close();
        });
        if (points.length < 3 || level.polygons) pieces.push({ corners: points, cell });
        else {points.slice(2).forEach((point, i) =>
            pieces.push({ corners: [points[0], points[i + 1], point], cell })
          );}
      }
    });
  }
  for (const piece of pieces) {
    piece.corners = piece.corners.map((id) => id < 0 ? edges.count + ~id : id);
  }
  return { pieces, blends: blends.toRecipe(allocate(Int32Array, 0)) };
}

/**
 * Once each, the facets where a clip would part the cells on the two sides, and those on the
 * boundary where the values leave the level. A plane has no side that it favours, so there a facet
 * between a cell above and one in the plane counts too.
 */
function exposedFacets(
  lists: readonly Int32Array[],
  isPlane: boolean,
): Record<"shared" | "lone", Facet[]> {
  const table = new TupleTable(4), key = new Int32Array(4);
  const sides: number[] = [], chosen: Facet[] = [];
  for (const list of lists) {
    for (const facet of facetsIn(list)) {
      const { ids, side } = facet;
      key.fill(-1).set(ids.toSorted().subarray(0, 3));
      key[3] = ids.length;
      const number = table.internQuad(key, 0), before = sides[number] ?? 0;
      sides[number] = before | side | (before && SHARED);
      // Only a cell that leaves the level knows which way the facet faces; the one below owns it.
      if ((before & BELOW) === 0 && (side === BELOW || (before & ABOVE) === 0)) {
        chosen[number] = facet;
      }
    }
  }
  const parts = (seen: number): boolean =>
    seen & BELOW
      ? (seen & (ON | ABOVE | COVERED)) !== 0
      : isPlane && seen === (SHARED | ON | ABOVE);
  return {
    shared: chosen.filter((_, number) => parts(sides[number])),
    lone: chosen.filter((_, number) => sides[number] === BELOW || sides[number] === ABOVE),
  };
}
