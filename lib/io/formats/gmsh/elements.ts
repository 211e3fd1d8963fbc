import { Growable } from "../../../core/growable.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { DUPLICATE_BIT } from "../../../data/fields/ghost_field.ts";
import { inSlices } from "../../source/source.ts";
import { reserveFill } from "../mesh_parts.ts";
import type { TagIndex } from "../tag_index.ts";
import { type GmshType, gmshType, PYRAMID_14 } from "./element_types.ts";
import { BATCH_VALUES, type GmshInput } from "./input.ts";
import { type EntityGroups, entityKey } from "./physical_groups.ts";

/** The most tags before the nodes of an element in version 2. */
const MOST_TAGS = 1024;

/** The elements of a file as cells, in its order. */
export class Elements {
  readonly cellTypes: Uint8Array;
  readonly offsets: Int32Array;
  readonly connectivity = new Growable<Int32Array>(Int32Array);
  /** Per cell: its own tag, that of its entity, and that of its first physical group or 0. */
  readonly tags: Int32Array;
  readonly entity: Int32Array;
  readonly physical: Int32Array[];
  /** The field `vtkGhostType`, if any element is a copy of another partition's. */
  ghosts?: Uint8Array;
  /** How many of the `total` have been read. */
  count = 0;
  /** How many pyramids have lost the node in their base. */
  reducedPyramids = 0;
  readonly #batch = new Int32Array(BATCH_VALUES);

  constructor(readonly input: GmshInput, readonly nodes: TagIndex, readonly total: number) {
    input.require(total, 2 * input.bytesOf("int"), "elements");
    this.cellTypes = allocate(Uint8Array, total);
    this.offsets = allocate(Int32Array, total + 1);
    this.tags = new Int32Array(total);
    this.entity = allocate(Int32Array, total);
    this.physical = [allocate(Int32Array, total)];
  }

  /** Version 2 as text: a line for each element, with its type and tags. */
  async readLines(): Promise<void> {
    const { input } = this, head = new Int32Array(3);
    let row = this.#batch.subarray(0, 0), type: GmshType | undefined;
    await inSlices(input, this.total, (begin, end) => {
      for (let element = begin; element < end; element++) {
        const { at } = input;
        input.ids("int", head, "an element");
        if (head[1] !== type?.code) type = this.#typeOf(head[1], at);
        const tagCount = this.#checkTagCount(head[2], at), length = tagCount + type.nodeCount;
        if (row.length !== length) row = this.#batch.subarray(0, length);
        input.ids("int", row, "an element");
        this.#reserve(type, 1);
        this.#add(type, 1, length, at);
        this.tags[element] = head[0];
        if (tagCount > 0) this.physical[0][element] = row[0];
        if (tagCount > 1) this.entity[element] = row[1];
      }
    });
  }

  /** Version 1: a line for each element, with its type, group, entity and number of nodes. */
  async readOldLines(): Promise<void> {
    const { input } = this, head = new Int32Array(5);
    await inSlices(input, this.total, (begin, end) => {
      for (let element = begin; element < end; element++) {
        const { at } = input;
        input.ids("int", head, "an element");
        const type = this.#typeOf(head[1], at), { nodeCount } = type;
        if (head[4] !== nodeCount) {
          throw input.source.error(
            this.#wordAt(at),
            `${nodeCount} nodes for type ${type.code}`,
            head[4],
          );
        }
        input.ids("int", this.#batch.subarray(0, nodeCount), "an element");
        this.#reserve(type, 1);
        this.#add(type, 1, nodeCount, at);
        this.tags[element] = head[0];
        this.physical[0][element] = head[2];
        this.entity[element] = head[3];
      }
    });
  }

  /** The groups that are the cells' `k`th, where `k` is at most one more than there are so far. */
  groupColumn(k: number, at: number): Int32Array {
    if (k === this.physical.length) {
      reserveFill(this.input.source, at, 4 * this.total, "the physical groups");
      this.physical.push(allocate(Int32Array, this.total));
    }
    return this.physical[k];
  }

  /** Version 2 in binary: runs of elements with one type and number of tags. */
  async readRuns(): Promise<void> {
    const { input } = this, batch = this.#batch, what = "a run of elements";
    let type: GmshType | undefined, rows = batch.subarray(0, 0);
    const readRun = (): void => {
      const { at } = input, code = input.read("int", what), count = input.read("int", what);
      const tagCount = this.#checkTagCount(input.read("int", what), at);
      if (code !== type?.code) type = this.#typeOf(code, at);
      const stride = 1 + tagCount + type.nodeCount, step = Math.floor(BATCH_VALUES / stride);
      this.#checkRun(count, 4 * stride, at);
      this.#reserve(type, count);
      for (let done = 0; done < count; done += step) {
        const size = Math.min(step, count - done), first = this.count;
        if (rows.length !== size * stride) rows = batch.subarray(0, size * stride);
        input.ids("int", rows, "elements");
        this.#add(type, size, stride, at);
        for (let i = 0; i < size; i++) {
          if (tagCount > 0) this.physical[0][first + i] = batch[i * stride + 1];
          if (tagCount > 1) this.entity[first + i] = batch[i * stride + 2];
        }
      }
    };
    await inSlices(input, this.total, (_, end) => {
      while (this.count < end) readRun();
    });
  }

  /** Version 4: a block for each entity and type. */
  async readBlock(groups: EntityGroups, ghostEntities: ReadonlySet<number>): Promise<void> {
    const { input } = this, { at } = input, what = "a block of elements", first = this.count;
    const [dimension, entity, code] = input.blockHead(what);
    const type = this.#typeOf(code, at), count = input.read("size", what);
    const stride = 1 + type.nodeCount, step = Math.floor(BATCH_VALUES / stride);
    this.#checkRun(count, stride * input.bytesOf(input.tagKind), at);
    this.#reserve(type, count);
    await inSlices(input, count, (begin, end) => {
      for (let done = begin; done < end; done += step) {
        const size = Math.min(step, end - done), { at } = input;
        input.ids(input.tagKind, this.#batch.subarray(0, size * stride), "element and node tags");
        this.#add(type, size, stride, at);
      }
    });
    if (entity !== 0) this.entity.fill(entity, first, this.count);
    const own = groups.get(entityKey(dimension, entity));
    own?.forEach((group, k) => this.groupColumn(k, at).fill(group, first, this.count));
    // The list of ghost entities gives no dimensions, but no other list has them.
    if (!own && ghostEntities.has(entity)) {
      (this.ghosts ??= allocate(Uint8Array, this.total)).fill(DUPLICATE_BIT, first, this.count);
    }
  }

  #typeOf(code: number, at: number): GmshType {
    const type = gmshType(code);
    if (type) return type;
    const expected =
      "an element of order 1 or 2, or a complete one of higher order other than a pyramid";
    throw this.input.source.error(this.#wordAt(at), expected, `type ${code}`);
  }

  #checkTagCount(count: number, at: number): number {
    if (count >= 0 && count <= MOST_TAGS) return count;
    throw this.input.source.error(
      this.#wordAt(at),
      `at most ${MOST_TAGS} tags on an element`,
      count,
    );
  }

  #checkRun(count: number, elementBytes: number, at: number): void {
    const left = this.total - this.count;
    if (count < 0 || count > left) {
      throw this.input.source.error(this.#wordAt(at), `at most ${left} more elements`, count);
    }
    this.input.require(count, elementBytes, "elements");
  }

  /** In text, where the first word from `at` on starts, so that errors name its line. */
  #wordAt(at: number): number {
    const { scanner, binary } = this.input;
    if (binary) return at;
    scanner.at = at;
    scanner.hasMore();
    return scanner.at;
  }

  /** Makes room for `count` elements, and for all that remain if they are of the same type. */
  #reserve(type: GmshType, count: number): void {
    const { connectivity, input } = this, size = type.places.length, { length } = connectivity;
    if (length + count * size <= connectivity.values.length) return;
    const most = Math.floor((input.source.size - input.at) / input.bytesOf("int"));
    const guess = Math.min(Math.max((this.total - this.count) * size, length >> 2), most);
    const grown = allocate(Int32Array, length + Math.max(guess, count * size));
    grown.set(connectivity.view());
    connectivity.values = grown;
  }

  /** Adds the rows of the batch, each of which starts with its tag and ends with its nodes. */
  #add(type: GmshType, count: number, stride: number, at: number): void {
    const { offsets, tags, cellTypes, nodes, connectivity } = this, { places, cellType } = type;
    const batch = this.#batch, ids = connectivity.values, size = places.length;
    const { isSequence, first } = nodes, nodeCount = nodes.tags.length;
    const start = connectivity.length, end = count * stride | 0;
    // Node by node, so that the inner loop is long and does little.
    for (let k = 0; k < size; k++) {
      let from = stride - type.nodeCount + places[k] | 0, to = start + k | 0;
      for (; from < end; from = from + stride | 0, to = to + size | 0) {
        const tag = batch[from], id = ids[to] = isSequence ? tag - first : nodes.indexOf(tag);
        if (id >= 0 && id < nodeCount) continue;
        throw this.input.source.error(
          this.#wordAt(at),
          "the tag of a node",
          `${tag} in element ${this.count + Math.floor(from / stride) + 1} of ${this.total}`,
        );
      }
    }
    for (let row = 0, cell = this.count, filled = start; row < end; row += stride) {
      tags[cell] = batch[row];
      cellTypes[cell] = cellType;
      offsets[++cell] = filled += size;
    }
    connectivity.length += count * size;
    this.count += count;
    if (type.code === PYRAMID_14) this.reducedPyramids += count;
  }
}
