/** Bits packed as Arrow packs them: the lowest of each byte first. */
export interface Bits {
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** The red and the black word. A 1 of the red word steps down the tree, a 0 back up. */
export interface Words {
  readonly red: Bits;
  readonly black: Bits;
}

export function bitAt(bytes: Uint8Array, index: number): number {
  return (bytes[index >> 3] >> (index & 7)) & 1;
}

export function setBit(bytes: Uint8Array, index: number): void {
  bytes[index >> 3] |= 1 << (index & 7);
}

/** Zeros, with spare bytes at the end so that 32 bits can be loaded from any position. */
export function blankBits(length: number): Bits {
  return { bytes: new Uint8Array((length >> 3) + 4), length };
}

/** Words of zeros, as long as those of `vertexCount` vertices. */
export function blankWords(vertexCount: number): Words {
  return { red: blankBits(2 * vertexCount), black: blankBits(Math.max(0, 2 * vertexCount - 1)) };
}

export function countOnes({ bytes, length }: Bits): number {
  let count = 0;
  for (let i = 0; i < length; i++) count += bitAt(bytes, i);
  return count;
}
