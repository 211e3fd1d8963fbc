/** What can be seen of a mesh: its vertices, lines, surface cells and the outer faces of volumes. */
import type { CellArrays } from "../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType, cellTypeName, describeCellType } from "../cells/cell_types.ts";
import { MeshframeError } from "../core/errors.ts";

/** Dots (one corner), segments (two) and polygons (more), as offsets and values. */
export interface Outline {
  offsets: number[];
  /** The point at each corner. */
  points: number[];
  /** The cell that each piece belongs to. */
  cells: number[];
}

type Loops = readonly (readonly number[])[];

/** The two caps and the sides of a prism on an n-gon. */
function prism(n: number): Loops {
  const base = Array.from({ length: n }, (_, k) => k);
  const sides = base.map((k) => [k, (k + 1) % n, n + (k + 1) % n, n + k]);
  return [base, base.map((k) => n + k), ...sides];
}

/** The base and the sides of a pyramid on an n-gon. */
function pyramid(n: number): Loops {
  const base = Array.from({ length: n }, (_, k) => k);
  return [base, ...base.map((k) => [k, (k + 1) % n, n])];
}

/** Pixels and voxels number each square in a Z rather than around it. */
function zigzag(loops: Loops): Loops {
  return loops.map((loop) => loop.map((k) => k & 2 ? k ^ 1 : k));
}

/** By the ending of a type's name. Curved cells list their corners first, so they fit too. */
const SHAPES: [RegExp, Loops][] = [
  [/(edge|cubic line|(lagrange|bezier) curve)$/, [[0, 1]]],
  [/triangle$/, [[0, 1, 2]]],
  [/quad$/, [[0, 1, 2, 3]]],
  [/pixel$/, zigzag([[0, 1, 2, 3]])],
  [/tetra$/, pyramid(3)],
  [/pyramid$/, pyramid(4)],
  [/wedge$/, prism(3)],
  [/hexahedron$/, prism(4)],
  [/voxel$/, zigzag(prism(4))],
  [/pentagonal prism$/, prism(5)],
  [/hexagonal prism$/, prism(6)],
];
const LOOPS = Array.from(
  { length: 256 },
  (_, code) => SHAPES.findLast(([name]) => name.test(cellTypeName(code)))?.[1],
);

function run(first: number, length: number): number[] {
  return Array.from({ length }, (_, k) => first + k);
}

/** The pieces of a cell, as positions in its own list of points. */
function loopsOf(mesh: CellArrays, cell: number): Loops {
  return LOOPS[mesh.cellTypes[cell]] ?? variableLoops(mesh, cell);
}

function variableLoops(mesh: CellArrays, cell: number): Loops {
  const { cellTypes, offsets, connectivity, polyhedronFaces: faces } = mesh;
  const type = cellTypes[cell];
  const nodes = offsets[cell + 1] - offsets[cell];
  const windows = (size: number): Loops => run(0, nodes - size + 1).map((k) => run(k, size));
  if (type <= CellType.polyVertex) return windows(1);
  if (type <= CellType.polyLine) return windows(2);
  if (type === CellType.triangleStrip) return windows(3);
  if (type === CellType.polygon) return windows(nodes);
  if (type === CellType.quadraticPolygon) {
    return [run(0, nodes >> 1).flatMap((k) => [k, k + (nodes >> 1)])];
  }
  if (type === CellType.polyhedron && faces) {
    const own = connectivity.subarray(offsets[cell], offsets[cell + 1]);
    const { cellOffsets, faceOffsets } = faces;
    return run(cellOffsets[cell], cellOffsets[cell + 1] - cellOffsets[cell]).map((face) =>
      Array.from(
        faces.nodes.subarray(faceOffsets[face], faceOffsets[face + 1]),
        (id) => own.indexOf(id),
      )
    );
  }
  throw new MeshframeError(`Cannot draw cell ${cell}, a ${describeCellType(type)}.`);
}

/** The pieces of the chosen cells. Faces that two of them share are left out unless `all` is set. */
export function outline(mesh: CellArrays, chosen: Int32Array, all: boolean): Outline {
  const { cellTypes, offsets, connectivity } = mesh;
  const isVolume = (cell: number): boolean => CELL_DIMENSIONS[cellTypes[cell]] === 3;
  const shared = all ? undefined : findSharedFaces(mesh, chosen.filter(isVolume));
  const result: Outline = { offsets: [0], points: [], cells: [] };
  let face = 0;
  for (const cell of chosen) {
    const mayBeHidden = shared && isVolume(cell);
    for (const loop of loopsOf(mesh, cell)) {
      if (mayBeHidden && shared[face++]) continue;
      for (const node of loop) result.points.push(connectivity[offsets[cell] + node]);
      result.offsets.push(result.points.length);
      result.cells.push(cell);
    }
  }
  return result;
}

/** A flag per face of the volume cells, in order: whether another face has the same key. */
function findSharedFaces(mesh: CellArrays, volumes: Int32Array): Uint8Array {
  const keys = faceKeys(mesh, volumes);
  const count = keys.length / 3;

  // Each point lists the unmatched faces whose lowest point it is; a match leaves the list.
  const head = new Int32Array(mesh.positions.length / 3).fill(-1);
  const next = new Int32Array(count);
  const shared = new Uint8Array(count);
  for (let face = 0; face < count; face++) {
    const low = keys[3 * face], middle = keys[3 * face + 1], high = keys[3 * face + 2];
    let before = -1, other = head[low];
    while (other >= 0 && (keys[3 * other + 1] !== middle || keys[3 * other + 2] !== high)) {
      before = other;
      other = next[other];
    }
    if (other < 0) {
      next[face] = head[low];
      head[low] = face;
      continue;
    }
    shared[face] = shared[other] = 1;
    if (before < 0) head[low] = next[other];
    else next[before] = next[other];
  }
  return shared;
}

/** The three lowest distinct point ids of each face, which tell it from all but its twin. */
function faceKeys(mesh: CellArrays, volumes: Int32Array): Int32Array {
  const { offsets, connectivity } = mesh;
  const count = volumes.reduce((sum, cell) => sum + loopsOf(mesh, cell).length, 0);
  const keys = new Int32Array(3 * count);
  let at = 0;
  for (const cell of volumes) {
    const first = offsets[cell];
    for (const loop of loopsOf(mesh, cell)) {
      let low = 0x7fffffff, middle = low, high = low;
      for (let k = 0; k < loop.length; k++) {
        const id = connectivity[first + loop[k]];
        if (id === low || id === middle || id >= high) continue;
        high = Math.max(middle, id);
        middle = Math.max(low, Math.min(middle, id));
        low = Math.min(low, id);
      }
      keys[at++] = low;
      keys[at++] = middle;
      keys[at++] = high;
    }
  }
  return keys;
}
