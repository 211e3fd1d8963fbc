/** The kernel of `cellSizes`. A cell without a size gets NaN. */
import { appendNormal, simplexTangents, spanOf } from "../../cells/basis/tangent_frame.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { LoadedCell } from "../../cells/loaded_cell.ts";
import type { Element } from "../../cells/reference/element.ts";
import { hasElement, unsupportedCell } from "../../cells/reference/elements.ts";
import { quadratureOf } from "../../cells/reference/quadrature.ts";
import { isFaceted } from "../../cells/split/cell_splitter.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";
import { FacetedShell } from "../faceted_shell.ts";

/** A quadrature with the element's shape derivatives at each point. */
interface Rule {
  readonly weights: readonly number[];
  readonly derivatives: readonly Float64Array[];
}

const FACTORIALS = [1, 1, 2, 6];
/** A length or area has a square root in it, which no rule integrates exactly. */
const EXTRA_POINTS = 5;

const rules = new WeakMap<Element, Rule>();

export const measureCells: Kernel<{ arrays: CellArrays; sizes: Float64Array }> = defineKernel(
  import.meta.url,
  "measureCells",
  ({ arrays, sizes }) => {
    const loaded = new LoadedCell(arrays), shell = new FacetedShell(arrays);
    const { cellTypes, ghosts } = arrays, tangents = new Float64Array(9);
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const type = cellTypes[cell];
        if (ghosts && ghosts[cell]) sizes[cell] = NaN;
        else if (isFaceted(type)) {
          shell.load(cell);
          sizes[cell] = shell.volume;
        } else if (CELL_DIMENSIONS[type] === 0) continue;
        else if (!hasElement(type)) unsupportedCell("cellSizes", cellTypes, cell);
        else {
          const size = elementSize(loaded, cell, tangents);
          // A voxel is a box, whichever way its coordinates run.
          sizes[cell] = type === CellType.voxel ? Math.abs(size) : size;
        }
      }
    };
  },
);

function elementSize(loaded: LoadedCell, cell: number, tangents: Float64Array): number {
  loaded.load(cell);
  const { element } = loaded, { nodeCount, domain: { dimension } } = element;
  let size = 0;
  if (element.isAffine) {
    for (let piece = 0; piece < loaded.pieceCount; piece++) {
      loaded.selectIds(piece);
      simplexTangents(loaded.arrays.positions, loaded.pointIds, nodeCount, tangents);
      size += spanOf(tangents, dimension);
    }
    return size / FACTORIALS[dimension];
  }
  loaded.select(0);
  const { weights, derivatives } = ruleOf(element), { coordinates } = loaded;
  // Where a concave quadrilateral folds back, it faces away from its normal and its area is taken off.
  const mayFold = dimension === 2 && !element.isCurved;
  if (mayFold) {
    loaded.tangents(element.domain.flats[0].centre, tangents);
    appendNormal(tangents);
  }
  for (let point = 0; point < weights.length; point++) {
    const slopes = derivatives[point];
    for (let axis = 0; axis < dimension; axis++) {
      let x = 0, y = 0, z = 0;
      for (let node = 1; node < nodeCount; node++) {
        const slope = slopes[axis * nodeCount + node];
        x += slope * coordinates[3 * node];
        y += slope * coordinates[3 * node + 1];
        z += slope * coordinates[3 * node + 2];
      }
      tangents[3 * axis] = x;
      tangents[3 * axis + 1] = y;
      tangents[3 * axis + 2] = z;
    }
    const sign = mayFold && spanOf(tangents, 3) < 0 ? -1 : 1;
    size += sign * weights[point] * spanOf(tangents, dimension);
  }
  return size;
}

/** Exact for the determinant of a solid, whose degree along an axis is below three times its own. */
function ruleOf(element: Element): Rule {
  const known = rules.get(element);
  if (known) return known;
  const { domain, space, nodeCount } = element;
  const count = Math.ceil(1.5 * Math.max(...space.degrees)) +
    (domain.dimension < 3 ? EXTRA_POINTS : 0);
  const points = quadratureOf(domain, count);
  const derivatives = points.map(([r, s, t]) => {
    const slopes = new Float64Array(3 * nodeCount);
    element.shapeDerivatives(r, s, t, slopes);
    return slopes;
  });
  const rule = { weights: points.map((point) => point[3]), derivatives };
  rules.set(element, rule);
  return rule;
}
