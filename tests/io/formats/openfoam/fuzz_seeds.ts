import type { Seed } from "../../seeds.ts";
import { collated, decomposed, MACROS, whole } from "./samples.ts";

export default function (): Seed[] {
  const cases = {
    text: { ...whole(), ...MACROS },
    binary: whole({ binary: true, label: 64 }),
    decomposed: decomposed({}, false),
    collated: collated({ binary: true }),
  };
  return Object.entries(cases).map(([name, companions]) => ({
    name: `${name}.foam`,
    format: "foam",
    bytes: new Uint8Array(0),
    companions,
  }));
}
