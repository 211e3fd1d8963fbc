/** Tests whose oracle is a Python program. Its packages are pinned in tests/requirements.txt. */
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { VENV_BIN } from "../../notebooks/python_env.ts";
import { withFolder } from "./folder.ts";

const PYTHON = join(VENV_BIN, "python");
const FINDS_MODULE = "import importlib.util as u, sys; sys.exit(not u.find_spec(sys.argv[1]))";
const installed = new Map<string, boolean>();

function isInstalled(module: string): boolean {
  if (!installed.has(module)) {
    installed.set(module, spawnSync(PYTHON, ["-c", FINDS_MODULE, module]).status === 0);
  }
  return installed.get(module)!;
}

/** Runs a script, and parses the JSON that it prints. */
export function runPython(script: URL, ...args: string[]): ReturnType<typeof JSON.parse> {
  const options = { encoding: "utf8", maxBuffer: 1 << 28 } as const;
  return JSON.parse(execFileSync(PYTHON, [fileURLToPath(script), ...args], options));
}

/**
 * A test with a folder of its own that needs Python `modules`. Without them it says that it was
 * skipped, or fails if `MESHFRAME_REQUIRE_ORACLES` is set, as it is in CI.
 */
export function pythonTest(
  name: string,
  modules: readonly string[],
  fn: (folder: string) => void | Promise<void>,
): void {
  const missing = modules.filter((module) => !isInstalled(module)).join(", ");
  const ignore = missing !== "" && !Deno.env.get("MESHFRAME_REQUIRE_ORACLES");
  const lack = `Python lacks ${missing}; run .ci/install_oracles.ts`;
  Deno.test(ignore ? `${name} (skipped: ${lack})` : name, { ignore }, async () => {
    if (missing) throw new Error(lack);
    await withFolder(fn);
  });
}
