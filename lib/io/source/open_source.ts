/** Opens a path, a URL or bytes as a `Source`, within the limits of the read. */
import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { bytesOf } from "../../core/arrays.ts";
import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { checkLimit } from "../../core/limits.ts";
import { Content } from "./content.ts";
import { Progress } from "./progress.ts";
import { messageOf, type ReadSettings, Source } from "./source.ts";
import { joinBytes, unwrap } from "./unwrap.ts";

/** A file path, a `file:`, `http:` or `https:` URL, or the content of a file. */
export type FileInput = string | URL | Uint8Array | ArrayBuffer;

/** The share of a read that a download stands for. */
const DOWNLOAD_SHARE = 0.7;

/** Opens the input for as long as `read` takes. Gzip and byte-order marks are undone first. */
export async function withSource<Result>(
  input: FileInput,
  settings: ReadSettings,
  read: (source: Source) => Result | Promise<Result>,
): Promise<Result> {
  const { progress = Progress.of() } = settings;
  await progress.reach(0);
  const start = async (name: string, content: Content, more: object): Promise<Result> =>
    await read(await unwrap(new Source(name, content, { ...settings, ...more })));
  if (input instanceof ArrayBuffer || input instanceof Uint8Array) {
    const bytes = input instanceof ArrayBuffer ? new Uint8Array(input) : bytesOf(input);
    countBytes(settings, bytes.length, "the given bytes");
    return start("the given bytes", new Content(bytes), { location: undefined });
  }
  if (typeof input !== "string" && !(input instanceof URL)) {
    const found = describe(input);
    throw new MeshframeError(`expected a path, a URL or a Uint8Array to read, found ${found}`);
  }
  const given = String(input);
  // Passwords and signed queries stay out of messages.
  const name = isRemote(given) ? given.replace(/[?#].*/s, "").replace(/\/\/[^/]*@/, "//") : given;
  const unreadable = (cause: unknown): never => {
    progress.signal?.throwIfAborted();
    if (cause instanceof MeshframeError) throw cause;
    const reason = messageOf(cause).replaceAll(given, name);
    throw new MeshframeError(`${name}: cannot be read: ${reason}`, { cause });
  };
  if (isRemote(given)) {
    const bytes = await download(given, name, settings).catch(unreadable);
    const rest = progress.part(DOWNLOAD_SHARE, 1);
    return start(name, new Content(bytes), { location: given, progress: rest });
  }
  let descriptor: number | undefined;
  try {
    let file;
    try {
      const path = toPath(input);
      // Opening a pipe would wait for its writer.
      const status = statSync(path);
      if (!status.isFile()) {
        const found = status.isDirectory() ? "a folder" : "a device or pipe";
        throw new MeshframeError(`${path}: expected a file, found ${found}`);
      }
      descriptor = openSync(path, "r");
      file = { path, descriptor, size: fstatSync(descriptor).size };
    } catch (cause) {
      return unreadable(cause);
    }
    countBytes(settings, file.size, name);
    return await start(name, new Content(file), { location: file.path });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Whether a location is an `http:` or `https:` URL. */
export function isRemote(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** The path that a path or `file:` URL stands for. */
export function toPath(location: string | URL): string {
  return location instanceof URL || /^file:\/\//i.test(location)
    ? fileURLToPath(location)
    : location;
}

/** Counts a file against the limit for the whole read. */
export function countBytes({ limits, used }: ReadSettings, count: number, name: string): void {
  checkLimit(limits, "fileBytes", used ? used.fileBytes += count : count, () => name);
}

async function download(url: string, name: string, settings: ReadSettings): Promise<Uint8Array> {
  const { progress, limits, location } = settings;
  // A file that another names must not lead elsewhere.
  const redirect = location === undefined ? "follow" : "error";
  const response = await fetch(url, { signal: progress?.signal, redirect });
  const stated = Number(response.headers.get("content-length"));
  if (!response.ok || response.body === null || stated > limits.fileBytes) {
    await response.body?.cancel();
    if (response.ok) checkLimit(limits, "fileBytes", stated, () => name);
    throw new MeshframeError(`${name}: expected a file, found HTTP status ${response.status}`);
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body) {
    countBytes(settings, chunk.length, name);
    chunks.push(chunk);
    size += chunk.length;
    await progress?.reach(stated > 0 ? DOWNLOAD_SHARE * Math.min(1, size / stated) : 0);
  }
  return joinBytes(chunks);
}
