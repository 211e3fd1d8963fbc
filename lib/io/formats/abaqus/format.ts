import type { Format } from "../../format.ts";
import { deckFormat, openingOf } from "../decks/deck_format.ts";

export const abaqus: Format<"readMesh" | "describe"> = {
  ...deckFormat(async (source) => (await import("./reader.ts")).parseAbaqus(source)),
  readAliases: ["inp"],
  recognize: (source) =>
    /^\*(heading|preprint|part\s*,|node\s*[,\r\n]|include\s*,)/i.test(openingOf(source, /\*\*.*/g)),
};
