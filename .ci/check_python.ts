/** Lints, format-checks and type-checks every Python file in the checkout. */
import { ensurePython, ROOT } from "../notebooks/python_env.ts";

const python = await ensurePython(new URL("requirements.txt", import.meta.url));

async function check(...args: string[]): Promise<void> {
  const child = new Deno.Command(python, { args: ["-m", ...args], cwd: ROOT }).spawn();
  if (!(await child.status).success) Deno.exit(1);
}

await check("ruff", "check");
await check("ruff", "format", "--check");

// Scripts import their neighbours and share names across folders, so mypy takes a folder at a time.
const listing = await new Deno.Command(python, {
  args: ["-m", "ruff", "check", "--show-files"],
  cwd: ROOT,
}).output();
const files = new TextDecoder().decode(listing.stdout).split(/\r?\n/).filter(Boolean);
for (const scripts of Map.groupBy(files, (file) => file.replace(/[^\\/]*$/, "")).values()) {
  await check("mypy", ...scripts);
}
