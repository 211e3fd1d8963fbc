import type { Format } from "../../format.ts";
import type { Source } from "../../source/source.ts";
import type { Dataset } from "./structured.ts";

type Reads = "readMesh" | "readGrid";

const legacyWriter = () => import("./legacy/writer.ts");
const xmlReader = () => import("./xml/reader.ts");
const xmlWriter = () => import("./xml/writer.ts");

function readersOf(read: (source: Source) => Promise<Dataset>): Format<Reads> {
  const datasets = () => import("./structured.ts");
  return {
    loadsOnDemand: true,
    readMesh: async (source) => (await datasets()).toMesh(source, await read(source)),
    readGrid: async (source) => (await datasets()).toGrid(source, await read(source)),
  };
}

export const vtk: Format<Reads | "writeMesh" | "writeGrid"> = {
  ...readersOf(async (source) => (await import("./legacy/reader.ts")).readLegacyVtk(source)),
  signature: /^\s*#\s*vtk\s+DataFile/i,
  writeMesh: async (mesh, settings) => (await legacyWriter()).writeLegacyMesh(mesh, settings),
  writeGrid: async (grid, settings) => (await legacyWriter()).writeLegacyGrid(grid, settings),
};

/** One reader serves every XML type, since a file states its own. */
const xml: Format<Reads> = {
  ...readersOf(async (source) => (await xmlReader()).readVtkXml(source)),
  describe: async (source) => (await xmlReader()).describeVtkXml(source),
};

export const vtu: Format<Reads | "writeMesh"> = {
  ...xml,
  signature: /^\s*(<[?!].*)?<VTKFile\s/s,
  writeMesh: async (mesh, settings) => (await xmlWriter()).writeVtu(mesh, settings),
};

export const vtp: Format<Reads | "writeMesh"> = {
  ...xml,
  writeMesh: async (mesh, settings) => (await xmlWriter()).writeVtp(mesh, settings),
};

export const vti: Format<Reads | "writeGrid"> = {
  ...xml,
  writeGrid: async (grid, settings) => (await xmlWriter()).writeVti(grid, settings),
};

export { xml as pvti, xml as pvtp, xml as pvtr, xml as pvts, xml as pvtu, xml as vtr, xml as vts };
