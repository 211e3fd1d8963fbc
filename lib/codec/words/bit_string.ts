/** The words of the code as bytes, which the coder and Arrow read in place. */
import { countOnes } from "../../algorithms/bit_vector.ts";

/** Bits packed as Arrow packs them: the lowest of each byte first. */
export interface BitString {
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** The red and the black word. A 1 of the red word steps down the tree, a 0 back up. */
export interface Words {
  readonly red: BitString;
  readonly black: BitString;
}

export function bitAt(bytes: Uint8Array, index: number): number {
  return (bytes[index >> 3] >> (index & 7)) & 1;
}

export function setBit(bytes: Uint8Array, index: number): void {
  bytes[index >> 3] |= 1 << (index & 7);
}

/** Zeros, with spare bytes at the end so that 32 bits can be loaded from any position. */
export function zeroBits(length: number): BitString {
  return { bytes: new Uint8Array((length >> 3) + 4), length };
}

/** Words of zeros, as long as those of `vertexCount` vertices. */
export function zeroWords(vertexCount: number): Words {
  return { red: zeroBits(2 * vertexCount), black: zeroBits(Math.max(0, 2 * vertexCount - 1)) };
}

export function onesIn({ bytes, length }: BitString): number {
  const last = length >> 3;
  let count = countOnes(bytes[last] & ~(-1 << (length & 7)));
  for (let i = 0; i < last; i++) count += countOnes(bytes[i]);
  return count;
}
