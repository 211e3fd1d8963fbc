/** Floats that came from text have few digits, and are far shorter as the numbers that were typed. */

export const MOST_PLACES = 12;
export const MOST_DIGITS = 9;

/** Values as multiples of 10^-places, if that gives each back exactly and all stay below `bound`. */
export function toDecimal(
  values: Float32Array | Float64Array,
  bound: number,
): { places: number; numbers: Float64Array } | undefined {
  const numbers = new Float64Array(values.length), isSingle = values instanceof Float32Array;
  for (let places = 0; places <= MOST_PLACES; places++) {
    const scale = powerOfTen(places);
    let i = 0;
    for (; i < values.length; i++) {
      const size = Math.abs(values[i]), k = Math.round(size * scale);
      if (!(k < bound)) return undefined;
      if ((isSingle ? Math.fround(k / scale) : k / scale) !== size) break;
      numbers[i] = withSignOf(values[i], k);
    }
    if (i === values.length) return { places, numbers };
  }
}

export function fromDecimal(numbers: Float64Array, places: number): Float64Array {
  const scale = powerOfTen(places);
  return numbers.map((k) => k < 0 ? -(-1 - k) / scale : k / scale);
}

/** Values by their rank among the numbers of `digits` significant digits from 10^exponent up. */
export function toScientific(
  values: Float64Array,
): { digits: number; exponent: number; numbers: Float64Array } | undefined {
  const leading = new Float64Array(values.length), exponents = new Int16Array(values.length);
  let digits = 1, exponent = 0;
  for (let i = 0; i < values.length; i++) {
    const [head, tail] = Math.abs(values[i]).toExponential().split("e");
    digits = Math.max(digits, head.length - 1);
    if (tail === undefined || digits > MOST_DIGITS) return undefined;
    leading[i] = Number(head);
    exponent = Math.min(exponent, exponents[i] = Number(tail));
  }
  const unit = powerOfTen(digits - 1);
  const numbers = values.map((value, i) => {
    const rank = 9 * unit * (exponents[i] - exponent) + Math.round(leading[i] * unit) - unit + 1;
    return withSignOf(value, value === 0 ? 0 : rank);
  });
  return { digits, exponent, numbers };
}

export function fromScientific(
  numbers: Float64Array,
  digits: number,
  exponent: number,
): Float64Array {
  const unit = powerOfTen(digits - 1), decade = 9 * unit;
  return numbers.map((k) => {
    const below = (k < 0 ? -1 - k : k) - 1;
    const power = exponent + Math.floor(below / decade) - digits + 1;
    const size = below < 0 ? 0 : Number(`${unit + below % decade}e${power}`);
    return k < 0 ? -size : size;
  });
}

/** Negative numbers move down by 1, to make room for -0. */
function withSignOf(value: number, size: number): number {
  return 1 / value < 0 ? -1 - size : size;
}

/** Parsed, since `**` need not be exact. */
function powerOfTen(power: number): number {
  return Number(`1e${power}`);
}
