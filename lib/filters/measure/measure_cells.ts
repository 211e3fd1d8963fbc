/** The kernel of `cellSizes`. */
import { appendNormal, simplexTangents, spanOf } from "../../cells/basis/tangent_frame.ts";
import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../cells/cell_types.ts";
import { LoadedCell } from "../../cells/loaded_cell.ts";
import type { Element } from "../../cells/reference/element.ts";
import { hasElement, unsupportedCell } from "../../cells/reference/elements.ts";
import { quadratureOf } from "../../cells/reference/quadrature.ts";
import { isFaceted, shellOf } from "../../cells/split/cell_splitter.ts";
import { enclosedVolume } from "../../cells/split/solid_surface.ts";
import { defineKernel, type Kernel } from "../../parallel/kernel.ts";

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
    const loaded = new LoadedCell(arrays), tangents = new Float64Array(9);
    return (begin, end) => {
      for (let cell = begin; cell < end; cell++) {
        const type = arrays.cellTypes[cell];
        if (isFaceted(type)) sizes[cell] = facetedVolume(arrays, cell);
        else if (CELL_DIMENSIONS[type] === 0) continue;
        else if (hasElement(type)) sizes[cell] = elementSize(loaded, cell, tangents);
        else unsupportedCell("cellSizes", arrays.cellTypes, cell);
      }
    };
  },
);

/** The faces of a polyhedron may run either way, so its volume has no sign. */
function facetedVolume(arrays: CellArrays, cell: number): number {
  const ids = arrays.connectivity.subarray(arrays.offsets[cell], arrays.offsets[cell + 1]);
  const volume = enclosedVolume(shellOf(arrays, cell, ids), ids, arrays.positions);
  return arrays.cellTypes[cell] === CellType.polyhedron ? Math.abs(volume) : volume;
}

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
