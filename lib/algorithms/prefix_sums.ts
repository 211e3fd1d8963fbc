/** Turns counts into start offsets in place and returns their total. */
export function countsToOffsets(counts: Int32Array): number {
  let total = 0;
  for (let i = 0; i < counts.length; i++) {
    const count = counts[i];
    counts[i] = total;
    total += count;
  }
  return total;
}
