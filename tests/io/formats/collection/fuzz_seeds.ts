import type { MeshFormat } from "../../../../mod.ts";
import type { Seed } from "../../seeds.ts";
import { encode } from "../../support.ts";
import { dataSets, LISTS } from "./samples.ts";

export default async function (): Promise<Seed[]> {
  const companions = await dataSets();
  return Object.entries(LISTS).map(([name, text]) => (
    { name, format: name.split(".").at(-1) as MeshFormat, bytes: encode(text), companions }
  ));
}
