import { Buffer } from "node:buffer";

/** A unit square as a strip: interleaved shorts and colours, with the last corner set sparsely. */
export const DATA = Buffer.concat([
  ...[[0, 0], [1, 0], [0, 1], [0, 0]].flatMap(([x, y]) => [
    new Uint8Array(Int16Array.of(32767 * x, 32767 * y, 0, 0).buffer),
    Uint8Array.of(255, 0, 51, 0),
  ]),
  Uint8Array.of(3, 0, 0, 0),
  new Uint8Array(Int16Array.of(32767, 32767, 0).buffer),
]);

export function scene(changes = {}, primitive = {}): string {
  const sparse = {
    count: 1,
    indices: { bufferView: 1, componentType: 5121 },
    values: { bufferView: 1, byteOffset: 4 },
  };
  const shared = { bufferView: 0, count: 4, type: "VEC3", normalized: true };
  return JSON.stringify({
    asset: { version: "2.0" },
    scenes: [{ nodes: [0] }],
    nodes: [
      { children: [1], translation: [5, 0, 0], rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2] },
      { name: "tile", mesh: 0, scale: [2, 3, 1] },
    ],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, COLOR_0: 1 }, mode: 5, ...primitive }] }],
    accessors: [{ ...shared, componentType: 5122, sparse }, {
      ...shared,
      componentType: 5121,
      byteOffset: 8,
    }],
    bufferViews: [{ buffer: 0, byteLength: 48, byteStride: 12 }, {
      buffer: 0,
      byteOffset: 48,
      byteLength: 10,
    }],
    buffers: [{ uri: `data:application/octet-stream;base64,${DATA.toString("base64")}` }],
    ...changes,
  });
}
