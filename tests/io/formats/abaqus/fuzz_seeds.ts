import type { Seed } from "../../seeds.ts";
import { encode } from "../../support.ts";
import { ASSEMBLY, GENERATED } from "./samples.ts";

export default function (): Seed[] {
  return Object.entries({ ASSEMBLY, GENERATED })
    .map(([name, text]) => ({ name: `${name}.abaqus`, format: "abaqus", bytes: encode(text) }));
}
