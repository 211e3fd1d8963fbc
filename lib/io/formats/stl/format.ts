import type { Format } from "../../format.ts";
import { statedStlSize, STL_HEADER_BYTES } from "./binary_size.ts";

export const stl: Format<"readMesh" | "writeMesh"> = {
  // The header of a binary file may say anything.
  recognize: ({ head, size }) => size > STL_HEADER_BYTES && statedStlSize(head) === size,
  signature: /^\s*solid\b[^\r\n]*[\r\n]\s*(facet|endsolid)\b/i,
  loadsOnDemand: true,
  readMesh: async (source) => (await import("./reader.ts")).readStl(source),
  writeMesh: async (mesh, settings) => (await import("./writer.ts")).writeStl(mesh, settings),
};
