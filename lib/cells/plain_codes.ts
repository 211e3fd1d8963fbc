/** Rules out curved cells in most straight meshes, four cells at a time. */
export function areCodesBelow16(cellTypes: Uint8Array): boolean {
  const words = new DataView(cellTypes.buffer, cellTypes.byteOffset, cellTypes.length);
  const { length } = cellTypes;
  let bits = 0, at = 0;
  for (; at + 4 <= length; at += 4) bits |= words.getInt32(at, true);
  for (; at < length; at++) bits |= cellTypes[at];
  return (bits & 0xf0f0f0f0) === 0;
}
