import type { Format } from "../../format.ts";

export const obj: Format<"readMesh" | "writeMesh"> = {
  // The first record must be OBJ too, since a row of a table may be labelled "v". A file without
  // records is known by its comment, unless that heads an OFF file.
  weakSignature:
    /^# 0 vertices(?!.*[\r\n][ \t]*\w{0,7}OFF[\s\d])|^(?=(\s*#[^\r\n]*[\r\n])*\s*(v[ntp]?|[ogs]|mtllib|usemtl)\s)(.*[\r\n])?[ \t]*(v([ \t]+[-+.\d]\S*){3}|mtllib[ \t])/s,
  readMesh: async (source) => (await import("./reader.ts")).readObj(source),
  writeMesh: async (mesh, settings) => (await import("./writer.ts")).writeObj(mesh, settings),
};
