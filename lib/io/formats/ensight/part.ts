/** A part of the geometry, and its coordinates. */
import { allocate } from "../../../core/shared_memory.ts";
import { roundUnlessHarmful } from "../../text/single_precision.ts";
import type { Section } from "./elements.ts";
import type { Records } from "./records.ts";

export interface Part {
  readonly number: number;
  readonly name: string;
  readonly pointCount: number;
  readonly sections: Section[];
  /** Absent if it was passed over, or lies on the points that EnSight 6 has for all parts. */
  readonly positions?: Float64Array;
  /** Of a structured part: 0 for each point that is left out. */
  readonly iblank?: Int32Array;
  /** Of a structured part: not 0 for each cell that is a ghost. */
  readonly ghostFlags?: Int32Array;
}

/** Reads all x, then all y, then all z. */
export function readCoordinates(records: Records, count: number): Float64Array {
  const stored = records.floats(3 * count, "coordinates");
  const positions = allocate(Float64Array, 3 * count);
  for (let point = 0; point < count; point++) {
    positions[3 * point] = stored[point];
    positions[3 * point + 1] = stored[count + point];
    positions[3 * point + 2] = stored[2 * count + point];
  }
  if (records.encoding.kind === "text") roundUnlessHarmful(positions, 3);
  return positions;
}

/** Reads x, y and z of each point in turn. Ids stand before each point in text, else before all. */
export function readNodes(
  records: Records,
  count: number,
  hasIds: boolean,
): { positions: Float64Array; ids?: ArrayLike<number> } {
  if (records.encoding.kind !== "text") {
    const ids = hasIds ? records.integers(count, "the ids of nodes") : undefined;
    return { ids, positions: new Float64Array(records.floats(3 * count, "coordinates")) };
  }
  const rows = records.floats((hasIds ? 4 : 3) * count, "coordinates") as Float64Array;
  const positions = hasIds ? rows.filter((_, i) => i % 4 > 0) : rows;
  roundUnlessHarmful(positions, 3);
  return { positions, ids: hasIds ? rows.filter((_, i) => i % 4 === 0) : undefined };
}
