/**
 * The memory of the kernel that compares values with a level. `src/level_bits` is compiled with this
 * file, so it holds nothing but constants; run `deno task wasm` after a change.
 */

/** A block of values stays in the cache between being copied in and being read. */
export const BLOCK = 4096;

export const VALUES = 1024;
/** The two bits of each value, one array each. */
export const REACHES = VALUES + 8 * BLOCK;
export const EXCEEDS = REACHES + BLOCK / 8;
export const PAGES = 1;
