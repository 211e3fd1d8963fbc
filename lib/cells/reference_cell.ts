/** Cells with no mesh behind them. */
import { checkNumbers } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { defineOptions, rule } from "../core/options.ts";
import { sequence, share } from "../core/shared_memory.ts";
import type { WarningOptions } from "../core/warnings.ts";
import { tripleAt } from "../geometry/vectors.ts";
import { Cell } from "./cell.ts";
import { CELL_DIMENSIONS, describeCellType } from "./cell_types.ts";
import { lagrangeElement } from "./reference/curved_elements.ts";
import type { Degrees, Element } from "./reference/element.ts";
import { elementOfType } from "./reference/elements.ts";
import {
  degreesOfCount,
  fitsDegrees,
  hasAnyOrder,
  latticeSize,
  takesDegrees,
} from "./reference/lagrange_orders.ts";
import { toUnitShape } from "./reference/unit_shape.ts";

/** Which of the cells of a Lagrange or Bézier type is meant. Default: that of order 1. */
export interface ReferenceCellOptions extends WarningOptions {
  /** The order along all axes, or along each that the cell has. */
  degrees?: number | ArrayLike<number>;
  /** The number of nodes, from which the order follows. */
  nodeCount?: number;
}

const checkOptions = defineOptions<ReferenceCellOptions>({
  degrees: rule.checkedOnUse,
  nodeCount: rule.integer(1),
});

/**
 * A cell of a type on its unit shape, for its shape functions, edges, faces and contour cases.
 * Its point ids are the numbers of its nodes.
 *
 * @example
 * ```ts
 * import { CellType, referenceCell } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const curve = referenceCell(CellType.bezierCurve, { degrees: 2 });
 * assertEquals([...curve.shapeFunctions([0.5])], [0.25, 0.25, 0.5]);
 * assertEquals([...referenceCell(CellType.tetra).faces[0]], [0, 1, 3]);
 * ```
 */
export function referenceCell(type: number, options: ReferenceCellOptions = {}): Cell {
  const checked = checkOptions("referenceCell", options);
  const element = hasAnyOrder(type) ? elementOfOrder(type, checked) : elementOfType(type);
  if (element === undefined || element.type !== type) {
    throw new MeshframeError(
      `type must have one shape for all its cells, found ${describeCellType(type)}`,
    );
  }
  const { nodes, nodeCount, degrees } = element;
  const places = Array.from(
    { length: nodeCount },
    (_, k) => toUnitShape(element, tripleAt(nodes, k)),
  );
  return new Cell({
    positions: share(Float64Array.from(places.flat())),
    cellTypes: share(Uint8Array.of(type)),
    offsets: sequence(2, nodeCount),
    connectivity: sequence(nodeCount),
    degrees: share(Uint8Array.from(degrees)),
  }, 0);
}

function elementOfOrder(type: number, { degrees, nodeCount }: ReferenceCellOptions): Element {
  const orders = degrees === undefined && nodeCount !== undefined
    ? degreesOfCount(type, nodeCount)
    : alongAxes(degrees ?? 1, CELL_DIMENSIONS[type]);
  const isAllowed = orders &&
    (takesDegrees(type) || orders.every((p) => p === orders[0] || p === 0));
  if (isAllowed && fitsDegrees(type, nodeCount ?? latticeSize(type, orders), orders)) {
    return lagrangeElement(type, orders, nodeCount);
  }
  const found = [orders && `orders (${orders.join(", ")})`, nodeCount && `${nodeCount} nodes`];
  throw new MeshframeError(
    `No ${describeCellType(type)} has ${found.filter(Boolean).join(" and ")}`,
  );
}

function alongAxes(degrees: number | ArrayLike<number>, dimension: number): Degrees {
  const given = typeof degrees === "number"
    ? [degrees, degrees, degrees]
    : checkNumbers("degrees", degrees, degrees?.length === 3 ? 3 : dimension);
  return [given[0], dimension > 1 ? given[1] : 0, dimension > 2 ? given[2] : 0];
}
