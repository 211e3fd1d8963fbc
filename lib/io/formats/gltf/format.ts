import type { Format } from "../../format.ts";

const reader = () => import("./reader.ts");

const reading: Format<"readMesh" | "describe"> = {
  readMesh: async (source) => (await reader()).readGltf(source),
  describe: async (source) => (await reader()).describeGltf(source),
};

export const gltf: Format<"readMesh" | "describe"> = {
  ...reading,
  weakSignature: /^\s*\{.*"(asset|accessors|bufferViews|scenes)"\s*:/s,
};

export const glb: Format<"readMesh" | "describe" | "writeMesh"> = {
  ...reading,
  signature: /^glTF.\0\0\0/s,
  writeMesh: async (mesh, settings) => (await import("./writer.ts")).writeGlb(mesh, settings),
};
