/** The case file, which names the files of the geometry and of each variable at each time. */
import { withCompanion } from "../../source/companion_files.ts";
import { quote, type Source } from "../../source/source.ts";
import { Scanner } from "../../text/scanner.ts";

const COMPONENTS: ReadonlyMap<string, number> = new Map(
  Object.entries({ scalar: 1, vector: 3, "tensor symm": 6, "tensor asym": 9, tensor: 6 }),
);
const VARIABLE = /^(complex )?(.+) per (node|element|measured node)$/;
const SECTION = /^(FORMAT|GEOMETRY|VARIABLES?|TIME|FILE|MATERIAL|BLOCK_CONTINUATION|SCRIPTS)$/i;

/** A file, or one for each step of a time set if its name has stars. */
export interface Listed {
  readonly pattern: string;
  readonly timeSet?: number;
  readonly fileSet?: number;
  /** Where the case file names it. */
  readonly at: number;
}

export interface Variable extends Listed {
  readonly name: string;
  readonly on: "node" | "element" | "measured node";
  readonly components: number;
}

export interface TimeSet {
  readonly times: number[];
  /** What stands for the stars at each step. */
  readonly numbers: number[];
}

export interface CaseFile {
  isGold: boolean;
  model: Listed;
  /** If only the coordinates change: the step whose file has the elements. */
  elementStep?: number;
  measured?: Listed;
  readonly variables: Variable[];
  readonly constants: { name: string; timeSet?: number; values: number[] }[];
  readonly timeSets: Map<number, TimeSet>;
  /** The files of each set, with how many steps each holds. */
  readonly fileSets: Map<number, { number?: number; steps: number }[]>;
  /** The entries that are not read. */
  readonly skipped: string[];
}

/** `key: words`, with the words of any following lines that have no key. */
interface Entry {
  readonly section: string;
  readonly key: string;
  readonly words: string[];
  readonly at: number;
}

export async function readCaseFile(source: Source): Promise<CaseFile> {
  const entries = readEntries(source), find = (key: string) => entries.find((e) => e.key === key);
  const type = find("type")?.words.join(" ").toLowerCase() ?? "", model = find("model");
  if (!type.startsWith("ensight")) {
    throw source.error(find("type")?.at ?? 0, 'the type "ensight gold" or "ensight"', quote(type));
  }
  if (!model) throw source.error(source.size, "the entry model", "the end of the file");
  const file: CaseFile = {
    isGold: type.includes("gold"),
    ...geometryOf(source, model),
    variables: [],
    constants: [],
    timeSets: await readTimeSets(source, entries.filter(({ section }) => section === "time")),
    fileSets: readFileSets(source, entries.filter(({ section }) => section === "file")),
    skipped: [],
  };
  for (const entry of entries) {
    const { section, key } = entry;
    if (["format", "time", "file"].includes(section) || entry === model) continue;
    if (key === "measured") file.measured = geometryOf(source, entry).model;
    else if (key.startsWith("constant per case")) {
      file.constants.push(await constantOf(source, entry));
    } else {
      const variables = variablesOf(source, entry);
      if (variables.length === 0) file.skipped.push(key);
      file.variables.push(...variables);
    }
  }
  return file;
}

function readEntries(source: Source): Entry[] {
  const scanner = new Scanner(source), entries: Entry[] = [];
  for (let section = ""; scanner.hasMore();) {
    const { at } = scanner, line = scanner.line().replace(/(^|\s)#.*/, "").trim();
    const colon = line.indexOf(":");
    const words = (line.slice(colon + 1).match(/"[^"]*"|\S+/g) ?? [])
      .map((word) => word.replaceAll('"', ""));
    if (SECTION.test(line)) section = line.toLowerCase();
    else if (colon >= 0) {
      const key = line.slice(0, colon).trim().toLowerCase().replace(/\s+/g, " ");
      entries.push({ section, key, words, at });
    } else for (const word of words) entries.at(-1)?.words.push(word);
  }
  return entries;
}

/** Takes off the numbers of the time set and file set, but leaves `kept` words. */
function takeSets(words: string[], kept: number, most = 2): (number | undefined)[] {
  const sets = [];
  while (sets.length < most && words.length > kept && /^\d+$/.test(words[0])) {
    sets.push(Number(words.shift()));
  }
  return sets;
}

function geometryOf(source: Source, { words, at }: Entry): Pick<CaseFile, "model" | "elementStep"> {
  const flag = words.findIndex((word) => /^change_coords_only$/i.test(word));
  const own = flag < 0 ? [...words] : words.slice(0, flag), [timeSet, fileSet] = takeSets(own, 1);
  if (own.length === 0) throw source.error(at, "the name of a file", "none");
  const elementStep = flag < 0 ? undefined : Number(words[flag + 1]) || 0;
  return { model: { pattern: own.join(" "), timeSet, fileSet, at }, elementStep };
}

/** A complex variable is two: its real and its imaginary part. */
function variablesOf(source: Source, { key, words, at }: Entry): Variable[] {
  const [, isComplex, type, on] = VARIABLE.exec(key) ?? [], components = COMPONENTS.get(type);
  if (!components) return [];
  const least = isComplex ? 3 : 2, [timeSet, fileSet] = takeSets(words, least);
  if (words.length < least) throw source.error(at, "a name and a file", quote(words.join(" ")));
  const common = { on: on as Variable["on"], components, timeSet, fileSet, at };
  if (!isComplex) {
    return [{ ...common, name: words.slice(0, -1).join(" "), pattern: words.at(-1)! }];
  }
  return ["r", "i"].map((part, k) => ({
    ...common,
    name: `${words[0]}_${part}`,
    pattern: words[k + 1],
  }));
}

async function constantOf(source: Source, entry: Entry): Promise<CaseFile["constants"][number]> {
  const [timeSet] = takeSets(entry.words, 2, 1), [name = "", ...words] = entry.words;
  return { name, timeSet, values: await numbersOf(source, { ...entry, words }) };
}

/** The numbers of an entry, or those in the file that it names. */
async function numbersOf(source: Source, { key, words, at }: Entry): Promise<number[]> {
  if (key.endsWith(" file")) {
    return await withCompanion(source, { name: words.join(" "), at, kind: "list" }, (file) => {
      const scanner = new Scanner(file), numbers = [];
      while (scanner.hasMore()) numbers.push(scanner.number(key));
      return numbers;
    });
  }
  return words.flatMap((word) => word.split(/,|(?<=\d)(?=-)/)).filter(Boolean).map((word) => {
    const number = Number(word.replace(/d/i, "e"));
    if (Number.isFinite(number)) return number;
    throw source.error(at, `numbers as the ${key}`, quote(word));
  });
}

/** The entries that follow each `heading`, by the number of their set. */
function splitSets(entries: readonly Entry[], heading: string): Map<number, Entry[]> {
  const sets = new Map<number, Entry[]>();
  let current: Entry[] | undefined;
  for (const entry of entries) {
    if (entry.key === heading) sets.set(Number.parseInt(entry.words[0]), current = []);
    else if (!current) sets.set(1, current = []);
    current.push(entry);
  }
  return sets;
}

async function readTimeSets(source: Source, entries: Entry[]): Promise<Map<number, TimeSet>> {
  const sets = new Map<number, TimeSet>();
  for (const [number, own] of splitSets(entries, "time set")) {
    const read = async (key: string): Promise<number[] | undefined> => {
      const entry = own.find((each) => each.key === key || each.key === `${key} file`);
      return entry && await numbersOf(source, entry);
    };
    const stated = await read("time values") ?? [];
    const [count = stated.length] = await read("number of steps") ?? [];
    const [start = 0] = await read("filename start number") ?? [];
    const [increment = 1] = await read("filename increment") ?? [];
    const numbers = await read("filename numbers") ?? stated.map((_, i) => start + i * increment);
    const found = Math.min(stated.filter(Number.isFinite).length, numbers.length);
    if (!(count >= 0) || found < count) {
      throw source.error(own[0].at, `${count} times and file numbers in set ${number}`, found);
    }
    if (count >= 1) sets.set(number, { times: stated.slice(0, count), numbers });
  }
  return sets;
}

function readFileSets(source: Source, entries: Entry[]): CaseFile["fileSets"] {
  const sets: CaseFile["fileSets"] = new Map();
  for (const [set, own] of splitSets(entries, "file set")) {
    const files = [];
    let number;
    for (const { key, words: [word = ""], at } of own) {
      if (!/^\d+$/.test(word)) throw source.error(at, `a count as the ${key}`, quote(word));
      if (key === "filename index") number = Number(word);
      if (key === "number of steps") files.push({ number, steps: Number(word) });
    }
    sets.set(set, files);
  }
  return sets;
}
