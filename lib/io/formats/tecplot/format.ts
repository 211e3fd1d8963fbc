import type { Format } from "../../format.ts";
import { openingOf } from "../decks/deck_format.ts";

const reader = () => import("./reader.ts");

export const tecplot: Format<"readMesh" | "describe"> = {
  readAliases: ["tec", "tp", "plt"],
  mayBeTable: true,
  signature: /^#!(TDV\d|SZPLT)/,
  recognize(source) {
    const opening = openingOf(source, /^[ \t]*#.*/gm);
    return /^(TITLE\s*=|VARIABLES\s*[="]|FILETYPE\s*=|ZONE[\s,]+\w+\s*=)/i.test(opening) &&
      /\b(ZONE|VARIABLES)\b/i.test(opening);
  },
  readMesh: async (source) => (await reader()).readTecplot(source),
  describe: async (source) => (await reader()).describeTecplot(source),
};
