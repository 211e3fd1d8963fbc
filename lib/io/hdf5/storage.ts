/**
 * Finds where the values of a dataset lie, which the library's bindings do not tell. Only the layout
 * that writers use by default is followed (version 3 of the layout message, version 1 B-trees).
 * Anything else, or anything amiss, gives undefined and is left to the library.
 */
import type { Content } from "../source/content.ts";

/** A stored box of a dataset of one or two axes. */
export interface Chunk {
  readonly at: number;
  readonly byteCount: number;
  readonly row: number;
  readonly column: number;
}

/** The rows from `first` to before `end` of a dataset, and how it is cut. */
export interface ChunkRange {
  readonly first: number;
  readonly end: number;
  readonly rank: number;
  readonly width: number;
  readonly chunkRows: number;
  readonly chunkWidth: number;
}

const LAYOUT_MESSAGE = 8;
const LAYOUT_VERSION = 3;
const LayoutClass = { contiguous: 1, chunked: 2 } as const;
const HeaderFlag = { sizeBits: 3, creationOrder: 4, phaseChange: 16, times: 32 } as const;
const [SUPERBLOCK, OBJECT_HEADER, TREE_NODE] = [0x89484446, 0x4f484452, 0x54524545];
const CHUNK_TREE = 1;
const NODE_HEAD_BYTES = 24;
const MOST_HEADER_BYTES = 1 << 16;
const MOST_LEVELS = 16;

/** The place of the values of a dataset that is stored in one run of `byteCount` bytes. */
export function findRun(content: Content, header: number, byteCount: number): number | undefined {
  const layout = findLayout(content, header, LayoutClass.contiguous);
  if (!layout || layout.byteLength < 18 || longAt(layout, 10) !== byteCount) return undefined;
  const at = longAt(layout, 2);
  return at + byteCount <= content.size ? at : undefined;
}

/** The chunks that hold a range, in row-major order, if all were written through every filter. */
export function findChunks(
  content: Content,
  header: number,
  { first, end, rank, width, chunkRows, chunkWidth }: ChunkRange,
): Chunk[] | undefined {
  const layout = findLayout(content, header, LayoutClass.chunked);
  if (!layout || layout.byteLength < 11) return undefined;
  // An entry is a key (size, skipped filters, a place on each axis and one more), then an address.
  const keyBytes = 16 + 8 * rank, entryBytes = keyBytes + 8, chunks: Chunk[] = [];
  let row = first - first % chunkRows, column = 0, idleVisits = 0;
  const visit = (at: number, above: number): boolean => {
    const head = viewOf(content, at, NODE_HEAD_BYTES);
    if (head?.getUint32(0) !== TREE_NODE || head.getUint8(4) !== CHUNK_TREE) return false;
    const level = head.getUint8(5), size = head.getUint16(6, true) * entryBytes;
    const node = viewOf(content, at + NODE_HEAD_BYTES, size + keyBytes);
    if (!node || level >= above || ++idleVisits > 2 * MOST_LEVELS) return false;
    for (let key = 0; key < size && row < end; key += entryBytes) {
      const child = longAt(node, key + keyBytes), keyRow = longAt(node, key + 8);
      if (level > 0) {
        if (longAt(node, key + entryBytes + 8) >= row && !visit(child, level)) return false;
      } else if (keyRow >= row) {
        const byteCount = node.getUint32(key, true), skipped = node.getUint32(key + 4, true);
        const isNext = keyRow === row && longAt(node, key + 16) === column;
        if (!isNext || skipped !== 0 || child + byteCount > content.size) return false;
        chunks.push({ at: child, byteCount, row, column });
        idleVisits = 0;
        column = column + chunkWidth < width ? column + chunkWidth : 0;
        if (column === 0) row += chunkRows;
      }
    }
    return true;
  };
  return visit(longAt(layout, 3), MOST_LEVELS) && row >= end ? chunks : undefined;
}

/** The layout message in the first block of an object's header, if it is of the class `wanted`. */
function findLayout(content: Content, header: number, wanted: number): DataView | undefined {
  const view = viewOf(content, header, Math.min(MOST_HEADER_BYTES, content.size - header));
  if (!view || view.byteLength < 40 || !hasPlainAddresses(content)) return undefined;
  const isOld = view.getUint32(0) !== OBJECT_HEADER;
  let at = 16, size = view.getUint32(8, true), prefix = 8;
  if (!isOld) {
    const flags = view.getUint8(5), sizeBytes = 1 << (flags & HeaderFlag.sizeBits);
    at = 6 + (flags & HeaderFlag.times ? 16 : 0) + (flags & HeaderFlag.phaseChange ? 4 : 0);
    size = view.getUint32(at, true) % 256 ** sizeBytes;
    at += sizeBytes;
    prefix = flags & HeaderFlag.creationOrder ? 6 : 4;
  }
  for (const end = Math.min(at + size, view.byteLength); at + prefix <= end;) {
    const type = isOld ? view.getUint16(at, true) : view.getUint8(at);
    const start = at + prefix, length = view.getUint16(at + (isOld ? 2 : 1), true);
    at = start + length;
    if (type !== LAYOUT_MESSAGE || length < 2 || at > end) continue;
    const isKnown = view.getUint8(start) === LAYOUT_VERSION && view.getUint8(start + 1) === wanted;
    return isKnown ? new DataView(view.buffer, start, length) : undefined;
  }
}

/** Whether addresses and lengths have 8 bytes, and count from the start of the file. */
function hasPlainAddresses(content: Content): boolean {
  const view = viewOf(content, 0, 16);
  if (view?.getUint32(0) !== SUPERBLOCK) return false;
  return view.getUint16(view.getUint8(8) < 2 ? 13 : 9) === 0x0808;
}

function viewOf(content: Content, at: number, length: number): DataView | undefined {
  if (length <= 0 || at + length > content.size) return undefined;
  const bytes = new Uint8Array(length);
  content.copy(at, bytes);
  return new DataView(bytes.buffer);
}

function longAt(view: DataView, at: number): number {
  return view.getUint32(at, true) + 2 ** 32 * view.getUint32(at + 4, true);
}
