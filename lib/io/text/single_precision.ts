/** Coordinates in text that is declared to be of single precision. */

/** As shares of the model's size: more than rounding costs near the origin, and too much anywhere. */
const UNUSUAL_LOSS = 2 ** -22;
const HARMFUL_LOSS = 1e-5;

/**
 * Rounds them in place, so that text and binary copies of a file give the same mesh. Far from the
 * origin, as on a map, the text may say more than single precision holds, and then it is kept.
 */
export function roundUnlessHarmful(values: Float64Array, components: number): void {
  let size = 0, loss = 0;
  for (let axis = 0; axis < components; axis++) {
    let least = Infinity, most = -Infinity;
    for (let i = axis; i < values.length; i += components) {
      const x = values[i];
      if (!Number.isFinite(x)) continue;
      least = Math.min(least, x);
      most = Math.max(most, x);
      loss = Math.max(loss, Math.abs(Math.fround(x) - x));
    }
    size = Math.max(size, most - least);
  }
  // A lone point has no size to judge by.
  if (size > 0 && loss > HARMFUL_LOSS * size) return;
  const unusual = UNUSUAL_LOSS * size;
  if (
    loss > unusual &&
    values.some((x) => Math.abs(Math.fround(x) - x) > unusual && !isPrintedSingle(x))
  ) {
    return;
  }
  for (let i = 0; i < values.length; i++) values[i] = Math.fround(values[i]);
}

/** Whether printing a single-precision number with as many digits gives this one. */
function isPrintedSingle(x: number): boolean {
  const digits = x.toExponential().replace(/e.*|\D/g, "").length;
  return Number(Math.fround(x).toPrecision(digits)) === x;
}
