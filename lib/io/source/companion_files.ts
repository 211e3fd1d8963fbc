/**
 * The files that go with the one being read: its pieces, its heavy data, the rest of its folder.
 * A file can name anything, so only what lies in the folder that the user opened or allowed is reached.
 */
import { readdirSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { type FileInput, isRemote, toPath, withSource } from "./open_source.ts";
import type { Progress } from "./progress.ts";
import { messageOf, quote, type ReadSettings, type Source } from "./source.ts";

/** A file or folder that another file names. */
export interface Companion {
  /** Its path from the folder of the naming file. */
  readonly name: string;
  /** The byte of the naming file to blame. */
  readonly at: number;
  /** What messages call it, such as "piece". */
  readonly kind: string;
  /** The share of the read that it stands for. Default: all of the naming file's. */
  readonly progress?: Progress;
  /** Whether it is bare numbers, whose first bytes must not be taken for gzip or a byte-order mark. */
  readonly isRaw?: boolean;
  /** For a file that is a data set of its own: its options. It then remembers nothing. */
  readonly options?: ReadSettings["options"];
  readonly acrossFiles?: ReadSettings["acrossFiles"];
}

/** A path or URL, and the folder that nothing it names may leave. */
interface Confined {
  readonly location: string;
  readonly root: string;
}

/** Opens a companion for as long as `read` takes. It counts against the limits of the read. */
export function withCompanion<Result>(
  source: Source,
  companion: Companion,
  read: (file: Source) => Result | Promise<Result>,
): Promise<Result> {
  const { location, root } = locate(source, companion), { progress = source.progress } = companion;
  const settings = {
    ...source.settings,
    root,
    progress,
    folderFormat: undefined,
    isRaw: companion.isRaw,
    acrossFiles: companion.acrossFiles,
  };
  const { options } = companion;
  return withSource(
    location,
    options ? { ...settings, options, memory: undefined } : settings,
    read,
  );
}

/** Whether a companion may be opened, and is there. One on a server is taken to be. */
export function hasCompanion(source: Source, companion: Companion): boolean {
  try {
    return Boolean(locate(source, companion));
  } catch {
    return false;
  }
}

/** The path of a companion, for a library that must open it without waiting. */
export function localCompanion(source: Source, companion: Companion): string {
  const { location } = locate(source, companion), { at, kind, name } = companion;
  if (!isRemote(location)) return location;
  throw source.error(at, `a local file as the ${kind}`, quote(name));
}

/** The sorted names in a companion that is a folder. A server's folders cannot be listed. */
export function listCompanions(source: Source, folder: Companion): string[] {
  const names = namesInFolder(locate(source, folder).location);
  if (names) return names;
  throw source.error(folder.at, `a local folder as the ${folder.kind}`, quote(folder.name));
}

/** The sorted names in a local folder; undefined for any other input, which opening then reports. */
export function namesInFolder(input: FileInput): string[] | undefined {
  if ((typeof input !== "string" && !(input instanceof URL)) || isRemote(String(input))) return;
  try {
    return readdirSync(toPath(input)).sort();
  } catch {
    return undefined;
  }
}

function locate(source: Source, companion: Companion): Confined {
  const { location, root } = source.settings, { at, kind } = companion;
  const name = companion.name.replaceAll("\\", "/");
  if (location === undefined) {
    throw source.error(at, `a path or URL from which to find ${quote(name)}`, "only bytes");
  }
  let found;
  try {
    found = (isRemote(location) ? urlBelow : pathBelow)(location, name, root);
  } catch (cause) {
    throw source.error(at, `the ${kind} ${quote(name)}`, `this fault: ${messageOf(cause)}`);
  }
  if (found) return found;
  const expected = `${/^[aeiou]/.test(kind) ? "an" : "a"} ${kind} in this file's folder or below`;
  throw source.error(at, expected, `${quote(name)}; the option root allows another folder`);
}

function urlBelow(
  from: string,
  name: string,
  folder = ".",
): Confined | undefined {
  const root = new URL(folder.replace(/\/?$/, "/"), from).href;
  if (/^(\/|\w+:)/.test(name)) return undefined;
  const { href } = new URL(name.split("/").map(encodeURIComponent).join("/"), from);
  return href.startsWith(root) ? { location: href, root } : undefined;
}

/** The path `name` from the file `from`, with links resolved, unless it leaves `root`. */
export function pathBelow(
  from: string,
  name: string,
  folder: string = dirname(from),
): Confined | undefined {
  const path = resolve(dirname(from), name), root = toPath(folder);
  // By name first, so that nothing outside is even looked at; then through any links.
  if (!isBelow(resolve(root), path)) return undefined;
  const real = { location: realpathSync(path), root: realpathSync(resolve(root)) };
  return isBelow(real.root, real.location) ? real : undefined;
}

function isBelow(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
