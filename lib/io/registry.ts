import { MeshframeError } from "../core/errors.ts";
import type { RegularGrid } from "../data/grid/regular_grid.ts";
import type { Mesh } from "../data/mesh/mesh.ts";
import { statedStlSize, STL_HEADER_BYTES } from "./formats/stl/binary_size.ts";
import type { TwoWordsWriteOptions } from "./formats/twm/writer.ts";
import type { Chunks } from "./source/save.ts";
import { quote, type Source } from "./source/source.ts";

/** The name of a file format, which is also its extension. */
export type MeshFormat =
  | "vtk"
  | "vtu"
  | "vtp"
  | "vti"
  | "vtr"
  | "vts"
  | "pvtu"
  | "pvtp"
  | "pvti"
  | "pvtr"
  | "pvts"
  | "msh"
  | "obj"
  | "ply"
  | "stl"
  | "off"
  | "arrow"
  | "twm"
  | "csv"
  | "tsv"
  | "xyz";

/** The checked options of one write. */
export interface WriteSettings extends TwoWordsWriteOptions {
  readonly compress: boolean;
  readonly ascii: boolean;
  /** Tells the user of something that the file will not hold. */
  readonly warn: (message: string) => void;
}

/** What the public calls know about one format. Its code is imported when it is first used. */
export interface Format {
  /** Matches the start of a file of this format. */
  readonly signature?: RegExp;
  /** Whether `read` leaves parts of the file out of memory. Otherwise all is loaded first. */
  readonly streams?: boolean;
  readonly read: (source: Source) => Mesh | Promise<Mesh>;
  readonly readGrid?: (source: Source) => Promise<RegularGrid>;
  readonly write?: (mesh: Mesh, settings: WriteSettings) => Chunks | Promise<Chunks>;
  readonly writeGrid?: (grid: RegularGrid, settings: WriteSettings) => Promise<Chunks>;
}

const legacyReader = async (source: Source) =>
  (await import("./formats/vtk/legacy/reader.ts")).readLegacyVtk(source);
const xmlReader = async (source: Source) =>
  (await import("./formats/vtk/xml/reader.ts")).readVtkXml(source);

function vtkFormat(reader: typeof xmlReader): Format {
  const datasets = () => import("./formats/vtk/structured.ts");
  return {
    streams: true,
    read: async (source) => (await datasets()).toMesh(source, await reader(source)),
    readGrid: async (source) => (await datasets()).toGrid(source, await reader(source)),
  };
}

const XML = vtkFormat(xmlReader);
const xmlWriter = () => import("./formats/vtk/xml/writer.ts");
const legacyWriter = () => import("./formats/vtk/legacy/writer.ts");
const TABLE: Format = {
  read: async (source) => (await import("./formats/table/points.ts")).readPointCloud(source),
};

// Signatures are tried in this order.
const FORMATS: Record<MeshFormat, Format> = {
  arrow: {
    signature: /^(ARROW1|\xff\xff\xff\xff)/,
    read: async (source) => (await import("./formats/arrow/mesh_reader.ts")).readArrowMesh(source),
    write: async (mesh) => (await import("./formats/arrow/writer.ts")).writeArrowMesh(mesh),
  },
  twm: {
    signature: /^MF2M/,
    read: async (source) => (await import("./formats/twm/reader.ts")).readTwoWordsMesh(source),
    write: async (mesh, settings) => {
      (await import("./source/output.ts")).warnOfFields(
        settings,
        "field data",
        mesh.fieldData.keys(),
      );
      return (await import("./formats/twm/writer.ts")).writeTwoWordsMesh(mesh, settings);
    },
  },
  vtk: {
    ...vtkFormat(legacyReader),
    signature: /^\s*#\s*vtk\s+DataFile/i,
    write: async (mesh, settings) => (await legacyWriter()).writeLegacyMesh(mesh, settings),
    writeGrid: async (grid, settings) => (await legacyWriter()).writeLegacyGrid(grid, settings),
  },
  vtu: {
    ...XML,
    signature: /^\s*(<[?!].*)?<VTKFile\s/s,
    write: async (mesh, settings) => (await xmlWriter()).writeVtu(mesh, settings),
  },
  vtp: { ...XML, write: async (mesh, settings) => (await xmlWriter()).writeVtp(mesh, settings) },
  vti: {
    ...XML,
    writeGrid: async (grid, settings) => (await xmlWriter()).writeVti(grid, settings),
  },
  vtr: XML,
  vts: XML,
  pvtu: XML,
  pvtp: XML,
  pvti: XML,
  pvtr: XML,
  pvts: XML,
  msh: {
    signature: /^\s*(\$Comments\s.*)?\$MeshFormat\s/s,
    streams: true,
    read: async (source) => (await import("./formats/gmsh/reader.ts")).readGmsh(source),
    write: async (mesh, settings) =>
      (await import("./formats/gmsh/writer.ts")).writeGmsh(mesh, settings),
  },
  ply: {
    signature: /^\s*ply[ \t]*[\r\n]/i,
    read: async (source) => (await import("./formats/ply/reader.ts")).readPly(source),
    write: async (mesh, settings) =>
      (await import("./formats/ply/writer.ts")).writePly(mesh, settings),
  },
  stl: {
    signature: /^\s*solid\b[^\r\n]*[\r\n]\s*(facet|endsolid)\b/i,
    streams: true,
    read: async (source) => (await import("./formats/stl/reader.ts")).readStl(source),
    write: async (mesh, settings) =>
      (await import("./formats/stl/writer.ts")).writeStl(mesh, settings),
  },
  off: {
    signature: /^(\s*#[^\r\n]*[\r\n])*\s*(ST)?C?N?C?4?n?OFF[\s\d]/,
    read: async (source) => (await import("./formats/off/reader.ts")).readOff(source),
  },
  obj: {
    // The first record must be OBJ too, since a row of a table may be labelled "v".
    signature:
      /^# 0 vertices|^(?=(\s*#[^\r\n]*[\r\n])*\s*(v[ntp]?|[ogs]|mtllib|usemtl)\s)(.*[\r\n])?[ \t]*(v([ \t]+[-+.\d]\S*){3}|mtllib[ \t])/s,
    read: async (source) => (await import("./formats/obj/reader.ts")).readObj(source),
    write: async (mesh, settings) =>
      (await import("./formats/obj/writer.ts")).writeObj(mesh, settings),
  },
  csv: TABLE,
  tsv: TABLE,
  xyz: TABLE,
};

const ALIASES = new Map<string, MeshFormat>(
  [["feather", "arrow"], ["ipc", "arrow"], ["txt", "csv"], ["pts", "xyz"], ["asc", "xyz"]],
);

/** Files that people may take for ones that can be read, with what to do instead. */
const FOREIGN: [start: string, advice: string][] = [
  ["PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "a workbook; save the sheet as CSV"],
  ["PAR1", "a Parquet file; save it as Arrow IPC (Feather) or CSV"],
  ["\x89HDF", "an HDF5 file; save it as .vtu"],
];

/** Refuses a file that is known by its start to be of a kind that is not read. */
export function refuseForeign(source: Source): void {
  const { head } = source, advice = FOREIGN.find(([start]) => head.startsWith(start))?.[1];
  if (advice) throw source.error(0, "a mesh or a table", advice);
}

/** The name of the format that the content of a file shows it to have. */
export function formatOfContent(source: Source): MeshFormat | undefined {
  const { head, size } = source;
  // The header of a binary STL file may say anything.
  if (size > STL_HEADER_BYTES && statedStlSize(head) === size) return "stl";
  refuseForeign(source);
  return (Object.keys(FORMATS) as MeshFormat[]).find((name) => FORMATS[name].signature?.test(head));
}

/** The format to read: the one asked for, else by content, else by extension. */
export function formatToRead(source: Source, asked: string | undefined): Format {
  const names = Object.keys(FORMATS).join(", ");
  if (asked !== undefined) {
    const format = formatNamed(asked);
    if (format) return format;
    throw new MeshframeError(`format: expected one of ${names}, found "${asked}"`);
  }
  const format = formatNamed(formatOfContent(source) ?? extensionOf(source.name));
  if (format) return format;
  const found = source.size === 0 ? "an empty file" : quote(source.head);
  throw source.error(0, `a mesh file (${names}), or the format option`, found);
}

/** The format asked for, else that of the extension of `path`, if it can be written. */
export function formatToWrite(path: string, asked: string | undefined): Format {
  const writes = (format?: Format): boolean => Boolean(format?.write ?? format?.writeGrid);
  const name = asked ?? extensionOf(path), format = formatNamed(name);
  if (writes(format)) return format!;
  const names = Object.keys(FORMATS).filter((each) => writes(formatNamed(each))).join(", ");
  throw new MeshframeError(
    `${path}: expected an extension or format option that can be written (${names}), ` +
      `found "${name}"`,
  );
}

/** The extension of a path in lower case, without its dot or a `.gz` after it; empty if none. */
export function extensionOf(path: string): string {
  return /\.([^./\\]*)$/.exec(path.replace(/\.gz$/i, ""))?.[1].toLowerCase() ?? "";
}

function formatNamed(name: string): Format | undefined {
  const key = String(name).toLowerCase(), known = ALIASES.get(key) ?? key;
  return Object.hasOwn(FORMATS, known) ? FORMATS[known as MeshFormat] : undefined;
}
