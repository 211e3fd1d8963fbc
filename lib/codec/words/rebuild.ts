/**
 * Shelling in reverse. The contour is two stacks: the red path from the root to the cursor, and
 * what lies right of it. A red 0 moves a vertex from the first to the second. A red 1 adds a vertex
 * that covers as many of the second as its black block has ones.
 */
import { FormatError } from "../../core/errors.ts";
import { bitAt, type BitString, onesIn, type Words } from "./bit_string.ts";

export function wordError(word: string, bit: number, expected: string, found: string): FormatError {
  return new FormatError(`The ${word} word, bit ${bit}: expected ${expected}, found ${found}`);
}

/** Checks that the red word is balanced and that the black word has n blocks and n - 1 ones. */
export function checkCounts({ red, black }: Words): void {
  let depth = 0;
  for (let i = 0; i < red.length; i++) {
    depth += 2 * bitAt(red.bytes, i) - 1;
    if (depth < 0) throw wordError("red", i, "a balanced word", "a 0 that closes nothing");
  }
  if (depth > 0) throw wordError("red", red.length, "a balanced word", `${depth} left open`);
  const n = red.length / 2, ones = onesIn(black), blocks = black.length - ones;
  if (ones !== Math.max(0, n - 1)) {
    const expected = `${Math.max(0, n - 1)} ones for ${n} vertices`;
    throw wordError("black", black.length, expected, `${ones}`);
  }
  if (blocks !== n) throw wordError("black", black.length, `${n} blocks`, `${blocks}`);
  if (n > 0 && bitAt(black.bytes, black.length - 1)) {
    throw wordError("black", black.length - 1, "a 0 to end the last block", "1");
  }
}

/** The greatest excess of ones over zeros in a prefix. */
export function greatestDepth({ bytes, length }: BitString): number {
  let greatest = 0;
  for (let i = 0, depth = 0; i < length; i++) {
    depth += 2 * bitAt(bytes, i) - 1;
    if (depth > greatest) greatest = depth;
  }
  return greatest;
}

/** Closed triangulations in which each cap is -1, and the other vertices are numbered without them. */
export interface Spheres {
  readonly triangles: Int32Array;
  /** Where the triangles that have a cap begin, ascending. */
  readonly capped: number[];
}

/**
 * What words with the right counts describe. Vertex v adds the fan (v, p, r), (v, r, s), ...,
 * (v, s, q); the root face (red, black, blue) ends each component. `caps` ascend.
 */
export function rebuild({ red, black }: Words, caps: readonly number[] = []): Spheres {
  const n = red.length / 2, triangles = new Int32Array(6 * n), capped: number[] = [];
  const end = addFans(red, black, Int32Array.from([...caps, -1]), { triangles, capped });
  return { triangles: triangles.subarray(0, end), capped };
}

/** Spare entries below each stack. */
const FLOOR = 3;

/**
 * Runs of either word are short and unpredictable. So three vertices are always moved and three
 * triangles always written, and what was not needed is overwritten: only longer runs branch.
 * `caps` ends with -1.
 */
function addFans(
  red: BitString,
  black: BitString,
  caps: Int32Array,
  { triangles, capped }: Spheres,
): number {
  const n = red.length >> 1;
  const path = new Int32Array(n + FLOOR), right = new Int32Array(n + 2 * FLOOR);
  const redView = new DataView(red.bytes.buffer), blackView = new DataView(black.bytes.buffer);
  let redAt = 0, blackAt = 0, end = 0, passed = 0;
  for (let vertex = 0; vertex < n; redAt += 2) {
    blackAt = skipOpening(red.bytes, black.bytes, redAt, blackAt);
    redAt += 3;
    let depth = FLOOR, top = FLOOR;
    const root = path[depth] = vertex === caps[passed] ? (passed++, -1) : vertex - passed;
    const blue = right[top] = ++vertex === caps[passed] ? (passed++, -1) : vertex - passed;
    vertex++;
    for (let isLast = false; !isLast; vertex++) {
      const id = vertex === caps[passed] ? (passed++, -1) : vertex - passed;
      const zeros = runLength(redView, redAt, 0, depth - FLOOR);
      if (zeros > depth - FLOOR) throw closedEarly(redAt + depth - FLOOR);
      right[top + 1] = path[depth];
      right[top + 2] = path[depth - 1];
      right[top + 3] = path[depth - 2];
      for (let i = 3; i < zeros; i++) right[top + 1 + i] = path[depth - i];
      top += zeros;
      depth -= zeros;
      redAt += zeros + 1;

      let ones = runLength(blackView, blackAt, -1, n);
      blackAt += ones + 1;
      isLast = depth === FLOOR && runLength(redView, redAt, 0, 1) > 1;
      if (isLast ? (ones -= 2) !== top - FLOOR : ones > top - FLOOR) {
        throw wrongBlock(blackAt - 1, vertex, ones, top - FLOOR, isLast);
      }
      let signs = triangles[end] = triangles[end + 3] = triangles[end + 6] = id;
      signs |= triangles[end + 1] = path[depth];
      signs |= triangles[end + 2] = triangles[end + 4] = right[top];
      signs |= triangles[end + 5] = triangles[end + 7] = right[top - 1];
      signs |= triangles[end + 8] = right[top - 2];
      for (let i = 3; i <= ones; i++) {
        triangles[end + 3 * i] = id;
        triangles[end + 3 * i + 1] = right[top - i + 1];
        signs |= triangles[end + 3 * i + 2] = right[top - i];
      }
      if (signs < 0) noteCapped(triangles, end, ones + 1, capped);
      top -= ones;
      path[++depth] = id;
      end += 3 * ones + 3;
    }
    triangles[end] = root;
    triangles[end + 1] = path[depth];
    triangles[end + 2] = blue;
    if ((root | path[depth] | blue) < 0) capped.push(end);
    end += 3;
  }
  return end;
}

function noteCapped(triangles: Int32Array, start: number, count: number, capped: number[]): void {
  for (let at = start; at < start + 3 * count; at += 3) {
    if ((triangles[at] | triangles[at + 1] | triangles[at + 2]) < 0) capped.push(at);
  }
}

/** How many zeros follow `at`, or ones if `flip` is -1. It may stop counting once past `enough`. */
function runLength(word: DataView, at: number, flip: number, enough: number): number {
  for (let length = 0;; at += 24) {
    const window = (word.getInt32(at >> 3, true) ^ flip) >> (at & 7) | 1 << 24;
    const run = 31 - Math.clz32(window & -window);
    length += run;
    if (run < 24 || length > enough) return length;
  }
}

function closedEarly(bit: number): FormatError {
  return wordError("red", bit, "a leaf as the root's last child", "the root's 0");
}

function wrongBlock(
  bit: number,
  vertex: number,
  ones: number,
  room: number,
  isLast: boolean,
): FormatError {
  const expected = isLast ? `${room + 2}` : `at most ${room}`;
  return wordError("black", bit, `${expected} ones for vertex ${vertex}`, `${ones + 2 * +isLast}`);
}

/** Checks the bits of the red and blue roots, and returns where the black word goes on. */
function skipOpening(red: Uint8Array, black: Uint8Array, redAt: number, blackAt: number): number {
  const expect = (word: string, bytes: Uint8Array, at: number, expected: string): number => {
    for (let i = 0; i < expected.length; i++) {
      if (bitAt(bytes, at + i) === +expected[i]) continue;
      const found = Array.from(expected, (_, k) => bitAt(bytes, at + k)).join("");
      throw wordError(word, at, `${expected} to open a component`, found);
    }
    return at + expected.length;
  };
  expect("red", red, redAt, "110");
  return expect("black", black, blackAt, redAt === 0 ? "00" : "100");
}
