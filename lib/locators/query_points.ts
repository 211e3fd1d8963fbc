/** Takes the points of a batch of queries, unless the batch cannot fit in memory. */
import { checkMemory } from "../core/memory_limit.ts";
import type { Scratch } from "../core/scratch.ts";
import { type Points, toCoordinates } from "../data/coordinates.ts";

/** A point as given and in the order of the search, its place in that order, and a short answer. */
const QUERY_BYTES = 64;
/** A cell, a distance, a position and parametric coordinates. */
const ANSWER_BYTES = 60;

export function toQueries(points: Points, what: string, scratch: Scratch): Float64Array {
  checkQuerySize(points, ANSWER_BYTES);
  return toCoordinates(points, what, scratch);
}

/** It counts the points without reading them, since a grid of a few bytes can have billions. */
export function checkQuerySize(points: Points, answerBytes: number): void {
  const { pointCount, numRows, length = 0, 0: first } = Object(points);
  const count = pointCount ?? numRows ?? (typeof first === "object" ? length : length / 3);
  if (!(count > 0)) return;
  checkMemory(count * (QUERY_BYTES + answerBytes), () => `A query of ${count} points`);
}
