/** Finds the simplices whose link is neither a sphere nor a ball, and the cells that are copies. */
import type { Lists } from "../../algorithms/lists.ts";
import { ComponentCounter } from "../../algorithms/union_find.ts";
import { CELL, EDGE, TRIANGLE, VERTEX } from "../triangulation/complex.ts";
import type { ExplicitComplex } from "../triangulation/explicit_complex.ts";

/** What is wrong at a simplex, by code. Where several apply, the first counts. */
export const REASONS = ["", "branching", "pinched", "singular"];
const BRANCHING = 1, PINCHED = 2, SINGULAR = 3;

/** For each cell, the first cell on the same vertices. */
export function firstCopies(complex: ExplicitComplex): Int32Array {
  const facet = complex.dimension - 1, first = new Int32Array(complex.cells.count);
  const { offsets, values: cells } = complex.cofaces(facet, CELL);
  const apexes = complex.link(facet).values;
  // Copies have the same apex over a facet. This holds where in the stars each was first seen.
  const seenAt = new Int32Array(complex.vertexCount).fill(-1);
  for (let id = 0; id + 1 < offsets.length; id++) {
    for (let i = offsets[id]; i < offsets[id + 1]; i++) {
      if (seenAt[apexes[i]] < offsets[id]) seenAt[apexes[i]] = i;
      first[cells[i]] = cells[seenAt[apexes[i]]];
    }
  }
  return first;
}

/** For each kind of simplex below the cells, the code of what is wrong at each. */
export function findDefects(complex: ExplicitComplex): Uint8Array[] {
  const facet = complex.dimension - 1, defects: Uint8Array[] = [];
  for (let kind = facet; kind >= VERTEX; kind--) {
    const own = defects[kind] = new Uint8Array(complex.count(kind));
    if (kind === facet) markBranching(complex.cofaces(facet, CELL), own);
    else {
      markPinched(complex, kind, own);
      inherit(complex, kind, defects[kind + 1], own);
    }
  }
  if (complex.dimension === 3) markSingular(complex, defects[VERTEX]);
  return defects;
}

function markBranching({ offsets }: Lists, defects: Uint8Array): void {
  for (let id = 0; id < defects.length; id++) {
    if (offsets[id + 1] - offsets[id] > 2) defects[id] = BRANCHING;
  }
}

/** Marks the vertices or edges whose link falls apart. */
function markPinched(complex: ExplicitComplex, kind: number, defects: Uint8Array): void {
  const { offsets, values: star } = complex.cofaces(kind, CELL), { width, values } = complex.cells;
  const ends = kind === EDGE ? complex.faces(EDGE, VERTEX).values : undefined;
  const components = new ComponentCounter(complex.vertexCount);
  for (let id = 0; id < defects.length; id++) {
    const a = ends ? ends[2 * id] : id, b = ends ? ends[2 * id + 1] : id;
    components.reset();
    for (let i = offsets[id]; i < offsets[id + 1]; i++) {
      for (let k = star[i] * width, stop = k + width, previous = -1; k < stop; k++) {
        if (values[k] === a || values[k] === b) continue;
        components.add(values[k], previous);
        previous = values[k];
      }
    }
    if (components.count > 1) defects[id] = PINCHED;
  }
}

/** A face of a faulty simplex has the same fault in its own link. */
function inherit(complex: ExplicitComplex, kind: number, above: Uint8Array, own: Uint8Array): void {
  for (let id = 0; id < above.length; id++) {
    if (above[id] === 0) continue;
    const { width, values } = complex.faces(kind + 1, kind);
    for (const face of values.subarray(id * width, (id + 1) * width)) {
      own[face] = Math.min(own[face] || above[id], above[id]);
    }
  }
}

/** The remaining links are connected surfaces, whose Euler characteristic tells what they are. */
function markSingular(complex: ExplicitComplex, defects: Uint8Array): void {
  const around = [EDGE, TRIANGLE, CELL].map((kind) => complex.cofaces(VERTEX, kind).offsets);
  const isOnBoundary = complex.boundary(VERTEX);
  for (let vertex = 0; vertex < defects.length; vertex++) {
    const [edges, triangles, cells] = around.map((offsets) =>
      offsets[vertex + 1] - offsets[vertex]
    );
    const expected = isOnBoundary(vertex) ? 1 : 2;
    if (cells > 0 && edges - triangles + cells !== expected) defects[vertex] ||= SINGULAR;
  }
}
