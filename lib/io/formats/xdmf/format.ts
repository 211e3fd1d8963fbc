import type { Format } from "../../format.ts";

const reader = () => import("./reader.ts");
const writer = () => import("./writer.ts");

export const xdmf: Format<"readMesh" | "describe" | "writeMesh" | "writeSeries"> = {
  aliases: ["xmf"],
  readAliases: ["xmf2", "xmf3", "xdmf2", "xdmf3"],
  loadsOnDemand: true,
  signature: /^\s*(<[?!].*)?<(!DOCTYPE\s+)?Xdmf[\s>]/s,
  readMesh: async (source) => (await reader()).readXdmf(source),
  describe: async (source) => (await reader()).describeXdmf(source),
  writeMesh: async (...all) => (await writer()).writeXdmf(...all),
  writeSeries: async (...all) => (await writer()).writeXdmfSeries(...all),
};
