import type { Source } from "../source/source.ts";

const SIGNATURE = "\x89HDF\r\n\x1a\n";

/** Whether a file is HDF5. A user's block of 512 bytes, or a doubling of that, may come first. */
export function isHdf5(source: Source): boolean {
  for (let at = 0; at < source.size; at = 2 * at || 512) {
    if (source.text(at, SIGNATURE.length) === SIGNATURE) return true;
  }
  return false;
}
