/** Gmsh's post-processing views, `$NodeData` and `$ElementData`, as fields. */
import { groupBy } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { inSlices, quote } from "../../source/source.ts";
import { addField, type FieldPart, reserveFill } from "../mesh_parts.ts";
import type { TagIndex } from "../tag_index.ts";
import type { GmshInput } from "./input.ts";
import { readQuoted } from "./physical_groups.ts";

/** The numbers of components that Gmsh shows. Other fields are written as `name:0`, `name:1`... */
export const VIEW_COMPONENTS: readonly number[] = [1, 3, 9];

/** The heading of one section, which holds all or a part of one step of a view. */
export interface ViewSection {
  readonly name: string;
  readonly step: number;
  readonly time: number;
  readonly components: number;
  readonly count: number;
  /** The byte at which its rows start. */
  readonly at: number;
  /** For one component of a field that was written in parts: which. `name` is then the field's. */
  readonly part?: { readonly index: number; readonly of: number };
}

/** Lists of strings, of reals and of integers, as text in every file. */
export function readHeading(input: GmshInput): ViewSection {
  const { scanner } = input;
  const list = <Item>(what: string, read: () => Item): Item[] => {
    const count = scanner.count(what);
    scanner.requireRoom(count, what);
    return Array.from({ length: count }, read);
  };
  const [name] = list("the names of a view", () => readQuoted(scanner));
  const [time = 0] = list("the times of a view", () => scanner.number("a time"));
  const [step, components, count] = list("the sizes of a view", () => scanner.count("a view"));
  if (count === undefined || components === 0) {
    throw scanner.unexpected("a time step, components and a count for a view");
  }
  input.endLine();
  return { name: name || "unnamed", step, time, components, count, at: input.at };
}

/** Marks runs of sections that are the components of one field. */
export function findParts(sections: readonly ViewSection[]): ViewSection[] {
  const marked = [...sections];
  for (let first = 0; first < sections.length; first++) {
    const name = /^(.+):0$/s.exec(sections[first].name)?.[1];
    const isPart = (section: ViewSection | undefined, index: number): boolean =>
      section?.name === `${name}:${index}` && section.components === 1;
    let of = 0;
    while (name && isPart(sections[first + of], of)) of++;
    if (VIEW_COMPONENTS.includes(of)) continue;
    for (let index = 0; index < of; index++) {
      marked[first + index] = { ...sections[first + index], name: name!, part: { index, of } };
    }
  }
  return marked;
}

/** The steps of a file. */
export class ViewSteps {
  /** Empty if the views have one step, at time 0. */
  readonly times: number[];
  readonly #keys: number[];
  readonly #keyOf: (section: ViewSection) => number;

  constructor(all: readonly ViewSection[]) {
    // Some programs number every step 0, and tell them apart by their times.
    const goesByTime = [...groupBy(all, ({ name, step }) => `${step} ${name}`).values()]
      .some((same) => same.some(({ time }) => time !== same[0].time));
    this.#keyOf = ({ step, time }) => goesByTime ? time : step;
    const steps = [...groupBy(all, this.#keyOf)].sort(([a], [b]) => a - b);
    const times = steps.map(([, same]) => same.find(({ time }) => time !== 0)?.time ?? 0);
    this.#keys = steps.map(([key]) => key);
    const areUnset = times.every((time) => time === 0);
    this.times = !areUnset ? times : times.length > 1 ? this.#keys : [];
  }

  /** The sections of one step. A view that has a single step holds for all. */
  sectionsAt(index: number, sections: readonly ViewSection[]): ViewSection[] {
    const changing = new Set<string>();
    for (const [name, same] of groupBy(sections, ({ name }) => name)) {
      if (new Set(same.map(this.#keyOf)).size > 1) changing.add(name);
    }
    return sections.filter((each) =>
      !changing.has(each.name) || this.#keyOf(each) === this.#keys[index]
    );
  }
}

/** What the rows of views belong to. */
export interface ViewOwners {
  readonly tags: TagIndex;
  /** One of them, for messages. */
  readonly what: string;
  /** Whether a row whose tag names nothing gives a warning rather than an error. */
  readonly skipsUnknown?: boolean;
  /** For each, the one that it repeats and gives its values to, or -1. */
  readonly originals?: Int32Array;
}

/** Adds a field for each view and step among the sections. Rows that they leave out are NaN. */
export async function readViews(
  input: GmshInput,
  sections: readonly ViewSection[],
  owners: ViewOwners,
  fields: Map<string, FieldPart>,
): Promise<void> {
  const steps = new Map<string, Step>(), rows = owners.tags.tags.length;
  for (const section of sections) {
    const { name, step, count, at, part } = section, components = part?.of ?? section.components;
    const key = `${step} ${components} ${name}`;
    let target = steps.get(key);
    // Partitions each give a part of a step; a section that would overwrite a whole one is new.
    if (!target || (!part?.index && !target.isSet.includes(0))) {
      const gapBytes = 8 * Math.max(0, components * rows - section.components * count);
      reserveFill(input.source, at, gapBytes, `field ${quote(name)}`);
      const values = allocate(Float64Array, components * rows).fill(NaN);
      target = { values, components, isSet: new Uint8Array(rows) };
      steps.set(key, target);
      addField(fields, name, { values, components });
    }
    await readRows(input, section, owners, target);
  }
}

interface Step {
  readonly values: Float64Array;
  readonly components: number;
  /** Which rows have been given values. */
  readonly isSet: Uint8Array;
}

async function readRows(
  input: GmshInput,
  { name, at, count, components, part }: ViewSection,
  { tags, what: owner, skipsUnknown, originals }: ViewOwners,
  { values, isSet, components: stride }: Step,
): Promise<void> {
  const { source, scanner } = input, what = `field ${quote(name)}`, first = part?.index ?? 0;
  let unknown = 0;
  scanner.at = at;
  await inSlices(input, count, (begin, end) => {
    for (let i = begin; i < end; i++) {
      const tag = input.read("int", what), listing = tags.indexOf(tag);
      const row = originals && originals[listing] >= 0 ? originals[listing] : listing;
      if (row >= 0) isSet[listing] = 1;
      else if (skipsUnknown) unknown++;
      else throw source.error(scanner.tokenStart, `the tag of ${owner} in ${what}`, tag);
      for (let k = 0; k < components; k++) {
        const value = input.read("double", what);
        if (row >= 0) values[row * stride + first + k] = value;
      }
    }
  });
  if (!scanner.word().startsWith("$End")) throw scanner.unexpected(`the end of ${what}`);
  if (unknown > 0) source.warn(`left out ${unknown} row(s) of ${what} for ${owner} not saved`);
}
