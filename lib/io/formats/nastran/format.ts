import type { Format } from "../../format.ts";
import { deckFormat, openingOf } from "../decks/deck_format.ts";

const FIRST_STATEMENT =
  /^(NASTRAN|ASSIGN|INIT|ID|SOL|TIME|DIAG|CEND|SUBCASE|BEGIN|INCLUDE|PARAM|GRID|CORD\w\w|MAT\d|PSHELL|PSOLID)[\s,*]/i;
const SURE_STATEMENT = /^[ \t]*(CEND\b|BEGIN[ \t]+BULK)|^GRID\*?[ \t,]+\d/im;

export const nastran: Format<"readMesh" | "describe"> = {
  ...deckFormat(async (source) => (await import("./reader.ts")).parseNastran(source)),
  readAliases: ["bdf", "nas", "fem", "blk", "bulk"],
  recognize(source) {
    const opening = openingOf(source, /\$.*/g);
    return FIRST_STATEMENT.test(opening) && SURE_STATEMENT.test(opening);
  },
};
