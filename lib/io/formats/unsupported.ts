/** Files that people may take for ones that can be read, with what to do instead. */
import type { Source } from "../source/source.ts";

const ADVICE: [start: string, advice: string][] = [
  ["PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "a workbook; save the sheet as CSV"],
  ["\x89HDF", "an HDF5 file of no known kind; open its .xdmf file, or save it as .vtu"],
];

/** Refuses a file that no format has claimed, if its start shows what it is. */
export function refuseUnsupported(source: Source): void {
  const { head } = source, advice = ADVICE.find(([start]) => head.startsWith(start))?.[1];
  if (advice) throw source.error(0, "a mesh or a table", advice);
}
