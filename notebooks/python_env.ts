/** The project's own Python environment, made on first use. The library itself never needs it. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const WINDOWS = process.platform === "win32";
const OLDEST_PYTHON = [3, 11];
const PYTHON_COMMANDS = WINDOWS
  ? ["py", "python", "python3"]
  : ["python3", "python", "python3.13", "python3.12", "python3.11"];

/** The root of the checkout. */
export const ROOT: string = resolve(fileURLToPath(new URL("..", import.meta.url)));

/** The virtual environment's folder: `$MESHFRAME_VENV`, or `.venv` in the checkout. */
export const VENV: string = resolve(process.env.MESHFRAME_VENV || join(ROOT, ".venv"));

/** The folder of the virtual environment's programs. */
export const VENV_BIN: string = join(VENV, WINDOWS ? "Scripts" : "bin");

/**
 * Makes the virtual environment if there is none, installs a requirements file into it unless
 * that same content was installed before, and returns the path of its Python.
 */
export async function ensurePython(requirementsFile: string | URL): Promise<string> {
  const file = requirementsFile instanceof URL || requirementsFile.startsWith("file:")
    ? fileURLToPath(requirementsFile)
    : resolve(requirementsFile);
  const wanted = await readFile(file, "utf8");
  const python = join(VENV_BIN, WINDOWS ? "python.exe" : "python");
  const stamp = join(VENV, `installed-${basename(dirname(file))}-${basename(file)}`);
  if (existsSync(python) && existsSync(stamp) && await readFile(stamp, "utf8") === wanted) {
    return python;
  }

  // An interrupted `venv` leaves a Python without pip, so ask for pip rather than for the file.
  if (!succeeds(python, ["-m", "pip", "--version"])) {
    console.error(`Creating a Python environment in ${VENV}`);
    run(findPython(), ["-m", "venv", VENV], "On Debian and Ubuntu, install python3-venv.");
  }
  console.error(`Installing ${file}`);
  await rm(stamp, { force: true });
  const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", file];
  run(python, install, "Check the network and pip's message above, then try again.");
  await writeFile(stamp, wanted);
  return python;
}

function findPython(): string {
  const check = `import sys; sys.exit(sys.version_info < (${OLDEST_PYTHON.join(", ")}))`;
  const found = PYTHON_COMMANDS.find((command) => succeeds(command, ["-c", check]));
  if (found) return found;
  throw new Error(
    `This task needs Python ${OLDEST_PYTHON.join(".")} or newer on the PATH, but found none ` +
      `(tried ${PYTHON_COMMANDS.join(", ")}). Install it from https://www.python.org/downloads/.`,
  );
}

function succeeds(command: string, args: string[]): boolean {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** Output goes to stderr, so that a caller's stdout carries only its own results. */
function run(command: string, args: string[], advice: string): void {
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2] });
  if (status !== 0) throw new Error(`\`${command} ${args.join(" ")}\` failed. ${advice}`);
}
