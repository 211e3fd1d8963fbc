type Integers = readonly bigint[];

const bits = new DataView(new ArrayBuffer(8));
/** Quotients are taken to this many binary places. */
const PLACES = 160;

/**
 * Where a segment crosses the plane of a triangle, in integer arithmetic: for grazing segments and
 * distant origins, where doubles lose every digit. Writes the corners' weights and returns t.
 */
export function crossExactly(
  corners: Float64Array,
  from: Float64Array,
  to: Float64Array,
  weights: Float64Array,
): number {
  const values = toIntegers([...from, ...to, ...corners.subarray(0, 9)]);
  const [d, a, b, c] = [3, 6, 9, 12].map((at) => [0, 1, 2].map((k) => values[at + k] - values[k]));
  const parts = [determinant(d, b, c), determinant(d, c, a), determinant(d, a, b)];
  const whole = parts[0] + parts[1] + parts[2];
  const share = (part: bigint): number => Number((part << BigInt(PLACES)) / whole) / 2 ** PLACES;
  weights.set(parts.map(share));
  return share(determinant(a, b, c));
}

/** The values times one power of two that makes them all whole. */
function toIntegers(values: number[]): Integers {
  const parts = values.map((value) => {
    bits.setFloat64(0, Math.abs(value));
    const word = bits.getBigUint64(0), exponent = Number(word >> 52n);
    const digits = BigInt.asUintN(52, word) + (exponent > 0 ? 1n << 52n : 0n);
    return { digits: value < 0 ? -digits : digits, exponent: value ? exponent || 1 : 2047 };
  });
  const least = Math.min(...parts.map(({ exponent }) => exponent));
  return parts.map(({ digits, exponent }) => digits << BigInt(exponent - least));
}

function determinant(a: Integers, b: Integers, c: Integers): bigint {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) +
    a[2] * (b[0] * c[1] - b[1] * c[0]);
}
