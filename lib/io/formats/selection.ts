/** What readers of files with time steps and blocks share: the user's choice, and the joining. */
import { groupBy } from "../../core/arrays.ts";
import { listNames } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { type Field, textInRuns } from "../../data/fields/field.ts";
import { GHOST_FIELD } from "../../data/fields/ghost_field.ts";
import { appendMeshes } from "../../data/mesh/append_meshes.ts";
import { DEGREES_FIELD } from "../../data/mesh/degrees.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { WEIGHTS_FIELD } from "../../data/mesh/rational_weights.ts";
import type { Source } from "../source/source.ts";

/** The text cell field that names the block of each cell. */
export const BLOCK_FIELD = "block";

/** Fields that say what the cells are, and so are read whatever the user asks for. */
const STRUCTURAL_FIELDS = [BLOCK_FIELD, GHOST_FIELD, DEGREES_FIELD, WEIGHTS_FIELD];

/** A part of a file that can be asked for by name. */
export interface Block {
  readonly name: string;
  /** Whether it is a patch or a set, which is read only when it is named. */
  readonly isExtra?: boolean;
}

/** The index of the step to read, out of `count`. A file without times has the one step 0. */
export function chooseStep(source: Source, count: number): number {
  const last = Math.max(0, count - 1), { step = last } = source.options;
  if (step <= last) return step;
  throw new MeshframeError(`${source.name}: expected a step from 0 to ${last}, found ${step}`);
}

/** The blocks to read, in the order of the file. Several may bear one name. */
export function chooseBlocks<Each extends Block>(source: Source, all: readonly Each[]): Each[] {
  const { blocks } = source.options, known = new Set(all.map(({ name }) => name));
  if (!blocks) return all.filter(({ isExtra }) => !isExtra);
  const missing = blocks.filter((name) => !known.has(name));
  if (missing.length === 0) return all.filter(({ name }) => blocks.includes(name));
  throw noSuchBlocks(source, missing, all);
}

/** Whether a point or cell field is to be read. */
export function wantsField({ options: { fields } }: Source, name: string): boolean {
  return !fields || fields.includes(name) || STRUCTURAL_FIELDS.includes(name);
}

/** The field `block` for runs of cells. */
export function blockField(runs: readonly { name: string; cellCount: number }[]): Field<string[]> {
  return textInRuns(runs.map(({ name, cellCount }) => ({ text: name, count: cellCount })));
}

/** The field `block` for cells that each have an index into `names`, or -1 for the name "". */
export function blockFieldOfCells(owners: Int32Array, names: readonly string[]): Field<string[]> {
  const runs = [];
  for (let start = 0, end = 0; start < owners.length; start = end) {
    const owner = owners[start];
    while (end < owners.length && owners[end] === owner) end++;
    runs.push({ text: names[owner] ?? "", count: end - start });
  }
  return textInRuns(runs);
}

/** One mesh of blocks that each have points of their own, with the field `block`. */
export function joinBlocks(source: Source, blocks: readonly { name: string; mesh: Mesh }[]): Mesh {
  const joined = appendMeshes(blocks.map(({ mesh }) => mesh), (message) => source.warn(message));
  const runs = blocks.map(({ name, mesh }) => ({ name, cellCount: mesh.cellCount }));
  return joined.withCellField(BLOCK_FIELD, blockField(runs));
}

/** A block within groups: `path` has their names, then its own. */
export interface NestedBlock {
  readonly path: readonly string[];
}

/** Names each block by its own name, or by its whole path where that tells it from others. */
export function nameNestedBlocks<Each extends NestedBlock>(all: readonly Each[]): (Each & Block)[] {
  const namesakes = groupBy(all, ({ path }) => path.at(-1));
  const isUnique = new Map(
    Array.from(namesakes, ([name, blocks]) => [
      name,
      new Set(blocks.map(({ path }) => path.join("/"))).size === 1,
    ]),
  );
  return all.map((block) => {
    const own = block.path.at(-1);
    return { ...block, name: isUnique.get(own) ? own ?? "" : block.path.join("/") };
  });
}

/**
 * As `chooseBlocks`, where a group's name or path stands for all blocks in it. `elsewhere` has the
 * blocks of other steps, which it is no error to ask for.
 */
export function chooseNestedBlocks<Each extends NestedBlock & Block>(
  source: Source,
  all: readonly Each[],
  elsewhere: readonly (NestedBlock & Block)[] = [],
): Each[] {
  const { blocks } = source.options;
  if (!blocks) return chooseBlocks(source, all);
  const namesOf = (
    { name, path }: NestedBlock & Block,
  ): string[] => [name, ...path, ...path.map((_, last) => path.slice(0, last + 1).join("/"))];
  const known = new Set([...all, ...elsewhere].flatMap(namesOf));
  const missing = blocks.filter((name) => !known.has(name));
  if (missing.length > 0) throw noSuchBlocks(source, missing, [...all, ...elsewhere]);
  return all.filter((block) => namesOf(block).some((name) => blocks.includes(name)));
}

function noSuchBlocks(source: Source, missing: string[], all: readonly Block[]): MeshframeError {
  const known = listNames(new Set(all.map(({ name }) => name)));
  return new MeshframeError(
    `${source.name}: there is no block ${listNames(missing)}; known: ${known}`,
  );
}
