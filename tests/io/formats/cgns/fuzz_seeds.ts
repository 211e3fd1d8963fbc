import type { Seed } from "../../seeds.ts";
import { adf, base, CHANNEL, converted, TETRAHEDRA, tetrahedra } from "./samples.ts";

export default function (): Seed[] {
  const zones = Object.entries(TETRAHEDRA).map(([name, sections]) => tetrahedra(name, sections));
  return Object.entries({
    channel: adf([CHANNEL]),
    tetrahedra: adf([base("Solid", ...zones)]),
    adf: converted("adf"),
    hdf5: converted("hdf5"),
  }).map(([name, bytes]) => ({ name: `${name}.cgns`, format: "cgns", bytes }));
}
