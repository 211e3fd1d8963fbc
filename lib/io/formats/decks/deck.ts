/** What the input files of solvers share: one list of points, and cells in blocks and sets. */
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Contents } from "../../format.ts";
import type { Source } from "../../source/source.ts";
import { idsWhere, keepRows, pointsOfCells } from "../keep_rows.ts";
import { buildMesh, type FieldPart } from "../mesh_parts.ts";
import {
  type Block,
  BLOCK_FIELD,
  blockFieldOfCells,
  chooseBlocks,
  chooseStep,
  wantsField,
} from "../selection.ts";
import { type CellList, handOver } from "./cell_list.ts";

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
  const sets = [...chosen].flatMap(({ name, select }) => select ? { name, members: select() } : []);
  const names = blocks.map((block) => chosen.has(block) ? block.name : "");
  const owners = sets.length > 0 ? cells.blocks.view().slice() : cells.blocks.view();
  for (const { name, members } of sets) {
    const owner = names.push(name) - 1;
    for (const cell of members) owners[cell] = owner;
  }
  const cellFields = new Map(deck.cellFields);
  cellFields.set(BLOCK_FIELD, blockFieldOfCells(owners, names));
  if (tagField && wantsField(source, tagField)) {
    cellFields.set(tagField, { values: handOver(cells.tags), components: 1 });
  }
  const mesh = buildMesh(source, 0, { ...deck, ...cells.toParts(), cellFields });
  if (!source.options.blocks) return mesh;
  const values: ArrayLike<unknown> = mesh.cellField(BLOCK_FIELD).values;
  const kept = idsWhere(mesh.cellCount, (cell) => values[cell] !== "");
  return keepRows(mesh, kept, pointsOfCells(mesh, kept));
}
