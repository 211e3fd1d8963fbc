// The kernel that compares values with a level, four or two at a time. Each function takes the number
// of words to fill, and the range of values that count as on the level.
import { EXCEEDS, REACHES, VALUES } from "../../level_bits_memory.ts";

/** Four values of a type that single precision holds exactly. */
// @ts-ignore: decorator

function loadSingles<T>(at: usize): v128 {
  if (isFloat<T>()) return v128.load(at);
  if (sizeof<T>() == 2) {
    return f32x4.convert_i32x4_s(isSigned<T>() ? v128.load16x4_s(at) : v128.load16x4_u(at));
  }
  const shorts = isSigned<T>() ? v128.load8x8_s(at) : v128.load8x8_u(at);
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(shorts));
}

// @ts-ignore: decorator

function loadDoubles<T>(at: usize): v128 {
  if (isFloat<T>()) return v128.load(at);
  const pair = v128.load64_zero(at);
  return isSigned<T>() ? f64x2.convert_low_i32x4_s(pair) : f64x2.convert_low_i32x4_u(pair);
}

function storeWord(word: i32, reaches: i32, exceeds: i32, missing: i32): void {
  store<i32>(<usize> (REACHES + 4 * word), reaches & ~missing);
  store<i32>(<usize> (EXCEEDS + 4 * word), exceeds | missing);
}

/** The greatest single that is not above `value`. */
function roundDown(value: f64): f32 {
  const near = <f32> value;
  if (<f64> near <= value) return near;
  if (near == 0) return -f32.MIN_VALUE;
  return reinterpret<f32>(reinterpret<i32>(near) + (near > 0 ? -1 : 1));
}

function compareSingles<T>(words: i32, low: f64, high: f64): void {
  const lows = f32x4.splat(-roundDown(-low)), highs = f32x4.splat(roundDown(high));
  let at = <usize> VALUES;
  for (let word = 0; word < words; word++) {
    let reaches = 0, exceeds = 0, missing = 0;
    for (let bit = 0; bit < 32; bit += 16) {
      const a = loadSingles<T>(at), b = loadSingles<T>(at + 4 * sizeof<T>());
      const c = loadSingles<T>(at + 8 * sizeof<T>()), d = loadSingles<T>(at + 12 * sizeof<T>());
      at += 16 * sizeof<T>();
      reaches |=
        bitsOf(f32x4.ge(a, lows), f32x4.ge(b, lows), f32x4.ge(c, lows), f32x4.ge(d, lows)) << bit;
      exceeds |=
        bitsOf(f32x4.gt(a, highs), f32x4.gt(b, highs), f32x4.gt(c, highs), f32x4.gt(d, highs)) <<
        bit;
      if (isFloat<T>()) {
        missing |= bitsOf(isMissing(a), isMissing(b), isMissing(c), isMissing(d)) << bit;
      }
    }
    storeWord(word, reaches, exceeds, missing);
  }
}

// @ts-ignore: decorator

function isMissing(singles: v128): v128 {
  return f32x4.ne(f32x4.sub(singles, singles), f32x4.splat(0));
}

/** A bit for each of the 16 lanes of four comparisons. */
// @ts-ignore: decorator

function bitsOf(a: v128, b: v128, c: v128, d: v128): i32 {
  return i8x16.bitmask(
    i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d)),
  );
}

function compareDoubles<T>(words: i32, low: f64, high: f64): void {
  const lows = f64x2.splat(low), highs = f64x2.splat(high), zeros = f64x2.splat(0);
  let at = <usize> VALUES;
  for (let word = 0; word < words; word++) {
    let reaches = 0, exceeds = 0, missing = 0;
    for (let bit = 0; bit < 32; bit += 4) {
      const a = loadDoubles<T>(at), b = loadDoubles<T>(at + 2 * sizeof<T>());
      at += 4 * sizeof<T>();
      reaches |= bitsOfPairs(f64x2.ge(a, lows), f64x2.ge(b, lows)) << bit;
      exceeds |= bitsOfPairs(f64x2.gt(a, highs), f64x2.gt(b, highs)) << bit;
      if (isFloat<T>()) {
        missing |=
          bitsOfPairs(f64x2.ne(f64x2.sub(a, a), zeros), f64x2.ne(f64x2.sub(b, b), zeros)) << bit;
      }
    }
    storeWord(word, reaches, exceeds, missing);
  }
}

// @ts-ignore: decorator

function bitsOfPairs(a: v128, b: v128): i32 {
  return i32x4.bitmask(v128.shuffle<i32>(a, b, 0, 2, 4, 6));
}

export function compareInt8Array(words: i32, low: f64, high: f64): void {
  compareSingles<i8>(words, low, high);
}

export function compareUint8Array(words: i32, low: f64, high: f64): void {
  compareSingles<u8>(words, low, high);
}

export function compareInt16Array(words: i32, low: f64, high: f64): void {
  compareSingles<i16>(words, low, high);
}

export function compareUint16Array(words: i32, low: f64, high: f64): void {
  compareSingles<u16>(words, low, high);
}

export function compareFloat32Array(words: i32, low: f64, high: f64): void {
  compareSingles<f32>(words, low, high);
}

export function compareInt32Array(words: i32, low: f64, high: f64): void {
  compareDoubles<i32>(words, low, high);
}

export function compareUint32Array(words: i32, low: f64, high: f64): void {
  compareDoubles<u32>(words, low, high);
}

export function compareFloat64Array(words: i32, low: f64, high: f64): void {
  compareDoubles<f64>(words, low, high);
}
