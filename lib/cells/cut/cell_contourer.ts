/** Contours each straight cell as what it is: the new points lie on its own edges. */
import { cross, dot, minus, tripleAt } from "../../geometry/vectors.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../cell_types.ts";
import type { Element } from "../reference/element.ts";
import { unsupportedCell } from "../reference/elements.ts";
import { LINEAR_ELEMENTS } from "../reference/linear_elements.ts";
import { isFaceted, piecesOf } from "../split/composite_cells.ts";
import { areaOf } from "../split/face_triangles.ts";
import { outwardFaces } from "../split/solid_surface.ts";
import { isInsideOut } from "../split/split_templates.ts";
import { contourCasesOf } from "./contour_cases.ts";
import { CutPieces, type Cutter } from "./cut_pieces.ts";
import { FaceCrossings, joinsAcross, SEGMENT } from "./face_crossings.ts";
import { COVERED, isListed, listFacet } from "./level_facets.ts";
import { ABOVE, BELOW, ON, type Tracing } from "./level_sides.ts";
import { LoopWriter } from "./loop_writer.ts";
import { PolyhedronLoops } from "./polyhedron_loops.ts";

/** A linear solid, in the form that the inner loop reads. */
interface Solid {
  readonly element: Element;
  /** [edge][end] */
  readonly edgeEnds: Uint8Array;
  /** The shape derivatives at the centre: [axis][node]. */
  readonly slopes: Float64Array;
}

/** If these faces of a hexahedron are parallelograms, to within a share `SKEW`, all six are. */
const PARALLELOGRAMS = Uint8Array.of(0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 5, 4, 0, 3, 7, 4);
const SKEW = 1e-6;

const SOLIDS: (Solid | undefined)[] = new Array(256).fill(undefined);
for (const element of LINEAR_ELEMENTS.filter(({ faces }) => faces.length > 0)) {
  const slopes = new Float64Array(3 * element.nodeCount);
  const [r, s, t] = element.domain.flats[0].centre;
  element.shapeDerivatives(r, s, t, slopes);
  SOLIDS[element.type] = { element, edgeEnds: Uint8Array.from(element.edges.flat()), slopes };
}

/** By mask, plus 16 if the tetrahedron is inside out: [crossing][end], as nodes. */
const TETRA_LOOPS = Array.from({ length: 32 }, (_, row) => {
  const { element } = SOLIDS[CellType.tetra]!,
    [loop = []] = contourCasesOf(element, row > 15).get(row & 15, 0).loops;
  return Uint8Array.from([...loop].flatMap((edge) => element.edges[edge]));
});

export class CellContourer implements Cutter {
  readonly pieces: CutPieces = new CutPieces();
  readonly #arrays: CellArrays;
  readonly #level: Tracing;
  readonly #writer: LoopWriter;
  readonly #crossings: FaceCrossings;
  readonly #names = new Int32Array(4);
  #polyhedra: PolyhedronLoops | undefined;
  /** Where the facets of the current cell begin. */
  #firstFacet = 0;

  constructor(arrays: CellArrays, level: Tracing) {
    this.#arrays = arrays;
    this.#level = level;
    this.#writer = new LoopWriter(arrays.positions, level, this.pieces);
    this.#crossings = new FaceCrossings(arrays.positions, level);
  }

  addCell(cell: number): void {
    const type = this.#arrays.cellTypes[cell], solid = SOLIDS[type];
    this.#firstFacet = this.pieces.facets.length;
    if (type === CellType.tetra && this.#addPlainTetrahedron(cell)) return;
    if (solid) this.#addSolid(cell, solid);
    else if (isFaceted(type)) this.#addFaceted(cell);
    else if (CELL_DIMENSIONS[type] === 2) this.#addSurface(cell, type);
    else if (CELL_DIMENSIONS[type] === 1) this.#addCurve(cell);
    else if (CELL_DIMENSIONS[type] > 0) unsupportedCell("Cutting", this.#arrays.cellTypes, cell);
  }

  /** What `#addSolid` makes of four distinct points off the level, more directly; else false. */
  #addPlainTetrahedron(cell: number): boolean {
    const { positions, offsets, connectivity: ids } = this.#arrays,
      { sides, polygons } = this.#level;
    const start = offsets[cell],
      a = ids[start],
      b = ids[start + 1],
      c = ids[start + 2],
      d = ids[start + 3];
    if ((sides[a] | sides[b] | sides[c] | sides[d]) & ON || polygons) return false;
    if (a === b || a === c || a === d || b === c || b === d || c === d) return false;
    const mask = sides[a] >> 2 | sides[b] >> 2 << 1 | sides[c] >> 2 << 2 | sides[d] >> 2 << 3;
    const loop = TETRA_LOOPS[mask | +isInsideOut(positions, a, b, c, d) << 4];
    const { corners, edges } = this.pieces,
      first = corners.length,
      out = corners.reserve(6),
      names = this.#names;
    let hub = 0;
    for (let k = 0, lowest = 0, partner = 0; k < loop.length; k += 2) {
      const from = ids[start + loop[k]], to = ids[start + loop[k + 1]];
      const low = from < to ? from : to, high = from < to ? to : from;
      names[k >> 1] = ~edges.internPair(low, high);
      if (k > 0 && (low > lowest || (low === lowest && high > partner))) continue;
      hub = k >> 1;
      lowest = low;
      partner = high;
    }
    if (loop.length === 6) hub = 0;
    out[first] = out[first + 3] = names[hub];
    out[first + 1] = names[hub + 1 & 3];
    out[first + 2] = out[first + 4] = names[hub + 2 & 3];
    out[first + 5] = names[hub + 3 & 3];
    corners.length += loop.length === 6 ? 3 : 6;
    this.pieces.closeRun(cell, first, 3);
    return true;
  }

  #addSolid(cell: number, solid: Solid): void {
    const { offsets, connectivity: ids } = this.#arrays, { sides } = this.#level;
    const { element, edgeEnds } = solid, { nodeCount } = element, start = offsets[cell];
    let mask = 0, onLevel = 0, seen = 0;
    for (let node = 0; node < nodeCount; node++) {
      const side = sides[ids[start + node]];
      mask |= (~side & BELOW) << node;
      onLevel += side >> 1 & 1;
      seen |= side;
    }
    if (onLevel < 3 && (seen & BELOW) === 0) return;
    const cases = contourCasesOf(element, this.#isMirrored(start, solid)), writer = this.#writer;
    const ambiguous = cases.ambiguousFaces[mask];
    const { loops, triangles } = cases.get(
      mask,
      ambiguous && this.#decide(start, cases.faces, ambiguous),
    );
    // A regular grid has its own path, which goes by the cases alone and must give the same triangles.
    const isRegular = !this.#level.normal && this.#isParallelepiped(start, element.type);
    for (let k = 0, end = 0; k < loops.length; k++) {
      const loop = loops[k], begin = end;
      end += 3 * (loop.length - 2);
      for (let i = 0; i < loop.length; i++) {
        const edge = loop[i];
        writer.setCrossing(
          edge,
          ids[start + edgeEnds[2 * edge]],
          ids[start + edgeEnds[2 * edge + 1]],
        );
      }
      if (isRegular && (onLevel < 3 || !this.#liesInFace(start, solid, loop))) {
        writer.writeTriangles(cell, triangles, begin, end);
        continue;
      }
      const count = writer.open(cell, loop, loop.length);
      if (count === 0) continue;
      if (count === 3 || this.#level.polygons) writer.writePolygon(cell);
      else if (nodeCount === 4) writer.writeRanked(cell);
      else if (ambiguous && !this.#level.normal) writer.writeTriangles(cell, triangles, begin, end);
      else {
        writer.measure();
        const fits = count === loop.length && writer.fits(triangles, begin, end);
        if (fits) writer.writeTriangles(cell, triangles, begin, end);
        else writer.writeFitted(cell);
      }
    }
    if (onLevel < 3) return;
    for (const face of cases.faces) {
      if (face.some((node) => sides[ids[start + node]] !== ON)) continue;
      this.#addFace(cell, Int32Array.from(face, (node) => ids[start + node]), seen);
    }
  }

  #isParallelepiped(start: number, type: number): boolean {
    if (type !== CellType.hexahedron) return type === CellType.voxel;
    const { positions: p, connectivity: ids } = this.#arrays;
    for (let at = 0; at < PARALLELOGRAMS.length; at += 4) {
      const a = 3 * ids[start + PARALLELOGRAMS[at]], b = 3 * ids[start + PARALLELOGRAMS[at + 1]];
      const c = 3 * ids[start + PARALLELOGRAMS[at + 2]],
        d = 3 * ids[start + PARALLELOGRAMS[at + 3]];
      let gap = 0, size = 0;
      for (let k = 0; k < 3; k++) {
        gap += Math.abs(p[a + k] - p[b + k] + p[c + k] - p[d + k]);
        size += Math.abs(p[a + k] - p[c + k]);
      }
      if (!(gap < SKEW * size)) return false;
    }
    return true;
  }

  /** Whether all corners of a loop are nodes of one face that are on the level. */
  #liesInFace(start: number, { element: { faces, edges } }: Solid, loop: Uint8Array): boolean {
    const isOn = (node: number): boolean =>
      this.#level.sides[this.#arrays.connectivity[start + node]] === ON;
    return faces.some((face) =>
      loop.every((edge) => edges[edge].some((node) => isOn(node) && face.includes(node)))
    );
  }

  /** By the sign of the Jacobian at the centre. */
  #isMirrored(start: number, { slopes, element: { nodeCount } }: Solid): boolean {
    const { positions: p, connectivity: ids } = this.#arrays;
    if (nodeCount === 4) {
      return isInsideOut(p, ids[start], ids[start + 1], ids[start + 2], ids[start + 3]);
    }
    const base = 3 * ids[start], x0 = p[base], y0 = p[base + 1], z0 = p[base + 2];
    let rx = 0, ry = 0, rz = 0, sx = 0, sy = 0, sz = 0, tx = 0, ty = 0, tz = 0;
    for (let node = 1; node < nodeCount; node++) {
      const at = 3 * ids[start + node], x = p[at] - x0, y = p[at + 1] - y0, z = p[at + 2] - z0;
      const r = slopes[node], s = slopes[nodeCount + node], t = slopes[2 * nodeCount + node];
      rx += r * x;
      ry += r * y;
      rz += r * z;
      sx += s * x;
      sy += s * y;
      sz += s * z;
      tx += t * x;
      ty += t * y;
      tz += t * z;
    }
    return rx * (sy * tz - sz * ty) + ry * (sz * tx - sx * tz) + rz * (sx * ty - sy * tx) < 0;
  }

  /** As `ContourCases.decide`, for faces that may be concave. */
  #decide(start: number, faces: Element["faces"], ambiguous: number): number {
    const { positions, connectivity: ids } = this.#arrays, level = this.#level;
    let joined = 0;
    for (let k = 0; k < faces.length; k++) {
      if ((ambiguous >> k & 1) === 0) continue;
      const face = faces[k], first = level.sides[ids[start + face[0]]] & BELOW;
      const a = ids[start + face[first]], b = ids[start + face[first + 1]];
      const c = ids[start + face[first + 2]], d = ids[start + face[first + 3 & 3]];
      joined |= +joinsAcross(positions, level, a, b, c, d) << k;
    }
    return joined;
  }

  #addFaceted(cell: number): void {
    const arrays = this.#arrays, { offsets, connectivity } = arrays, { sides } = this.#level;
    const seen = this.#sidesOf(connectivity, offsets[cell], offsets[cell + 1]);
    if (seen & BELOW) {
      (this.#polyhedra ??= new PolyhedronLoops(arrays, this.#level, this.#writer)).addCell(cell);
    }
    if ((seen & ON) === 0) return;
    for (const ring of outwardFaces(arrays, cell)) {
      if (ring.every((id) => sides[id] === ON)) this.#addFace(cell, ring, seen);
    }
  }

  /** Lists an outward face that lies in the level. `seen` are the sides of its cell's nodes. */
  #addFace(cell: number, face: Int32Array, seen: number): void {
    const ring = face.filter((id, k) => id !== face.at(k - 1)), { normal } = this.#level;
    if (ring.length < 3) return;
    const facesDown = seen === (BELOW | ON | ABOVE) && !!normal &&
      dot(areaOf(ring, this.#arrays.positions), normal) < 0;
    this.#addFacet(cell, ring, facesDown ? ABOVE : seen);
  }

  #addFacet(cell: number, ids: Int32Array, seen: number): void {
    const { facets } = this.pieces, side = seen & BELOW ? COVERED : seen & ABOVE ? ABOVE : ON;
    if (side !== COVERED || !isListed(facets, this.#firstFacet, ids)) {
      listFacet(facets, { ids, side, cell });
    }
  }

  #addSurface(cell: number, type: number): void {
    const { offsets, connectivity } = this.#arrays, start = offsets[cell];
    if (type !== CellType.pixel && type !== CellType.triangleStrip) {
      return this.#addRing(cell, connectivity, start, offsets[cell + 1]);
    }
    const nodes = type === CellType.pixel ? [0, 1, 3, 2] : piecesOf(this.#arrays, cell);
    const ids = Int32Array.from(nodes, (node) => connectivity[start + node]);
    const size = type === CellType.pixel ? 4 : 3;
    for (let at = 0; at < ids.length; at += size) {
      this.#firstFacet = this.pieces.facets.length;
      this.#addRing(cell, ids, at, at + size);
    }
  }

  #addRing(cell: number, ids: Int32Array, begin: number, end: number): void {
    const { sides } = this.#level,
      { segments } = this.#crossings,
      { corners, facets } = this.pieces;
    const seen = this.#sidesOf(ids, begin, end), first = corners.length;
    if (seen & ON && new Set(ids.subarray(begin, end)).size < 3) return;
    segments.length = 0;
    this.#crossings.addFace(ids, begin, end);
    for (let at = 0, ends = segments.values; at < segments.length; at += SEGMENT) {
      const a = ends[at], b = ends[at + 1], c = ends[at + 2], d = ends[at + 3];
      if (a === c && (b === d || sides[a] === ON)) continue;
      if (sides[a] === ON && sides[c] === ON) {
        listFacet(facets, { ids: Int32Array.of(a, c), side: BELOW, cell });
      } else {
        corners.push(this.#nameOf(a, b));
        corners.push(this.#nameOf(c, d));
      }
    }
    this.pieces.closeRun(cell, first, 2);
    for (let at = begin, from = ids[end - 1]; seen & ON && at < end; from = ids[at++]) {
      const to = ids[at];
      if (from === to || sides[from] !== ON || sides[to] !== ON) continue;
      const liesAbove = seen === (BELOW | ON | ABOVE) &&
        this.#risesFrom(ids.subarray(begin, end), from, to);
      this.#addFacet(cell, Int32Array.of(from, to), liesAbove ? ABOVE : seen);
    }
  }

  /** Whether a concave ring lies above the plane where one of its edges lies in it. */
  #risesFrom(ring: Int32Array, from: number, to: number): boolean {
    const { positions } = this.#arrays, { normal } = this.#level;
    const along = minus(tripleAt(positions, to), tripleAt(positions, from));
    return !!normal && dot(cross(areaOf(ring, positions), along), normal) > 0;
  }

  #addCurve(cell: number): void {
    const { offsets, connectivity: ids } = this.#arrays, { sides } = this.#level;
    const { corners, facets } = this.pieces, first = corners.length;
    for (let at = offsets[cell] + 1; at < offsets[cell + 1]; at++) {
      const a = ids[at - 1], b = ids[at];
      if (a === b) continue;
      if ((sides[a] | sides[b]) === (BELOW | ABOVE)) corners.push(this.#nameOf(a, b));
      if (sides[a] === ON) listFacet(facets, { ids: Int32Array.of(a), side: sides[b], cell });
      if (sides[b] === ON) listFacet(facets, { ids: Int32Array.of(b), side: sides[a], cell });
    }
    this.pieces.closeRun(cell, first, 1);
  }

  #nameOf(above: number, below: number): number {
    const other = this.#level.sides[above] === ON ? above : below;
    return ~this.pieces.edges.internPair(Math.min(above, other), Math.max(above, other));
  }

  #sidesOf(ids: Int32Array, begin: number, end: number): number {
    let seen = 0;
    for (let at = begin; at < end; at++) seen |= this.#level.sides[ids[at]];
    return seen;
  }
}
