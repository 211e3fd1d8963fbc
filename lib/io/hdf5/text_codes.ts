/** Readers of VTKHDF and XDMF take no text per point or cell, so it is stored as numbered labels. */
import type { NumericArray } from "../../core/arrays.ts";

/** Numbers the texts of one field in the order they come. Null is -1. */
export class TextCodes {
  readonly #codes = new Map<string, number>();

  get labels(): string[] {
    return [...this.#codes.keys()];
  }

  encode(texts: readonly (string | null)[]): Int32Array {
    const known = this.#codes;
    return Int32Array.from(texts, (text) => {
      if (text === null) return -1;
      if (!known.has(text)) known.set(text, known.size);
      return known.get(text)!;
    });
  }
}

/** The texts that codes stand for; null for any that has no label. */
export function decodeTexts(codes: NumericArray, labels: readonly string[]): string[] {
  return Array.from<number | bigint, string>(codes, (code) => labels[Number(code)] ?? null);
}
