// Reads pictures back as a viewer would: a strict XML parser, and a PNG decoder.
import { assertEquals } from "@std/assert";
import { Buffer } from "node:buffer";
import { crc32, inflateSync } from "node:zlib";
import { SaxesParser } from "saxes";
import type { Picture } from "../../lib/plot/mod.ts";

export interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
}

/** Every element in document order. Throws unless the picture is well-formed XML. */
export function elements(picture: Picture): Element[] {
  const found: Element[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => found.push({ name, attributes, text: "" }));
  parser.on("text", (text) => found.at(-1)!.text += text);
  parser.write(picture.svg).close();
  return found;
}

export function texts(picture: Picture): string[] {
  return elements(picture).map(({ text }) => text).filter(Boolean);
}

export interface Image {
  /** Red, green, blue and alpha at fractions of the width and the height, from the top left. */
  at(across: number, down: number): number[];
  /** The share of the image that is painted. */
  coverage: number;
}

/** The embedded images in order: a legend's ramp comes before the plot's own. */
export function images(picture: Picture): Image[] {
  return elements(picture).filter(({ name }) => name === "image").map(({ attributes }) =>
    decodePng(Buffer.from(attributes.href.replace("data:image/png;base64,", ""), "base64"))
  );
}

function decodePng(file: Buffer): Image {
  assertEquals(file.toString("hex", 0, 8), "89504e470d0a1a0a");
  const chunks = new Map<string, Buffer>();
  for (let at = 8; at < file.length;) {
    const end = at + 8 + file.readUInt32BE(at);
    assertEquals(file.readUInt32BE(end), crc32(file.subarray(at + 4, end)));
    chunks.set(file.toString("latin1", at + 4, at + 8), file.subarray(at + 8, end));
    at = end + 4;
  }
  const width = chunks.get("IHDR")!.readUInt32BE(0), height = chunks.get("IHDR")!.readUInt32BE(4);
  const rows = inflateSync(chunks.get("IDAT")!), stride = 4 * width + 1;
  assertEquals(rows.length, stride * height);
  let alpha = 0;
  for (let row = 0; row < rows.length; row += stride) {
    assertEquals(rows[row], 1, "the decoder knows only the Sub filter");
    for (let i = row + 5; i < row + stride; i++) rows[i] += rows[i - 4];
    for (let i = row + 4; i < row + stride; i += 4) alpha += rows[i] / 255;
  }
  const at = (across: number, down: number) => {
    const start = Math.floor(down * height) * stride + 1 + 4 * Math.floor(across * width);
    return [...rows.subarray(start, start + 4)];
  };
  return { at, coverage: alpha / (width * height) };
}

/** Options under which the mesh's extent fills a square picture, black for low and red for high. */
export const BARE_CHART = {
  width: 160,
  height: 160,
  margin: 0,
  color: { type: "linear" as const, range: ["black", "red"], interpolate: "rgb" as const },
};

/** The same for a picture of a mesh. */
export const BARE = { ...BARE_CHART, edges: false };
