/**
 * Compiles the AssemblyScript of each `<name>/index.ts` here into `../<name>_bytes.ts`. With
 * `--check` it stores nothing, and fails if one is out of date.
 */
import asc from "assemblyscript/asc";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** The kernels whose memory is shared between threads. */
const ON_SHARED_MEMORY = ["box_tree"];

const SOURCES = import.meta.dirname!;
const FLAGS =
  "-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory --initialMemory 1";
const SHARED_FLAGS = "--enable threads --sharedMemory --maximumMemory 65536";

async function compile(kernel: string): Promise<Uint8Array> {
  const flags = ON_SHARED_MEMORY.includes(kernel) ? `${FLAGS} ${SHARED_FLAGS}` : FLAGS;
  let bytes = new Uint8Array();
  const { error, stderr } = await asc.main(
    [
      `src/${kernel}/index.ts`,
      "--baseDir",
      join(SOURCES, ".."),
      "-o",
      "kernel.wasm",
      ...flags.split(" "),
    ],
    {
      // Deno's tools want ".ts" on imports; the compiler would take those for other modules.
      readFile(name: string, folder: string): string | null {
        const path = resolve(folder, name);
        return existsSync(path) ? readFileSync(path, "utf8").replaceAll('.ts";', '";') : null;
      },
      writeFile(_name: string, contents: Uint8Array | string): void {
        if (typeof contents !== "string") bytes = contents.slice();
      },
    },
  );
  if (error) throw new Error(`The kernel ${kernel} does not compile:\n${stderr.toString()}`);
  return bytes;
}

for (const kernel of readdirSync(SOURCES)) {
  if (!existsSync(join(SOURCES, kernel, "index.ts"))) continue;
  const binary = Array.from(await compile(kernel), (byte) => String.fromCharCode(byte)).join("");
  const target = join(SOURCES, "..", `${kernel}_bytes.ts`);
  const text = `// Generated from src/${kernel} by \`deno task wasm\`. Do not edit.

/** The WebAssembly module, in base64. */
export const KERNEL_BASE64: string = \`
${btoa(binary).match(/.{1,100}/g)!.join("\n")}
\`;
`;
  if (!Deno.args.includes("--check")) writeFileSync(target, text);
  else if (!existsSync(target) || readFileSync(target, "utf8").replaceAll("\r", "") !== text) {
    console.error(`${target} does not match its source; run \`deno task wasm\``);
    Deno.exit(1);
  }
}
