/** What the `format.ts` files of text decks share. It is loaded with the library. */
import type { Format } from "../../format.ts";
import { extensionOf } from "../../source/extension.ts";
import type { Source } from "../../source/source.ts";
import type { Deck } from "./deck.ts";

/** Decks open with long comments. */
const OPENING_BYTES = 1 << 16;
const TABLE_EXTENSIONS = ["csv", "tsv", "txt", "xyz", "pts", "asc"];

/**
 * The start of a file without the lines that `comment` matches. Empty for a file named as a table,
 * which stays one whatever its header says.
 */
export function openingOf(source: Source, comment: RegExp): string {
  if (TABLE_EXTENSIONS.includes(extensionOf(source.name))) return "";
  return source.text(0, OPENING_BYTES).replace(comment, "").trimStart();
}

/** The operations of a format whose files `parse` reads whole. */
export function deckFormat(
  parse: (source: Source) => Promise<Deck>,
): Format<"readMesh" | "describe"> {
  const deck = () => import("./deck.ts");
  return {
    mayBeTable: true,
    readMesh: async (source) => (await deck()).meshOfDeck(source, await parse(source)),
    describe: async (source) => (await deck()).describeDeck(await parse(source)),
  };
}
