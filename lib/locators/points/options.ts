/** Checks of what users pass to the point locators. */
import { checkInteger, checkNumbers, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { allocate } from "../../core/shared_memory.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import type { Bounds } from "../../geometry/bounds.ts";
import { NO_ID, squareLimit } from "./neighbors.ts";
import { isStorable, PointStore, unstorable } from "./store.ts";

export function storeOf(points: Points | undefined): PointStore {
  return new PointStore(
    points === undefined ? allocate(Float64Array, 0) : toCoordinates(points, "points"),
  );
}

/** The largest squared distance within a radius, which may be infinite. */
export function limitOf(name: string, radius: unknown): number {
  if (typeof radius === "number" && radius >= 0) return squareLimit(radius);
  throw new MeshframeError(`${name} must be a number of at least 0, found ${describe(radius)}`);
}

export function checkNeighborCount(k: unknown): number {
  return Math.min(NO_ID, checkInteger("k", k, 0));
}

export function checkNewPoint(point: ArrayLike<number>): void {
  if (!isStorable(checkNumbers("point", point, 3), 0)) throw unstorable("point", point);
}

export function checkBounds(bounds: ArrayLike<number> | undefined): Bounds | undefined {
  if (bounds === undefined) return undefined;
  const box = Array.from(checkNumbers("bounds", bounds, 6)) as Bounds;
  if (!isStorable(box, 0) || !isStorable(box, 3)) throw unstorable("bounds", box);
  if (box[0] <= box[1] && box[2] <= box[3] && box[4] <= box[5]) return box;
  throw new MeshframeError(`bounds must be xmin ≤ xmax, ymin ≤ ymax, zmin ≤ zmax, found [${box}]`);
}

/** The ids of `count` new points: those given, which must be free and distinct, or the next ones. */
export function checkNewIds(store: PointStore, count: number, ids?: ArrayLike<number>): Int32Array {
  const checked = new Int32Array(count);
  if (ids === undefined) {
    store.checkIdsLeft(count);
    return checked.map((_, i) => store.nextId + i);
  }
  checkNumbers("ids", ids, count);
  for (let i = 0; i < count; i++) checked[i] = store.checkFreeId(`ids[${i}]`, ids[i]);
  const twice = checked.toSorted().find((id, i, sorted) => id === sorted[i + 1]);
  if (twice === undefined) return checked;
  throw new MeshframeError(`ids must be distinct, found ${twice} twice`);
}
