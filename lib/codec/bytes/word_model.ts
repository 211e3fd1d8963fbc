/**
 * Predicts each bit of the words from the degrees that the two vertices beside the cursor have so
 * far: most end with about six edges, so one that has five is about to be closed or covered. Only
 * bits that could go either way are coded, so whatever is decoded describes a triangulation.
 *
 * Both directions follow the stacks of `rebuild`, with degrees for ids. Their tops are kept in `p`
 * and `r`; `depth` and `height` count what lies below. `shield` is the height at which p was added,
 * and so marks its blue parent. An entry of `path` is a shield above three bits of degree.
 */
import { FormatError } from "../../core/errors.ts";
import { bitAt, setBit, type Words } from "../words/bit_string.ts";
import { adapted, newContexts, RangeEncoder, SMALLEST_RANGE } from "./range_coder.ts";

const CONTEXT_COUNT = 513;

function redContext(p: number, r: number, isShielded: boolean, closed: number): number {
  return (p << 5) | (r << 2) | (+isShielded << 1) | closed;
}

/** In a minimal wood no vertex covers the blue parent of its red parent, so that is one context. */
function blackContext(p: number, r: number, isShielded: boolean, ones: number): number {
  return isShielded ? 512 : 256 | (p << 5) | (r << 2) | (ones < 3 ? ones : 3);
}

/** Degrees are held less 2, and stop at 9. */
function raised(degree: number): number {
  return degree + +(degree < 7);
}

export function compressWords({ red, black }: Words, sizes: readonly number[]): Uint8Array {
  const encoder = new RangeEncoder(), contexts = newContexts(CONTEXT_COUNT);
  const path = new Uint32Array(red.length >> 1), right = new Uint8Array(red.length >> 1);
  let redAt = 0, blackAt = -1;
  for (const size of sizes) {
    redAt += 3;
    blackAt += 3;
    let p = 0, r = 0, depth = 0, height = 0, shield = 0;
    for (let inner = size - 3; inner > 0; inner--, redAt++, blackAt++) {
      for (let closed = 0; depth > 0; closed = 1, redAt++) {
        const context = redContext(p, r, shield === height, closed);
        if (encoder.bit(contexts, context, bitAt(red.bytes, redAt))) break;
        right[height++] = r;
        r = p;
        p = path[--depth] & 7;
        shield = path[depth] >>> 3;
      }
      let ones = 0;
      for (; height > 0; ones++, blackAt++, r = right[--height]) {
        const context = blackContext(p, r, shield === height, ones);
        if (!encoder.bit(contexts, context, bitAt(black.bytes, blackAt))) break;
      }
      path[depth++] = (shield << 3) | raised(p);
      r = raised(r);
      p = Math.min(ones, 7);
      shield = height;
    }
    redAt += depth + 3;
    blackAt += depth + height + 3;
  }
  return encoder.finish();
}

/**
 * Fills in blank words. The range decoder is written out so that its state stays in registers,
 * which saves a third of the time. `name` begins the error.
 */
export function expandWords(
  stream: Uint8Array,
  sizes: readonly number[],
  { red: { bytes: red, length }, black: { bytes: black } }: Words,
  name: string,
): void {
  const contexts = newContexts(CONTEXT_COUNT);
  const path = new Uint32Array(length >> 1), right = new Uint8Array(length >> 1);
  let redAt = 0, blackAt = 0;
  let at = 3, range = 1 << 24, code = (stream[0] << 16) | (stream[1] << 8) | stream[2];
  for (const size of sizes) {
    if (redAt > 0) setBit(black, blackAt++);
    setBit(red, redAt);
    setBit(red, redAt + 1);
    redAt += 3;
    blackAt += 2;
    let p = 0, r = 0, depth = 0, height = 0, shield = 0;
    for (let inner = size - 3; inner > 0; inner--, blackAt++) {
      for (let closed = 0; depth > 0; closed = 1, redAt++) {
        const context = redContext(p, r, shield === height, closed), state = contexts[context];
        const split = Math.imul(range >> 12, state >> 18), bit = +(code < split);
        contexts[context] = adapted(state, bit);
        code -= split & (bit - 1);
        range = bit ? split : range - split;
        for (; range < SMALLEST_RANGE; range <<= 8) code = (code << 8) | stream[at++];
        if (bit) break;
        right[height++] = r;
        r = p;
        p = path[--depth] & 7;
        shield = path[depth] >>> 3;
      }
      setBit(red, redAt++);
      let ones = 0;
      for (; height > 0; ones++, r = right[--height]) {
        const context = blackContext(p, r, shield === height, ones), state = contexts[context];
        const split = Math.imul(range >> 12, state >> 18), bit = +(code < split);
        contexts[context] = adapted(state, bit);
        code -= split & (bit - 1);
        range = bit ? split : range - split;
        for (; range < SMALLEST_RANGE; range <<= 8) code = (code << 8) | stream[at++];
        if (!bit) break;
        setBit(black, blackAt++);
      }
      path[depth++] = (shield << 3) | raised(p);
      r = raised(r);
      p = Math.min(ones, 7);
      shield = height;
      if (at > stream.length) throw wrongLength(name, stream, "more");
    }
    // The black root closes the path and covers all that is left.
    setBit(red, redAt += depth);
    redAt += 3;
    for (let ones = depth + height + 2; ones > 0; ones--) setBit(black, blackAt++);
    blackAt++;
  }
  if (at !== stream.length) throw wrongLength(name, stream, `${at}`);
}

function wrongLength(name: string, stream: Uint8Array, needed: string): FormatError {
  return new FormatError(
    `${name}: expected ${needed} bytes of coded words, found ${stream.length}`,
  );
}
