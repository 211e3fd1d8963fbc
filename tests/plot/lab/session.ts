/** A JupyterLab of our own on loopback, and a headless Chromium to look at it. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { ensureJupyter } from "../../../notebooks/jupyter.ts";

const START_SECONDS = 90;

export interface Lab {
  origin: string;
  token: string;
  stop(): Promise<void>;
}

/** Serves `folder`, and keeps all of Jupyter's settings and state inside it. */
export async function startLab(folder: string): Promise<Lab> {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 }), { port } = listener.addr;
  listener.close();
  const origin = `http://127.0.0.1:${port}`, token = crypto.randomUUID();
  const env = {
    JUPYTER_DATA_DIR: join(folder, "data"),
    JUPYTER_CONFIG_DIR: join(folder, "config"),
    JUPYTER_TOKEN: token,
    NO_COLOR: "1",
  };
  const server = (await ensureJupyter())([
    ...["-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", `--port=${port}`],
    ...["--ServerApp.port_retries=0", "--Application.log_level=ERROR", "--expose-app-in-browser"],
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.news_url=",
  ], { cwd: folder, env, stdin: "null" });
  const stop = async (): Promise<void> => {
    server.kill();
    await server.status;
  };
  for (let tries = 0; tries < 4 * START_SECONDS; tries++) {
    if (await fetch(`${origin}/api`).then((reply) => reply.text(), () => "")) {
      return { origin, token, stop };
    }
    await new Promise((resolve) => setTimeout(resolve, 250));
  }
  await stop();
  throw new Error(`JupyterLab did not answer within ${START_SECONDS} s.`);
}

/** Starts `$CHROMIUM`, or the Chromium or Chrome on the PATH, with WebGL in software. */
export function startChromium(): Promise<Browser> {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  const executablePath = Deno.env.get("CHROMIUM") ??
    ["chromium", "chromium-browser", "google-chrome"]
      .flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or set CHROMIUM to its path.");
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
  return chromium.launch({ executablePath, args });
}
