/** The script that a view carries: the WebGL library, our browser code and the scene. */
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
// Only its text is used, but a package depends on no more than it imports.
import "twgl.js";
import * as controls from "./controls.ts";
import * as render from "./render.ts";
import { SHADERS } from "./shaders.ts";
import * as start from "./start.ts";
import * as unpack from "./unpack.ts";

let library: string | undefined;

/** The installed library without its indentation and reference comments. Its licence stays. */
function packLibrary(): string {
  const source = readFileSync(new URL(import.meta.resolve("twgl.js/dist/7.x/twgl.js")), "utf8");
  const short = source.replace(/^[ \t]+/gm, "").replace(/^\/\*\*\r?$[^]*?\*\/|^\/\/.*/gm, "");
  return deflateSync(short, { level: 9 }).toString("base64");
}

/** The code that brings the elements marked with `id` to life. */
export function viewScript(id: string, scene: Omit<start.Payload, "library" | "shaders">): string {
  const payload: start.Payload = { ...scene, shaders: SHADERS, library: library ??= packLibrary() };
  const functions = [unpack, controls, render, start].flatMap((module) => Object.values(module));
  const json = JSON.stringify(payload).replaceAll("<", "\\u003c");
  return `(() => {\n${functions.join("\n")}\n${start.start.name}(window, "${id}", ${json});\n})();`;
}
