/** Holds the polynomial order of Lagrange and Bezier cells to the limit `cellOrder`. */
import { CellType } from "../../cells/cell_types.ts";
import { areCodesBelow16 } from "../../cells/plain_codes.ts";
import { checkLimit } from "../../core/limits.ts";
import type { Source } from "../source/source.ts";

/** The nodes of a complete cell of order `p`, by shape in the order of VTK's codes. */
const NODE_COUNTS: ((p: number) => number)[] = [
  (p) => p + 1,
  (p) => (p + 1) * (p + 2) / 2,
  (p) => (p + 1) ** 2,
  (p) => (p + 1) * (p + 2) * (p + 3) / 6,
  (p) => (p + 1) ** 3,
  (p) => (p + 1) ** 2 * (p + 2) / 2,
  (p) => (p + 1) * (p + 2) * (2 * p + 3) / 6,
];

/** The lowest order at which a Lagrange or Bezier cell has at least `nodeCount` nodes. */
function orderOf(type: number, nodeCount: number): number {
  const nodesAt = NODE_COUNTS[(type - CellType.lagrangeCurve) % NODE_COUNTS.length];
  if (nodesAt === NODE_COUNTS[0]) return nodeCount - 1;
  let order = 1;
  while (nodesAt(order) < nodeCount) order++;
  return order;
}

/** Refuses cells, read from byte `at` on, whose order is over the limit. */
export function checkCellOrders(
  source: Source,
  at: number,
  { cellTypes, offsets }: { cellTypes: Uint8Array; offsets: Int32Array },
  degrees: ArrayLike<unknown> = [],
): void {
  if (areCodesBelow16(cellTypes)) return;
  let highest = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const type = cellTypes[cell];
    if (type < CellType.lagrangeCurve || type > CellType.bezierPyramid) continue;
    highest = Math.max(highest, orderOf(type, offsets[cell + 1] - offsets[cell]));
    for (let k = 0; k < 3; k++) highest = Math.max(highest, Number(degrees[3 * cell + k]) || 0);
  }
  checkLimit(source.limits, "cellOrder", highest, () => source.where(at));
}
