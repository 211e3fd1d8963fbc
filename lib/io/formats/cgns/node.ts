/** The tree of a CGNS file, whichever way it is stored. */
import type { NumericArray } from "../../../core/arrays.ts";
import { FormatError } from "../../../core/errors.ts";
import { quote, type Source } from "../../source/source.ts";
import { textOf, textRows } from "../blocks/padded_text.ts";

/** How many links may lead to each other. */
export const MOST_LINKS = 16;

/** A node, with links followed. It can be used only while its file is open. */
export abstract class CgnsNode {
  readonly #children = new Map<string, CgnsNode | undefined>();

  constructor(readonly source: Source, readonly path: string) {}

  /** Its kind, such as "Zone_t". */
  abstract get label(): string;
  /** The size of each axis of its data, fastest first; empty if it has none. */
  abstract get shape(): readonly number[];
  abstract childNames(): readonly string[];
  abstract read(): NumericArray;
  abstract readInt32(): Int32Array;
  protected abstract open(name: string): CgnsNode | undefined;

  get name(): string {
    return this.path.slice(this.path.lastIndexOf("/") + 1);
  }

  find(name: string): CgnsNode | undefined {
    if (!this.#children.has(name)) this.#children.set(name, this.open(name));
    return this.#children.get(name);
  }

  /** A child that must be there. */
  child(name: string): CgnsNode {
    const found = this.find(name);
    if (found) return found;
    throw this.error(`the node ${quote(name)}`, "none");
  }

  /** The children that have any of the labels. */
  children(...labels: string[]): CgnsNode[] {
    return this.childNames().flatMap((name) => this.find(name) ?? [])
      .filter(({ label }) => labels.includes(label));
  }

  numbers(): number[] {
    return Array.from<number | bigint, number>(this.read(), Number);
  }

  /** Its data, which must be `count` whole numbers. */
  integers(count: number): Int32Array {
    const values = this.readInt32();
    if (values.length === count) return values;
    throw this.error(`${count} whole numbers`, values.length);
  }

  text(): string {
    return textOf(this.source, Uint8Array.from(this.numbers()));
  }

  textRows(): string[] {
    return textRows(this.source, Uint8Array.from(this.numbers()), this.shape[0]);
  }

  error(expected: string, found: string | number): FormatError {
    const place = `${this.source.name}, at ${this.path || "/"}`;
    return new FormatError(`${place}: expected ${expected}, found ${found}`);
  }
}
