import type { Format } from "../../format.ts";
import { deckFormat, openingOf } from "../decks/deck_format.ts";

export const su2: Format<"readMesh" | "describe"> = {
  ...deckFormat(async (source) => (await import("./reader.ts")).parseSu2(source)),
  recognize: (source) => /^(NDIME|NZONE)\s*=/i.test(openingOf(source, /%.*/g)),
};
