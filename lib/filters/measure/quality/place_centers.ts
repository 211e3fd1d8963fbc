/** The kernel of `cellCenters`. */
import { applyWeights, isRational } from "../../../cells/basis/rational.ts";
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { elementOf } from "../../../cells/reference/elements.ts";
import { isFaceted } from "../../../cells/split/cell_splitter.ts";
import { isComposite } from "../../../cells/split/composite_cells.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { NodeWeights } from "../integrate/node_weights.ts";

export const placeCenters = defineKernel(
  import.meta.url,
  "placeCenters",
  ({ arrays, centers }: { arrays: CellArrays; centers: Float64Array }) => {
    const { positions, offsets, connectivity } = arrays;
    const chains = new NodeWeights(arrays);
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const first = offsets[cell], count = offsets[cell + 1] - first;
        if (count === 0) {
          centers.fill(NaN, 3 * cell, 3 * cell + 3);
          continue;
        }
        const isChain = isComposite(arrays.cellTypes[cell]) || isFaceted(arrays.cellTypes[cell]);
        const total = isChain ? chains.weigh(cell) : 1;
        let weights = isChain ? chains.values : middleOf(elementOf(arrays, cell));
        if (isRational(arrays, cell)) {
          weights = weights.slice();
          applyWeights(arrays, cell, weights);
        }
        for (let k = 0; k < 3; k++) {
          const origin = positions[3 * connectivity[first] + k];
          let sum = 0;
          for (let node = 1; node < count; node++) {
            const weight = total > 0 ? weights[node] / total : 1 / count;
            sum += weight * (positions[3 * connectivity[first + node] + k] - origin);
          }
          centers[3 * cell + k] = origin + sum;
        }
      }
    };
  },
);

const middles = new Map<Element, Float64Array>();

/** The shape functions at the parametric centre; in a pyramid, a quarter of the way up. */
function middleOf(element: Element): Float64Array {
  let weights = middles.get(element);
  if (weights) return weights;
  const [r, s, t] = element.domain.flats[0].centre;
  middles.set(element, weights = new Float64Array(element.nodeCount));
  element.shapeFunctions(r, s, element.linear.type === CellType.pyramid ? 0.25 : t, weights);
  return weights;
}
