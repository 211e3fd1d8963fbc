import { Growable } from "../../../core/growable.ts";
import type { Source } from "../../source/source.ts";
import { TagIndex } from "../tag_index.ts";

/** Nodes that a file numbers as it likes. */
export class NodeList {
  readonly tags = new Growable(Int32Array);
  readonly positions = new Growable(Float64Array);

  push(tag: number, x: number, y: number, z: number): void {
    this.tags.push(tag);
    this.positions.push(x);
    this.positions.push(y);
    this.positions.push(z);
  }

  /** Finds nodes by tag. Of a node that is defined twice, only the last place is kept. */
  index(source: Source): TagIndex {
    const tags = this.tags.view(),
      repeats = (tag: number, i: number, all: Int32Array) => i > 0 && tag <= all[i - 1];
    if (tags.some(repeats) && tags.slice().sort().some(repeats)) this.#dropRepeats(source);
    return new TagIndex(source, 0, this.tags.view(), "node");
  }

  #dropRepeats(source: Source): void {
    const slots = new Map<number, number>(), tags = this.tags.view(), xyz = this.positions.values;
    let moved: number | undefined;
    tags.forEach((tag, node) => {
      const known = slots.get(tag), slot = known ?? slots.size;
      if (known !== undefined && [0, 1, 2].some((k) => xyz[3 * slot + k] !== xyz[3 * node + k])) {
        moved ??= tag;
      }
      slots.set(tag, slot);
      tags[slot] = tag;
      xyz.copyWithin(3 * slot, 3 * node, 3 * node + 3);
    });
    this.tags.length = slots.size;
    this.positions.length = 3 * slots.size;
    if (moved === undefined) return;
    source.warn(`nodes such as ${moved} are defined twice, and lie where they were put last`);
  }
}
