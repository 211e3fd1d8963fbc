/** The HDF5 files that the arrays of one read lie in. The last few stay open. */
import { posix } from "node:path";
import { type Hdf5Group, withHdf5 } from "../../hdf5/group.ts";
import { type Companion, hasCompanion, withCompanion } from "../../source/companion_files.ts";
import type { Source } from "../../source/source.ts";
import type { Element } from "./element.ts";

const MOST_OPEN = 8;

export class HeavyFiles {
  readonly #open = new Map<string, { root: Hdf5Group; close: () => Promise<void> }>();

  constructor(private readonly source: Source) {}

  /** An included file may name its data from its own folder, or from that of the main file. */
  companionOf({ at, folder }: Element, name: string): Companion {
    const beside = { name: posix.join(folder, name), at, kind: "file of heavy data" };
    return folder !== "." && hasCompanion(this.source, beside) ? beside : { ...beside, name };
  }

  /** The root group of a file, which can be used until the next call. */
  async open(item: Element, name: string): Promise<Hdf5Group> {
    const companion = this.companionOf(item, name), known = this.#open.get(companion.name);
    if (known) return known.root;
    if (this.#open.size >= MOST_OPEN) await this.close();
    return await new Promise((resolve, reject) => {
      const closed: Promise<void> = withCompanion(
        this.source,
        companion,
        (file) =>
          withHdf5(file, (root) =>
            new Promise<void>((release) => {
              const close = (): Promise<void> => {
                release();
                return closed;
              };
              this.#open.set(companion.name, { root, close });
              resolve(root);
            })),
      ).catch(reject);
    });
  }

  async close(): Promise<void> {
    for (const { close } of this.#open.values()) await close();
    this.#open.clear();
  }
}
