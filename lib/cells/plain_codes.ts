/** Rules out curved cells in most straight meshes, four cells at a time. */
export function areCodesBelow16(cellTypes: Uint8Array): boolean {
  const { buffer, byteOffset, length } = cellTypes, head = Math.min(length, -byteOffset & 3);
  const count = length - head >> 2;
  let bits = count > 0 ? anyBits(new Int32Array(buffer, byteOffset + head, count)) : 0;
  for (let at = 0; at < head; at++) bits |= cellTypes[at];
  for (let at = head + 4 * count; at < length; at++) bits |= cellTypes[at];
  return (bits & 0xf0f0f0f0) === 0;
}

function anyBits(words: Int32Array): number {
  let bits = 0;
  for (let k = 0; k < words.length; k++) bits |= words[k];
  return bits;
}
