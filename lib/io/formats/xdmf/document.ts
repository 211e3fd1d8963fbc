/** An XDMF file with its XIncludes in place, and its references followed on demand. */
import { posix } from "node:path";
import { withCompanion } from "../../source/companion_files.ts";
import { quote, type Source } from "../../source/source.ts";
import { attributeOf, type Element } from "./element.ts";
import { parseDocument } from "./parse.ts";
import { select } from "./xpath.ts";

const MOST_NESTED_FILES = 8;
/** How many elements includes and references may add, and one more for each byte of the files. */
const FREE_ELEMENTS = 1 << 18;

/** It holds nothing of its source, so that a series can keep it. */
export class XdmfDocument {
  #top!: Element;
  #size = 0;
  #added = 0;
  readonly #selected = new Map<Element, Map<string, Element[]>>();
  readonly #files = new Map<string, Element>();

  static async load(source: Source): Promise<XdmfDocument> {
    const document = new XdmfDocument();
    document.#top = await document.#loadFile(source, ".", 0);
    document.#selected.clear();
    const { name, at } = document.root;
    if (name !== "Xdmf") throw source.error(at, "<Xdmf>", quote(name));
    return document;
  }

  get root(): Element {
    return this.#top.children[0] ?? this.#top;
  }

  /** How many elements one walk may visit. */
  get mostVisits(): number {
    return FREE_ELEMENTS + this.#size;
  }

  /** The element that one with `Reference` stands for; any other stands for itself. */
  follow(source: Source, element: Element): Element {
    for (let hops = 0; hops <= source.limits.xmlDepth; hops++) {
      const reference = attributeOf(element, "Reference");
      if (reference === undefined) return element;
      const path = reference.toUpperCase() === "XML" ? element.text : reference;
      [element] = this.#select(source, element.at, this.#top, path);
    }
    throw source.error(element.at, "a reference that ends", "a circle");
  }

  #select(source: Source, at: number, top: Element, path: string): Element[] {
    const known = this.#selected.get(top) ?? new Map<string, Element[]>();
    const found = known.get(path) ?? select(top, path);
    if (!found?.length) {
      const fault = found ? "nothing there" : "a kind of path that is not supported";
      throw source.error(at, `an element at ${JSON.stringify(path.trim().slice(0, 200))}`, fault);
    }
    this.#selected.set(top, known.set(path, found));
    return found;
  }

  async #loadFile(source: Source, folder: string, depth: number, blame?: number): Promise<Element> {
    const top = parseDocument(source, folder, blame);
    this.#size += source.size;
    const resolve = async (element: Element, hops: number): Promise<Element[]> => {
      if (!isInclude(element)) return [element];
      const at = blame === undefined ? element.at : 0;
      const href = attributeOf(element, "href"), pointer = attributeOf(element, "xpointer");
      if (hops > source.limits.xmlDepth || (href && depth >= MOST_NESTED_FILES)) {
        throw source.error(at, "includes that end", "a circle");
      }
      const companion = { name: href!, at, kind: "included file" },
        path = posix.join(folder, href ?? "");
      if (href && attributeOf(element, "parse") === "text") {
        const text = await withCompanion(source, companion, (file) => file.decode(file.bytes));
        return [{ ...element, name: "", text }];
      }
      const from = !href ? top : this.#files.get(path) ??
        await withCompanion(
          source,
          companion,
          (file) => this.#loadFile(file, posix.dirname(path), depth + 1, element.at),
        );
      if (href) this.#files.set(path, from);
      const targets = pointer ? this.#select(source, at, from, pointer) : from.children, all = [];
      this.#added += targets.length;
      if (this.#added > this.mostVisits) {
        throw source.error(at, "includes within bounds", "too many");
      }
      for (const target of targets) all.push(await resolve(target, hops + 1));
      return all.flat();
    };
    // Pointers count elements as they were written, so nothing is replaced until all are resolved.
    const resolved = new Map<Element, Element[]>(), parents = [top];
    for (const parent of parents) {
      for (const child of parent.children) if (!isInclude(child)) parents.push(child);
      if (!parent.children.some(isInclude)) continue;
      const children = [];
      for (const child of parent.children) children.push(await resolve(child, 0));
      resolved.set(parent, children.flat());
    }
    for (const [parent, children] of resolved) {
      parent.children = children.filter(({ name }) => name !== "");
      for (const { name, text } of children) if (name === "") parent.text += text;
    }
    this.#selected.delete(top);
    return top;
  }
}

function isInclude({ name }: Element): boolean {
  return name === "include" || name.endsWith(":include");
}
