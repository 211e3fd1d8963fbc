/** The normals of faces, their means at points, and the angles between them. */
import type { Lists } from "../../algorithms/lists.ts";
import { isCurvedType } from "../../cells/cell_types.ts";
import { LoadedCell } from "../../cells/loaded_cell.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { runParallel } from "../../parallel/run.ts";
import { CHUNK, type HalfEdges } from "./half_edges.ts";

/** Unit normals by the right-hand rule; zero where a face has no area. */
export interface FaceNormals {
  readonly edges: HalfEdges;
  /** [row][xyz] */
  readonly normals: Float64Array;
  /** The row of each entry: one per face, or one per node if any face is curved. */
  readonly rows: Int32Array;
}

/** A face whose area is below this share of its squared size has only rounding for a normal. */
const FLAT = 1e-14;

export function faceNormals(edges: HalfEdges, threads?: number): FaceNormals {
  const { cellTypes, connectivity } = edges.arrays, hasCurved = cellTypes.some(isCurvedType);
  const rows = hasCurved ? sequence(connectivity.length) : edges.cells;
  const normals = allocate(Float64Array, 3 * (hasCurved ? connectivity : cellTypes).length);
  const faces = { edges, normals, rows };
  runParallel(findFaceNormals, faces, { count: cellTypes.length, chunkSize: CHUNK, threads });
  return faces;
}

export const findFaceNormals = defineKernel(
  import.meta.url,
  "findFaceNormals",
  ({ edges, normals, rows }: FaceNormals) => {
    const { arrays, cells } = edges, { cellTypes, offsets } = arrays;
    const loaded = new LoadedCell(arrays), area = new Float64Array(3), t = new Float64Array(9);
    const pcoords = new Float64Array(3);
    const store = (row: number, scale: number): void => {
      const size = Math.sqrt(area[0] * area[0] + area[1] * area[1] + area[2] * area[2]);
      if (size > FLAT * scale) {
        for (let k = 0; k < 3; k++) {
          normals[3 * row + k] = area[k] / size;
        }
      }
    };
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const first = offsets[cell], last = offsets[cell + 1];
        if (first === last || cells[first] < 0) continue;
        const scale = vectorArea(edges, first, area);
        for (let at = first; at < last; at++) {
          if (at === first || rows[at] !== rows[first]) store(rows[at], scale);
        }
        if (!isCurvedType(cellTypes[cell])) continue;
        loaded.load(cell);
        loaded.select(0);
        for (let at = first; at < last; at++) {
          for (let k = 0; k < 2; k++) pcoords[k] = loaded.element.nodes[3 * (at - first) + k];
          loaded.tangents(pcoords, t);
          area[0] = t[1] * t[5] - t[2] * t[4];
          area[1] = t[2] * t[3] - t[0] * t[5];
          area[2] = t[0] * t[4] - t[1] * t[3];
          store(rows[at], scale);
        }
      }
    };
  },
);

/** Writes twice the vector area of the rim through `first`, and returns about its squared size. */
export function vectorArea({ arrays, next }: HalfEdges, first: number, out: Float64Array): number {
  const { positions: xyz, connectivity } = arrays, origin = 3 * connectivity[first];
  let x = 0, y = 0, z = 0, nx = 0, ny = 0, nz = 0, scale = 0;
  for (let edge = next[first]; edge !== first; edge = next[edge]) {
    const at = 3 * connectivity[edge], u = xyz[at] - xyz[origin];
    const v = xyz[at + 1] - xyz[origin + 1], w = xyz[at + 2] - xyz[origin + 2];
    nx += y * w - z * v;
    ny += z * u - x * w;
    nz += x * v - y * u;
    scale += u * u + v * v + w * w;
    x = u;
    y = v;
    z = w;
  }
  out[0] = nx;
  out[1] = ny;
  out[2] = nz;
  return scale;
}

/** In degrees: how far the surface turns across a manifold half-edge, whatever the two windings. */
export function dihedralAngle({ edges, normals, rows }: FaceNormals, edge: number): number {
  const { next, mates, arrays: { connectivity } } = edges, mate = mates[edge];
  const a = 3 * rows[edge], b = 3 * rows[next[edge]], c = 3 * rows[mate], d = 3 * rows[next[mate]];
  const x = normals[a] + normals[b], u = normals[c] + normals[d];
  const y = normals[a + 1] + normals[b + 1], v = normals[c + 1] + normals[d + 1];
  const z = normals[a + 2] + normals[b + 2], w = normals[c + 2] + normals[d + 2];
  const sine = Math.sqrt((y * w - z * v) ** 2 + (z * u - x * w) ** 2 + (x * v - y * u) ** 2);
  const cosine = (connectivity[edge] === connectivity[mate] ? -1 : 1) * (x * u + y * v + z * w);
  return sine === 0 && cosine === 0 ? 0 : Math.atan2(sine, cosine) * (180 / Math.PI);
}

/** For each list of entries, the mean normal of their faces by angle; NaN if they have none. */
export function meanNormals(faces: FaceNormals, stars: Lists, threads?: number): Float64Array {
  const count = stars.offsets.length - 1, out = allocate(Float64Array, 3 * count);
  runParallel(averageNormals, { faces, stars, out }, { count, chunkSize: CHUNK, threads });
  return out;
}

export const averageNormals = defineKernel(
  import.meta.url,
  "averageNormals",
  ({ faces, stars, out }: { faces: FaceNormals; stars: Lists; out: Float64Array }) => {
    const { normals, rows, edges: { cells } } = faces, { offsets, values } = stars;
    return (begin, end) => {
      for (let point = begin; point < end; point++) {
        let x = 0, y = 0, z = 0;
        for (let i = offsets[point]; i < offsets[point + 1]; i++) {
          if (cells[values[i]] < 0) continue;
          const weight = cornerAngle(faces, values[i]), row = 3 * rows[values[i]];
          x += weight * normals[row];
          y += weight * normals[row + 1];
          z += weight * normals[row + 2];
        }
        const length = Math.sqrt(x * x + y * y + z * z);
        out[3 * point] = x / length;
        out[3 * point + 1] = y / length;
        out[3 * point + 2] = z / length;
      }
    };
  },
);

/** The angle that a face fills around one of its nodes, from 0 to a full turn. */
function cornerAngle({ edges, normals, rows }: FaceNormals, entry: number): number {
  const { next, previous, arrays: { positions: xyz, connectivity } } = edges;
  if (next[entry] < 0) return 2 * Math.PI;
  const point = connectivity[entry];
  // Of a run of repeated nodes, the last stands for the corner.
  if (connectivity[next[entry]] === point) return 0;
  let before = previous[entry];
  while (connectivity[before] === point) before = previous[before];
  const o = 3 * point, a = 3 * connectivity[next[entry]], b = 3 * connectivity[before];
  const x = xyz[a] - xyz[o], y = xyz[a + 1] - xyz[o + 1], z = xyz[a + 2] - xyz[o + 2];
  const u = xyz[b] - xyz[o], v = xyz[b + 1] - xyz[o + 1], w = xyz[b + 2] - xyz[o + 2];
  const row = 3 * rows[entry];
  const sine = normals[row] * (y * w - z * v) + normals[row + 1] * (z * u - x * w) +
    normals[row + 2] * (x * v - y * u);
  const angle = Math.atan2(sine, x * u + y * v + z * w);
  // Between coincident points there is no angle, but the face may be all that the point has.
  return angle < 0 ? angle + 2 * Math.PI : angle || Number.EPSILON;
}
