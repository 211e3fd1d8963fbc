/** Finds the faces to turn over, so that neighbours agree and closed shells face out of the body. */
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { isCurvedType } from "../../cells/cell_types.ts";
import { elementOf } from "../../cells/reference/elements.ts";
import { sharedCopy } from "../../core/shared_memory.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { type Bounds, emptyBounds } from "../../geometry/bounds.ts";
import { defaultLocatorOf } from "../../locators/default_locator.ts";
import { mirrorOrder } from "../extract/boundary/boundary_winding.ts";
import { vectorArea } from "./face_normals.ts";
import { type HalfEdges, isManifold } from "./half_edges.ts";

/** Faces that reach each other across manifold edges. */
interface Patch {
  readonly cells: Int32Array;
  /** Set if the patch is closed. */
  bounds?: Bounds;
}

/** Along no axis or diagonal, where the faces of built things tend to lie. */
const RAY = [0.5377, 0.3188, 0.7805];
/** A shell is inside another if this many of its points are; one could lie where the two touch. */
const SAMPLES = 3;

/** The connectivity of `mesh`, wound outwards; the same array if it already is. */
export function windOutwards(mesh: Mesh, edges: HalfEdges, threads?: number): Int32Array {
  const flips = new Uint8Array(mesh.cellCount), patchOf = new Int32Array(mesh.cellCount).fill(-1);
  const patches = spreadWinding(edges, flips, patchOf);
  const isInverted = patches.map((patch) => measurePatch(edges, patch, flips, patchOf) < 0);
  const isCavity = findCavities(mesh, patches, patchOf, threads);
  patches.forEach(({ cells }, patch) => {
    if (isInverted[patch] !== isCavity[patch]) cells.forEach((cell) => flips[cell] ^= 1);
  });
  return flips.includes(1) ? turnOver(edges.arrays, flips) : mesh.connectivity;
}

/** Makes each patch agree with its first face, as far as it can be oriented. */
function spreadWinding(edges: HalfEdges, flips: Uint8Array, patchOf: Int32Array): Patch[] {
  const { cells, mates, arrays: { offsets, connectivity } } = edges;
  const queue = new Int32Array(flips.length), patches: Patch[] = [];
  for (let seed = 0, end = 0; seed < flips.length; seed++) {
    if (patchOf[seed] >= 0 || cells[offsets[seed]] !== seed) continue;
    const begin = end;
    patchOf[queue[end++] = seed] = patches.length;
    for (let head = begin; head < end; head++) {
      const cell = queue[head];
      for (let edge = offsets[cell]; edge < offsets[cell + 1]; edge++) {
        if (!isManifold(mates, edge)) continue;
        const mate = mates[edge], other = cells[mate];
        if (patchOf[other] >= 0) continue;
        patchOf[queue[end++] = other] = patches.length;
        flips[other] = flips[cell] ^ +(connectivity[edge] === connectivity[mate]);
      }
    }
    patches.push({ cells: queue.subarray(begin, end) });
  }
  return patches;
}

const area = new Float64Array(3);

/**
 * Negative if the patch should be turned over: for a closed one its volume, for an open one the
 * area that keeps its winding less the area that does not. Sets the bounds of a closed one.
 */
function measurePatch(
  edges: HalfEdges,
  patch: Patch,
  flips: Uint8Array,
  patchOf: Int32Array,
): number {
  const { cells, mates, arrays: { offsets, connectivity, positions } } = edges;
  const origin = 3 * connectivity[offsets[patch.cells[0]]], bounds = emptyBounds();
  let volume = 0, kept = 0, isClosed = true;
  // In order of id, the faces are read as they lie in memory.
  patch.cells.sort();
  for (let i = 0; i < patch.cells.length; i++) {
    const cell = patch.cells[i], first = offsets[cell], last = offsets[cell + 1];
    const sign = flips[cell] ? -1 : 1;
    vectorArea(edges, first, area);
    kept += sign * Math.sqrt(area[0] * area[0] + area[1] * area[1] + area[2] * area[2]) || 0;
    for (let edge = first; edge < last && isClosed; edge++) {
      for (let k = 0; k < 3; k++) {
        const value = positions[3 * connectivity[edge] + k];
        volume += sign * area[k] * (value - positions[origin + k]) / (last - first);
        if (value < bounds[2 * k]) bounds[2 * k] = value;
        if (value > bounds[2 * k + 1]) bounds[2 * k + 1] = value;
      }
      if (mates[edge] < 0 || isManifold(mates, edge)) continue;
      let own = 1;
      for (let mate = mates[edge]; mate !== edge; mate = mates[mate]) {
        own += +(patchOf[cells[mate]] === patchOf[cell]);
      }
      isClosed = own % 2 === 0;
    }
  }
  if (isClosed) patch.bounds = bounds;
  return isClosed ? volume : kept;
}

/** Whether each patch is closed and lies within an odd number of other closed ones. */
function findCavities(
  mesh: Mesh,
  patches: Patch[],
  patchOf: Int32Array,
  threads?: number,
): boolean[] {
  const isCavity = patches.map(() => false), shells = patches.filter(({ bounds }) => bounds);
  if (shells.length < 2) return isCavity;
  const { positions, offsets, connectivity } = mesh;
  const origins = shells.flatMap(({ cells }) =>
    Array.from({ length: SAMPLES }, (_, i) => {
      const cell = cells[Math.floor(cells.length * i / SAMPLES)];
      const at = 3 * connectivity[offsets[cell] + i];
      return positions.subarray(at, at + 3);
    })
  );
  const crossed = defaultLocatorOf(mesh, threads)
    .intersectRaysAll(origins, origins.map(() => RAY), { threads }).getChild("cell")!;
  shells.forEach((shell, i) => {
    const votes = new Map<number, number>(), own = patchOf[shell.cells[0]];
    for (let ray = SAMPLES * i; ray < SAMPLES * (i + 1); ray++) {
      const odd = new Set<number>();
      for (const cell of crossed.get(ray)?.toArray() ?? []) {
        if (!odd.delete(patchOf[cell])) odd.add(patchOf[cell]);
      }
      for (const patch of odd) votes.set(patch, (votes.get(patch) ?? 0) + 1);
    }
    for (const [patch, count] of votes) {
      const outer = patches[patch]?.bounds;
      const encloses = outer?.every((side, k) => (k & 1 ? 1 : -1) * (side - shell.bounds![k]) > 0);
      if (encloses && 2 * count > SAMPLES) isCavity[own] = !isCavity[own];
    }
  });
  return isCavity;
}

function turnOver(arrays: CellArrays, flips: Uint8Array): Int32Array {
  const { cellTypes, offsets, connectivity } = arrays, turned = sharedCopy(connectivity);
  for (let cell = 0; cell < flips.length; cell++) {
    if (!flips[cell]) continue;
    const first = offsets[cell], size = offsets[cell + 1] - first;
    const order = isCurvedType(cellTypes[cell]) ? mirrorOrder(elementOf(arrays, cell)) : undefined;
    for (let k = 0; k < size; k++) {
      turned[first + k] = connectivity[first + (order ? order[k] : size - 1 - k)];
    }
  }
  return turned;
}
