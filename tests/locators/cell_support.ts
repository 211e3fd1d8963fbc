import { assert } from "@std/assert";
import { BspTreeLocator, type CellLocator, CellTreeLocator, type Mesh } from "../../mod.ts";

export type Vector = ArrayLike<number>;

/** Both trees, with leaves that are tiny, usual, and longer than one ordered list. */
export function locatorsOf(mesh: Mesh): CellLocator[] {
  return [
    new BspTreeLocator(mesh),
    new CellTreeLocator(mesh),
    new BspTreeLocator(mesh, { leafSize: 1 }),
    new CellTreeLocator(mesh, { leafSize: 100 }),
  ];
}

export function triples(xyz: Vector): number[][] {
  return Array.from({ length: xyz.length / 3 }, (_, i) => [0, 1, 2].map((k) => xyz[3 * i + k]));
}

export function cornersOf(mesh: Mesh, cell: number): number[][] {
  const ids = mesh.connectivity.subarray(mesh.offsets[cell], mesh.offsets[cell + 1]);
  return Array.from(ids, (id) => [...mesh.positions.subarray(3 * id, 3 * id + 3)]);
}

export const minus = (a: Vector, b: Vector) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Vector, b: Vector) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const distance = (a: Vector, b: Vector) => Math.hypot(...minus(a, b));
export const between = (a: Vector, b: Vector, t: number) =>
  [0, 1, 2].map((k) => a[k] + t * (b[k] - a[k]));
export const cross = (a: Vector, b: Vector) =>
  [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);

export function assertNear(actual: Vector, expected: Vector, within: number, what = ""): void {
  const [found, wanted] = [Array.from(actual), Array.from(expected)];
  const isNear = found.every((value, i) => Math.abs(value - wanted[i]) <= within);
  assert(isNear && found.length === wanted.length, `${what}: [${found}] is not [${wanted}]`);
}

/** The rows of a table as plain objects and arrays. */
export function plainRows(table: Iterable<unknown>): ReturnType<typeof JSON.parse> {
  return JSON.parse(JSON.stringify([...table]));
}
