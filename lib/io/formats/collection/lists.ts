/** Parses the three kinds of list into one form. */
import { groupBy } from "../../../core/arrays.ts";
import { describe } from "../../../core/checks.ts";
import { messageOf, quote, type Source } from "../../source/source.ts";
import { childrenNamed, numbersAttribute, parseXml, type XmlElement } from "../vtk/xml/document.ts";

/** A file in a list. */
export interface Entry {
  readonly file: string;
  /** The byte of the list at which it is named. */
  readonly at: number;
  /** The names of the groups around it, then its own; none if the list has no blocks. */
  readonly path: readonly string[];
}

/** The files of each step. A list without times has one step. */
export interface FileList {
  readonly times: number[];
  readonly steps: Entry[][];
}

/** A `.pvd` file. A data set without a time is part of every step. */
export function parsePvd(source: Source): FileList {
  const elements = childrenNamed(bodyOf(source, "Collection"), "DataSet");
  const timeOf = (element: XmlElement): number | undefined =>
    element.attributes.timestep?.trim()
      ? numbersAttribute(source, element, "timestep", 1)[0]
      : undefined;
  const byTime = groupBy(elements, timeOf), always = byTime.get(undefined) ?? [];
  const times = [...byTime.keys()].filter((time) => time !== undefined).sort((a, b) => a - b);
  const steps = times.length === 0
    ? [always]
    : times.map((time) => withoutRepeats([...always, ...byTime.get(time)!]));
  const hasBlocks = steps.some((step) => step.length > 1);
  const entryOf = (
    { attributes: { file, name, group, part }, at }: XmlElement,
    k: number,
  ): Entry => {
    if (!file) throw source.error(at, "a file in <DataSet>", "none");
    return { file, at, path: hasBlocks ? [name || group || `part_${part || k}`] : [] };
  };
  return { times, steps: steps.map((step) => step.map(entryOf)) };
}

/** A solver that is restarted lists a step again, under the same file. */
function withoutRepeats(elements: XmlElement[]): XmlElement[] {
  return [...new Map(elements.map((element) => [element.attributes.file, element])).values()];
}

/** A `.series` file, which is JSON. */
export function parseSeries(source: Source): FileList {
  let files;
  try {
    files = JSON.parse(source.decode(source.bytes))?.files;
  } catch (cause) {
    const at = Number(/position (\d+)/.exec(messageOf(cause))?.[1] ?? source.size);
    throw source.error(at, "JSON", `this fault: ${messageOf(cause)}`, cause);
  }
  if (!Array.isArray(files)) throw source.error(0, 'a list as "files"', describe(files));
  const entries = files.map((entry, k) => {
    const { name, time = k } = entry ?? {};
    if (typeof name === "string" && Number.isFinite(time)) return { file: name, time };
    throw source.error(0, `a name and a time as file ${k}`, quote(JSON.stringify(entry)));
  }).sort((a, b) => a.time - b.time);
  return {
    times: entries.map(({ time }) => time),
    steps: entries.length === 0 ? [[]] : entries.map(({ file }) => [{ file, at: 0, path: [] }]),
  };
}

/** A `.vtm` file, or the like for partitioned data sets. Blocks without a file are empty. */
export function parseMultiBlock(source: Source): FileList {
  const body = bodyOf(
    source,
    "vtkMultiBlockDataSet",
    "vtkPartitionedDataSetCollection",
    "vtkPartitionedDataSet",
  );
  const entriesIn = (parent: XmlElement, above: string[]): Entry[] =>
    parent.children.flatMap((element, k): Entry[] => {
      const { name, index, file } = element.attributes;
      // The pieces of one block bear its name.
      const isPiece = ["Piece", "Partitions", "vtkPartitionedDataSet"].includes(parent.name);
      const path = isPiece ? above : [...above, name || `block_${index || k}`];
      if (element.name === "DataSet") return file ? [{ file, at: element.at, path }] : [];
      if (["Block", "Piece", "Partitions"].includes(element.name)) return entriesIn(element, path);
      if (element.name !== "DataAssembly") source.warn(`the element <${element.name}> is skipped`);
      return [];
    });
  return { times: [], steps: [entriesIn(body, [])] };
}

function bodyOf(source: Source, ...names: string[]): XmlElement {
  const root = parseXml(source), body = root.children.find(({ name }) => names.includes(name));
  if (root.name === "VTKFile" && body) return body;
  throw source.error(root.at, `<${names[0]}> in <VTKFile>`, "none");
}
