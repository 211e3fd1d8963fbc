/** Finds a format of the registry by its name, an extension, or the content of a file. */
import { MeshframeError } from "../core/errors.ts";
import type { Format, Operation } from "./format.ts";
import { refuseUnsupported } from "./formats/unsupported.ts";
import { isHdf5 } from "./hdf5/signature.ts";
import * as registry from "./registry.ts";
import { extensionOf } from "./source/extension.ts";
import { quote, type Source } from "./source/source.ts";

/** @ignore The names of the formats that have any of the operations `Has`. */
export type FormatName<Has extends Operation> = Has extends unknown ? {
    [Name in keyof typeof registry]: (typeof registry)[Name] extends Record<Has, unknown> ? Name
      : never;
  }[keyof typeof registry]
  : never;

export type NamedFormat<Has extends Operation = never> = Format<Has> & { readonly name: string };

export const FORMATS: readonly NamedFormat[] = Object.entries<Format>(registry)
  .map(([name, format]) => ({ ...format, name }));

export function formatsWith<Has extends Operation>(operation: Has): NamedFormat<Has>[] {
  return FORMATS.filter((format) => format[operation]) as NamedFormat<Has>[];
}

/** The names of formats, for a message. */
export function namesOf(formats: readonly NamedFormat[]): string {
  return formats.map(({ name }) => name).join(", ");
}

/** The format with this name or alias, in any case. */
export function formatNamed<Found extends NamedFormat>(
  formats: readonly Found[],
  name: string,
): Found | undefined {
  const key = String(name).toLowerCase();
  return formats.find(({ name, aliases = [], readAliases = [] }) =>
    [name, ...aliases, ...readAliases].includes(key)
  );
}

/** The format that the content of a file shows it to have. */
export async function formatOfContent<Found extends NamedFormat>(
  formats: readonly Found[],
  source: Source,
): Promise<Found | undefined> {
  const { head, settings: { folderFormat } } = source;
  if (folderFormat) return formatNamed(formats, folderFormat);
  if (formats.some(({ recognizeHdf5 }) => recognizeHdf5) && isHdf5(source)) {
    const { withHdf5 } = await import("./hdf5/group.ts");
    const found = await withHdf5(
      source,
      (root) => formats.find((each) => each.recognizeHdf5?.(root)),
    );
    if (found) return found;
  }
  for (const format of formats) {
    if (format.recognize && await format.recognize(source)) return format;
  }
  return formats.find(({ signature }) => signature?.test(head)) ??
    formats.find(({ weakSignature }) => weakSignature?.test(head));
}

/** The format of a mesh file: the one asked for, else by content, else by extension. */
export async function meshFormatToRead(
  source: Source,
  asked: string | undefined,
): Promise<NamedFormat<"readMesh">> {
  const formats = formatsWith("readMesh");
  if (asked !== undefined) {
    const format = formatNamed(formats, asked);
    if (format) return format;
    throw new MeshframeError(`format: expected one of ${namesOf(formats)}, found "${asked}"`);
  }
  const recognized = await formatOfContent(formats, source);
  if (recognized) return recognized;
  refuseUnsupported(source);
  const format = formatNamed(formats, extensionOf(source.name));
  if (format) return format;
  const found = source.size === 0 ? "an empty file" : quote(source.head);
  throw source.error(0, `a mesh file (${namesOf(formats)}), or the format option`, found);
}

/** The format of a table: the one asked for, else by content, else by extension, else text. */
export async function tableFormatToRead<Has extends "readTable" | "readPoints">(
  operation: Has,
  source: Source,
  asked: string | undefined,
): Promise<NamedFormat<Has>> {
  const formats = formatsWith(operation);
  if (asked !== undefined) {
    const format = formats.find(({ name }) => name === asked);
    if (format) return format;
    throw new MeshframeError(`format: expected ${namesOf(formats)}, found "${asked}"`);
  }
  const recognized = await formatOfContent(FORMATS, source);
  if (!recognized) refuseUnsupported(source);
  else if (!recognized[operation] && !recognized.weakSignature && !recognized.mayBeTable) {
    throw source.error(0, "a table", `a mesh file (${recognized.name}); open it with readMesh`);
  }
  return formatNamed(formats, recognized?.name ?? extensionOf(source.name)) ?? fallbackOf(formats);
}

export function fallbackOf<Found extends NamedFormat>(formats: readonly Found[]): Found {
  return formats.find(({ isFallback }) => isFallback)!;
}

/** Of `formats`, the one asked for, else that of the extension of `path`. */
export function formatToWrite<Found extends NamedFormat>(
  formats: readonly Found[],
  path: string,
  asked: string | undefined,
): Found {
  const name = asked ?? extensionOf(path), format = formatNamed(formats, name);
  if (format && !format.readAliases?.includes(String(name).toLowerCase())) return format;
  throw new MeshframeError(
    `${path}: expected an extension or format option that can be written (${namesOf(formats)}), ` +
      `found "${name}"`,
  );
}
