/** A seeded generator of numbers from 0 up to 1: a Weyl sequence through an integer hash. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x2c1b3c6d);
  return () => {
    let bits = state = (state + 0x9e3779b9) | 0;
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Uniform points in a box, as flat xyz. */
export function randomPoints(
  count: number,
  seed: number,
  bounds: readonly number[] = [0, 1, 0, 1, 0, 1],
): Float64Array {
  const random = seededRandom(seed);
  const xyz = new Float64Array(3 * count);
  for (let i = 0; i < xyz.length; i++) {
    const low = bounds[2 * (i % 3)], high = bounds[2 * (i % 3) + 1];
    xyz[i] = low + (high - low) * random();
  }
  return xyz;
}
