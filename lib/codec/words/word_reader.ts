import type * as arrow from "apache-arrow";
import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { bitAt, type BitString } from "./bit_string.ts";
import { wordError } from "./rebuild.ts";

/** @ignore Arrow's own type. */
type Vector = arrow.Vector;

/** Takes the bits of two words in sequence, each word at its own pace. */
export class TwoWordsReader {
  readonly #red: BitString;
  readonly #black: BitString;
  #redAt = 0;
  #blackAt = 0;

  /** Starts at the beginning of both words. */
  constructor({ red, black }: { readonly red: Vector; readonly black: Vector }) {
    this.#red = { bytes: red.data[0].values, length: red.length };
    this.#black = { bytes: black.data[0].values, length: black.length };
  }

  /** How many red bits are still to be read. */
  get redLeft(): number {
    return this.#red.length - this.#redAt;
  }

  /** How many black bits are still to be read. */
  get blackLeft(): number {
    return this.#black.length - this.#blackAt;
  }

  /** The next red bit, 0 or 1. */
  readRed(): number {
    if (this.redLeft === 0) throw wordError("red", this.#redAt, "a bit", "the end");
    return bitAt(this.#red.bytes, this.#redAt++);
  }

  /** The next black bit, 0 or 1. */
  readBlack(): number {
    if (this.blackLeft === 0) throw wordError("black", this.#blackAt, "a bit", "the end");
    return bitAt(this.#black.bytes, this.#blackAt++);
  }

  /** The number of ones before the next black 0, which is read too. */
  readBlackBlock(): number {
    let ones = 0;
    while (this.readBlack()) ones++;
    return ones;
  }

  /** Goes back to the start of one word, or of both. */
  rewind(word?: "red" | "black"): void {
    if (word !== undefined && word !== "red" && word !== "black") {
      throw new MeshframeError(`word must be "red" or "black", found ${describe(word)}`);
    }
    if (word !== "black") this.#redAt = 0;
    if (word !== "red") this.#blackAt = 0;
  }
}
