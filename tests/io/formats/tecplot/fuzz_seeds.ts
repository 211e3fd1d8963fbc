import type { Seed } from "../../seeds.ts";
import { encode } from "../../support.ts";
import { POLYGONS, POLYHEDRON, STEPS } from "./samples.ts";

export default function (): Seed[] {
  return Object.entries({ POLYGONS, POLYHEDRON, STEPS })
    .map(([name, text]) => ({ name: `${name}.tecplot`, format: "tecplot", bytes: encode(text) }));
}
