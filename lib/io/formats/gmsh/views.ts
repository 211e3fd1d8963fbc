/** Gmsh's post-processing views, `$NodeData` and `$ElementData`, as fields. */
import { allocate } from "../../../core/shared_memory.ts";
import { inSlices, quote } from "../../source/source.ts";
import { addField, type FieldPart } from "../mesh_parts.ts";
import type { GmshInput } from "./input.ts";
import { readQuoted } from "./physical_groups.ts";
import type { TagIndex } from "./tag_index.ts";

/** The fields of the nodes or of the elements. One view may come in several sections. */
export class Views {
  readonly fields = new Map<string, FieldPart>();
  /** By name, time step and components: the values, and which rows have been given one. */
  readonly #steps = new Map<string, { values: Float64Array; isSet: Uint8Array }>();

  /** With `skipsUnknown`, a row whose tag names nothing gives a warning rather than an error. */
  constructor(readonly skipsUnknown = false) {}

  /** Reads `$NodeData` or `$ElementData`. Rows that it leaves out are NaN. */
  async read(input: GmshInput, tags: TagIndex, owner: string): Promise<void> {
    const { source, scanner, at } = input, { name, step, components, count } = readHeading(input);
    const what = `field ${quote(name)}`, rows = tags.tags.length;
    input.require(
      count,
      input.bytesOf("int") + components * input.bytesOf("double"),
      `rows of ${what}`,
    );
    const key = `${step} ${components} ${name}`;
    const create = (): { values: Float64Array; isSet: Uint8Array } => {
      if (count < rows) source.reserveDecompressed(at, 8 * components * rows);
      const values = allocate(Float64Array, components * rows).fill(NaN);
      addField(this.fields, name, { values, components });
      return this.#steps.set(key, { values, isSet: new Uint8Array(rows) }).get(key)!;
    };
    // Partitions each give a part of a step; a section that would overwrite a whole one is new.
    const earlier = this.#steps.get(key);
    const { values, isSet } = earlier?.isSet.includes(0) ? earlier : create();
    let unknown = 0;
    await inSlices(input, count, (begin, end) => {
      for (let i = begin; i < end; i++) {
        const tag = input.read("int", what), row = tags.indexOf(tag);
        if (row >= 0) isSet[row] = 1;
        else if (this.skipsUnknown) unknown++;
        else throw source.error(scanner.tokenStart, `the tag of ${owner} in ${what}`, tag);
        for (let k = 0; k < components; k++) {
          const value = input.read("double", what);
          if (row >= 0) values[row * components + k] = value;
        }
      }
    });
    if (unknown > 0) source.warn(`left out ${unknown} row(s) of ${what} for ${owner} not saved`);
  }
}

/** Lists of strings, of reals and of integers, as text in every file. */
export function readHeading(
  input: GmshInput,
): { name: string; step: number; components: number; count: number } {
  const { scanner } = input;
  const list = <Item>(what: string, read: () => Item): Item[] => {
    const count = scanner.count(what);
    scanner.requireRoom(count, what);
    return Array.from({ length: count }, read);
  };
  const [name] = list("the names of a view", () => readQuoted(scanner));
  list("the times of a view", () => scanner.number("a time"));
  const [step, components, count] = list("the sizes of a view", () => scanner.count("a view"));
  if (count === undefined || components === 0) {
    throw scanner.unexpected("a time step, components and a count for a view");
  }
  input.endLine();
  return { name: name || "unnamed", step, components, count };
}
