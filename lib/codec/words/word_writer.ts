import { checkInteger } from "../../core/checks.ts";
import { packBits } from "../../core/columns.ts";
import { Growable } from "../../core/growable.ts";
import { type BitString, zeroBits } from "./bit_string.ts";
import { assembleTwoWords, type TwoWords } from "./two_words.ts";

/**
 * Builds two words bit by bit, each at its own pace.
 *
 * @example
 * ```ts
 * import { TwoWordsWriter } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const writer = new TwoWordsWriter();
 * for (const bit of [1, 1, 0, 1, 0, 0]) writer.appendRed(bit);
 * for (const ones of [0, 0, 2]) writer.appendBlackBlock(ones);
 * assertEquals(writer.finish().toStrings(), { red: "110100", black: "00110" });
 * ```
 */
export class TwoWordsWriter {
  readonly #red = new Growable(Uint8Array);
  readonly #black = new Growable(Uint8Array);

  /** Adds a bit to the red word. */
  appendRed(bit: number | boolean): this {
    this.#red.push(toBit(bit));
    return this;
  }

  /** Adds a bit to the black word. */
  appendBlack(bit: number | boolean): this {
    this.#black.push(toBit(bit));
    return this;
  }

  /** Adds that many ones to the black word, then a zero. */
  appendBlackBlock(ones: number): this {
    checkInteger("The ones of a block", ones, 0, 2 ** 28);
    const black = this.#black;
    black.reserve(ones).fill(1, black.length, black.length += ones);
    return this.appendBlack(0);
  }

  /** The words written so far, unchecked. The writer starts again with empty ones. */
  finish(): TwoWords {
    const take = (flags: Growable<Uint8Array>): BitString => {
      const bits = zeroBits(flags.length);
      bits.bytes.set(packBits(flags.view()));
      flags.length = 0;
      return bits;
    };
    return assembleTwoWords({ red: take(this.#red), black: take(this.#black) });
  }
}

function toBit(bit: number | boolean): number {
  return typeof bit === "boolean" ? +bit : checkInteger("A bit", bit, 0, 1);
}
