import type { Format } from "../../format.ts";

const reader = () => import("./reader.ts");
const writer = () => import("./writer.ts");

export const vtkhdf: Format<
  "readMesh" | "describe" | "readGrid" | "readHyperTreeGrid" | "writeMesh" | "writeSeries"
> = {
  aliases: ["hdf"],
  loadsOnDemand: true,
  recognizeHdf5: (root) => root.kindOf("VTKHDF") === "group",
  readMesh: async (source) => (await reader()).readVtkHdf(source),
  describe: async (source) => (await reader()).describeVtkHdf(source),
  readGrid: async (source) => (await reader()).readVtkHdfGrid(source),
  readHyperTreeGrid: async (source) => (await reader()).readVtkHdfTrees(source),
  writeMesh: async (...all) => (await writer()).writeVtkHdf(...all),
  writeSeries: async (...all) => (await writer()).writeVtkHdfSeries(...all),
};
