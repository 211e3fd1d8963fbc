/** Opens a folder that is a data set, by way of the one file in it that its format starts from. */
import { join } from "node:path";
import { MeshframeError } from "../../core/errors.ts";
import type { Traits } from "../format.ts";
import { namesInFolder, pathBelow } from "./companion_files.ts";
import { type FileInput, toPath } from "./open_source.ts";
import { messageOf, quote } from "./source.ts";

/** The file to open, the folder that its companions lie in, and the format that claimed it. */
export interface FolderEntry {
  readonly location: string;
  readonly root: string;
  /** The folder that was opened, which the option `root` does not replace. */
  readonly folder: string;
  readonly folderFormat: string;
}

/** Undefined unless the input is a folder that one of the formats claims. */
export function findFolderEntry(
  input: FileInput,
  formats: readonly (Traits & { readonly name: string })[],
): FolderEntry | undefined {
  const names = formats.some(({ findEntry }) => findEntry) && namesInFolder(input);
  if (!names) return undefined;
  const folder = toPath(input as string | URL);
  for (const { name, findEntry } of formats) {
    const entry = findEntry?.(names, (path) => namesInFolder(join(folder, path)) ?? []);
    if (entry === undefined) continue;
    let fault = "a link that leaves it";
    try {
      const found = pathBelow(join(folder, "entry"), entry);
      if (found) return { ...found, folder: found.root, folderFormat: name };
    } catch (cause) {
      fault = `this fault: ${messageOf(cause)}`;
    }
    throw new MeshframeError(`${folder}: expected ${quote(entry)} in this folder, found ${fault}`);
  }
}
