import { realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { isRemote, withSource } from "../../../source/load.ts";
import type { Progress } from "../../../source/progress.ts";
import { messageOf, quote, type Source } from "../../../source/source.ts";
import type { XmlElement } from "./document.ts";

/** Opens the file that a `<Piece>` names, which must lie in the naming file's folder or below. */
export function withPieceFile<Result>(
  source: Source,
  piece: XmlElement,
  progress: Progress,
  read: (file: Source) => Promise<Result>,
): Promise<Result> {
  const { location } = source.settings, name = piece.attributes.Source?.replaceAll("\\", "/");
  if (!name) throw source.error(piece.at, "the Source of a <Piece>", "none");
  if (location === undefined) {
    throw source.error(piece.at, `a path or URL from which to find ${quote(name)}`, "only bytes");
  }
  let found;
  try {
    found = isRemote(location) ? urlBelow(location, name) : pathBelow(location, name);
  } catch (cause) {
    throw source.error(piece.at, `the piece ${quote(name)}`, `this fault: ${messageOf(cause)}`);
  }
  if (!found) throw source.error(piece.at, "a piece in this file's folder or below", quote(name));
  return withSource(found, { ...source.settings, progress }, read);
}

function urlBelow(location: string, name: string): string | undefined {
  if (/^(\/|\w+:)/.test(name)) return undefined;
  const { href } = new URL(name.split("/").map(encodeURIComponent).join("/"), location);
  return href.startsWith(new URL(".", location).href) ? href : undefined;
}

function pathBelow(location: string, name: string): string | undefined {
  const isBelow = (folder: string, path: string): boolean => {
    const way = relative(folder, path);
    return way.split(sep)[0] !== ".." && !isAbsolute(way);
  };
  const folder = resolve(dirname(location)), path = resolve(folder, name);
  // By name first, so that nothing outside is even looked at; then through any links.
  if (!isBelow(folder, path)) return undefined;
  const real = realpathSync(path);
  return isBelow(realpathSync(folder), real) ? real : undefined;
}
