/**
 * Uses the last commit from outside the checkout, in each way that it can be installed, and compares
 * its exports with `public_api.txt`. `--update` rewrites that file, but never drops a line from it.
 */
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { listPublicApi } from "./public_api.ts";

const HERE = import.meta.dirname!, SNAPSHOT = join(HERE, "public_api.txt");
const work = Deno.makeTempDirSync({ prefix: "meshframe-" }), clone = join(work, "meshframe");
const deno = Deno.execPath();
const TESTS_OF_DEPENDENCIES = ["tests/data/mesh", "tests/data/fields", "tests/plot/plot_test.ts"];

async function run(cwd: string, command: string, ...args: string[]): Promise<void> {
  const { success, stdout, stderr } = await new Deno.Command(command, { args, cwd }).output();
  if (success) return;
  const output = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes)).join("");
  throw new Error(`${command} ${args.join(" ")} failed:\n${output}`);
}

/** A folder with the user's program and one file of configuration. */
function project(name: string, configFile: string, config: object): string {
  const folder = join(work, name);
  console.log(`Using the package: ${name}`);
  mkdirSync(folder);
  copyFileSync(join(HERE, "consumer.ts"), join(folder, "consumer.ts"));
  writeFileSync(join(folder, configFile), JSON.stringify(config));
  return folder;
}

async function useLinkedClone(): Promise<void> {
  const folder = project("linked", "deno.json", {
    links: ["../meshframe"],
    imports: { "@meshframe/core": "jsr:@meshframe/core" },
  });
  await run(folder, deno, "run", "-A", "consumer.ts");
  await run(folder, deno, "run", "--no-prompt", "consumer.ts", "--alone");
}

/** With every dependency at the lowest version that its range allows. This changes the clone. */
async function useLowestVersions(): Promise<void> {
  console.log("Using the package: lowest versions");
  const config = join(clone, "deno.json");
  writeFileSync(config, readFileSync(config, "utf8").replace(/("npm:[^"]+@)[~^]/g, "$1"));
  rmSync(join(clone, "deno.lock"));
  await run(clone, deno, "run", "-A", "--check", join("tests", "package", "consumer.ts"));
  await run(clone, deno, "test", "-A", "--no-check", ...TESTS_OF_DEPENDENCIES);
}

/** A bundle has no modules for workers to load, and must not hand them the program instead. */
async function useBundle(): Promise<void> {
  console.log("Using the package: bundle");
  const bundle = join(work, "bundle.js");
  await run(clone, deno, "bundle", "--output", bundle, join("tests", "package", "consumer.ts"));
  await run(work, deno, "run", "-A", bundle, "--alone");
}

/** Publishing writes out the specifiers of imports, since users do not have our import map. */
function asPublished(source: string, imports: Record<string, string>): string {
  return source.replace(
    /(from |import |import\()"((?:@[^/"]+\/)?[^/"]+)/g,
    (whole, lead, name) => Object.hasOwn(imports, name) ? `${lead}"${imports[name]}` : whole,
  );
}

async function useOverHttp(): Promise<void> {
  const { imports } = JSON.parse(readFileSync(join(clone, "deno.json"), "utf8"));
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const path = join(clone, new URL(request.url).pathname);
    if (!existsSync(path)) return new Response(null, { status: 404 });
    return new Response(asPublished(readFileSync(path, "utf8"), imports), {
      headers: { "content-type": "application/typescript" },
    });
  });
  try {
    const base = `http://127.0.0.1:${server.addr.port}`;
    const folder = project("http", "deno.json", {
      imports: {
        "@meshframe/core": `${base}/mod.ts`,
        "@meshframe/core/plot": `${base}/lib/plot/mod.ts`,
      },
    });
    await run(folder, deno, "run", "-A", `--reload=${base}`, "consumer.ts");
  } finally {
    await server.shutdown();
  }
}

function installed(...path: string[]): string {
  return join(work, "tarball", "node_modules", "@meshframe", "core", ...path);
}

async function useTarball(): Promise<ts.Program> {
  const folder = project("tarball", "package.json", { type: "module", private: true });
  await run(clone, deno, "pack", "--output", join(folder, "core.tgz"));
  await run(folder, "npm", "install", "--no-audit", "--no-fund", "./core.tgz", "@types/node@20");
  const program = ts.createProgram([join(folder, "consumer.ts")], {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    typeRoots: [join(folder, "node_modules", "@types")],
  });
  const problems = ts.getPreEmitDiagnostics(program).map(({ messageText }) =>
    ts.flattenDiagnosticMessageText(messageText, "\n")
  );
  if (problems.length > 0) {
    throw new Error(`The consumer does not type-check:\n${problems.join("\n")}`);
  }
  program.emit();
  await run(folder, "node", "consumer.js");
  await run(folder, deno, "run", "-A", "consumer.ts");
  return program;
}

function compareWithSnapshot(program: ts.Program): void {
  const lines = listPublicApi(program, {
    "": installed("mod.d.ts"),
    "plot/": installed("lib", "plot", "mod.d.ts"),
  });
  const promised = existsSync(SNAPSHOT)
    ? readFileSync(SNAPSHOT, "utf8").trimEnd().split(/\r?\n/)
    : [];
  const lost = promised.filter((line) => !lines.includes(line));
  if (lost.length > 0) {
    throw new Error(
      `Removed or changed. Edit public_api.txt only if no program can break:\n${lost.join("\n")}`,
    );
  }
  const added = lines.filter((line) => !promised.includes(line));
  if (Deno.args.includes("--update")) writeFileSync(SNAPSHOT, lines.join("\n") + "\n");
  else if (added.length > 0) {
    throw new Error(`New exports; run with --update to promise them:\n${added.join("\n")}`);
  }
}

try {
  await run(work, "git", "clone", "--quiet", pathToFileURL(join(HERE, "..", "..")).href, clone);
  compareWithSnapshot(await useTarball());
  await useLinkedClone();
  await useOverHttp();
  await useBundle();
  await useLowestVersions();
  console.log("The package works in every way, and its API matches the snapshot.");
} finally {
  rmSync(work, { recursive: true });
}
