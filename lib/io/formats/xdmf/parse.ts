/** Parses one XML file, with the entities that it declares. External ones are never fetched. */
import { SaxesParser } from "saxes";
import { MeshframeError } from "../../../core/errors.ts";
import { checkLimit } from "../../../core/limits.ts";
import { messageOf, quote, type Source } from "../../source/source.ts";
import type { Element } from "./element.ts";

/** Entities may expand to this many characters, and ten for each byte of the file. */
const FREE_EXPANSION = 1 << 20;
/** The longest string that JavaScript engines make. */
const MOST_BYTES = 2 ** 29 - 32;
const DECLARATION = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')/g;
const REFERENCE = /&([\w.:-]+);/g;

/** A nameless element around the root. `blame` stands for the place of all in an included file. */
export function parseDocument(source: Source, folder: string, blame?: number): Element {
  if (source.size > MOST_BYTES) {
    throw source.error(
      0,
      `at most ${MOST_BYTES} bytes of XML, with the arrays in HDF5`,
      source.size,
    );
  }
  const text = source.decode(source.bytes), entities = new Map<string, string>();
  const element = (name: string, attributes: [string, string][]): Element => ({
    name,
    attributes: new Map(attributes.map(([key, value]) => [key.toLowerCase(), value])),
    children: [],
    text: "",
    at: blame ?? at,
    folder,
  });
  let at = 0, room = FREE_EXPANSION + 10 * source.size;
  const open = [element("", [])], parser = new SaxesParser({ xmlns: false, position: false });
  parser.on("doctype", (doctype) => {
    for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
      if (!entities.has(name)) entities.set(name, double ?? single);
    }
  });
  parser.on("opentag", ({ name, attributes }) => {
    checkLimit(source.limits, "xmlDepth", open.length, () => source.where(at));
    const child = element(name, Object.entries(attributes as Record<string, string>));
    open.at(-1)!.children.push(child);
    open.push(child);
  });
  parser.on("closetag", () => void open.pop());
  for (const event of ["text", "cdata"] as const) {
    parser.on(event, (part) => void (open.at(-1)!.text += part));
  }

  const expand = (part: string, depth: number): string =>
    entities.size === 0 ? part : part.replace(REFERENCE, (reference, name) => {
      const value = entities.get(name);
      if (value === undefined) return reference;
      room -= value.length + 1;
      if (room < 0 || depth > source.limits.xmlDepth) {
        throw source.error(at, "entities that expand within bounds", `too much of ${quote(name)}`);
      }
      // A quote in plain text must not end the attribute that it is put in.
      return expand(
        value.includes("<") ? value : value.replace(/["']/g, (mark) => `&#${mark.charCodeAt(0)};`),
        depth + 1,
      );
    });
  try {
    // A tag at a time, so that each knows its place whatever the entities before it became.
    for (let end; at < text.length; at = end) {
      end = text.indexOf("<", at + 1);
      if (end < 0) end = text.length;
      parser.write(expand(text.slice(at, end), 0));
    }
    parser.close();
  } catch (cause) {
    if (cause instanceof MeshframeError) throw cause;
    throw source.error(at, "well-formed XML", `this fault: ${messageOf(cause)}`, cause);
  }
  return open[0];
}
