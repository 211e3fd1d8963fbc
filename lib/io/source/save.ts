import type { Stats } from "node:fs";
import {
  copyFile,
  type FileHandle,
  open,
  readlink,
  realpath,
  rename,
  stat,
  unlink,
} from "node:fs/promises";
import { dirname, isAbsolute, join, sep } from "node:path";
import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { toPath } from "./open_source.ts";
import { messageOf } from "./source.ts";

/** The content of a file, in the order it is written. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** A file path, a `file:` URL, or a stream that takes the bytes of the file. */
export type Destination = string | URL | WritableStream<Uint8Array>;

const MAX_WRITE_BYTES = 1 << 30;
const MOST_LINKS = 40;

/** Writes beside the destination and renames, so a failure leaves any old file whole. */
export async function save(destination: Destination, content: Chunks): Promise<void> {
  if (destination instanceof WritableStream) return await writeToStream(destination, content);
  const chunks = /\.gz$/i.test(String(destination)) ? gzipped(content) : content;
  let temporary: string | undefined;
  try {
    const path = await followLinks(toPath(destination));
    const old = await stat(path).catch(() => undefined);
    if (old && !old.isFile()) throw new Error("it exists and is not a regular file");
    temporary = join(dirname(path), `.meshframe-${crypto.randomUUID()}.tmp`);
    const file = await open(temporary, "wx", old ? old.mode & 0o777 : 0o666);
    try {
      for await (const chunk of chunks) await writeAll(file, chunk);
      if (old) await copyAccess(old, file);
      await file.sync();
    } finally {
      await file.close();
    }
    if (old && old.nlink > 1) {
      // A rename would leave the file's other names with the old content. A copy can fail half way,
      // and then the only whole file must not be cleaned up.
      const whole = temporary;
      temporary = undefined;
      await copyFile(whole, path).catch((cause) => {
        throw new Error(`${messageOf(cause)}; the new content is in ${whole}`, { cause });
      });
      await unlink(whole);
    } else await rename(temporary, path);
  } catch (cause) {
    // The first failure is the one to report, even if cleaning up fails too.
    if (temporary) await unlink(temporary).catch(() => {});
    if (cause instanceof MeshframeError) throw cause;
    throw new MeshframeError(`${destination}: cannot be written: ${messageOf(cause)}`, { cause });
  }
}

/** The file that a path leads to, which need not exist yet. */
async function followLinks(path: string): Promise<string> {
  for (let hop = 0; hop < MOST_LINKS; hop++) {
    const folder = await realpath(dirname(path)).catch(() => dirname(path));
    const target = await readlink(path).catch(() => undefined);
    if (target === undefined) return await realpath(path).catch(() => path);
    path = isAbsolute(target) ? target : folder + sep + target;
  }
  throw new Error("its links lead in a circle");
}

/** As far as the user and the file system allow. `open` alone would apply the umask. */
async function copyAccess({ uid, gid, mode }: Stats, file: FileHandle): Promise<void> {
  const own = await file.stat();
  if (own.gid !== gid) await file.chown(own.uid, gid).catch(() => {});
  await file.chmod(mode & 0o777).catch(() => {});
  if (own.uid !== uid) await file.chown(uid, gid).catch(() => {});
}

async function writeAll(file: FileHandle, chunk: Uint8Array): Promise<void> {
  for (let at = 0; at < chunk.length;) {
    at += (await file.write(chunk.subarray(at, at + MAX_WRITE_BYTES))).bytesWritten;
  }
}

/** A destination as messages name it. Refuses anything that is none. */
export function nameOf(destination: Destination): string {
  if (destination instanceof WritableStream) return "the given stream";
  if (typeof destination === "string" || destination instanceof URL) return String(destination);
  throw new MeshframeError(
    `expected a path, a URL or a WritableStream to write to, found ${describe(destination)}`,
  );
}

/** The stream gets copies, since chunks may be views of a mesh. It is aborted on a failure. */
async function writeToStream(stream: WritableStream<Uint8Array>, chunks: Chunks): Promise<void> {
  const writer = stream.getWriter();
  try {
    for await (const chunk of chunks) await writer.write(new Uint8Array(chunk));
    await writer.close();
  } catch (cause) {
    await writer.abort(cause).catch(() => {});
    throw cause;
  } finally {
    writer.releaseLock();
  }
}

async function* gzipped(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new CompressionStream("gzip");
  // A failure reaches the reading side through the stream.
  writeToStream(writable as WritableStream<Uint8Array>, chunks).catch(() => {});
  yield* readable;
}
