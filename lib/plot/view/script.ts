/** The script that a view carries: the WebGL library, our browser code and the scene. */
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
// Only its text is used, but a package depends on no more than it imports.
import "twgl.js";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import * as controls from "./controls.ts";
import * as render from "./render.ts";
import { SHADERS } from "./shaders.ts";
import * as start from "./start.ts";
import * as unpack from "./unpack.ts";

// Publishing writes out the specifiers of imports, but not those given to `import.meta.resolve`.
const LIBRARY_SPECIFIERS = ["twgl.js", "npm:twgl.js@^7.0.0"];

let library: string | undefined;

/** The installed library without its indentation and reference comments. Its licence stays. */
function packLibrary(options: WarningOptions): string | undefined {
  const reasons: string[] = [];
  for (const specifier of LIBRARY_SPECIFIERS) {
    try {
      const url = new URL(import.meta.resolve(`${specifier}/dist/7.x/twgl.js`));
      const short = readFileSync(url, "utf8").replace(/^[ \t]+/gm, "")
        .replace(/^\/\*\*\r?$[^]*?\*\/|^\/\/.*/gm, "");
      return deflateSync(short, { level: 9 }).toString("base64");
    } catch (error) {
      reasons.push((error as Error).message);
    }
  }
  warn(options, `view: only a still picture, since twgl.js cannot be read: ${reasons.join("; ")}`);
}

/** The code that brings the elements marked with `id` to life; none without the library's file. */
export function viewScript(
  id: string,
  scene: Omit<start.Payload, "library" | "shaders">,
  options: WarningOptions,
): string {
  library ??= packLibrary(options);
  if (library === undefined) return "";
  const payload: start.Payload = { ...scene, shaders: SHADERS, library };
  const functions = [unpack, controls, render, start].flatMap((module) => Object.values(module));
  const json = JSON.stringify(payload).replaceAll("<", "\\u003c");
  return `(() => {\n${functions.join("\n")}\n${start.start.name}(window, "${id}", ${json});\n})();`;
}
