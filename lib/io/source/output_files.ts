/**
 * Writing a result that is more than one file. Its companion takes a name that nothing has, and the
 * main file, which names it, is swapped in last. So an earlier result is whole until the new one is.
 */
import { createReadStream, realpathSync } from "node:fs";
import { mkdir, open, readdir, rm, rmdir, unlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { MeshframeError } from "../../core/errors.ts";
import { toPath } from "./open_source.ts";
import { type Chunks, type Destination, nameOf, save } from "./save.ts";
import { messageOf } from "./source.ts";

/** A new, empty file or folder beside the main file. */
export interface NewCompanion {
  readonly name: string;
  readonly path: string;
  /** A comment for the top of the main file, by which a later write knows what it replaces. */
  readonly comment: string;
}

const COMMENT = /<!-- Meshframe wrote this file with ([\w%.!~*'()]+) -->/;
const HEAD_BYTES = 2048;
const STEP_FILE = /^step_\d+\.\w+$/;

/** The name of the file of one step within a companion folder. */
export function stepFileName(step: number, extension: string): string {
  return `step_${String(step).padStart(4, "0")}.${extension}`;
}

/** The files of one write, other than the main one. */
export class OutputFiles {
  /** The path of the main file; undefined for a stream, which can have no companion. */
  readonly path?: string;
  readonly #temporary: string[] = [];
  #companion?: string;

  private constructor(destination: Destination) {
    if (!(destination instanceof WritableStream)) this.path = resolveLinks(toPath(destination));
  }

  /** Saves what `write` gives as the main file. If anything fails, all that it made is removed. */
  static async save(
    destination: Destination,
    write: (output: OutputFiles) => Promise<Chunks>,
  ): Promise<void> {
    let output: OutputFiles | undefined;
    try {
      output = new OutputFiles(destination);
      const chunks = await write(output), replaced = await output.#replacedCompanion();
      await save(destination, chunks);
      const own = output.#companion;
      output.#companion = undefined;
      if (replaced && own && replaced !== own) await removeCompanion(replaced).catch(() => {});
    } catch (cause) {
      // Faults of the system carry a code; any other error is the caller's own, or a writer's.
      if (!(cause instanceof Error && "code" in cause && /^E[A-Z_]+$/.test(`${cause.code}`))) {
        throw cause;
      }
      const message = `${nameOf(destination)}: cannot be written: ${messageOf(cause)}`;
      throw new MeshframeError(message, { cause });
    } finally {
      for (const path of output ? [...output.#temporary, output.#companion] : []) {
        if (path) await rm(path, { recursive: true, force: true }).catch(() => {});
      }
    }
  }

  /** Makes the one companion: a file with this extension, or without one a folder of steps. */
  async addCompanion(extension?: string): Promise<NewCompanion> {
    if (this.path === undefined) {
      throw new MeshframeError("expected a path for a format of several files, found a stream");
    }
    for (let copy = 1;; copy++) {
      const name = this.#stem() + (copy > 1 ? `-${copy}` : "") + (extension ? `.${extension}` : "");
      const path = join(dirname(this.path), name);
      if (path === this.path) continue;
      try {
        await (extension ? writeFile(path, "", { flag: "wx" }) : mkdir(path));
      } catch (cause) {
        if ((cause as { code?: string }).code === "EEXIST") continue;
        throw cause;
      }
      this.#companion = path;
      const mark = encodeURIComponent(name).replaceAll("-", "%2D");
      return { name, path, comment: `<!-- Meshframe wrote this file with ${mark} -->` };
    }
  }

  /** The content of a file that `write` makes at a temporary path, for a writer that must seek. */
  async viaFile(write: (path: string) => Promise<void>): Promise<Chunks> {
    const folder = this.path === undefined ? tmpdir() : dirname(this.path);
    const path = join(folder, `.meshframe-${crypto.randomUUID()}.tmp`);
    await writeFile(path, "", { flag: "wx", mode: 0o600 });
    this.#temporary.push(path);
    await write(path);
    return (async function* (): AsyncGenerator<Uint8Array> {
      yield* createReadStream(path, { highWaterMark: 1 << 22 });
    })();
  }

  /** Without the characters that readers take for the end of a file's name. */
  #stem(): string {
    const stem = basename(this.path!).replace(/(?<=.)\.[^.]*(\.gz)?$/i, "");
    return stem.replace(/[:|\\\p{Cc}]|^\s/gu, "_");
  }

  /** The companion that was written with the file now at the path, under this very name. */
  async #replacedCompanion(): Promise<string | undefined> {
    if (this.#companion === undefined) return undefined;
    try {
      const file = await open(this.path!), head = new Uint8Array(HEAD_BYTES);
      await file.read(head, 0, HEAD_BYTES, 0).finally(() => file.close());
      const name = decodeURIComponent(COMMENT.exec(new TextDecoder().decode(head))![1]);
      const stem = this.#stem();
      const isOwn = name.startsWith(stem) && /^(-\d+)?(\.h5)?$/.test(name.slice(stem.length));
      return isOwn ? join(dirname(this.path!), name) : undefined;
    } catch {
      return undefined;
    }
  }
}

function resolveLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** Of a folder, only the steps go: whatever else was put there stays. */
async function removeCompanion(path: string): Promise<void> {
  if (path.endsWith(".h5")) return await unlink(path);
  for (const name of await readdir(path)) {
    if (STEP_FILE.test(name)) await unlink(join(path, name));
  }
  await rmdir(path);
}
