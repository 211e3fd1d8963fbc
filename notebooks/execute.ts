/**
 * `deno run -A notebooks/execute.ts [--save] [notebook ...]` executes the named notebooks, or all
 * in this folder, on the Deno kernel. `--save` stores the outputs of those that pass.
 */
import { existsSync } from "node:fs";
import { readdir, rename, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { ensureJupyter, type StartPython } from "./jupyter.ts";
import { findProblems } from "./problems.ts";
import { ROOT } from "./python_env.ts";

const FOLDER = join(ROOT, "notebooks");

async function chooseNotebooks(names: string[]): Promise<string[]> {
  if (names.length === 0) {
    const all = (await readdir(FOLDER)).filter((name) => name.endsWith(".ipynb"));
    return all.sort().map((name) => join(FOLDER, name));
  }
  return names.map((name) => {
    const path = [resolve(name), join(FOLDER, name)].find((candidate) => existsSync(candidate));
    if (!path) throw new Error(`There is no notebook ${name}, here or in ${FOLDER}.`);
    return path;
  });
}

async function execute(startPython: StartPython, path: string, save: boolean): Promise<string[]> {
  const { success, stdout } = await startPython([join(FOLDER, "run_notebook.py"), path], {
    stdout: "piped",
    env: { NO_COLOR: "1" },
  }).output();
  if (!success) return ["it could not be run to the end; see the message above"];
  const problems = findProblems(new TextDecoder().decode(stdout));
  if (save && problems.length === 0) {
    await writeFile(`${path}.tmp`, stdout);
    await rename(`${path}.tmp`, path);
  }
  return problems;
}

async function main(): Promise<boolean> {
  const { values, positionals } = parseArgs({
    args: Deno.args,
    options: { save: { type: "boolean", default: false } },
    allowPositionals: true,
  });
  const paths = await chooseNotebooks(positionals);
  const startPython = await ensureJupyter();
  let passed = true;
  for (const path of paths) {
    const start = performance.now();
    const problems = await execute(startPython, path, values.save);
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    console.log(`${basename(path)} ... ${problems.length ? "FAILED" : "ok"} (${seconds} s)`);
    for (const problem of problems) console.log(`  ${problem}`);
    passed &&= problems.length === 0;
  }
  return passed;
}

try {
  Deno.exit(await main() ? 0 : 1);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  Deno.exit(1);
}
