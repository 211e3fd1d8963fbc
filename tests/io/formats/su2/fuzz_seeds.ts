import type { Seed } from "../../seeds.ts";
import { encode } from "../../support.ts";
import { ZONES } from "./samples.ts";

export default function (): Seed[] {
  return Object.entries({ ZONES })
    .map(([name, text]) => ({ name: `${name}.su2`, format: "su2", bytes: encode(text) }));
}
