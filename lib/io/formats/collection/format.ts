/** Files that only list other files: ParaView's `.pvd` and `.series`, and VTK's `.vtm`. */
import type { Format } from "../../format.ts";
import type { Source } from "../../source/source.ts";

const reader = () => import("./reader.ts");

function readersOf(kind: "pvd" | "series" | "vtm"): Format<"readMesh" | "describe"> {
  return {
    readMesh: async (source, any) => (await reader()).readCollection(kind, source, any),
    describe: async (source, any) => (await reader()).describeCollection(kind, source, any),
    readTimes: async (source) => (await reader()).timesOfCollection(kind, source),
  };
}

/** They start as any VTK XML file does, so the type must be asked before that signature is tried. */
function hasVtkType(types: string): (source: Source) => boolean {
  const start = new RegExp(`^\\s*(<[?!].*)?<VTKFile\\s[^>]*?type\\s*=\\s*["'](${types})["']`, "s");
  return ({ head }) => start.test(head);
}

export const pvd: Format<"readMesh" | "describe" | "writeSeries"> = {
  ...readersOf("pvd"),
  recognize: hasVtkType("Collection"),
  writeSeries: async (...all) => (await import("./writer.ts")).writePvd(...all),
};

export const series: Format<"readMesh" | "describe"> = {
  ...readersOf("series"),
  signature: /^\s*\{.*"file-series-version"/s,
};

export const vtm: Format<"readMesh" | "describe"> = {
  ...readersOf("vtm"),
  readAliases: ["vtmb", "vtpc", "vtpd"],
  recognize: hasVtkType("vtkMultiBlockDataSet|vtkPartitionedDataSet(Collection)?"),
};
