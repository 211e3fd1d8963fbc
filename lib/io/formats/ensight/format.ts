import type { Format } from "../../format.ts";

const reader = () => import("./reader.ts");

export const ensight: Format<"readMesh" | "describe"> = {
  readAliases: ["case", "encas"],
  signature: /^\s*(#[^\r\n]*[\r\n]\s*)*FORMAT\s+(#[^\r\n]*[\r\n]\s*)*type\s*:\s*(ensight|master_)/i,
  readMesh: async (source) => (await reader()).readEnSight(source),
  describe: async (source) => (await reader()).describeEnSight(source),
  readTimes: async (source) => (await reader()).readEnSightTimes(source),
};
