import { FormatError } from "../core/errors.ts";
import { checkLimit, type Limits } from "../core/limits.ts";
import { Progress } from "./progress.ts";

/** About how many bytes a reader handles between two reports of its progress. */
export const SLICE_BYTES = 1 << 21;

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** The checked options of one read. */
export interface ReadSettings {
  readonly limits: Limits;
  readonly threads: number;
  readonly progress?: Progress;
  readonly onWarning?: (message: string) => void;
}

/** The bytes of one file being read, with what a reader needs to refuse them clearly. */
export class Source {
  readonly limits: Limits;
  readonly threads: number;
  readonly progress: Progress;
  #decompressedBytes = 0;

  constructor(readonly name: string, readonly bytes: Uint8Array, readonly settings: ReadSettings) {
    this.limits = settings.limits;
    this.threads = settings.threads;
    this.progress = settings.progress ?? Progress.of();
  }

  /** Reports that `byteCount` bytes are dealt with. Rejects if the read was aborted. */
  reach(byteCount: number): Promise<void> {
    return this.progress.reach(Math.min(byteCount / this.bytes.length, 0.99));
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
    const { bytes, name } = this;
    let line = 1;
    for (let i = 0; i < at; i++) {
      const byte = bytes[i];
      if (byte < TAB) return `${name}, byte ${at}`;
      if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[i + 1] !== LINE_FEED)) line++;
    }
    return `${name}, line ${line} (byte ${at})`;
  }

  /** The error for finding something else than `expected` at byte `at`. */
  error(at: number, expected: string, found: string | number, cause?: unknown): FormatError {
    const message = `${this.where(at)}: expected ${expected}, found ${found}`;
    return new FormatError(message, cause === undefined ? undefined : { cause });
  }

  /** Counts bytes about to be unpacked against the limit for the whole file. */
  reserveDecompressed(at: number, byteCount: number): void {
    this.#decompressedBytes += byteCount;
    checkLimit(this.limits, "decompressedBytes", this.#decompressedBytes, () => this.where(at));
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
