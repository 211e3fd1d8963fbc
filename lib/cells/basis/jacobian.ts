import { LeastSquares } from "../../geometry/least_squares.ts";

/**
 * The gradients in space of the parametric coordinates, [parametric axis][xyz], from the tangents
 * in the same layout. On a curve or surface they lie along it. Null if the tangents are dependent.
 */
export function parametricGradients(tangents: Float64Array): Float64Array | null {
  const solver = new LeastSquares(), axes = tangents.length / 3;
  const gradients = new Float64Array(3 * axes);
  solver.columns.set(tangents);
  if (!solver.factor(axes)) return null;
  for (let k = 0; k < 3; k++) {
    solver.solve(+(k === 0), +(k === 1), +(k === 2));
    for (let axis = 0; axis < axes; axis++) gradients[3 * axis + k] = solver.solution[axis];
  }
  return gradients;
}

/**
 * The gradient of a field, [component][xyz], from its values [node][component], the shape
 * derivatives [parametric axis][node] and the `parametricGradients`.
 */
export function fieldGradient(
  values: ArrayLike<number>,
  components: number,
  derivatives: Float64Array,
  gradients: Float64Array,
): Float64Array {
  const out = new Float64Array(3 * components), nodes = values.length / components;
  for (let axis = 0; 3 * axis < gradients.length; axis++) {
    for (let c = 0; c < components; c++) {
      let slope = 0;
      for (let node = 0; node < nodes; node++) {
        const weight = derivatives[axis * nodes + node];
        if (weight !== 0) slope += weight * values[node * components + c];
      }
      for (let k = 0; k < 3; k++) out[3 * c + k] += slope * gradients[3 * axis + k];
    }
  }
  return out;
}
