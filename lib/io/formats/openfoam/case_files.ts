/** Finds and opens the files of a case. All paths are from its folder. */
import { join, posix } from "node:path";
import { constants, gunzipSync } from "node:zlib";
import { FormatError } from "../../../core/errors.ts";
import {
  type Companion,
  hasCompanion,
  listCompanions,
  localCompanion,
  namesInFolder,
  withCompanion,
} from "../../source/companion_files.ts";
import { Progress } from "../../source/progress.ts";
import { quote, Source } from "../../source/source.ts";
import { CLOSE, FoamScanner, OPEN, SEMICOLON } from "./scanner.ts";

const HEADER_BYTES = 1 << 14;
const COLLATED = "decomposedBlockData";

/** The whole of a case that is not decomposed, or the share of one processor. */
export interface Piece {
  /** "" for the whole, else a name such as `processor3` or `processors8`. */
  readonly folder: string;
  /** Which block of a collated file is its own. */
  readonly block: number;
  readonly processor: number;
}

export class CaseFiles {
  /** Stands for a file in the folder of the case. */
  readonly source: Source;
  readonly #names = new Map<string, string[] | undefined>();
  readonly #collated = new Map<string, FoamScanner[]>();

  constructor(opened: Source) {
    const { folder, folderFormat } = opened.settings;
    const [name, location] = folderFormat && folder
      ? [folder, join(folder, "case.foam")]
      : [opened.name, opened.settings.location];
    // Files only check for an abort, since how many will be read is not known.
    const progress = Progress.of({ signal: opened.progress.signal });
    this.source = new Source(name, new Uint8Array(0), { ...opened.settings, location, progress });
    this.#names.set(".", listCompanions(this.source, companion(".")));
  }

  /** The names in a folder, or undefined if that is no folder. */
  names(...parts: string[]): string[] | undefined {
    const path = posix.join(...parts);
    if (!this.#names.has(path)) {
      const isThere = this.names(posix.dirname(path))?.includes(posix.basename(path));
      const location = isThere && localCompanion(this.source, companion(path));
      this.#names.set(path, location ? namesInFolder(location) : undefined);
    }
    return this.#names.get(path);
  }

  /** Whether a path is there, and no link that leaves the case. */
  reaches(...parts: string[]): boolean {
    return hasCompanion(this.source, companion(posix.join(...parts)));
  }

  /** Whether a file is there, gzipped or not. */
  has(...parts: string[]): boolean {
    const path = posix.join(...parts), name = posix.basename(path);
    return this.names(posix.dirname(path))?.some((each) =>
      each === name || each === `${name}.gz`
    ) ??
      false;
  }

  /** A piece's file, from after its header. */
  async open({ folder, block }: Piece, ...parts: string[]): Promise<FoamScanner> {
    const path = posix.join(folder, ...parts), blocks = await this.blocks(path);
    const { source } = blocks[0];
    if (block >= blocks.length) {
      throw source.error(source.size, `the data of ${block + 1} processors`, blocks.length);
    }
    const { at, end, header } = blocks[block];
    return Object.assign(new FoamScanner(source, at, end), { header });
  }

  /** The content of a file, or of a collated file that of each processor. */
  async blocks(path: string): Promise<FoamScanner[]> {
    const known = this.#collated.get(path);
    if (known) return known;
    const scanner = await withCompanion(this.source, this.#file(path), (file) => {
      file.content.range(0, file.size);
      return new FoamScanner(file);
    });
    scanner.readHeader();
    if (scanner.header.className !== COLLATED) return [scanner];
    const blocks = splitCollated(scanner);
    this.#collated.set(path, blocks);
    return blocks;
  }

  /** The class in the header of a file, of which only the start is read; "" if it has none. */
  classOf(...parts: string[]): Promise<string> {
    const file = { ...this.#file(posix.join(...parts)), isRaw: true };
    return withCompanion(this.source, file, async (raw) => {
      const isGzip = raw.head.startsWith("\x1f\x8b");
      let start: Uint8Array = raw.content.peek(0, HEADER_BYTES).slice();
      try {
        if (isGzip) start = gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
      } catch (cause) {
        throw raw.error(0, "whole gzip data", "damaged data", cause);
      }
      const text = new TextDecoder("latin1").decode(start.subarray(0, HEADER_BYTES));
      const classes = Array.from(
        text.matchAll(/\bclass\s+"?([\w:<>]+)"?\s*;/g),
        (match) => match[1],
      );
      const found = classes.find((name) => name !== COLLATED);
      if (found) return found;
      // Text in UTF-16, or a header that is cut, which is then an error.
      return (await this.blocks(posix.join(...parts)))[0].header.className;
    });
  }

  /** The error for a case that lacks a file or folder. */
  lack(what: string, path: string): FormatError {
    return new FormatError(`${this.source.name}: expected ${what} ${quote(path)}, found none`);
  }

  #file(path: string): Companion {
    if (!this.has(path)) throw this.lack("the file", path);
    const isPlain = this.names(posix.dirname(path))!.includes(posix.basename(path));
    return companion(isPlain ? path : `${path}.gz`);
  }
}

function companion(name: string): Companion {
  return { name, at: 0, kind: "part of the case" };
}

/** Each block is a list of bytes, and the first one's header holds for all. */
function splitCollated(file: FoamScanner): FoamScanner[] {
  const blocks: FoamScanner[] = [], what = "the data of a processor";
  do {
    const length = file.listLength(what), isBare = length === 0 && file.peek() !== OPEN;
    if (length < 0) throw file.unexpected(`the length of ${what}`);
    if (!isBare) file.expectMark(OPEN, what);
    const block = new FoamScanner(file.source, file.at, file.at + length);
    file.take(length, what);
    if (!isBare) file.expectMark(CLOSE, what);
    file.acceptMark(SEMICOLON);
    block.header = blocks[0]?.header ?? block.header;
    block.readHeader();
    blocks.push(block);
  } while (file.hasMore());
  return blocks;
}
