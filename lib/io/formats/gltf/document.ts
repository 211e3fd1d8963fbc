/** The JSON of a glTF or GLB file, and the buffers that it names. */
import { Buffer } from "node:buffer";
import { withCompanion } from "../../source/companion_files.ts";
import { messageOf, quote, type Source } from "../../source/source.ts";
import { searchable } from "../../text/decode_text.ts";
import { BINARY_CHUNK, JSON_CHUNK } from "./constants.ts";
import { JsonNode } from "./json_node.ts";

export class GltfDocument {
  readonly root: JsonNode;
  readonly #chunks = new Map<number, Uint8Array>();
  readonly #buffers = new Map<string, Uint8Array>();

  constructor(readonly source: Source) {
    if (source.head.startsWith("glTF")) this.#splitChunks();
    else this.#chunks.set(JSON_CHUNK, source.bytes);
    let json;
    try {
      json = JSON.parse(
        source.decode(this.#chunks.get(JSON_CHUNK) ?? new Uint8Array()).replace(/\0{1,3}$/, ""),
      );
    } catch (cause) {
      throw source.error(0, "the JSON of a glTF file", `this fault: ${messageOf(cause)}`, cause);
    }
    this.root = new JsonNode(source, json);
    const version = this.root.get("asset").get("version");
    if (!/^2\b/.test(version.text())) throw version.error("glTF 2");
  }

  /** The bytes of the buffer view that `index` names, and the step between its elements if set. */
  async view(index: JsonNode): Promise<{ bytes: Uint8Array; stride: number }> {
    const view = index.within(this.root.get("bufferViews"));
    const buffer = view.get("buffer").within(this.root.get("buffers"));
    const packing = view.get("extensions").keys().find((name) =>
      name.endsWith("meshopt_compression")
    );
    if (packing && !buffer.get("uri").exists) throw compressed(view, packing);
    if (!this.#buffers.has(buffer.path)) this.#buffers.set(buffer.path, await this.#load(buffer));
    const bytes = this.#buffers.get(buffer.path)!, start = view.get("byteOffset").count(0);
    const end = start + view.get("byteLength").count();
    if (end > bytes.length) throw view.error(`${end} bytes in ${buffer.path}`, bytes.length);
    return { bytes: bytes.subarray(start, end), stride: view.get("byteStride").count(0) };
  }

  async #load(buffer: JsonNode): Promise<Uint8Array> {
    const uri = buffer.get("uri"), own = this.#chunks.get(BINARY_CHUNK);
    if (!uri.exists && own) return own;
    const text = uri.text();
    if (/^data:/i.test(text)) {
      const comma = text.indexOf(",");
      if (!/;base64$/i.test(text.slice(0, comma))) throw uri.error("base64 data", quote(text));
      return Buffer.from(text.slice(comma + 1), "base64");
    }
    if (/^\w+:\/\//.test(text)) throw uri.error("a path within this file's folder", quote(text));
    const name = text.replace(
      /(%[\da-f]{2})+/gi,
      (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString(),
    );
    return await withCompanion(
      this.source,
      { name, at: 0, kind: "buffer", isRaw: true },
      (file) => file.bytes,
    );
  }

  #splitChunks(): void {
    const { source } = this, bytes = searchable(source.bytes);
    if (bytes.length < 20) throw source.error(0, "a GLB header of 20 bytes", bytes.length);
    if (bytes[4] !== 2) throw source.error(4, "GLB version 2", bytes[4]);
    const size = bytes.readUInt32LE(8);
    if (size > bytes.length) throw source.error(8, `${size} bytes`, bytes.length);
    for (let at = 12; at + 8 <= size;) {
      const length = bytes.readUInt32LE(at), kind = bytes.readUInt32LE(at + 4), start = at + 8;
      if (start + length > bytes.length) {
        throw source.error(at, `a chunk of ${length} bytes`, bytes.length - start);
      }
      at = start + length;
      if (!this.#chunks.has(kind)) this.#chunks.set(kind, bytes.subarray(start, at));
    }
  }
}

/** The error for geometry that only an extension can unpack. */
export function compressed(node: JsonNode, extension: string): Error {
  return node.error(
    "plain geometry",
    `${extension}; export it without compression, or run "gltf-transform copy" on it`,
  );
}
