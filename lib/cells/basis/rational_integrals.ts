/** Integrals over rational cells, for which no rule is exact. */
import { stopIfCancelled } from "../../parallel/job.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import type { Domain } from "../reference/domain.ts";
import { quadratureOf } from "../reference/quadrature.ts";
import { appendNormal, spanOf } from "./tangent_frame.ts";

/** Gauss rules converge geometrically, so the finer of two that agree this well is at rounding. */
const AGREEMENT = 1e-11;
const GROWTH = 1.5;
/** Points along an axis, by dimension, past which no finer rule is tried. */
const MOST_POINTS = [1, 400, 150, 40];

const rules = new Map<Domain, number[][][]>();
const tangents = new Float64Array(9);

/**
 * The signed size of the selected cell. `out` gets the integral of each shape function: [node], or
 * with a `width` of 3, times the unit normal, [node][xyz]. With a width of 0 it gets nothing.
 */
export function integrateRational(cell: LoadedCell, out: Float64Array, width: number): number {
  const { degrees, domain } = cell.element;
  if (!rules.has(domain)) rules.set(domain, []);
  for (let count = 2 * Math.max(...degrees), last = NaN;; count = Math.ceil(GROWTH * count)) {
    stopIfCancelled();
    const rule = rules.get(domain)![count] ??= quadratureOf(domain, count);
    const size = sumOver(rule, cell, out, width);
    const hasSettled = Math.abs(size - last) <= AGREEMENT * Math.abs(size);
    if (hasSettled || count >= MOST_POINTS[domain.dimension]) return size;
    last = size;
  }
}

function sumOver(
  rule: readonly number[][],
  cell: LoadedCell,
  out: Float64Array,
  width: number,
): number {
  const { nodeCount, domain: { dimension } } = cell.element;
  out.fill(0, 0, width * nodeCount);
  let size = 0;
  for (const point of rule) {
    cell.tangents(point, tangents);
    const share = point[3] * spanOf(tangents, dimension);
    size += share;
    if (width === 0) continue;
    if (width === 3) appendNormal(tangents);
    cell.shapeFunctions(point[0], point[1], point[2]);
    for (let k = 0; k < width; k++) {
      const factor = width === 3 ? point[3] * tangents[6 + k] : share;
      for (let node = 0; node < nodeCount; node++) {
        out[width * node + k] += factor * cell.weights[node];
      }
    }
  }
  return size;
}
