/** Medit (Gamma Mesh Format) meshes. A block is the cells of one kind with one reference. */
import { CellType, fixedNodeCount } from "../../../cells/cell_types.ts";
import { listNames } from "../../../core/checks.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { inSlices, type Source } from "../../source/source.ts";
import { CellList } from "../decks/cell_list.ts";
import type { Deck } from "../decks/deck.ts";
import { checkIds } from "../mesh_parts.ts";
import type { Block } from "../selection.ts";
import { BINARY_START } from "./binary_start.ts";
import { sortHexahedronNodes } from "./hexahedron_order.ts";
import { type MeditInput, openInput, readCount, readDimension } from "./input.ts";
import { CELL_KEYWORDS, type CellKeyword } from "./keywords.ts";
import { addSolution, type Rows } from "./solution.ts";

export async function parseMedit(source: Source): Promise<Deck> {
  if (!BINARY_START.test(source.head)) await source.load();
  const input = openInput(source), cells = new CellList(), blocks: Block[] = [];
  const rows = new Map<string, Rows>(), skipped = new Set<string>();
  const idRuns: { at: number; type: number; begin: number; end: number }[] = [];
  let dimension = 3, vertices;
  for (let name; (name = input.keyword()) !== "end";) {
    const keyword = CELL_KEYWORDS.find((each) => each.name === name), { at } = input;
    if (name === "dimension") dimension = readDimension(input);
    else if (name === "vertices") {
      if (vertices) throw source.error(at, "one list of vertices", "a second");
      vertices = await readVertices(input, dimension);
      rows.set(name, { first: 0, count: vertices.references.length });
    } else if (keyword) {
      const first = cells.length, begin = cells.nodes.length;
      await readCells(input, keyword, cells, blocks);
      rows.set(name, { first, count: cells.length - first });
      idRuns.push({ at, type: keyword.type, begin, end: cells.nodes.length });
    } else {
      skipped.add(name);
      input.skip();
    }
  }
  if (!vertices) {
    const found = skipped.has("solatvertices") ? "a solution; open the mesh beside it" : "none";
    throw source.error(input.at, "Vertices", found);
  }
  for (const { at, type, begin, end } of idRuns) {
    const ids = cells.nodes.values.subarray(begin, end);
    checkIds(source, at, ids, vertices.references.length);
    if (type === CellType.triquadraticHexahedron) {
      sortHexahedronNodes(source, at, ids, vertices.positions);
    }
  }
  if (skipped.size > 0) source.warn(`skipped ${listNames(skipped)}`);
  const deck = {
    positions: vertices.positions,
    cells,
    blocks,
    pointFields: new Map([["ref", { values: vertices.references, components: 1 }]]),
    cellFields: new Map(),
    tagField: "ref",
  };
  await addSolution(source, deck, rows);
  return deck;
}

async function readVertices(
  input: MeditInput,
  dimension: number,
): Promise<{ positions: Float64Array; references: Int32Array }> {
  const count = readCount(input, dimension + 1, "vertices");
  const positions = allocate(Float64Array, 3 * count), references = allocate(Int32Array, count);
  await inSlices(input, count, (begin, end) => {
    for (let point = begin; point < end; point++) {
      for (let k = 0; k < dimension; k++) positions[3 * point + k] = input.real("a coordinate");
      references[point] = input.integer("a reference");
    }
  });
  return { positions, references };
}

async function readCells(
  input: MeditInput,
  { name, type }: CellKeyword,
  cells: CellList,
  blocks: Block[],
): Promise<void> {
  const size = fixedNodeCount(type)!, count = readCount(input, size + 1, name);
  const blockOf = new Map<number, number>();
  cells.reserve(count, size);
  let records: Int32Array | undefined;
  await inSlices(input, count, (begin, end) => {
    const length = (end - begin) * (size + 1);
    const rows = (records ??= new Int32Array(length)).subarray(0, length);
    input.integers(rows, name);
    // Cells of one reference come in runs, which are closed at once.
    for (let at = 0; at < length;) {
      const reference = rows[at + size], ids = cells.nodes.values;
      let to = cells.nodes.length;
      for (; at < length && rows[at + size] === reference; at += size + 1) {
        for (let k = 0; k < size; k++) ids[to++] = rows[at + k] - 1;
      }
      cells.nodes.length = to;
      const block = blockOf.get(reference) ?? blocks.push({ name: `${name}_${reference}` }) - 1;
      blockOf.set(reference, block);
      cells.closeRun(type, size, block, reference);
    }
  });
}
