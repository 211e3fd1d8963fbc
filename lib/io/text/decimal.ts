/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const MAX_EXACT_POWER = 22;
/** Beyond this exponent the error terms below could overflow or underflow. */
const MAX_EXPONENT = 250;
const SPLITTER = 2 ** 27 + 1;
/** Far more than the relative error that the low half of a pair can gather. */
const MARGIN = 1e-9;

/**
 * The double nearest to `(head * 10^tailDigits + tail) * 10^exponent`, where `head` and `tail` are
 * exact integers. NaN if that is too close to call, and the caller must parse the text instead.
 */
export function decimalToDouble(
  head: number,
  tail: number,
  tailDigits: number,
  exponent: number,
): number {
  if (tailDigits > 15 || Math.abs(exponent) > MAX_EXPONENT) return NaN;
  const shifted = head * POWERS_OF_TEN[tailDigits];
  let high = shifted + tail;
  // One operation on exact operands rounds correctly (Clinger's fast path).
  if (high <= Number.MAX_SAFE_INTEGER && Math.abs(exponent) <= MAX_EXACT_POWER) {
    return exponent < 0 ? high / POWERS_OF_TEN[-exponent] : high * POWERS_OF_TEN[exponent];
  }

  // Otherwise carry the value as high + low, which gives about 100 bits.
  let low = productError(head, POWERS_OF_TEN[tailDigits], shifted) + (tail - (high - shifted));
  for (let left = Math.abs(exponent); left > 0; left -= MAX_EXACT_POWER) {
    const power = POWERS_OF_TEN[Math.min(left, MAX_EXACT_POWER)];
    if (exponent > 0) {
      const product = high * power;
      low = productError(high, power, product) + low * power;
      high = product;
    } else {
      const quotient = high / power;
      const product = quotient * power;
      low = (high - product - productError(quotient, power, product) + low) / power;
      high = quotient;
    }
  }
  const value = high + low * (1 + MARGIN);
  return value === high + low * (1 - MARGIN) ? value : NaN;
}

/** What rounding took from `product = a * b` (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
