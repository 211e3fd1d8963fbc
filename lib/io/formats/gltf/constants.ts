/** The numbers and names that glTF's reader and writer share. */

export const GLB_MAGIC = 0x46546c67;
export const JSON_CHUNK = 0x4e4f534a;
export const BINARY_CHUNK = 0x004e4942;

export const Mode = {
  points: 0,
  lines: 1,
  lineLoop: 2,
  lineStrip: 3,
  triangles: 4,
  triangleStrip: 5,
  triangleFan: 6,
} as const;

/** The attributes that go by the names which the other formats of surfaces give them. */
export const FIELD_OF_ATTRIBUTE: ReadonlyMap<string, string> = new Map([
  ["NORMAL", "normal"],
  ["COLOR_0", "color"],
  ["TEXCOORD_0", "uv"],
]);
