import { writeSeries } from "../../../../mod.ts";
import { heatedSteps } from "../../../support/steps.ts";
import { type Seed, writtenSeed } from "../../seeds.ts";
import { encode } from "../../support.ts";
import { FUNCTIONS, GRIDS, ITEMS } from "./samples.ts";

export default async function (): Promise<Seed[]> {
  return [
    ...Object.entries({ FUNCTIONS, GRIDS, ITEMS })
      .map(([name, text]): Seed => ({ name: `${name}.xdmf`, format: "xdmf", bytes: encode(text) })),
    await writtenSeed("steps.xdmf", "xdmf", (path) => writeSeries(path, heatedSteps())),
  ];
}
