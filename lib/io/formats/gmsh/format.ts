import type { Format } from "../../format.ts";

export const msh: Format<"readMesh" | "writeMesh"> = {
  signature: /^\s*(\$Comments\s.*)?\$(MeshFormat|NOD)\s/s,
  loadsOnDemand: true,
  readMesh: async (source) => (await import("./reader.ts")).readGmsh(source),
  describe: async (source) => (await import("./reader.ts")).describeGmsh(source),
  writeMesh: async (mesh, settings) => (await import("./writer.ts")).writeGmsh(mesh, settings),
};
