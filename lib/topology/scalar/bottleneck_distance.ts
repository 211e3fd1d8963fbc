import type { Table as ArrowTable } from "apache-arrow";
import { defineOptions, rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { finiteBottleneck } from "./diagram/bottleneck.ts";
import { readDiagram } from "./diagram_input.ts";

/** @ignore Arrow's own type. */
type Table = ArrowTable;

/** Options for {@linkcode bottleneckDistance}. */
export interface BottleneckOptions extends WarningOptions {
  /** Compares only the pairs of this dimension. Default: each in turn, for the largest distance. */
  dimension?: number;
}

const checkBottleneckOptions = defineOptions<BottleneckOptions>({ dimension: rule.integer(0) });

/**
 * How far two persistence diagrams are apart: the least distance such that their pairs can be matched,
 * with each other or with the diagonal, moving no birth or death by more. It is exact, and infinite
 * if they differ in the number of pairs that never die. Any table with the columns `dimension`,
 * `birth` and `death` is a diagram.
 *
 * @example
 * ```ts
 * import { bottleneckDistance, persistenceDiagram, RegularGrid, Triangulation } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [3, 1, 1] }));
 * const dip = persistenceDiagram(line, { field: [0, 5, 2] });
 * const ramp = persistenceDiagram(line, { field: [0, 1, 2] });
 * assertEquals(bottleneckDistance(dip, ramp), 1.5);
 * ```
 */
export function bottleneckDistance(
  first: Table,
  second: Table,
  options: BottleneckOptions = {},
): number {
  const { dimension } = checkBottleneckOptions("bottleneckDistance", options);
  const diagrams = [
    readDiagram(first, "The first diagram"),
    readDiagram(second, "The second diagram"),
  ];
  const present = new Set(diagrams.flatMap((diagram) => [...new Set(diagram.dimension)]));
  let distance = 0;
  for (const chosen of dimension === undefined ? present : [dimension]) {
    const [a, b] = diagrams.map((diagram) => pairsOf(diagram, chosen));
    if (a.essential.length !== b.essential.length) return Infinity;
    distance = a.essential.reduce(
      (most, birth, k) => Math.max(most, Math.abs(birth - b.essential[k])),
      finiteBottleneck(a.finite, b.finite, distance),
    );
  }
  return distance;
}

/** The finite pairs of one dimension, and the ascending births of those that never die. */
function pairsOf(
  { dimension, birth, death }: ReturnType<typeof readDiagram>,
  chosen: number,
): { finite: Float64Array; essential: Float64Array } {
  const finite: number[] = [], essential: number[] = [];
  dimension.forEach((own, row) => {
    if (own !== chosen) return;
    if (death[row] === Infinity) essential.push(birth[row]);
    else finite.push(birth[row], death[row]);
  });
  return { finite: Float64Array.from(finite), essential: Float64Array.from(essential).sort() };
}
