/** Triangulations made without the codec, and ways to compare them. */
import { assert, assertEquals } from "@std/assert";
import { crc32 } from "node:zlib";
import {
  CellType,
  decodeTwoWords,
  encodeTwoWords,
  Mesh,
  TwoWords,
  type WoodOptions,
} from "../../mod.ts";
import { randomPoints, seededRandom } from "../support/random.ts";

export const TETRAHEDRON = [0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0];

/** A mesh of these triangles at random positions. */
export function meshOf(triangles: Int32Array | number[], pointCount?: number): Mesh {
  const connectivity = Int32Array.from(triangles);
  pointCount ??= connectivity.reduce((a, b) => Math.max(a, b), -1) + 1;
  const positions = randomPoints(pointCount, 1);
  return Mesh.from({ positions, cellTypes: CellType.triangle, connectivity });
}

/** Whether two lists hold the same oriented triangles, in any order and rotation. */
export function sameTriangles(one: ArrayLike<number>, other: ArrayLike<number>): boolean {
  const keys = (ids: ArrayLike<number>) =>
    new BigUint64Array(ids.length / 3).map((_, t) => {
      let first = 0;
      for (const k of [1, 2]) if (ids[3 * t + k] < ids[3 * t + first]) first = k;
      const at = (k: number) => ids[3 * t + (first + k) % 3];
      return BigInt(at(0) * 2 ** 21 + at(1)) << 21n | BigInt(at(2));
    }).sort();
  const expected = keys(other);
  return one.length === other.length && keys(one).every((key, i) => key === expected[i]);
}

/** A sphere that grows by splitting faces and changes by flipping edges. */
export class Sphere {
  readonly triangles: Int32Array;
  readonly #twins: Int32Array;
  faceCount = 2;
  vertexCount = 3;

  constructor(capacity: number) {
    this.triangles = new Int32Array(6 * capacity - 12);
    this.#twins = new Int32Array(this.triangles.length);
    this.triangles.set([0, 1, 2, 2, 1, 0]);
    this.#twins.set([4, 3, 5, 1, 0, 2]);
  }

  /** Puts a new vertex in a face, which keeps its first edge. */
  split(face: number): void {
    const vertex = this.vertexCount++, ids = this.triangles.slice(3 * face, 3 * face + 3);
    const outside = this.#twins.slice(3 * face, 3 * face + 3);
    const starts = [3 * face, 3 * this.faceCount++, 3 * this.faceCount++];
    starts.forEach((start, k) => {
      this.triangles.set([ids[k], ids[(k + 1) % 3], vertex], start);
      this.#pair(start, outside[k]);
      this.#pair(start + 1, starts[(k + 1) % 3] + 2);
    });
  }

  /** Flips a half-edge, unless the other diagonal is an edge already. */
  flip(edge: number): void {
    const ids = this.triangles, twins = this.#twins, twin = twins[edge];
    const turn = (h: number, k: number) => h - h % 3 + (h + k) % 3;
    const c = ids[turn(edge, 2)], d = ids[turn(twin, 2)];
    let spoke = turn(edge, 2);
    do {
      if (ids[turn(spoke, 1)] === d) return;
      spoke = twins[turn(spoke, 2)];
    } while (spoke !== turn(edge, 2));
    ids[edge] = d;
    ids[twin] = c;
    this.#pair(edge, twins[turn(twin, 2)]);
    this.#pair(twin, twins[turn(edge, 2)]);
    this.#pair(turn(edge, 2), turn(twin, 2));
  }

  #pair(a: number, b: number): void {
    this.#twins[a] = b;
    this.#twins[b] = a;
  }
}

/** Random splits, each followed by a few flips nearby. */
export function randomSphere(vertexCount: number, seed: number): Mesh {
  const sphere = new Sphere(vertexCount), random = seededRandom(seed);
  while (sphere.vertexCount < vertexCount) {
    const face = Math.floor(random() * sphere.faceCount);
    sphere.split(face);
    for (const each of [face, sphere.faceCount - 1, sphere.faceCount - 2]) {
      sphere.flip(3 * each + Math.floor(random() * 2));
    }
  }
  return meshOf(sphere.triangles);
}

/** A grid of `width` by `height` vertices that wraps round both ways. */
export function torus(width: number, height: number): number[] {
  const at = (i: number, j: number) => i % width + width * (j % height);
  return Array.from({ length: width * height }, (_, v) => {
    const i = v % width, j = Math.floor(v / width);
    return [v, at(i + 1, j), at(i + 1, j + 1), v, at(i + 1, j + 1), at(i, j + 1)];
  }).flat();
}

/** Removes faces that touch no hole: `handles` pairs are joined by tubes, `holes` stay open. */
export function withHandles(mesh: Mesh, handles: number, holes: number, seed: number): number[] {
  const random = seededRandom(seed), taken = new Set<number>(), removed: number[][] = [];
  const faces = Array.from(
    { length: mesh.cellCount },
    (_, t) => ({ ids: [...mesh.connectivity.subarray(3 * t, 3 * t + 3)], key: random() }),
  ).sort((a, b) => a.key - b.key).map(({ ids }) => ids);
  const edges = faces.flatMap(([a, b, c]) => [[a, b], [b, c], [c, a]]);
  const present = new Set(edges.map(String));
  for (const [a, b] of edges) if (!present.has(`${b},${a}`)) taken.add(a);
  const triangles = faces.filter((ids) => {
    if (removed.length === 2 * handles + holes || ids.some((id) => taken.has(id))) return true;
    ids.forEach((id) => taken.add(id));
    return !removed.push(ids);
  }).flat();
  for (let i = 0; i < Math.min(handles, removed.length >> 1); i++) {
    const waist = [0, 1, 2].map((k) => mesh.pointCount + 3 * i + k);
    for (const [rim, ring] of [[removed[2 * i], waist], [removed[2 * i + 1], waist.toReversed()]]) {
      for (const [k, l] of [[0, 1], [1, 2], [2, 0]]) {
        triangles.push(rim[k], rim[l], ring[l], rim[k], ring[l], ring[k]);
      }
    }
  }
  return triangles;
}

/** Encodes, stores, reads and decodes, and checks every triangle against the one it stands for. */
export function roundTrip(mesh: Mesh, options: WoodOptions = {}): TwoWords {
  const { words, order, cellOrder } = encodeTwoWords(mesh, options);
  const stored = TwoWords.fromBytes(words.toBytes()), decoded = decodeTwoWords(stored);
  assertEquals(stored.toStrings(), words.toStrings());
  assertEquals([order.length, decoded.length], [mesh.pointCount, mesh.connectivity.length]);
  for (const ids of [order, cellOrder]) assert(ids.toSorted().every((id, i) => id === i));
  const { connectivity } = mesh;
  assert(
    cellOrder.every((cell, t) =>
      [0, 1, 2].some((turn) =>
        [0, 1, 2].every((k) =>
          order[decoded[3 * t + k]] === connectivity[3 * cell + (k + turn) % 3]
        )
      )
    ),
  );
  return words;
}

/** Holes, handles, three components and unused points: all that a format must store. */
export function awkwardMesh(): Mesh {
  const body = withHandles(meshOf(torus(9, 8).slice(6)), 1, 1, 3);
  return meshOf([...body, ...TETRAHEDRON.map((id) => id + 76), 80, 81, 82], 84);
}

/** `bytes` with a checksum that fits whatever was changed. */
export function resealed(bytes: Uint8Array): Uint8Array {
  const copy = Uint8Array.from(bytes);
  new DataView(copy.buffer).setUint32(copy.length - 4, crc32(copy.subarray(0, -4)), true);
  return copy;
}

export function withBitFlipped(bytes: Uint8Array, bit: number): Uint8Array {
  return bytes.map((byte, i) => i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte);
}
