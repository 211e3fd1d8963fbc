import { describe } from "../../../core/checks.ts";
import type { FormatError } from "../../../core/errors.ts";
import type { Source } from "../../source/source.ts";
import { deckError } from "../decks/deck_error.ts";

/** A value in a JSON document, which is checked as it is used and knows its path for errors. */
export class JsonNode {
  constructor(readonly source: Source, readonly value: unknown, readonly path = "") {}

  get exists(): boolean {
    return this.value !== undefined && this.value !== null;
  }

  get(key: string): JsonNode {
    const value = Object.hasOwn(this.#object(), key) ? this.#object()[key] : undefined;
    return new JsonNode(this.source, value, this.path ? `${this.path}.${key}` : key);
  }

  keys(): string[] {
    return Object.keys(this.#object());
  }

  /** None if the value is absent. */
  items(): JsonNode[] {
    return this.#array().map((_, index) => this.#item(index));
  }

  /** The item of `list` that this value is the index of. */
  within(list: JsonNode): JsonNode {
    const index = this.count();
    if (index < list.#array().length) return list.#item(index);
    throw this.error(`an index into the ${list.#array().length} ${list.path}`);
  }

  count(absent?: number): number {
    const value = this.value ?? absent;
    if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
    throw this.error("a whole number");
  }

  text(absent?: string): string {
    const value = this.value ?? absent;
    if (typeof value === "string") return value;
    throw this.error("a string");
  }

  /** As many numbers as `absent` has. */
  numbers(absent: readonly number[]): readonly number[] {
    const values = this.exists ? this.#array() : absent;
    if (values.length === absent.length && values.every(Number.isFinite)) return values as number[];
    throw this.error(`${absent.length} numbers`);
  }

  error(expected: string, found: string | number = describe(this.value)): FormatError {
    return deckError(this.source, this.path || "the document", expected, found);
  }

  #item(index: number): JsonNode {
    return new JsonNode(this.source, this.#array()[index], `${this.path}[${index}]`);
  }

  #object(): Record<string, unknown> {
    if (typeof (this.value ?? {}) !== "object" || Array.isArray(this.value)) {
      throw this.error("an object");
    }
    return (this.value ?? {}) as Record<string, unknown>;
  }

  #array(): unknown[] {
    if (Array.isArray(this.value ?? [])) return (this.value ?? []) as unknown[];
    throw this.error("a list");
  }
}
