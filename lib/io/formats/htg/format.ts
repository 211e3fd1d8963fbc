import type { Format } from "../../format.ts";

export const htg: Format<"readHyperTreeGrid" | "writeHyperTreeGrid"> = {
  isFallback: true,
  loadsOnDemand: true,
  readHyperTreeGrid: async (source) => (await import("./xml_reader.ts")).readHtg(source),
  writeHyperTreeGrid: async (grid, { compress }) =>
    (await import("./xml_writer.ts")).writeHtg(grid, compress),
};
