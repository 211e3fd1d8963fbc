/** Parses the tags of a VTK XML file, leaving its bulk data where it is. */
import { SaxesParser } from "saxes";
import { MeshframeError } from "../../../../core/errors.ts";
import { checkLimit } from "../../../../core/limits.ts";
import { PEEK_BYTES } from "../../../source/content.ts";
import { messageOf, quote, type Source } from "../../../source/source.ts";
import { searchable } from "../../../text/decode_text.ts";
import { isSpace } from "../../../text/scanner.ts";

/** An element whose text stays in the file's bytes. */
export interface XmlElement {
  readonly name: string;
  readonly attributes: Record<string, string | undefined>;
  readonly children: XmlElement[];
  /** The byte at which its tag starts. */
  readonly at: number;
  /** The runs of bytes between its tags that are not only white space. */
  readonly text: { start: number; end: number }[];
}

const OPEN_BRACKET = 60;
const CLOSE_BRACKET = 62;
const UNDERSCORE = 95;
const MAX_TAG_BYTES = 1 << 24;
/** The closing tags after appended data are looked for in this many last bytes first. */
const TAIL_BYTES = 1 << 12;

/**
 * Parses the tags of a VTK XML file. Only they become strings: the text between them can be larger
 * than a string, and appended raw data is not XML at all. Declared entities are never expanded.
 */
export function parseXml(source: Source): XmlElement {
  const document: XmlElement = { name: "", attributes: {}, children: [], at: 0, text: [] };
  const open = [document];
  let tagStart = 0;
  let inTag = false;

  const parser = new SaxesParser<{ xmlns: false; position: false }>({
    xmlns: false,
    position: false,
  });
  const endTag = (): void => void (inTag = false);
  for (const event of ["xmldecl", "comment", "doctype", "processinginstruction"] as const) {
    parser.on(event, endTag);
  }
  parser.on("cdata", () => {
    throw source.error(tagStart, "plain text", "a CDATA section");
  });
  parser.on("opentag", ({ name, attributes }) => {
    checkLimit(source.limits, "xmlDepth", open.length, () => source.where(tagStart));
    const element = { name, attributes, children: [], at: tagStart, text: [] };
    open.at(-1)!.children.push(element);
    open.push(element);
    endTag();
  });
  parser.on("closetag", () => {
    open.pop();
    endTag();
  });

  for (let at = 0; open.length > 1 || document.children.length === 0;) {
    const element = open.at(-1)!;
    if (!inTag) {
      at = tagStart = element.name === "AppendedData"
        ? skipAppended(source, element, at)
        : skipText(source, element, at);
      inTag = true;
    }
    // A bracket in a comment or an attribute does not end the tag: the parser says when one has.
    const end = find(source, CLOSE_BRACKET, at) + 1;
    if (end === 0) {
      const expected = element === document ? "<VTKFile>" : `</${element.name}>`;
      throw source.error(source.size, expected, "the end of the file");
    }
    if (end - tagStart > MAX_TAG_BYTES) throw source.error(tagStart, "a tag to end", "no end");
    try {
      parser.write(source.decode(source.content.range(at, end).subarray(at, at = end)));
    } catch (cause) {
      if (cause instanceof MeshframeError) throw cause;
      throw source.error(tagStart, "well-formed XML", `this fault: ${messageOf(cause)}`, cause);
    }
  }
  return document.children[0];
}

/** Where `byte` next occurs, or -1. Keeps none of the file in memory. */
function find({ content, size }: Source, byte: number, start: number): number {
  for (let step = 256; start < size; start += step, step = Math.min(4 * step, PEEK_BYTES)) {
    const found = content.peek(start, step).indexOf(byte);
    if (found >= 0) return start + found;
  }
  return -1;
}

/** Notes the text from `start` on, and returns where the next tag starts. */
function skipText(source: Source, element: XmlElement, start: number): number {
  const next = find(source, OPEN_BRACKET, start), end = next < 0 ? source.size : next;
  while (start < end) {
    const bytes = source.content.peek(start, Math.min(end - start, TAIL_BYTES));
    const first = bytes.findIndex((byte) => !isSpace(byte));
    start += first < 0 ? bytes.length : first;
    if (first >= 0) break;
  }
  if (end > start) element.text.push({ start, end });
  return end;
}

/** Appended data runs from an underscore to the last closing tag, whatever lies between. */
function skipAppended(source: Source, element: XmlElement, start: number): number {
  const { content, size } = source, tag = "</AppendedData", tailAt = Math.max(0, size - TAIL_BYTES);
  const inTail = source.text(tailAt, TAIL_BYTES).lastIndexOf(tag);
  const end = inTail < 0 ? searchable(source.bytes).lastIndexOf(tag) : tailAt + inTail;
  if (end < start) throw source.error(size, `${tag}>`, "the end of the file");
  const bytes = content.range(start, start + TAIL_BYTES);
  while (isSpace(bytes[start])) start++;
  if (start < end && bytes[start] !== UNDERSCORE) {
    throw source.error(start, '"_" before the appended data', `byte value ${bytes[start]}`);
  }
  element.text.push({ start: Math.min(start + 1, end), end });
  return end;
}

/** The children of `parent` with the given tag name. */
export function childrenNamed(parent: XmlElement, name: string): XmlElement[] {
  return parent.children.filter((child) => child.name === name);
}

/** The child with the given tag name, if there is one. Two are refused, as one would be lost. */
export function childNamed(
  source: Source,
  parent: XmlElement,
  name: string,
): XmlElement | undefined {
  const [first, second] = childrenNamed(parent, name);
  if (second) throw source.error(second.at, `one <${name}> in <${parent.name}>`, "a second");
  return first;
}

/** An attribute that holds a count. It is required unless there is a `fallback`. */
export function countAttribute(
  source: Source,
  element: XmlElement,
  name: string,
  fallback?: number,
): number {
  const text = element.attributes[name]?.trim();
  if (!text && fallback !== undefined) return fallback;
  if (text && /^\+?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  const found = text === undefined ? "none" : quote(text);
  throw source.error(element.at, `a count as ${name} of <${element.name}>`, found);
}

/** An attribute that holds one of `choices`. It is required unless there is a `fallback`. */
export function choiceAttribute<Choice extends string>(
  source: Source,
  element: XmlElement,
  name: string,
  choices: readonly Choice[],
  fallback?: Choice,
): Choice {
  const text = element.attributes[name]?.trim() || fallback;
  const choice = choices.find((each) => each.toLowerCase() === text?.toLowerCase());
  if (choice !== undefined) return choice;
  const expected = `${name} of <${element.name}> to be ${choices.filter(Boolean).join(" or ")}`;
  throw source.error(element.at, expected, text === undefined ? "none" : quote(text));
}

/** An attribute that holds `count` finite numbers. It is required unless there is a `fallback`. */
export function numbersAttribute(
  source: Source,
  element: XmlElement,
  name: string,
  count: number,
  fallback?: readonly number[],
): readonly number[] {
  const text = element.attributes[name]?.trim();
  if (!text && fallback) return fallback;
  const numbers = (text ?? "").replace(/d/gi, "e").split(/\s+/).map(Number);
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  const found = text === undefined ? "none" : quote(text);
  throw source.error(element.at, `${count} numbers as ${name} of <${element.name}>`, found);
}
