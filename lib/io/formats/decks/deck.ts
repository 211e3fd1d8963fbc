/** What the input files of solvers share: one list of points, and cells in blocks and sets. */
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import type { Source } from "../../source/source.ts";
import { idsWhere, keepRows, pointsOfCells } from "../keep_rows.ts";
import { buildMesh, type FieldPart } from "../mesh_parts.ts";
import { type Block, BLOCK_FIELD, chooseBlocks, chooseStep, wantsField } from "../selection.ts";
import type { CellList } from "./cell_list.ts";

/** A block, or a set that may overlap others. Its name is not empty. */
export interface DeckBlock extends Block {
  /** For a set: the ids of its cells, which it may first add to the list. */
  readonly select?: () => Iterable<number>;
}

/** A file as read, before the user's choice. */
export interface Deck {
  readonly positions: Float64Array;
  readonly cells: CellList;
  readonly blocks: readonly DeckBlock[];
  readonly pointFields: Map<string, FieldPart>;
  readonly cellFields?: Map<string, FieldPart>;
  /** The name of the cell field that the cells' tags become. */
  readonly tagField?: string;
}

export function describeDeck({ blocks, pointFields, cellFields, tagField }: Deck): Contents {
  return {
    times: [],
    blocks: [...new Set(blocks.map(({ name }) => name))],
    pointFields: [...pointFields.keys()],
    cellFields: [...tagField ? [tagField] : [], ...cellFields?.keys() ?? []],
  };
}

/** The chosen blocks. A cell comes once, and bears the name of the last chosen set that has it. */
export function meshOfDeck(source: Source, deck: Deck): Mesh {
  chooseStep(source, 0);
  const { cells, blocks, tagField } = deck, chosen = new Set(chooseBlocks(source, blocks));
  const sets = Array.from(chosen, ({ name, select }) => ({ name, members: select?.() ?? [] }));
  const blockNames = blocks.map((block) => chosen.has(block) ? block.name : "");
  const names = new Array<string>(cells.length), owners = cells.blocks.values;
  for (let start = 0, end = 0; start < names.length; start = end) {
    while (end < names.length && owners[end] === owners[start]) end++;
    names.fill(blockNames[owners[start]] ?? "", start, end);
  }
  for (const { name, members } of sets) {
    for (const cell of members) names[cell] = name;
  }
  const cellFields = new Map(deck.cellFields);
  cellFields.set(BLOCK_FIELD, { values: Object.freeze(names) as string[], components: 1 });
  if (tagField && wantsField(source, tagField)) {
    cellFields.set(tagField, { values: cells.tags.toShared(), components: 1 });
  }
  const mesh = buildMesh(source, 0, { ...deck, ...cells.toParts(), cellFields });
  if (!source.options.blocks) return mesh;
  const values: ArrayLike<unknown> = mesh.cellField(BLOCK_FIELD).values;
  const kept = idsWhere(mesh.cellCount, (cell) => values[cell] !== "");
  return keepRows(mesh, kept, pointsOfCells(mesh, kept));
}
