/** Jupyter, with this very Deno as a kernel, installed inside the project's Python environment. */
import { mkdir, writeFile } from "node:fs/promises";
import { delimiter, dirname, join } from "node:path";
import { ensurePython, VENV } from "./python_env.ts";

/** Starts the environment's Python with the given arguments. */
export type StartPython = (args: string[], options?: Deno.CommandOptions) => Deno.ChildProcess;

/** Installs Jupyter and registers the kernel. Nothing is written to the user's own Jupyter. */
export async function ensureJupyter(): Promise<StartPython> {
  const python = await ensurePython(new URL("requirements.txt", import.meta.url));
  const dataFolder = join(VENV, "share", "jupyter");
  const kernelFolder = join(dataFolder, "kernels", "deno");
  // Written on every run, and with the full path: a Deno from npx is not on the PATH, and moves.
  const kernel = {
    argv: [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"],
    display_name: "Deno",
    language: "typescript",
    // Without it, the stop button sends a signal, which kills the kernel.
    interrupt_mode: "message",
  };
  await mkdir(kernelFolder, { recursive: true });
  await writeFile(join(kernelFolder, "kernel.json"), JSON.stringify(kernel, null, 2));

  // JUPYTER_PATH is searched first, so another Deno kernel of the user's cannot shadow this one.
  const env = {
    JUPYTER_PATH: prepend(dataFolder, "JUPYTER_PATH"),
    PATH: prepend(dirname(Deno.execPath()), "PATH"),
  };
  return (args, options) =>
    new Deno.Command(python, { ...options, args, env: { ...env, ...options?.env } }).spawn();
}

function prepend(folder: string, variable: string): string {
  return [folder, Deno.env.get(variable)].filter(Boolean).join(delimiter);
}
