import { MeshframeError } from "../core/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { readArrowMesh } from "./arrow/mesh_reader.ts";
import { writeArrowMesh } from "./arrow/writer.ts";
import type { Chunks } from "./save.ts";
import { quote, type Source } from "./source.ts";
import { readObj } from "./surface/obj_reader.ts";
import { headOf } from "./text.ts";
import { readLegacyVtk } from "./vtk/legacy_reader.ts";
import { readVtkXml } from "./vtk/xml_reader.ts";
import { writeVtu } from "./vtk/xml_writer.ts";

/** The name of a file format, which is also its extension. */
export type MeshFormat = "vtk" | "vtu" | "vtp" | "arrow" | "obj";

/** What `readMesh` and `writeMesh` know about one format. */
export interface Format {
  /** Matches the start of a file of this format. */
  readonly signature: RegExp;
  readonly read: (source: Source) => Mesh | Promise<Mesh>;
  readonly write?: (mesh: Mesh, options: { compress: boolean }) => Chunks;
}

const FORMATS: Record<MeshFormat, Format> = {
  arrow: { signature: /^ARROW1/, read: readArrowMesh, write: writeArrowMesh },
  vtk: { signature: /^\s*#\s*vtk\s+DataFile/i, read: readLegacyVtk },
  vtp: { signature: /<VTKFile\s[^<>]*["']PolyData["']/, read: readVtkXml },
  vtu: { signature: /<VTKFile\s/, read: readVtkXml, write: writeVtu },
  obj: { signature: /^[ \t]*v([ \t]+[-+.\d]\S*){3}/m, read: readObj },
};

/** The format to read: the one asked for, else by content, else by extension. */
export function formatToRead(source: Source, asked: string | undefined): Format {
  const names = Object.keys(FORMATS).join(", ");
  if (asked !== undefined) {
    const format = formatNamed(asked);
    if (format) return format;
    throw new MeshframeError(`format: expected one of ${names}, found "${asked}"`);
  }
  const head = headOf(source.bytes);
  const format = Object.values(FORMATS).find(({ signature }) => signature.test(head)) ??
    formatNamed(extensionOf(source.name));
  if (format) return format;
  throw source.error(0, `a mesh file (${names})`, head === "" ? "an empty file" : quote(head));
}

/** The writer for the format asked for, else for the extension of `path`. */
export function writerFor(path: string, asked: string | undefined): NonNullable<Format["write"]> {
  const name = asked ?? extensionOf(path);
  const write = formatNamed(name)?.write;
  if (write) return write;
  const names = Object.keys(FORMATS).filter((each) => formatNamed(each)?.write).join(", ");
  throw new MeshframeError(
    `${path}: expected an extension or format option that can be written (${names}), ` +
      `found "${name}"`,
  );
}

/** The extension of a path in lower case, without its dot; empty if it has none. */
export function extensionOf(path: string): string {
  return /\.([^./\\]*)$/.exec(path)?.[1].toLowerCase() ?? "";
}

function formatNamed(name: string): Format | undefined {
  const key = String(name).toLowerCase();
  return Object.hasOwn(FORMATS, key) ? FORMATS[key as MeshFormat] : undefined;
}
