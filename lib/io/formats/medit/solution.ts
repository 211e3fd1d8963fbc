/** The fields in the `.sol` or `.solb` file beside a Medit mesh. */
import { FormatError } from "../../../core/errors.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { hasCompanion, withCompanion } from "../../source/companion_files.ts";
import { isRemote } from "../../source/open_source.ts";
import type { Source } from "../../source/source.ts";
import type { Deck } from "../decks/deck.ts";
import { type FieldPart, reserveFill } from "../mesh_parts.ts";
import { type MeditInput, openInput, readCount, readDimension } from "./input.ts";

/** The points or cells that one keyword of the mesh gave. */
export interface Rows {
  readonly first: number;
  readonly count: number;
}

/** For scalars, vectors, symmetric and full tensors: their width, and where each stored value goes. */
const COMPONENTS = [1, 3, 6, 9];
const SLOTS: Record<number, number[][]> = {
  2: [[0], [0, 1], [0, 3, 1], [0, 1, 3, 4]],
  3: [[0], [0, 1, 2], [0, 3, 1, 5, 4, 2], [0, 1, 2, 3, 4, 5, 6, 7, 8]],
};

/** Nothing ties the two files but their names, so a solution that does not fit is only warned of. */
export async function addSolution(
  source: Source,
  deck: Required<Deck>,
  rows: Map<string, Rows>,
): Promise<void> {
  const { location } = source.settings;
  if (location === undefined || isRemote(location) || source.options.fields?.length === 0) return;
  const stem = location.split(/[\\/]/).at(-1)!.replace(/\.meshb?(\.gz)?$/i, "");
  const companion = ["sol", "solb"]
    .map((extension) => ({ name: `${stem}.${extension}`, at: 0, kind: "solution" }))
    .find((each) => hasCompanion(source, each));
  if (!companion) return;
  try {
    const found = await withCompanion(source, companion, (file) => readFields(file, deck, rows));
    for (const [name, field] of found.points) deck.pointFields.set(name, field);
    for (const [name, field] of found.cells) deck.cellFields.set(name, field);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    source.warn(`skipped the solution: ${error.message}`);
  }
}

function readFields(
  file: Source,
  deck: Deck,
  rows: Map<string, Rows>,
): Record<"points" | "cells", Map<string, FieldPart>> {
  const input = openInput(file), found = { points: new Map(), cells: new Map() };
  let dimension = 3;
  for (let name; (name = input.keyword()) !== "end";) {
    const place = name.startsWith("solat") && rows.get(name.slice("solat".length));
    if (name === "dimension") dimension = readDimension(input);
    else if (!place) {
      file.warn(`skipped "${name}"`);
      input.skip();
    } else if (name === "solatvertices") {
      readValues(input, dimension, place, place.count, found.points);
    } else readValues(input, dimension, place, deck.cells.length, found.cells);
  }
  return found;
}

function readValues(
  input: MeditInput,
  dimension: number,
  { first, count }: Rows,
  rowCount: number,
  fields: Map<string, FieldPart>,
): void {
  const { source, at } = input, stored = readCount(input, 1, "rows");
  if (stored !== count) throw source.error(at, `${count} rows, as in the mesh`, stored);
  const fieldCount = input.word("the number of fields"), columns = [];
  input.requireRoom(fieldCount * (count + 1), "the solution");
  for (let k = 0; k < fieldCount; k++) {
    const kind = input.word("the kind of a field"), components = COMPONENTS[kind - 1];
    if (!components) throw source.error(input.at, "a kind of field from 1 to 4", kind);
    const name = k === 0 ? "solution" : `solution_${k + 1}`;
    if (!fields.has(name)) {
      reserveFill(source, at, 8 * components * rowCount, name);
      fields.set(name, {
        values: allocate(Float64Array, components * rowCount).fill(NaN),
        components,
      });
    }
    const field = fields.get(name)!, values = field.values as Float64Array;
    if (field.components !== components) {
      throw source.error(input.at, `one kind of ${name} on all cells`, "two");
    }
    values.fill(0, first * components, (first + count) * components);
    columns.push({ values, components, slots: SLOTS[dimension][kind - 1] });
  }
  for (let row = first; row < first + count; row++) {
    for (const { values, components, slots } of columns) {
      for (const slot of slots) values[row * components + slot] = input.real("a value");
    }
  }
}
