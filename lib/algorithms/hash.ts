/** The hash functions of the tables in this folder. */

/** Mixes one more word into a hash. */
export function mixWord(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** The hash of the four words from `words[at]`. Its products do not wait for each other. */
export function hashQuad(words: Int32Array, at: number): number {
  const sum = Math.imul(words[at], 0x9e3779b1) + Math.imul(words[at + 1], 0x85ebca77) +
      Math.imul(words[at + 2], 0xc2b2ae3d) + Math.imul(words[at + 3], 0x27d4eb2f) | 0;
  const mixed = Math.imul(sum ^ sum >>> 15, 0x2c1b3c6d);
  return mixed ^ mixed >>> 16;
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
