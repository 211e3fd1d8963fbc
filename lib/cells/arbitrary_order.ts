/** Of VTK's codes, those of Lagrange and Bezier cells have this bit, and few others do. */
const BIT = 0x40;

/** False only if no cell is a Lagrange or Bezier one. Looks at four codes at a time. */
export function hasArbitraryOrder(cellTypes: Uint8Array): boolean {
  let bits = 0;
  for (const type of [...cellTypes.subarray(0, 3), ...cellTypes.subarray(-3)]) bits |= type;
  const lead = -cellTypes.byteOffset & 3, count = (cellTypes.length - lead) >> 2;
  if (count > 0) {
    const words = new Int32Array(cellTypes.buffer, cellTypes.byteOffset + lead, count);
    for (let i = 0; i < count; i++) bits |= words[i];
  }
  return (bits & BIT * 0x01010101) !== 0;
}
