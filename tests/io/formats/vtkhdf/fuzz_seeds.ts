import { readMesh, writeSeries } from "../../../../mod.ts";
import { heatedSteps } from "../../../support/steps.ts";
import { type Seed, writtenSeed } from "../../seeds.ts";
import { fixturePath, QUIET, written } from "../../support.ts";

export default async function (): Promise<Seed[]> {
  const mesh = await readMesh(fixturePath("grid_ascii.vtu"), QUIET);
  const { bytes } = await written(mesh, { format: "vtkhdf" });
  const series = await writtenSeed(
    "steps.vtkhdf",
    "vtkhdf",
    (path) => writeSeries(path, heatedSteps()),
  );
  return [{ name: "written.vtkhdf", format: "vtkhdf", bytes }, {
    ...series,
    companions: undefined,
  }];
}
