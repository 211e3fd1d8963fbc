/** `deno task lab [options]`: opens the tour in JupyterLab. Options go to `jupyter lab`. */
import { ensureJupyter } from "./jupyter.ts";
import { ROOT } from "./python_env.ts";

try {
  const startPython = await ensureJupyter();
  const lab = startPython([
    "-m",
    "jupyterlab",
    "--ip=127.0.0.1",
    `--ServerApp.root_dir=${ROOT}`,
    "--LabApp.default_url=/lab/tree/notebooks/01_tour.ipynb",
    // Jupyter refuses to start as root, which is the only user in many containers.
    ...(Deno.uid() === 0 ? ["--allow-root"] : []),
    ...Deno.args,
  ], { cwd: ROOT });
  // Ctrl-C reaches Jupyter too, and it asks before it stops, so stay until it has.
  Deno.addSignalListener("SIGINT", () => {});
  if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => lab.kill("SIGTERM"));
  Deno.exit((await lab.status).code);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  Deno.exit(1);
}
