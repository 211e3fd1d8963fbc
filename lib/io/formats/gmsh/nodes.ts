import { allocate } from "../../../core/shared_memory.ts";
import { inSlices } from "../../source/source.ts";
import { TagIndex } from "../tag_index.ts";
import { BATCH_VALUES, type GmshInput } from "./input.ts";

/** The nodes of a file, in its order. */
export interface Nodes {
  readonly positions: Float64Array;
  readonly tags: TagIndex;
}

/** Versions 1 and 2: a count, then a tag and a position for each node, and perhaps its parameters. */
export async function readNodeList(input: GmshInput, isParametric: boolean): Promise<Nodes> {
  const { at } = input, count = input.scanner.count("the nodes");
  input.endLine();
  input.require(count, input.bytesOf("int") + 3 * input.bytesOf("double"), "nodes");
  const positions = allocate(Float64Array, 3 * count), tags = new Int32Array(count);
  await inSlices(input, count, (begin, end) => {
    for (let node = begin; node < end; node++) {
      tags[node] = input.read("int", "a node tag");
      for (let k = 0; k < 3; k++) positions[3 * node + k] = input.read("double", "a node");
      if (isParametric) skipParameters(input);
    }
  });
  return finish(input, at, positions, tags);
}

/** The dimension and tag of a node's entity, then its place on that if it is a curve or surface. */
function skipParameters(input: GmshInput): void {
  const dimension = input.read("int", "the entity of a node");
  input.read("int", "the entity of a node");
  for (let k = dimension % 3; k > 0; k--) input.read("double", "a node");
}

/** Version 4: for each entity, the tags of its nodes and then their positions. */
export async function readNodeBlocks(input: GmshInput): Promise<Nodes> {
  input.endLine();
  const { source, at } = input;
  const [blockCount, count] = input.sectionCounts("$Nodes");
  input.require(count, input.bytesOf(input.tagKind) + 3 * input.bytesOf("double"), "nodes");
  const positions = allocate(Float64Array, 3 * count), tags = new Int32Array(count);
  let first = 0;
  for (let block = 0; block < blockCount; block++) {
    const [dimension, , isParametric] = input.blockHead("a block of nodes");
    const last = first + input.read("size", "a block of nodes");
    if (last > count) throw source.error(input.scanner.tokenStart, `${count} nodes in all`, "more");
    // In version 4.0 each tag stands before its position.
    const isInterleaved = input.version === 4;
    for (let node = first; node < last && !isInterleaved; node += BATCH_VALUES) {
      input.ids("size", tags.subarray(node, Math.min(last, node + BATCH_VALUES)), "node tags");
    }
    // Parametric nodes add a coordinate for each dimension of their entity.
    const extra = isParametric ? dimension : 0,
      step = extra > 0 || isInterleaved ? 1 : BATCH_VALUES / 3;
    await inSlices(input, last - first, (begin, end) => {
      for (let node = first + begin; node < first + end; node += step) {
        if (isInterleaved) tags[node] = input.read("int", "a node tag");
        input.doubles(
          positions.subarray(3 * node, 3 * Math.min(first + end, node + step)),
          "a node",
        );
        for (let k = 0; k < extra; k++) input.read("double", "a node");
      }
    });
    first = last;
  }
  if (first < count) throw source.error(input.at, `${count} nodes in all`, first);
  return finish(input, at, positions, tags);
}

function finish(
  { source }: GmshInput,
  at: number,
  positions: Float64Array,
  tags: Int32Array,
): Nodes {
  return { positions, tags: new TagIndex(source, at, tags, "node") };
}
