import { CellType } from "../cell_types.ts";
import type { Element } from "../reference/element.ts";

/** A domain is a product of simplices: its triangle or tetrahedron, and a line per other axis. */
interface Factor {
  readonly axes: readonly number[];
  /** Per corner of the cell, the vertices of the factor that its point spans; 0 is the origin. */
  readonly spans: readonly (readonly number[])[];
}

/** The apex of a pyramid is the whole top of its domain. */
const APEX_SPANS = [[0, 1], [0, 1], [1]];

/**
 * The parametric coordinates of blends of corners, in a cell with repeated corners. A point that
 * fills an edge or face of the domain has no coordinate of its own along it: there it follows the
 * other corners, as the apex of a pyramid does. Simplices on the distinct points then fill the domain.
 */
export class Collapse {
  readonly #factors: readonly Factor[];

  /** `ids` are the point ids of the corners. */
  constructor({ linear: { type, nodes, domain } }: Element, ids: readonly number[]) {
    const { dimension, simplexAxes } = domain, axes = [...Array(dimension).keys()];
    const groups = [axes.slice(0, simplexAxes), ...axes.slice(simplexAxes).map((axis) => [axis])];
    const spans = ids.map((id, corner) => {
      if (type === CellType.pyramid && corner === 4) return APEX_SPANS;
      const spanOf = (corners: number[]): number[][] =>
        groups.map((group) => {
          const vertices = corners.map((at) => 1 + group.findIndex((k) => nodes[3 * at + k] === 1));
          return [...new Set(vertices)].sort();
        });
      const twins = [...ids.keys()].filter((other) => ids[other] === id), span = spanOf(twins);
      const fillsSide = span.reduce((count, { length }) => count * length, 1) === twins.length;
      return fillsSide ? span : spanOf([corner]);
    });
    this.#factors = groups.map((axes, k) => ({ axes, spans: spans.map((span) => span[k]) }));
  }

  pcoordsOf(weights: Float64Array): number[] {
    const pcoords = [0, 0, 0];
    for (const { axes, spans } of this.#factors) {
      const fixed = [0, 0, 0, 0], all = [0, 0, 0, 0];
      spans.forEach((span, corner) => span.length === 1 && (fixed[span[0]] += weights[corner]));
      spans.forEach((span, corner) => {
        const total = span.reduce((sum, vertex) => sum + fixed[vertex], 0);
        if (total === 0) all[span[0]] += weights[corner];
        else for (const vertex of span) all[vertex] += weights[corner] * (fixed[vertex] / total);
      });
      axes.forEach((axis, k) => pcoords[axis] = all[k + 1]);
    }
    return pcoords;
  }
}
