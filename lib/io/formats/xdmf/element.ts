/** The elements of an XDMF file. An included one has several parents, so walks must be bounded. */
import { quote, type Source } from "../../source/source.ts";

export interface Element {
  readonly name: string;
  /** By their names in lower case. */
  readonly attributes: Map<string, string>;
  children: Element[];
  text: string;
  /** The byte of the main file to blame. */
  readonly at: number;
  /** The folder of the file that it stands in, from that of the main file. */
  readonly folder: string;
}

/** The first of these attributes that is not empty. Many have an older and a newer name. */
export function attributeOf(element: Element, ...names: string[]): string | undefined {
  return names.map((name) => element.attributes.get(name.toLowerCase())?.trim()).find(Boolean);
}

/** An attribute that is a keyword, in lower case. */
export function keywordOf(element: Element, ...names: string[]): string | undefined {
  return attributeOf(element, ...names)?.toLowerCase();
}

export function childrenOf(element: Element, name: string): Element[] {
  return element.children.filter((child) => child.name === name);
}

/** Whole numbers from 0 on, with spaces between them. */
export function parseCounts(source: Source, at: number, text: string, what: string): number[] {
  const counts = text.trim().split(/\s+/).map(Number);
  if (counts.every((count) => Number.isSafeInteger(count) && count >= 0)) return counts;
  throw source.error(at, `counts as ${what}`, quote(text));
}

/** An attribute that holds counts, if it is there. */
export function countsOf(
  source: Source,
  element: Element,
  ...names: string[]
): number[] | undefined {
  const text = attributeOf(element, ...names);
  return text === undefined
    ? text
    : parseCounts(source, element.at, text, `${names[0]} of <${element.name}>`);
}
