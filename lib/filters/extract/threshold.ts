import { gatherRows } from "../../algorithms/gather_rows.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, type OptionRule, rule } from "../../core/options.ts";
import { allocate, share } from "../../core/shared_memory.ts";
import { cellIdsOf, type DataSet } from "../../data/data_set.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { FIELD_RULES, type FieldChoice, findScalars } from "../../data/point_values.ts";
import {
  runParallel,
  type Schedule,
  THREAD_RULES,
  type ThreadOptions,
} from "../../parallel/run.ts";
import { INSIDE, markByNodes, markValues, NEITHER, OUTSIDE } from "./mark_in_range.ts";
import { keepFlagged } from "./select_cells.ts";

/** Options of {@linkcode threshold}. */
export interface ThresholdOptions extends FieldChoice, ThreadOptions {
  /** The lowest value that passes. Default: no limit. */
  min?: number;
  /** The highest value that passes. Default: no limit. */
  max?: number;
  /** Keeps the cells that would have been dropped. Default: false. */
  invert?: boolean;
  /** For a point field, which of a cell's nodes must pass. Default: all. */
  nodes?: "all" | "any";
}

const bound: OptionRule = (name, value) =>
  value === Infinity || value === -Infinity || rule.finite()(name, value);

const checkOptions = defineOptions<ThresholdOptions>({
  ...FIELD_RULES,
  ...THREAD_RULES,
  min: bound,
  max: bound,
  invert: rule.flag,
  nodes: rule.oneOf("all", "any"),
});

/**
 * The whole cells in which a field is from `min` to `max`, both included, as
 * {@linkcode selectCells} gives them. A cell with a NaN is in neither a selection nor its inverse.
 *
 * @example
 * ```ts
 * import { RegularGrid, threshold } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const row = RegularGrid.from({ dimensions: [5, 2, 2], cellFields: { stress: [1, 5, 9, NaN] } });
 * const hot = threshold(row, { field: "stress", min: 5 });
 * assertEquals([...hot.cellField("stress").values], [5, 9]);
 * ```
 */
export function threshold(source: DataSet, options: ThresholdOptions): Mesh {
  const { min = -Infinity, max = Infinity, invert = false, nodes = "all", threads } = checkOptions(
    "threshold",
    options,
  );
  if (min > max) throw new MeshframeError(`min must not exceed max, found ${min} and ${max}`);
  const found = findScalars(source, options);
  const passing = nodes === "any" ? [INSIDE, INSIDE | OUTSIDE] : [INSIDE];
  const bits = share(Uint8Array.from(Array(2 * NEITHER).keys()));
  const marks = share(bits.map((b) => +(b > 0 && b < NEITHER && passing.includes(b) !== invert)));
  const over = ({ length }: Uint8Array): Schedule => ({
    count: length,
    chunkSize: 1 << 15,
    threads,
  });
  return keepFlagged(source, options, (flags, mesh) => {
    const ids = cellIdsOf(source);
    const values = ids ? gatherRows(found.values, 1, ids, { threads }) : found.values;
    if (found.at === "cells") {
      return runParallel(markValues, { values, min, max, marks, out: flags }, over(flags));
    }
    const pointBits = allocate(Uint8Array, mesh.pointCount);
    runParallel(markValues, { values, min, max, marks: bits, out: pointBits }, over(pointBits));
    runParallel(markByNodes, { arrays: arraysOf(mesh), pointBits, marks, out: flags }, over(flags));
  });
}
