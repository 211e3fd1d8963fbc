/** Arrays of type Bit, which a file packs with the highest bit of each byte first. */
import { allocateBits, type Bits, bitsOfFlags } from "../../../algorithms/bit_vector.ts";
import { bytesOf } from "../../../core/arrays.ts";
import type { XmlArrays } from "../vtk/xml/arrays.ts";
import { choiceAttribute, countAttribute, type XmlElement } from "../vtk/xml/document.ts";

/** Bits with their number. */
export interface BitArray {
  readonly words: Bits;
  readonly length: number;
}

/** Reverses the bits within each byte, in place. */
function mirrorBytes(words: Bits): Bits {
  for (let i = 0; i < words.length; i++) {
    let word = words[i];
    word = (word & 0x0f0f0f0f) << 4 | (word >>> 4) & 0x0f0f0f0f;
    word = (word & 0x33333333) << 2 | (word >>> 2) & 0x33333333;
    words[i] = (word & 0x55555555) << 1 | (word >>> 1) & 0x55555555;
  }
  return words;
}

/** `most` caps the stated count of binary data: VTK states it before it prunes masked cells. */
export async function readBits(
  arrays: XmlArrays,
  element: XmlElement,
  most = Infinity,
): Promise<BitArray> {
  const { source } = arrays, what = `the array ${element.attributes.Name}`;
  choiceAttribute(source, element, "type", ["Bit"]);
  const asBytes = { ...element, attributes: { ...element.attributes, type: "UInt8" } };
  if ((element.attributes.format?.trim().toLowerCase() || "ascii") === "ascii") {
    const flags = await arrays.readNumbers(asBytes, { what }) as Uint8Array;
    const length = countAttribute(source, element, "NumberOfTuples", flags.length);
    if (length !== flags.length) {
      throw source.error(element.at, `${length} bits in ${what}`, flags.length);
    }
    const odd = flags.find((flag) => flag > 1);
    if (odd) throw source.error(element.at, `only 0 and 1 in ${what}`, odd);
    return { words: bitsOfFlags(flags), length };
  }
  // VTK leaves the count out of an empty array.
  const length = Math.min(most, countAttribute(source, element, "NumberOfTuples", 0));
  const bytes = await arrays.readNumbers(asBytes, {
    what,
    count: Math.ceil(length / 8),
  }) as Uint8Array;
  return unpackedBits(bytes, length);
}

/** The bits that a file holds in these bytes. */
export function unpackedBits(bytes: Uint8Array, length: number): BitArray {
  const words = allocateBits(length);
  bytesOf(words).set(bytes);
  mirrorBytes(words)[length >>> 5] &= ~(-1 << length);
  return { words, length };
}

/** The bytes that a file holds for these bits. */
export function packedBytes({ words, length }: BitArray): Uint8Array {
  return bytesOf(mirrorBytes(words.slice())).subarray(0, Math.ceil(length / 8));
}
