import type { Format } from "../../format.ts";

export const ply: Format<"readMesh" | "writeMesh"> = {
  signature: /^\s*ply[ \t]*[\r\n]/i,
  readMesh: async (source) => (await import("./reader.ts")).readPly(source),
  writeMesh: async (mesh, settings) => (await import("./writer.ts")).writePly(mesh, settings),
};
