/** A persistence diagram as a Plot mark. */
import * as Plot from "@observablehq/plot";
import type { Table as ArrowTable } from "apache-arrow";
import { rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { readDiagram } from "../../topology/scalar/diagram_input.ts";
import type { Markish } from "../observable.ts";
import { definePlotOptions } from "../option_rules.ts";

/** @ignore Arrow's own type. */
type Table = ArrowTable;

const FEATURES = ["0: component", "1: loop", "2: cavity"];
/** How far above the highest value infinity is drawn, as a share of the range. */
const HEADROOM = 0.08;

/** Options of {@linkcode diagramMark}. */
export interface DiagramMarkOptions extends WarningOptions {
  /** Draws a dashed line this far above the diagonal, and fades the pairs beneath it. */
  persistence?: number;
  /** The radius of the dots in pixels. Default: 3. */
  r?: number;
}

const checkDiagramMarkOptions = definePlotOptions<DiagramMarkOptions>({
  persistence: rule.finite(0),
  r: rule.finite(0),
});

/**
 * A persistence diagram as a mark for `plot`: death against birth above the diagonal, coloured by
 * dimension. Pairs that never die lie on a line marked ∞.
 *
 * @example
 * ```ts
 * import { persistenceDiagram, RegularGrid, Triangulation } from "@meshframe/core";
 * import { diagramMark, plot } from "@meshframe/core/plot";
 * import { assert } from "@std/assert";
 *
 * const line = Triangulation.fromGrid(RegularGrid.from({ dimensions: [3, 1, 1] }));
 * const diagram = persistenceDiagram(line, { field: [0, 5, 2] });
 * assert(plot({ marks: [diagramMark(diagram)] }).svg.includes("∞"));
 * ```
 */
export function diagramMark(diagram: Table, options: DiagramMarkOptions = {}): Markish {
  const { persistence = 0, r = 3 } = checkDiagramMarkOptions("diagramMark", options);
  const { dimension, birth, death } = readDiagram(diagram, "The diagram");
  if (birth.length === 0) return Plot.marks();
  const low = birth.reduce((least, value) => Math.min(least, value));
  const high = death.reduce(
    (most, value, row) => Math.max(most, value < Infinity ? value : birth[row]),
    low,
  );
  const top = high + HEADROOM * (high - low || Math.abs(high) || 1);
  const rows = [...birth.keys()], isFaint = (row: number) => death[row] - birth[row] < persistence;
  const dots = (chosen: number[], fillOpacity: number) =>
    Plot.dot(chosen, {
      x: { value: (row: number) => birth[row], label: "birth" },
      y: { value: (row: number) => Math.min(death[row], top), label: "death" },
      fill: (row: number) => FEATURES[dimension[row]] ?? String(dimension[row]),
      fillOpacity,
      r,
    });
  return Plot.marks(
    Plot.line([[low, low], [top, top]], { strokeWidth: 1 }),
    persistence > 0 && low + persistence < top
      ? Plot.line([[low, low + persistence], [top - persistence, top]], {
        strokeWidth: 1,
        strokeDasharray: "4 3",
      })
      : null,
    death.includes(Infinity)
      ? [
        Plot.ruleY([top], { strokeOpacity: 0.3 }),
        Plot.text([[top, top]], { text: () => "∞", dx: 10, fontSize: 14 }),
      ]
      : null,
    dots(rows.filter(isFaint), 0.25),
    dots(rows.filter((row) => !isFaint(row)), 0.9),
  );
}
