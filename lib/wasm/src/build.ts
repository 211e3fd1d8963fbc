/**
 * Compiles the AssemblyScript in `kernel/` and stores the bytes in modules of the library. With
 * `--check` it stores nothing, and fails if one is out of date.
 */
import asc from "assemblyscript/asc";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const ROOT = join(import.meta.dirname!, "..");
const FLAGS = "-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory";
const KERNELS = [{
  entry: "assembly/kernel/index.ts",
  target: "lib/locators/box_tree/kernel_bytes.ts",
  job: "builds and searches box trees",
  flags: "--enable threads --sharedMemory --initialMemory 1 --maximumMemory 65536",
}, {
  entry: "assembly/kernel/solids/index.ts",
  target: "lib/locators/containment/kernel_bytes.ts",
  job: "tests points against tetrahedra and hexahedra",
  flags: "--initialMemory 1",
}];

async function compile(entry: string, flags: string): Promise<Uint8Array> {
  let bytes = new Uint8Array();
  const { error, stderr } = await asc.main(
    [entry, "--baseDir", ROOT, "-o", "kernel.wasm", ...`${FLAGS} ${flags}`.split(" ")],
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

for (const { entry, target, job, flags } of KERNELS) {
  const lines = btoa(String.fromCharCode(...await compile(entry, flags))).match(/.{1,100}/g)!;
  const text = `// Generated from assembly/kernel by \`deno task wasm\`. Do not edit.

/** The WebAssembly module that ${job}, in base64. */
export const KERNEL_BASE64: string = \`
${lines.join("\n")}
\`;
`;
  if (!Deno.args.includes("--check")) writeFileSync(join(ROOT, target), text);
  else if (readFileSync(join(ROOT, target), "utf8").replaceAll("\r", "") !== text) {
    console.error(`${target} does not match its source; run \`deno task wasm\``);
    Deno.exit(1);
  }
}
