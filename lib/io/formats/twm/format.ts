import type { Format } from "../../format.ts";

export const twm: Format<"readMesh" | "writeMesh"> = {
  signature: /^MF2M/,
  readMesh: async (source) => (await import("./reader.ts")).readTwoWordsMesh(source),
  async writeMesh(mesh, settings) {
    const { warnOfFields } = await import("../../source/encode_chunks.ts");
    warnOfFields(settings, "field data", mesh.fieldData.keys());
    return (await import("./writer.ts")).writeTwoWordsMesh(mesh, settings);
  },
};
