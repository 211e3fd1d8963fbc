import type { Format } from "../../format.ts";

export const exo: Format<"readMesh"> = {
  aliases: ["e", "ex2", "exii", "exoii", "exodus", "g", "gen"],
  // deno-lint-ignore no-control-regex
  signature: /^CDF[\x01\x02\x05]/,
  recognizeHdf5: (root) => root.kindOf("num_dim") === "dataset",
  loadsOnDemand: true,
  readMesh: async (source) => (await import("./reader.ts")).readExodus(source),
  describe: async (source) => (await import("./reader.ts")).describeExodus(source),
};
