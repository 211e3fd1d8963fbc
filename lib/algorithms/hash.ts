/** The hash functions of the tables in this folder. */

/** Mixes one more word into a hash. */
export function mixWord(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

const coordinates = new Float64Array(3), words = new Int32Array(coordinates.buffer);

/** Equal points have equal hashes. Every bit of it depends on every bit of the point. */
export function hashPoint(x: number, y: number, z: number): number {
  // Adding zero turns -0 into 0.
  coordinates[0] = x + 0;
  coordinates[1] = y + 0;
  coordinates[2] = z + 0;
  let hash = 0;
  for (let k = 0; k < 6; k++) hash = mixWord(hash, words[k]);
  return mixWord(hash, 1);
}
