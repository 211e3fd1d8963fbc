/** Surfaces and measures that the tests of the surface filters share. */
import { assert } from "@std/assert";
import { appendMeshes } from "../../../lib/data/mesh/append_meshes.ts";
import { cross, dot, minus, tripleAt } from "../../../lib/geometry/vectors.ts";
import { CellType, Mesh, tetrahedralize } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";
import { cubeSurface } from "../../support/surfaces.ts";

export function sphere(type: "triangle" | "quad", n: number, radius = 1): Mesh {
  return cubeSurface(type, n, (...cube) => {
    const xyz = cube.map((value) => Math.tan(value * Math.PI / 4));
    return xyz.map((value) => radius * value / Math.hypot(...xyz));
  });
}

export function joined(...meshes: Mesh[]): Mesh {
  return appendMeshes(meshes, console.warn);
}

/** The same straight faces, each turned over with that chance. */
export function scrambled(mesh: Mesh, chance = 0.5, seed = 1): Mesh {
  const { positions, cellTypes, offsets } = mesh, connectivity = mesh.connectivity.slice();
  const random = seededRandom(seed);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (random() < chance) connectivity.subarray(offsets[cell], offsets[cell + 1]).reverse();
  }
  return Mesh.from({ positions, cellTypes, offsets, connectivity });
}

/** By the divergence theorem, so it depends on the winding. */
export function signedVolume(surface: Mesh): number {
  const { positions, connectivity } = tetrahedralize(surface), origin = tripleAt(positions, 0);
  let volume = 0;
  for (let at = 0; at < connectivity.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((k) =>
      minus(tripleAt(positions, connectivity[at + k]), origin)
    );
    volume += dot(a, cross(b, c)) / 6;
  }
  return volume;
}

export function assertClose(found: ArrayLike<number>, wanted: ArrayLike<number>, by: number): void {
  assert(found.length === wanted.length, `${found.length} values, not ${wanted.length}`);
  for (let i = 0; i < found.length; i++) {
    assert(Math.abs(found[i] - wanted[i]) <= by, `${found[i]} at ${i} is not ${wanted[i]}`);
  }
}

/** A tube of radius 0.5 around a circle of radius 2, facing outwards. */
export function torus(type: "triangle" | "quad", n: number): Mesh {
  const positions: number[] = [], connectivity: number[] = [];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const u = 2 * Math.PI * i / n, v = 2 * Math.PI * j / n, radius = 2 + Math.cos(v) / 2;
      positions.push(radius * Math.cos(u), radius * Math.sin(u), Math.sin(v) / 2);
      const [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]]
        .map(([di, dj]) => (i + di) % n * n + (j + dj) % n);
      connectivity.push(...type === "quad" ? [a, b, c, d] : [a, b, c, a, c, d]);
    }
  }
  return Mesh.from({ positions, cellTypes: CellType[type], connectivity });
}

/** The Euler number of triangles, which must be wound alike and have at most two on an edge. */
export function eulerNumber({ connectivity, pointCount, cellCount }: Mesh): number {
  const directed = new Set<number>(), edges = new Set<number>();
  connectivity.forEach((from, at) => {
    const to = connectivity[at % 3 === 2 ? at - 2 : at + 1];
    assert(from !== to && !directed.has(from * pointCount + to), `The edge ${from}, ${to} repeats`);
    directed.add(from * pointCount + to);
    edges.add(Math.min(from, to) * pointCount + Math.max(from, to));
  });
  return pointCount - edges.size + cellCount;
}
