/** `deno task lab [options]`: opens the tour in JupyterLab. Options go to `jupyter lab`. */
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { ensureJupyter } from "./jupyter.ts";
import { ROOT, VENV } from "./python_env.ts";

try {
  const startPython = await ensureJupyter();
  // JupyterLab hides the saved pictures of a notebook it does not trust. Trust ours, and keep
  // that in the project's environment rather than in the user's own Jupyter.
  const env = { JUPYTER_DATA_DIR: join(VENV, "jupyter-data") };
  const folder = join(ROOT, "notebooks");
  const ours = (await readdir(folder)).filter((name) => /^\d\d_.*\.ipynb$/.test(name));
  const trust = ["-m", "nbformat.sign", ...ours];
  await startPython(trust, { cwd: folder, env, stdin: "null", stdout: "null" }).status;

  const lab = startPython([
    "-m",
    "jupyterlab",
    "--ip=127.0.0.1",
    `--ServerApp.root_dir=${ROOT}`,
    "--LabApp.default_url=/lab/tree/notebooks/01_tour.ipynb",
    // Jupyter refuses to start as root, which is the only user in many containers.
    ...(Deno.uid() === 0 ? ["--allow-root"] : []),
    ...Deno.args,
  ], { cwd: ROOT, env });
  // Ctrl-C reaches Jupyter too, and it asks before it stops, so stay until it has.
  Deno.addSignalListener("SIGINT", () => {});
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => lab.kill("SIGTERM"));
  Deno.exit((await lab.status).code);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  Deno.exit(1);
}
