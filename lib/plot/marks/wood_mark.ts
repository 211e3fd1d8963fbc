import * as Plot from "@observablehq/plot";
import type { Table } from "apache-arrow";
import type { SchnyderWood } from "../../codec/woods/wood.ts";
import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type Points, toCoordinates } from "../../data/coordinates.ts";
import type { Markish } from "../observable.ts";
import { definePlotOptions } from "../option_rules.ts";

const INKS: Record<string, string> = { red: "#d62728", blue: "#1f6fd0", black: "#222222" };
const OUTER_INK = "#aaaaaa";
const MOST_LABELS = 40;
const MOST_ARROWS = 200;

/** Options of {@linkcode woodMark}. */
export interface WoodMarkOptions extends WarningOptions {
  /** Whether vertices show their ids, or the text for each id. Default: up to 40 vertices. */
  labels?: boolean | ((id: number) => string | number);
  /** The trees to draw in colour; the others are faint. Default: all three. */
  colors?: readonly ("red" | "blue" | "black")[];
}

const checkWoodMarkOptions = definePlotOptions<WoodMarkOptions>({
  labels: rule.checkedOnUse,
  colors: rule.checkedOnUse,
});

/**
 * A Schnyder wood as a mark for `plot`: an arrow along each inner edge, and the outer face in grey.
 * `positions` is the table from `schnyderDrawing`, or any points, which are seen from +z.
 *
 * ```ts
 * import { CellType, Mesh, schnyderDrawing, schnyderWood } from "@meshframe/core";
 * import { plot, woodMark } from "@meshframe/core/plot";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [3, 0, 0], [0, 3, 0], [1, 1, 0]],
 *   cellTypes: CellType.triangle,
 *   connectivity: [0, 1, 3, 1, 2, 3, 2, 0, 3],
 * });
 * plot({ aspectRatio: 1, marks: [woodMark(schnyderWood(mesh), schnyderDrawing(mesh))] });
 * ```
 */
export function woodMark(
  wood: SchnyderWood,
  positions: Points,
  options: WoodMarkOptions = {},
): Markish {
  if (!wood?.roots || !wood.edges) {
    throw new MeshframeError(`Expected a Schnyder wood, found ${describe(wood)}`);
  }
  const place = positionLookup(positions), { red, blue, black } = wood.roots;
  const edges = wood.edges.toArray();
  const ids = [...new Set([red, blue, black, ...edges.map(({ source }) => source)])];
  const { labels = ids.length <= MOST_LABELS, colors } = checkWoodMarkOptions("woodMark", options);
  const hasHeads = ids.length <= MOST_ARROWS, radius = labels ? 9 : hasHeads ? 2.5 : 0;
  const at = { x: (id: number) => place(id)[0], y: (id: number) => place(id)[1] };
  const rootInks = new Map([[red, INKS.red], [blue, INKS.blue], [black, INKS.black]]);
  const trees = Object.entries(INKS).map(([name, ink]) => {
    const isFaint = colors && !colors.some((color) => color === name);
    return Plot.arrow(edges.filter(({ color }) => color === name), {
      x1: ({ source }) => at.x(source),
      y1: ({ source }) => at.y(source),
      x2: ({ target }) => at.x(target),
      y2: ({ target }) => at.y(target),
      stroke: ink,
      strokeOpacity: isFaint ? 0.15 : 1,
      strokeWidth: hasHeads ? 1.5 : 0.6,
      headLength: hasHeads ? 8 : 0,
      inset: radius && radius + 1,
    });
  });
  const text = typeof labels === "function" ? labels : (id: number) => id;
  return Plot.marks(
    Plot.line([red, blue, black, red], { ...at, stroke: OUTER_INK }),
    ...trees,
    radius > 0 ? Plot.dot(ids, { ...at, r: radius, fill: "white", stroke: OUTER_INK }) : null,
    ...Array.from(
      rootInks,
      ([id, ink]) =>
        Plot.dot([id], { ...at, r: Math.max(3, radius), stroke: ink, strokeWidth: 2.5 }),
    ),
    labels ? Plot.text(ids, { ...at, text: (id: number) => String(text(id)) }) : null,
  );
}

function positionLookup(positions: Points): (id: number) => [x: number, y: number] {
  const [x, y] = ["x", "y"].map((name) => (positions as Table)?.getChild?.(name));
  const xyz = x && y ? undefined : toCoordinates(positions, "positions");
  const count = xyz ? xyz.length / 3 : x!.length;
  return (id) => {
    if (id >= count) {
      throw new MeshframeError(`Expected a position for vertex ${id}, found ${count} positions`);
    }
    return xyz ? [xyz[3 * id], xyz[3 * id + 1]] : [Number(x!.get(id)), Number(y!.get(id))];
  };
}
