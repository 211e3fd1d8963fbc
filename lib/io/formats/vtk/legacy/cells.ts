import { allocate } from "../../../../core/shared_memory.ts";
import { checkOffsets, type IdLists } from "../../mesh_parts.ts";
import type { LegacyArrays } from "./arrays.ts";

/** Reads the lists of ids after CELLS, POLYGONS or a like `keyword`, in either layout. */
export function readCellLists(arrays: LegacyArrays, keyword: string): Promise<IdLists> {
  const { scanner } = arrays;
  const count = scanner.count(keyword);
  const size = scanner.count(`the size of ${keyword}`);
  return scanner.accept("offsets")
    ? readOffsetLists(arrays, keyword, count, size)
    : readCountedLists(arrays, keyword, count, size);
}

/** From version 5: OFFSETS and CONNECTIVITY are arrays of their own. */
async function readOffsetLists(
  arrays: LegacyArrays,
  keyword: string,
  offsetCount: number,
  size: number,
): Promise<IdLists> {
  const { scanner } = arrays;
  const readIds = async (name: string, count: number): Promise<Int32Array> => {
    const what = `the ${name} of ${keyword}`;
    const ids = await arrays.numbers(arrays.scalarType(), { what, count, as: "Int32" });
    arrays.skipMetadata(1);
    return ids as Int32Array;
  };
  const at = scanner.tokenStart;
  const stored = await readIds("OFFSETS", offsetCount);
  const offsets = offsetCount === 0 ? new Int32Array(1) : stored;
  checkOffsets(scanner.source, at, offsets);
  const last = offsets[offsets.length - 1];
  if (last !== size) throw scanner.source.error(at, `offsets that end at ${size}`, last);
  if (!scanner.accept("connectivity")) throw scanner.unexpected("CONNECTIVITY");
  return { offsets, connectivity: await readIds("CONNECTIVITY", size) };
}

/** Before version 5: each list follows its length. The lengths are squeezed out in place. */
async function readCountedLists(
  arrays: LegacyArrays,
  keyword: string,
  count: number,
  size: number,
): Promise<IdLists> {
  const { source, at } = arrays.scanner;
  const expected = `${count} cells in the ${size} values of ${keyword}`;
  if (count > size) throw source.error(at, expected, "more cells than values");
  const ids = await arrays.numbers("Int32", { what: keyword, count: size }) as Int32Array;
  const offsets = allocate(Int32Array, count + 1);
  let next = 0;
  let filled = 0;
  for (let cell = 0; cell < count; cell++) {
    if (next === size) throw source.error(at, expected, `only ${cell}`);
    const length = ids[next++];
    if (length < 0 || length > size - next) {
      throw source.error(at, expected, `cell ${cell} with ${length} nodes`);
    }
    for (const end = next + length; next < end;) ids[filled++] = ids[next++];
    offsets[cell + 1] = filled;
  }
  if (next !== size) throw source.error(at, expected, `${size - next} left over`);
  return { offsets, connectivity: ids.subarray(0, filled) };
}
