/** Follows a level round a solid that is known by its faces, from one face to the next. */
import { mixWord } from "../../algorithms/hash.ts";
import { TupleTable } from "../../algorithms/tuple_table.ts";
import { Growable } from "../../core/growable.ts";
import { bridgeHoles } from "../../geometry/bridge_holes.ts";
import { minus, norm, tripleAt } from "../../geometry/vectors.ts";
import type { CellArrays } from "../cell_arrays.ts";
import { CellType } from "../cell_types.ts";
import { outwardFaces } from "../split/solid_surface.ts";
import { sixVolume } from "../split/split_templates.ts";
import { FaceCrossings, SEGMENT } from "./face_crossings.ts";
import type { Tracing } from "./level_sides.ts";
import type { LoopWriter } from "./loop_writer.ts";

export class PolyhedronLoops {
  readonly #arrays: CellArrays;
  readonly #level: Tracing;
  readonly #writer: LoopWriter;
  readonly #crossings: FaceCrossings;
  /** Numbers the crossed edges of the cell. */
  #edges = new TupleTable(2, 16);
  /** Per segment: the crossing that it leads to, and another segment from the same start or -1. */
  readonly #targets = new Growable(Int32Array);
  readonly #siblings = new Growable(Int32Array);
  /** Per crossing: an unused segment from it or -1, and its place on the path or -1. */
  readonly #leaving = new Growable(Int32Array);
  readonly #places = new Growable(Int32Array);
  readonly #path = new Growable(Int32Array);
  /** The crossings of the closed loops, and where each loop ends. */
  readonly #loops = new Growable(Int32Array);
  readonly #loopEnds = new Growable(Int32Array);

  constructor(arrays: CellArrays, level: Tracing, writer: LoopWriter) {
    this.#arrays = arrays;
    this.#level = level;
    this.#writer = writer;
    this.#crossings = new FaceCrossings(arrays.positions, level);
  }

  addCell(cell: number): void {
    const volume = this.#storedVolume(cell), crossings = this.#crossings;
    crossings.segments.length = 0;
    if (volume !== 0) {
      const { cellOffsets, faceOffsets, nodes } = this.#arrays.polyhedronFaces!;
      for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
        crossings.addFace(nodes, faceOffsets[face], faceOffsets[face + 1]);
      }
    } else {
      for (const ring of outwardFaces(this.#arrays, cell)) crossings.addFace(ring, 0, ring.length);
    }
    this.#link(volume < 0);
    this.#closeLoops();
    const loops = this.#loops.values, ends = this.#loopEnds, { normal } = this.#level;
    if (ends.length === 1) return this.#write(cell, loops, ends.values[0]);
    let rings: Int32Array[] = Array.from(
      ends.view(),
      (end, k) => loops.slice(k && ends.values[k - 1], end),
    );
    if (normal) {
      for (let k = 0; k < this.#edges.count; k++) this.#writer.locate(k);
      rings = bridgeHoles(this.#writer.xyz, rings, minus([0, 0, 0], normal));
    }
    for (const ring of rings) this.#write(cell, ring, ring.length);
  }

  /** A multiple of the signed volume, if the stored faces are all wound alike; otherwise 0. */
  #storedVolume(cell: number): number {
    const { positions, cellTypes, offsets, connectivity, polyhedronFaces } = this.#arrays;
    if (cellTypes[cell] !== CellType.polyhedron || !polyhedronFaces) return 0;
    const { cellOffsets, faceOffsets, nodes } = polyhedronFaces, apex = connectivity[offsets[cell]];
    // Each edge is passed once in each direction, and then the hashes cancel.
    let balance = 0, volume = 0;
    for (let face = cellOffsets[cell]; face < cellOffsets[cell + 1]; face++) {
      const begin = faceOffsets[face], end = faceOffsets[face + 1];
      for (let at = begin, from = nodes[end - 1]; at < end; from = nodes[at++]) {
        const to = nodes[at];
        balance =
          balance + Math.imul(Math.sign(to - from), mixWord(mixWord(0, from + to | 0), from ^ to)) |
          0;
        if (at > begin + 1) volume += sixVolume(positions, apex, nodes[begin], from, to);
      }
    }
    return balance === 0 ? volume : 0;
  }

  /** Numbers the crossings, and lists the segments by their starts. A loop runs against its faces. */
  #link(isInsideOut: boolean): void {
    const { values, length } = this.#crossings.segments, count = length / SEGMENT;
    // Clearing takes as long as the largest cell so far.
    if (this.#edges.count > 64) this.#edges = new TupleTable(2, 16);
    const edges = this.#edges, start = isInsideOut ? 0 : 2, end = 2 - start;
    const targets = this.#targets.reserve(count), siblings = this.#siblings.reserve(count);
    const leaving = this.#leaving.reserve(2 * count), places = this.#places.reserve(2 * count);
    for (let k = 0; k < 2 * count; k++) leaving[k] = places[k] = -1;
    edges.clear();
    for (let segment = 0, at = 0; segment < count; segment++, at += SEGMENT) {
      const from = edges.internPair(values[at + start], values[at + start + 1]);
      targets[segment] = edges.internPair(values[at + end], values[at + end + 1]);
      siblings[segment] = leaving[from];
      leaving[from] = segment;
    }
    this.#writer.reserve(edges.count);
    for (let k = 0; k < edges.count; k++) {
      this.#writer.setCrossing(k, edges.keys[2 * k], edges.keys[2 * k + 1]);
    }
  }

  /** Walks the segments. Where a path meets itself, as also at a pinch, it gives off a loop. */
  #closeLoops(): void {
    const leaving = this.#leaving.values, places = this.#places.values, path = this.#path;
    this.#loops.length = this.#loopEnds.length = 0;
    for (let start = 0; start < this.#edges.count; start++) {
      path.length = 0;
      for (let at = start; path.length > 0 || leaving[at] >= 0;) {
        places[at] = path.length;
        path.push(at);
        const segment = leaving[at];
        if (segment >= 0) leaving[at] = this.#siblings.values[segment];
        at = segment >= 0 ? this.#targets.values[segment] : this.#beyondGap(at);
        const first = places[at];
        if (first < 0) continue;
        for (let k = first; k < path.length; k++) {
          this.#loops.push(path.values[k]);
          places[path.values[k]] = -1;
        }
        this.#loopEnds.push(this.#loops.length);
        path.length = first;
      }
    }
  }

  /** Where to go on if a face is missing, or lacks a node that its neighbours have on their side. */
  #beyondGap(from: number): number {
    const writer = this.#writer;
    let nearest = this.#path.values[0], least = Infinity;
    writer.locate(from);
    for (let k = 0; k < this.#edges.count; k++) {
      if (this.#leaving.values[k] < 0 && k !== this.#path.values[0]) continue;
      writer.locate(k);
      const distance = norm(minus(tripleAt(writer.xyz, k), tripleAt(writer.xyz, from)));
      if (distance < least) [nearest, least] = [k, distance];
    }
    return nearest;
  }

  #write(cell: number, loop: Int32Array, length: number): void {
    const writer = this.#writer, count = writer.open(cell, loop, length);
    if (count === 0) return;
    if (count === 3 || this.#level.polygons) return writer.writePolygon(cell);
    writer.measure();
    writer.writeFitted(cell);
  }
}
