import { open } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { bytesOf } from "../core/arrays.ts";
import { describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import { checkLimit, type Limits } from "../core/limits.ts";
import { allocate } from "../core/shared_memory.ts";
import { messageOf, type ReadSettings, Source } from "./source.ts";
import { withoutByteOrderMark } from "./text.ts";

/** A file path, a `file:`, `http:` or `https:` URL, or the content of a file. */
export type FileInput = string | URL | Uint8Array | ArrayBuffer;

/** One system call reads less than 2 GiB. */
const MAX_READ_BYTES = 1 << 30;

/** Brings the whole input into memory. */
export async function load(input: FileInput, settings: ReadSettings): Promise<Source> {
  const { limits } = settings;
  if (input instanceof ArrayBuffer) return load(new Uint8Array(input), settings);
  if (input instanceof Uint8Array) {
    const name = "the given bytes";
    checkLimit(limits, "fileBytes", input.length, () => name);
    return new Source(name, withoutByteOrderMark(bytesOf(input)), settings);
  }
  if (typeof input !== "string" && !(input instanceof URL)) {
    const found = describe(input);
    throw new MeshframeError(`expected a path, a URL or a Uint8Array to read, found ${found}`);
  }
  const remote = /^https?:\/\//i.test(String(input));
  // Passwords and signed queries stay out of messages.
  const name = remote ? String(input).replace(/[?#].*/s, "").replace(/\/\/[^/]*@/, "//") : input;
  try {
    const bytes = remote
      ? await download(input, String(name), limits)
      : await readFile(toPath(input), limits);
    return new Source(String(name), withoutByteOrderMark(bytes), settings);
  } catch (cause) {
    if (cause instanceof MeshframeError) throw cause;
    const reason = messageOf(cause).replaceAll(String(input), String(name));
    throw new MeshframeError(`${name}: cannot be read: ${reason}`, { cause });
  }
}

/** The path that a path or `file:` URL stands for. */
export function toPath(location: string | URL): string {
  return location instanceof URL || /^file:\/\//i.test(location)
    ? fileURLToPath(location)
    : location;
}

/** Reads into shared memory, so that workers can unpack it and a mesh can adopt parts of it. */
async function readFile(path: string, limits: Limits): Promise<Uint8Array> {
  const file = await open(path, "r");
  try {
    const status = await file.stat();
    if (!status.isFile()) {
      const found = status.isDirectory() ? "a folder" : "a device or pipe";
      throw new MeshframeError(`${path}: expected a file, found ${found}`);
    }
    checkLimit(limits, "fileBytes", status.size, () => path);
    const bytes = allocate(Uint8Array, status.size);
    let filled = 0;
    while (filled < bytes.length) {
      const part = bytes.subarray(filled, filled + MAX_READ_BYTES);
      const { bytesRead } = await file.read(part, 0, part.length, null);
      if (bytesRead === 0) break;
      filled += bytesRead;
    }
    return bytes.subarray(0, filled);
  } finally {
    await file.close();
  }
}

async function download(url: string | URL, name: string, limits: Limits): Promise<Uint8Array> {
  const response = await fetch(url);
  if (!response.ok || response.body === null) {
    await response.body?.cancel();
    throw new MeshframeError(`${name}: expected a file, found HTTP status ${response.status}`);
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body) {
    checkLimit(limits, "fileBytes", size += chunk.length, () => name);
    chunks.push(chunk);
  }
  const bytes = allocate(Uint8Array, size);
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  return bytes;
}
