import { hasCompanion, withCompanion } from "../../source/companion_files.ts";
import { quote, type Source } from "../../source/source.ts";

const DEEPEST = 32;
/** A few files that each include the next twice would otherwise take for ever. */
const MOST_INCLUDES = 10_000;

/** Opens the files that a deck includes, and refuses those that never end. */
export class Includes {
  readonly #main: Source;
  readonly #open: (string | undefined)[] = [];
  #count = 0;

  constructor(main: Source) {
    this.#main = main;
  }

  /** Reads the file that `from` names at byte `at`: beside the main file, or else beside `from`. */
  async read(
    from: Source,
    at: number,
    name: string,
    read: (file: Source) => Promise<void>,
  ): Promise<void> {
    if (++this.#count > MOST_INCLUDES || this.#open.length >= DEEPEST) {
      const expected = `at most ${MOST_INCLUDES} includes, ${DEEPEST} deep`;
      throw from.error(at, expected, `more with ${quote(name)}`);
    }
    const companion = { name, at, kind: "included file", progress: from.progress.part(0, 0) };
    const base = from !== this.#main && hasCompanion(this.#main, companion) ? this.#main : from;
    await withCompanion(base, companion, async (file) => {
      const { location } = file.settings;
      if (this.#open.includes(location)) {
        throw from.error(at, "includes that end", `${quote(name)} within itself`);
      }
      this.#open.push(location);
      await read(file);
      this.#open.pop();
    });
  }
}
