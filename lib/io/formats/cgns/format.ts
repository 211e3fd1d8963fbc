import type { Format } from "../../format.ts";

export const cgns: Format<"readMesh"> = {
  aliases: ["adf"],
  signature: /^.{4}ADF Database Version/s,
  recognizeHdf5: (root) =>
    root.kindOf("CGNSLibraryVersion") === "group" || root.kindOf(" hdf5version") === "dataset",
  loadsOnDemand: true,
  readMesh: async (source) => (await import("./reader.ts")).readCgns(source),
  readTimes: async (source) => (await import("./reader.ts")).readCgnsTimes(source),
  describe: async (source) => (await import("./reader.ts")).describeCgns(source),
};
