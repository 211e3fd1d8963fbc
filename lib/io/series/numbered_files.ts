/** Finds the files that a pattern such as `out/flow_*.vtu` stands for. */
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { MeshframeError } from "../../core/errors.ts";
import { namesInFolder } from "../source/companion_files.ts";
import { type FileInput, isRemote, toPath } from "../source/open_source.ts";

const NUMBER = /^\d+(\.\d+)?(e[-+]?\d+)?$/i;

/** The files in the order of their numbers, or the input alone if it is no pattern. */
export function expandPattern(input: FileInput): FileInput[] {
  if ((typeof input !== "string" && !(input instanceof URL)) || isRemote(String(input))) {
    return [input];
  }
  if (!basename(String(input)).includes("*")) return [input];
  const path = toPath(input), folder = dirname(path), parts = basename(path).split("*");
  if (existsSync(path)) return [input];
  if (parts.length !== 2) {
    throw new MeshframeError(`${path}: expected one * in the name, found ${parts.length - 1}`);
  }
  const [before, after] = parts;
  const files = (namesInFolder(folder) ?? []).flatMap((name) => {
    const middle = name.slice(before.length, name.length - after.length);
    const matches = name.startsWith(before) && name.endsWith(after);
    // What separates the number from the name may be left to the star.
    const number = middle.replace(/^[-_.]/, "");
    return matches && NUMBER.test(number) ? { name, number: Number(number) } : [];
  });
  if (files.length === 0) {
    throw new MeshframeError(`${path}: expected files with a number in place of *, found none`);
  }
  return files.sort((a, b) => a.number - b.number).map(({ name }) => join(folder, name));
}
