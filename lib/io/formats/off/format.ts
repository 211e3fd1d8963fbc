import type { Format } from "../../format.ts";

export const off: Format<"readMesh"> = {
  weakSignature: /^(\s*#[^\r\n]*[\r\n])*\s*(ST)?C?N?C?4?n?OFF[\s\d]/,
  readMesh: async (source) => (await import("./reader.ts")).readOff(source),
};
