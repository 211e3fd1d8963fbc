/** The coordinates and ids that a point locator holds. */
import { arrayTypeOf, type NumberArray } from "../../core/arrays.ts";
import { checkInteger, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { allocate, sequence } from "../../core/shared_memory.ts";
import { type Bounds, emptyBounds } from "../../geometry/bounds.ts";
import { NO_ID, type Slots } from "./neighbors.ts";

/** Squared distances between such coordinates are far from overflowing. */
export const LARGEST_COORDINATE = 1e100;

/** `array` if it has `length` values, else a copy on shared memory that has at least as many. */
export function withRoom<T extends NumberArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const grown = allocate(arrayTypeOf(array), Math.max(length, 2 * array.length));
  grown.set(array);
  return grown;
}

/** Widens the box at `box[at]` to hold the point at `xyz[from]`. */
export function widen(
  box: Float64Array,
  at: number,
  xyz: Float64Array,
  from: number,
): void {
  const x = xyz[from], y = xyz[from + 1], z = xyz[from + 2];
  if (x < box[at]) box[at] = x;
  if (x > box[at + 1]) box[at + 1] = x;
  if (y < box[at + 2]) box[at + 2] = y;
  if (y > box[at + 3]) box[at + 3] = y;
  if (z < box[at + 4]) box[at + 4] = z;
  if (z > box[at + 5]) box[at + 5] = z;
}

/** The box of points that are to be stored; throws if one of them cannot be. */
export function checkedBounds(xyz: Float64Array, what: string): Bounds {
  const box = Float64Array.from(emptyBounds());
  for (let at = 0; at < xyz.length; at += 3) {
    const x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
    if (x >= box[0] && x <= box[1] && y >= box[2] && y <= box[3] && z >= box[4] && z <= box[5]) {
      continue;
    }
    if (!isStorable(xyz, at)) throw unstorable(`${what}[${at / 3}]`, xyz.subarray(at, at + 3));
    widen(box, 0, xyz, at);
  }
  return [...box] as Bounds;
}

export function isStorable(xyz: ArrayLike<number>, at: number): boolean {
  return Math.abs(xyz[at]) <= LARGEST_COORDINATE && Math.abs(xyz[at + 1]) <= LARGEST_COORDINATE &&
    Math.abs(xyz[at + 2]) <= LARGEST_COORDINATE;
}

export function unstorable(what: string, values: ArrayLike<number>): MeshframeError {
  return new MeshframeError(
    `${what} must be finite and within ±${LARGEST_COORDINATE}, found [${Array.from(values)}]`,
  );
}

/** The points of a locator in the order of their insertion, which numbers their rows. */
export class PointStore implements Slots {
  xyz: Float64Array;
  ids: Int32Array;
  count: number;
  /** One more than the highest id. */
  nextId: number;
  /** Whether ids grow with rows. */
  isAscending = true;
  readonly box: Float64Array = allocate(Float64Array, 6);
  /** The rows of the points whose id is not their row. */
  readonly #rows = new Map<number, number>();

  /** `xyz` is on shared memory. It is full, so it is copied before anything is written. */
  constructor(xyz: Float64Array) {
    this.box.set(checkedBounds(xyz, "points"));
    this.xyz = xyz;
    this.count = this.nextId = xyz.length / 3;
    this.ids = sequence(this.count);
  }

  get byteLength(): number {
    return this.xyz.byteLength + this.ids.byteLength;
  }

  rowOf(id: number): number | undefined {
    return typeof id === "number" && id < this.count && this.ids[id] === id
      ? id
      : this.#rows.get(id);
  }

  checkFreeId(name: string, id: number): number {
    checkInteger(name, id, 0, NO_ID - 1);
    if (id >= this.nextId || this.rowOf(id) === undefined) return id;
    throw new MeshframeError(`${name} must be an id that is not in use, found ${describe(id)}`);
  }

  /** Throws unless `count` more points can be numbered from `nextId` on. */
  checkIdsLeft(count: number): void {
    if (this.nextId + count <= NO_ID) return;
    throw new MeshframeError(
      `Ids end at ${NO_ID - 1}, found ${count} more after ${this.nextId - 1}`,
    );
  }

  reserve(extra: number): void {
    const ids = withRoom(this.ids, this.count + extra);
    this.xyz = withRoom(this.xyz, 3 * ids.length);
    this.ids = ids;
  }

  /** Adds the point at `source[from]`, which like its id has been checked. */
  add(source: ArrayLike<number>, from: number, id: number): void {
    if (this.count === this.ids.length) this.reserve(1);
    const { xyz, count: row } = this;
    for (let axis = 0; axis < 3; axis++) xyz[3 * row + axis] = source[from + axis];
    // An interrupt lands where a function or a turn of a loop begins, so the rest is one step.
    widen(this.box, 0, xyz, 3 * row);
    this.count++;
    this.ids[row] = id;
    if (id !== row) this.#rows.set(id, row);
    if (id < this.nextId) this.isAscending = false;
    else this.nextId = id + 1;
  }
}
