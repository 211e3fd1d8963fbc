/**
 * Compiles the AssemblyScript in `kernel/` and stores the bytes in a module of the library. With
 * `--check` it stores nothing, and fails if that module is out of date.
 */
import asc from "assemblyscript/asc";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const ROOT = join(import.meta.dirname!, "..");
const TARGET = "lib/locators/box_tree/kernel_bytes.ts";
const FLAGS = "-O3 --noAssert --runtime stub --enable simd,threads " +
  "--importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 65536";

async function compile(): Promise<Uint8Array> {
  let bytes = new Uint8Array();
  const { error, stderr } = await asc.main(
    ["assembly/kernel/index.ts", "--baseDir", ROOT, "-o", "kernel.wasm", ...FLAGS.split(" ")],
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
  if (error) throw new Error(`The kernel does not compile:\n${stderr.toString()}`);
  return bytes;
}

const lines = btoa(String.fromCharCode(...await compile())).match(/.{1,100}/g)!;
const text = `// Generated from assembly/kernel by \`deno task wasm\`. Do not edit.

/** The WebAssembly module that builds and searches box trees, in base64. */
export const KERNEL_BASE64: string = \`
${lines.join("\n")}
\`;
`;

if (!Deno.args.includes("--check")) writeFileSync(join(ROOT, TARGET), text);
else if (readFileSync(join(ROOT, TARGET), "utf8").replaceAll("\r", "") !== text) {
  console.error(`${TARGET} does not match its source; run \`deno task wasm\``);
  Deno.exit(1);
}
