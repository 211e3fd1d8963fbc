import { Buffer } from "node:buffer";
import type { Seed } from "../../seeds.ts";
import { blocks, everyElement, transient, version6 } from "./samples.ts";

export default function (): Seed[] {
  const cases = [
    everyElement("text"),
    everyElement("c"),
    blocks("fortran-big"),
    transient("c-big"),
    version6("text"),
  ];
  return cases.map((files) => {
    const [[name, bytes], ...others] = Object.entries(files)
      .map(([path, data]) => [path, Buffer.from(data)] as const);
    return { name, format: "ensight", bytes, companions: Object.fromEntries(others) };
  });
}
