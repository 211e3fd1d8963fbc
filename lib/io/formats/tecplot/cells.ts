/** The cells of a Tecplot zone. */
import { CellType, fixedNodeCount } from "../../../cells/cell_types.ts";
import { allocate, sequence } from "../../../core/shared_memory.ts";
import { CellList } from "../decks/cell_list.ts";
import { type CellParts, checkIds, reserveFill } from "../mesh_parts.ts";
import type { Tokens } from "./tokens.ts";
import type { Zone } from "./zone.ts";

const ORDERED_TYPES = [CellType.vertex, CellType.line, CellType.quad, CellType.hexahedron];
/** Bit `k` of a corner tells whether it is a step along axis `k`. */
const CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];

/**
 * Tecplot has one kind of cell in a zone, and writes simpler ones by repeating nodes. The key has
 * for each node the first place with the same id.
 */
const COLLAPSED = new Map<string, [type: number, nodes: number[]]>([
  ["0122", [CellType.triangle, [0, 1, 2]]],
  ["0120", [CellType.triangle, [0, 1, 2]]],
  ["01224444", [CellType.tetra, [0, 1, 2, 4]]],
  ["01234444", [CellType.pyramid, [0, 1, 2, 3, 4]]],
  ["01224566", [CellType.wedge, [0, 1, 2, 4, 5, 6]]],
  ["01204564", [CellType.wedge, [0, 1, 2, 4, 5, 6]]],
  ["00234467", [CellType.wedge, [0, 2, 3, 4, 6, 7]]],
  ["01134557", [CellType.wedge, [0, 1, 3, 4, 5, 7]]],
]);

function uniformCells(type: number, count: number, connectivity: Int32Array): CellParts {
  const offsets = sequence(count + 1, fixedNodeCount(type));
  return { cellTypes: allocate(Uint8Array, count).fill(type), offsets, connectivity };
}

export function orderedCells([ni, nj, nk]: readonly number[], count: number): CellParts {
  const strides = [1, ni, ni * nj].filter((_, axis) => [ni, nj, nk][axis] > 1);
  const corners = CORNERS.slice(0, 1 << strides.length)
    .map((corner) => strides.reduce((sum, stride, axis) => sum + (corner >> axis & 1) * stride, 0));
  const connectivity = allocate(Int32Array, count * corners.length);
  const [ci, cj] = [ni, nj].map((size) => Math.max(1, size - 1));
  for (let cell = 0, at = 0; cell < count; cell++) {
    const row = Math.floor(cell / ci),
      first = cell % ci + ni * (row % cj + nj * Math.floor(row / cj));
    for (let k = 0; k < corners.length; k++) connectivity[at++] = first + corners[k];
  }
  return uniformCells(ORDERED_TYPES[strides.length], count, connectivity);
}

/** The next `count` integers. */
export function readIntegers(tokens: Tokens, count: number, what: string): Int32Array {
  reserveFill(tokens.source, tokens.at, 4 * count, what);
  const values = allocate(Int32Array, count);
  tokens.values(values, what);
  return values;
}

/** The next `count` nodes as ids. `idOf` finds them where a variable numbers the nodes. */
export function readNodes(
  tokens: Tokens,
  zone: Zone,
  count: number,
  idOf?: (node: number) => number,
): Int32Array {
  const { at } = tokens, ids = readIntegers(tokens, count, "the nodes of the cells");
  for (let i = 0; i < count; i++) ids[i] = idOf ? idOf(ids[i]) : ids[i] - 1;
  checkIds(tokens.source, at, ids, zone.pointCount);
  return ids;
}

export function elementCells(
  tokens: Tokens,
  zone: Zone,
  idOf?: (node: number) => number,
): CellParts {
  const { type, cellCount } = zone, size = fixedNodeCount(type)!;
  const ids = readNodes(tokens, zone, cellCount * size, idOf);
  const repeats = (at: number): boolean =>
    ids[at + 2] === ids[at + 3] || ids[at] === ids[at + 3] || ids[at] === ids[at + 1] ||
    ids[at + 1] === ids[at + 2] || ids[at + size - 2] === ids[at + size - 1];
  let first = type === CellType.quad || type === CellType.hexahedron ? 0 : cellCount;
  while (first < cellCount && !repeats(first * size)) first++;
  if (first === cellCount) return uniformCells(type, cellCount, ids);
  const cells = new CellList(), whole: [number, number[]] = [type, CORNERS.slice(0, size).sort()];
  for (let at = 0; at < ids.length; at += size) {
    let key = "";
    for (let k = 0; k < size && repeats(at); k++) key += ids.indexOf(ids[at + k], at) - at;
    const [own, nodes] = COLLAPSED.get(key) ?? whole;
    for (const node of nodes) cells.nodes.push(ids[at + node]);
    cells.close(own, 0, 0);
  }
  return cells.toParts();
}
