import { isUtf8 } from "node:buffer";
import { FormatError } from "../../core/errors.ts";
import { checkLimit, type Limits } from "../../core/limits.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import type { FormatReadOptions } from "../format_options.ts";
import { decodeText, searchable } from "../text/decode_text.ts";
import { Content } from "./content.ts";
import { Progress } from "./progress.ts";

/** About how many bytes a reader handles between two reports of its progress. */
export const SLICE_BYTES = 1 << 21;

const SLICE_RECORDS = 1 << 15;
const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const NOT_ASCII = /[^\p{ASCII}]/u;
const HEAD_BYTES = 4096;
/** The share of a read that bringing the file into memory stands for. */
const LOAD_SHARE = 0.1;

/** The checked options of one read. */
export interface ReadSettings {
  readonly limits: Limits;
  readonly threads: number;
  readonly progress?: Progress;
  readonly onWarning?: (message: string) => void;
  readonly options?: FormatReadOptions;
  /** The path or URL of the file, from which the files that it names are found. */
  readonly location?: string;
  /** The folder that the files it names must lie in. Default: its own. */
  readonly root?: string;
  /** The name of the format that chose this file to stand for a folder. */
  readonly folderFormat?: string;
  /** With `folderFormat`: that folder. */
  readonly folder?: string;
  /** Whether the file is taken as it is, with no gzip or byte-order mark undone. */
  readonly isRaw?: boolean;
  /** Whether the file began with the byte-order mark of UTF-8. */
  readonly hadUtf8Mark?: boolean;
  /** What readers keep from one step of a series to the next; see `Source.remember`. */
  readonly memory?: Map<string, { version: unknown; value: unknown }>;
  /** The like for the files that take each other's place in a series. A reader checks it by content. */
  readonly acrossFiles?: Map<unknown, unknown>;
  /** What the read has used so far, over all its files. */
  readonly used?: { fileBytes: number; decompressedBytes: number };
}

/** The bytes of one file being read, with what a reader needs to refuse them clearly. */
export class Source {
  readonly content: Content;
  readonly limits: Limits;
  readonly threads: number;
  /** The options of the call that are meant for readers. */
  readonly options: FormatReadOptions;
  progress: Progress;
  /** Whether any text was taken for Windows-1252 because it is not UTF-8. */
  guessedEncoding = false;
  readonly #decoder?: TextDecoder;
  readonly #used: { decompressedBytes: number };
  readonly #deferred: (() => void)[] = [];

  constructor(
    readonly name: string,
    content: Uint8Array | Content,
    readonly settings: ReadSettings,
  ) {
    this.content = content instanceof Content ? content : new Content(content);
    this.limits = settings.limits;
    this.threads = settings.threads;
    this.progress = settings.progress ?? Progress.of();
    this.options = settings.options ?? {};
    if (this.options.encoding) this.#decoder = new TextDecoder(this.options.encoding);
    this.#used = settings.used ?? { decompressedBytes: 0 };
  }

  /** The length of the file. */
  get size(): number {
    return this.content.size;
  }

  /** The whole file, which this brings into memory. */
  get bytes(): Uint8Array {
    return this.content.range(0, this.size);
  }

  /** The start of the file as one character per byte, for recognising its format. */
  get head(): string {
    return this.text(0, HEAD_BYTES);
  }

  /** A short run of the file as one character per byte. */
  text(at: number, length: number): string {
    return searchable(this.content.peek(at, length)).toString("latin1");
  }

  /** Bytes of the file as text: in the encoding asked for, else UTF-8, else Windows-1252. */
  decode(bytes: Uint8Array): string {
    if (this.#decoder) return this.#decoder.decode(bytes);
    const text = decodeText(bytes);
    this.guessedEncoding ||= NOT_ASCII.test(text) && !isUtf8(bytes);
    return text;
  }

  /** Warns if the encoding was guessed and that may have changed any of the `texts`. */
  warnOfEncoding(texts: () => unknown[]): void {
    if (!this.guessedEncoding) return;
    this.guessedEncoding = false;
    const text = texts().find((each) => typeof each === "string" && NOT_ASCII.test(each));
    if (text === undefined) return;
    this.warn(
      `text that is not UTF-8 was read as Windows-1252, giving ${quote(String(text))}; ` +
        "the option encoding names another",
    );
  }

  /** Brings the whole file into memory in steps that can be watched and aborted. */
  async load(): Promise<void> {
    await this.content.load(this.progress.part(0, LOAD_SHARE));
    this.progress = this.progress.part(LOAD_SHARE, 1);
  }

  /** Reports that `byteCount` bytes are dealt with. Rejects if the read was aborted. */
  reach(byteCount: number): Promise<void> {
    return this.progress.reach(Math.min(byteCount / this.size, 0.99));
  }

  /** Tells the user of something in the file that the result does not hold. */
  warn(message: string): void {
    (this.settings.onWarning ?? console.warn)(`${this.name}: ${message}`);
  }

  /**
   * Names a position. Lines are counted only here, so that parsing never pays for them, and are
   * left out once binary data has made them meaningless.
   */
  where(at: number): string {
    let line = 1;
    for (let start = 0; start < at; start += SLICE_BYTES) {
      const end = Math.min(at, start + SLICE_BYTES), bytes = this.content.range(start, end + 1);
      for (let i = start; i < end; i++) {
        const byte = bytes[i];
        if (byte < TAB) return `${this.name}, byte ${at}`;
        if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[i + 1] !== LINE_FEED)) line++;
      }
    }
    return `${this.name}, line ${line} (byte ${at})`;
  }

  /** The error for finding something else than `expected` at byte `at`. */
  error(at: number, expected: string, found: string | number, cause?: unknown): FormatError {
    const message = `${this.where(at)}: expected ${expected}, found ${found}`;
    return new FormatError(message, cause === undefined ? undefined : { cause });
  }

  /** Counts bytes about to be unpacked or generated against the limit for the whole read. */
  reserveDecompressed(at: number, byteCount: number): void {
    const total = this.#used.decompressedBytes += byteCount;
    checkLimit(this.limits, "decompressedBytes", total, () => this.where(at));
    checkMemory(byteCount, () => `${this.where(at)}: what the file holds here`);
  }

  /**
   * What `make` gives, made once for all steps of a series: an index, or a geometry. A `slot` holds
   * one value, which is made anew when its `version` changes, so memory does not grow with steps.
   * The value must not refer to this source, which is closed after each step.
   */
  async remember<Value>(
    slot: string,
    version: unknown,
    make: () => Value | Promise<Value>,
  ): Promise<Value> {
    const { memory } = this.settings, known = memory?.get(slot);
    if (known && known.version === version) return known.value as Value;
    const value = await make();
    memory?.set(slot, { version, value });
    return value;
  }

  /** Keeps a check that making the mesh repeats, to say where the fault is if that fails. */
  defer(check: () => void): void {
    this.#deferred.push(check);
  }

  /** Makes the deferred checks now. */
  checkDeferred(): void {
    for (const check of this.#deferred.splice(0)) check();
  }
}

/** Text from a file, made short and printable for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `read` over `count` records a slice at a time, and reports how far `reader` has come. */
export async function inSlices(
  reader: { readonly source: Source; readonly at: number },
  count: number,
  read: (begin: number, end: number) => void,
): Promise<void> {
  for (let begin = 0; begin < count; begin += SLICE_RECORDS) {
    read(begin, Math.min(count, begin + SLICE_RECORDS));
    await reader.source.reach(reader.at);
  }
}
