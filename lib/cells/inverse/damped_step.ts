import { LeastSquares } from "../../geometry/least_squares.ts";
import type { LoadedCell } from "../loaded_cell.ts";
import type { Flat } from "../reference/domain.ts";

const solver = new LeastSquares(), tangents = new Float64Array(9), slope = new Float64Array(3);

/**
 * The Levenberg-Marquardt step, in multiples of the flat's directions. It is Newton's along tangents
 * much longer than `damping`, and nearly nothing along shorter ones. In a thin, curved cell Newton's
 * own step takes the bulge for thousands of thicknesses, and leaves for where the map means nothing.
 * Returns about how much of the residual the step removes.
 */
export function dampedStep(
  cell: LoadedCell,
  flat: Flat,
  pcoords: Float64Array,
  residual: Float64Array,
  damping: number,
  step: Float64Array,
): number {
  const { dimension } = flat, normal = solver.columns.fill(0);
  cell.tangentsAlong(flat, pcoords, tangents);
  slope.fill(0);
  for (let i = 0; i < dimension; i++) {
    normal[4 * i] = damping * damping;
    for (let k = 0; k < 3; k++) {
      const tangent = tangents[3 * i + k];
      slope[i] += tangent * residual[k];
      for (let j = 0; j < dimension; j++) normal[3 * i + j] += tangent * tangents[3 * j + k];
    }
  }
  if (!solver.factor(dimension)) return Infinity;
  solver.solve(slope[0], slope[1], slope[2]);
  let squares = 0;
  for (let k = 0; k < 3; k++) {
    let move = 0;
    for (let i = 0; i < dimension; i++) move += solver.solution[i] * tangents[3 * i + k];
    squares += move * move;
  }
  step.set(solver.solution);
  return Math.sqrt(squares);
}
