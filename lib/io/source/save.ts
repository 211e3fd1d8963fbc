import { type FileHandle, open, realpath, rename, stat, unlink } from "node:fs/promises";
import { dirname, join } from "node:path";
import { describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { toPath } from "./open_source.ts";
import { messageOf } from "./source.ts";

/** The content of a file, in the order it is written. */
export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** A file path, a `file:` URL, or a stream that takes the bytes of the file. */
export type Destination = string | URL | WritableStream<Uint8Array>;

const MAX_WRITE_BYTES = 1 << 30;

/** Writes beside the destination and renames, so a failure leaves any old file whole. */
export async function save(destination: Destination, content: Chunks): Promise<void> {
  if (destination instanceof WritableStream) return await writeToStream(destination, content);
  const chunks = /\.gz$/i.test(String(destination)) ? gzipped(content) : content;
  let temporary: string | undefined;
  try {
    const given = toPath(destination);
    // Replace the file that a link points to, not the link, and keep its permissions.
    const path = await realpath(given).catch(() => given);
    const old = await stat(path).catch(() => undefined);
    if (old && !old.isFile()) throw new Error("it exists and is not a regular file");
    temporary = join(dirname(path), `.meshframe-${crypto.randomUUID()}.tmp`);
    const file = await open(temporary, "wx", old ? old.mode & 0o777 : 0o666);
    try {
      for await (const chunk of chunks) await writeAll(file, chunk);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (cause) {
    // The first failure is the one to report, even if cleaning up fails too.
    if (temporary) await unlink(temporary).catch(() => {});
    if (cause instanceof MeshframeError) throw cause;
    throw new MeshframeError(`${destination}: cannot be written: ${messageOf(cause)}`, { cause });
  }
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
