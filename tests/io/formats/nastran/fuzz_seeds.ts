import type { Seed } from "../../seeds.ts";
import { encode } from "../../support.ts";
import { DECK } from "./samples.ts";

export default function (): Seed[] {
  return Object.entries({ DECK })
    .map(([name, text]) => ({ name: `${name}.nastran`, format: "nastran", bytes: encode(text) }));
}
