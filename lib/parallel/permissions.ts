import { isGranted } from "../core/permissions.ts";
import { WORKER_MODULE_URL } from "./worker.ts";

// In a bundle all modules have one URL, and a worker that imported it would run the user's program.
const IS_BUNDLED = WORKER_MODULE_URL === import.meta.url;

/** Whether a worker could import the module alone, and without Deno asking for permission. */
export function mayImportInWorker(moduleUrl: string): boolean {
  if (IS_BUNDLED) return false;
  const url = new URL(moduleUrl);
  if (url.protocol === "file:") return isGranted({ name: "read", path: url });
  const port = url.port || (url.protocol === "http:" ? 80 : 443);
  return isGranted({ name: "import", host: `${url.hostname}:${port}` });
}
