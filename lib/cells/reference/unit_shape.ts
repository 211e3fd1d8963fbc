/** The shape in which parts of a cell are straight: its domain, unless it is a pyramid. */
import type { Vec3 } from "../../geometry/bounds.ts";
import { mix, tripleAt } from "../../geometry/vectors.ts";
import { CellType } from "../cell_types.ts";
import type { Element } from "./element.ts";

/** The place of a parametric point. A pyramid's layers shrink towards its apex over the origin. */
export function toUnitShape({ linear }: Element, [r, s, t]: Vec3): Vec3 {
  return linear.type === CellType.pyramid ? [r * (1 - t), s * (1 - t), t] : [r, s, t];
}

/** The parametric coordinates in `whole` of a point of a `part`, whose corners are these nodes. */
export function fromPart(
  whole: Element,
  { linear }: Element,
  nodes: readonly number[],
  [r, s, t]: Vec3,
): Vec3 {
  const weights = new Float64Array(linear.nodeCount);
  linear.shapeFunctions(r, s, t, weights);
  const corners = nodes.slice(0, weights.length)
    .map((node) => toUnitShape(whole, tripleAt(whole.nodes, node)));
  const [x, y, z] = mix(corners, [...weights]);
  return whole.linear.type === CellType.pyramid && z !== 1
    ? [x / (1 - z), y / (1 - z), z]
    : [x, y, z];
}
