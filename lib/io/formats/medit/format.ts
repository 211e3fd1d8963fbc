import type { Format } from "../../format.ts";
import { deckFormat, openingOf } from "../decks/deck_format.ts";
import { BINARY_START } from "./binary_start.ts";

export const medit: Format<"readMesh" | "describe"> = {
  ...deckFormat(async (source) => (await import("./reader.ts")).parseMedit(source)),
  loadsOnDemand: true,
  readAliases: ["mesh", "meshb"],
  recognize: (source) => /^MeshVersionFormatted\s/i.test(openingOf(source, /#.*/g)),
  signature: BINARY_START,
};
