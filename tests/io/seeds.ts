/**
 * The files that the fuzzer starts from. Each `tests/io/formats/<format>/fuzz_seeds.ts` is found by
 * its name; its default export is a function that gives a list of seeds.
 */
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { FileInput, MeshFormat } from "../../mod.ts";
import { withFolder } from "../support/folder.ts";

/** A valid file to start from. */
export interface Seed {
  /** With companions, the path of the file among them. */
  name: string;
  format: MeshFormat;
  bytes: Uint8Array;
  /** The other files of a case, by path. Each trial mutates one file. */
  companions?: Record<string, Uint8Array>;
}

export async function seedsOfFormats(): Promise<Seed[]> {
  const formats = new URL("formats/", import.meta.url), seeds: Seed[] = [];
  for (const folder of readdirSync(formats).sort()) {
    const module = new URL(`${folder}/fuzz_seeds.ts`, formats);
    if (existsSync(module)) seeds.push(...await (await import(module.href)).default());
  }
  return seeds;
}

/** A seed of all files in a folder, of which `name` is the one to open. */
export function seedOfFolder(folder: string, name: string, format: MeshFormat): Seed {
  const others = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort()
    .filter((path) => path !== name && statSync(join(folder, path)).isFile());
  const read = (path: string) => readFileSync(join(folder, path));
  const companions = Object.fromEntries(others.map((path) => [path, read(path)]));
  return { name, format, bytes: read(name), companions };
}

/** A seed of the files that `write` puts beside, and at, the path it is given. */
export async function writtenSeed(
  name: string,
  format: MeshFormat,
  write: (path: string) => void | Promise<void>,
): Promise<Seed> {
  let seed!: Seed;
  await withFolder(async (folder) => {
    await write(join(folder, name));
    seed = seedOfFolder(folder, name, format);
  });
  return seed;
}

/** Writes files, by path, into a folder. */
export function writeFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}

/** Gives `read` the bytes of a seed, or its path if it has companions. */
export async function withSeed<Result>(
  { name, bytes, companions }: Seed,
  read: (input: FileInput) => Promise<Result>,
): Promise<Result> {
  if (!companions) return await read(bytes);
  let result!: Result;
  await withFolder(async (folder) => {
    writeFiles(folder, { ...companions, [name]: bytes });
    result = await read(join(folder, name));
  });
  return result;
}
