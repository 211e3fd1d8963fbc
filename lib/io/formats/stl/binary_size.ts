/** A binary STL file starts with 80 bytes of text and its number of facets. */
export const STL_HEADER_BYTES = 84;
export const STL_FACET_BYTES = 50;

/** How long a binary STL file is that starts with `head`, one character per byte. */
export function statedStlSize(head: string): number | undefined {
  if (head.length < STL_HEADER_BYTES) return undefined;
  let count = 0;
  for (let byte = 1; byte <= 4; byte++) {
    count = 256 * count + head.charCodeAt(STL_HEADER_BYTES - byte);
  }
  return STL_HEADER_BYTES + STL_FACET_BYTES * count;
}
