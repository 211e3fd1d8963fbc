/** The public faces of adjacency lists and boundary flags, whether stored or computed. */
import { makeVector, type Vector as ArrowVector } from "apache-arrow";
import { checkEntries, type Lists, type Tuples } from "../../algorithms/lists.ts";
import { checkId } from "../../core/checks.ts";
import { boolColumn, listColumn, numericColumn } from "../../core/columns.ts";
import { Growable } from "../../core/growable.ts";
import { checkMemory } from "../../core/memory_limit.ts";
import { allocate, markAsResult, sequence, sharedCopy } from "../../core/shared_memory.ts";
import { type AnyLists, type ComputedLists, LONGEST_COMPUTED } from "./complex.ts";

/** @ignore Arrow's own type. */
type Vector = ArrowVector;

/** A list of ids for each vertex, edge, triangle or cell. Treat its arrays as read-only. */
export interface Relation {
  /** The number of lists. */
  readonly length: number;
  /** The length of one list. */
  size(id: number): number;
  /** Entry `k` of one list. */
  at(id: number, k: number): number;
  /** One list. */
  get(id: number): Int32Array;
  /** All lists as offsets and values. Stored ones are not copied; a grid's are written out. */
  toArrays(): Lists;
  /** The same arrays as a `List<Int32>` vector. */
  toArrow(): Vector;
}

/** A yes or no for each vertex, edge or triangle. */
export interface Flags {
  /** The number of flags, set or not. */
  readonly length: number;
  /** Whether one flag is set. */
  has(id: number): boolean;
  /** The ids whose flag is set, ascending. */
  ids(): Int32Array;
  /** All flags as a `Bool` vector. */
  toArrow(): Vector;
}

/** `kind` is what the lists belong to, for error messages. */
export function toRelation(lists: AnyLists, kind: string): Relation {
  if ("write" in lists) return new ComputedRelation(lists, kind);
  return "offsets" in lists ? new ListRelation(lists, kind) : new TupleRelation(lists, kind);
}

/** For the connectivity of a mesh, which is copied before the first array is handed out. */
export function toBorrowedRelation(lists: AnyLists, kind: string): Relation {
  const isStoredTuples = !("write" in lists || "offsets" in lists);
  return isStoredTuples ? new TupleRelation(lists, kind, true) : toRelation(lists, kind);
}

abstract class BaseRelation implements Relation {
  constructor(readonly length: number, readonly kind: string) {}

  abstract size(id: number): number;
  abstract at(id: number, k: number): number;
  abstract get(id: number): Int32Array;
  abstract toArrays(): Lists;

  toArrow(): Vector {
    const { offsets, values } = this.toArrays();
    return makeVector(listColumn(offsets, numericColumn(values)));
  }

  protected check(id: number): number {
    return checkId(this.kind, id, this.length);
  }

  protected checkEntry(id: number, k: number): number {
    return checkId("list entry", k, this.size(id));
  }
}

class ListRelation extends BaseRelation {
  readonly #lists: Lists;

  constructor(lists: Lists, kind: string) {
    super(lists.offsets.length - 1, kind);
    this.#lists = lists;
  }

  size(id: number): number {
    const { offsets } = this.#lists;
    return offsets[this.check(id) + 1] - offsets[id];
  }

  at(id: number, k: number): number {
    return this.#lists.values[this.checkEntry(id, k) + this.#lists.offsets[id]];
  }

  get(id: number): Int32Array {
    const { offsets, values } = this.#lists;
    return values.subarray(offsets[this.check(id)], offsets[id + 1]);
  }

  toArrays(): Lists {
    markAsResult(this.#lists.offsets);
    markAsResult(this.#lists.values);
    return { ...this.#lists };
  }
}

class TupleRelation extends BaseRelation {
  readonly #tuples: Tuples;
  /** The values that callers are given. */
  #handedOut: Int32Array | undefined;

  constructor(tuples: Tuples, kind: string, isBorrowed = false) {
    super(tuples.count, kind);
    this.#tuples = tuples;
    if (!isBorrowed) this.#handedOut = tuples.values;
  }

  size(id: number): number {
    this.check(id);
    return this.#tuples.width;
  }

  at(id: number, k: number): number {
    return this.#tuples.values[this.checkEntry(id, k) + id * this.#tuples.width];
  }

  get(id: number): Int32Array {
    const { width } = this.#tuples;
    return this.#values().subarray(this.check(id) * width, (id + 1) * width);
  }

  toArrays(): Lists {
    const { width, count } = this.#tuples, values = this.#values();
    const offsets = sequence(count + 1, width);
    markAsResult(offsets);
    markAsResult(values);
    return { offsets, values };
  }

  #values(): Int32Array {
    return this.#handedOut ??= sharedCopy(this.#tuples.values);
  }
}

class ComputedRelation extends BaseRelation {
  readonly #lists: ComputedLists;
  /** The list last asked for, since loops ask for the same one many times. */
  readonly #list = new Int32Array(LONGEST_COMPUTED);
  #id = -1;
  #size = 0;

  constructor(lists: ComputedLists, kind: string) {
    super(lists.count, kind);
    this.#lists = lists;
  }

  size(id: number): number {
    if (this.check(id) === this.#id) return this.#size;
    // An interrupt must not leave half a list under either id.
    this.#id = -1;
    this.#size = this.#lists.write(id, this.#list);
    this.#id = id;
    return this.#size;
  }

  at(id: number, k: number): number {
    return this.#list[this.checkEntry(id, k)];
  }

  get(id: number): Int32Array {
    return this.#list.slice(0, this.size(id));
  }

  toArrays(): Lists {
    const entries = checkEntries(this.#lists.entries, "entries in a relation");
    checkMemory(4 * (entries + this.length), () => `A relation of ${entries} entries`);
    const values = allocate(Int32Array, entries);
    const offsets = allocate(Int32Array, this.length + 1), list = this.#list;
    for (let id = 0, to = 0; id < this.length; id++) {
      for (let k = 0, size = this.size(id); k < size; k++) values[to++] = list[k];
      offsets[id + 1] = to;
    }
    return { offsets, values };
  }
}

export function toFlags(isSet: (id: number) => boolean, length: number, kind: string): Flags {
  return {
    length,
    has: (id) => isSet(checkId(kind, id, length)),
    ids(): Int32Array {
      checkEntries(length, `${kind} ids`);
      const ids = new Growable(Int32Array);
      for (let id = 0; id < length; id++) if (isSet(id)) ids.push(id);
      return ids.toShared();
    },
    toArrow(): Vector {
      const bits = new Uint8Array(Math.ceil(checkEntries(length, `${kind} ids`) / 8));
      for (let id = 0; id < length; id++) bits[id >> 3] |= +isSet(id) << (id & 7);
      return makeVector(boolColumn(bits, length));
    },
  };
}
