import { assert, assertEquals, assertFalse, assertThrows } from "@std/assert";
import { HyperTree, InvalidMeshError, LimitError, MeshframeError } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";

const SHAPES = [2, 3].flatMap((branchFactor) =>
  [1, 2, 3].map((dimension) => ({ branchFactor, dimension }))
);

/** A tree subdivided in random order, beside the same in plain arrays. */
function randomTree(shape: typeof SHAPES[number], nodes: number) {
  const random = seededRandom(nodes), tree = new HyperTree(shape), elders = [-1], levels = [0];
  while (tree.nodeCount < nodes) {
    const vertex = Math.floor(random() * elders.length);
    if (elders[vertex] >= 0 || levels[vertex] === 32) continue;
    assertEquals(tree.subdivide(vertex), elders[vertex] = elders.length);
    for (let k = 0; k < tree.childCount; k++) {
      elders.push(-1);
      levels.push(levels[vertex] + 1);
    }
  }
  return { tree, elders, levels };
}

Deno.test("a growing tree answers like plain arrays", () => {
  for (const shape of SHAPES) {
    const { tree, elders, levels } = randomTree(shape, 150), { childCount } = tree;
    assertEquals(childCount, shape.branchFactor ** shape.dimension);
    assertEquals([...tree.elderChildren()], elders);
    assertEquals(elders.map((_, vertex) => tree.level(vertex)), levels);
    assertEquals(
      elders.map((_, vertex) => tree.isTerminalNode(vertex)),
      elders.map((elder) =>
        elder > 0 && elders.slice(elder, elder + childCount).every((e) => e < 0)
      ),
    );
    assertEquals(
      [tree.vertexCount, tree.leafCount, tree.levelCount],
      [elders.length, elders.length - 150, Math.max(...levels) + 1],
    );
  }
});

Deno.test("freezing and descriptors keep the tree, and ids map the vertices", () => {
  for (const shape of SHAPES) {
    const { tree, elders, levels } = randomTree(shape, 90);
    const { descriptor, verticesPerDepth, ids } = tree.toDescriptor();
    assertEquals(
      verticesPerDepth,
      verticesPerDepth.map((_, l) => levels.filter((x) => x === l).length),
    );
    assertEquals(descriptor.length, elders.length - verticesPerDepth.at(-1)!);
    for (const other of [tree.freeze(), HyperTree.fromDescriptor(descriptor, shape)]) {
      assertEquals([other.vertexCount, other.levelCount], [tree.vertexCount, tree.levelCount]);
      ids.forEach((old, vertex) => {
        assertEquals(ids[other.elderChild(vertex)] ?? -1, elders[old]);
        assertEquals(other.level(vertex), levels[old]);
      });
    }
  }
});

Deno.test("a descriptor may start late and leave out trailing zeros, but not run on", () => {
  const options = { dimension: 2, start: 2 };
  const tree = HyperTree.fromDescriptor([1, 1, 1, 0, 1, 1, 1], { ...options, length: 3 });
  assertEquals([...tree.elderChildren()], [1, -1, 5, -1, -1, -1, -1, -1, -1]);
  assertEquals(tree.subdivide(8), 9);
  assertEquals(HyperTree.fromDescriptor([], { dimension: 3 }).vertexCount, 1);
  assertThrows(
    () => HyperTree.fromDescriptor([0, 1], { dimension: 1 }),
    InvalidMeshError,
    "found 2",
  );
  assertThrows(() => HyperTree.fromDescriptor([1, 2], { dimension: 1 }), MeshframeError, "0 or 1");
  assertThrows(() => HyperTree.fromDescriptor([1, 0], { ...options, length: 1 }), MeshframeError);
});

Deno.test("a mask drops subtrees and the levels they alone reach", () => {
  const tree = HyperTree.fromDescriptor([1, 1, 1, 1], { dimension: 1 });
  tree.setGlobalIndexStart(10);
  const mask = new Uint8Array(19);
  mask[11] = 1;
  const { descriptor, verticesPerDepth, ids } = tree.toDescriptor({ mask });
  assertEquals([[...descriptor], verticesPerDepth], [[1, 0, 1], [1, 2, 2]]);
  assertEquals([...ids], [10, 11, 12, 15, 16]);
  assertThrows(() => tree.toDescriptor({ mask: [0] }), MeshframeError, "at least 19");
});

Deno.test("global indices are implicit or explicit, never both", () => {
  const implicit = new HyperTree({ dimension: 1 }), explicit = implicit.copy();
  implicit.setGlobalIndexStart(7);
  implicit.subdivide(0);
  assertEquals([implicit.globalIndex(2), implicit.maxGlobalIndex], [9, 9]);
  assertThrows(() => implicit.setGlobalIndex(0, 1), MeshframeError, "cannot be mixed");

  explicit.setGlobalIndex(0, 0);
  [0, 2, 1].forEach((leaf) => explicit.subdivide(leaf));
  assertThrows(() => explicit.globalIndex(1), MeshframeError, "vertex 1 was given none");
  for (let vertex = 1; vertex < 7; vertex++) explicit.setGlobalIndex(vertex, 10 * vertex);
  assertThrows(() => explicit.setGlobalIndexStart(0), MeshframeError, "cannot be mixed");
  assertEquals([explicit.hasImplicitIndices, explicit.maxGlobalIndex], [false, 60]);
  const frozen = explicit.freeze();
  assertEquals([0, 3, 4, 5, 6].map((vertex) => frozen.globalIndex(vertex)), [0, 50, 60, 30, 40]);
});

Deno.test("copies change on their own, and frozen trees not at all", () => {
  const tree = new HyperTree({ dimension: 2, branchFactor: 3, treeIndex: 4, scale: [9, 18, 0] });
  tree.subdivide(0);
  const copy = tree.copy(), frozen = tree.freeze(), thawed = frozen.copy();
  tree.subdivide(1);
  copy.subdivide(2);
  thawed.subdivide(3);
  assertEquals(
    [tree, copy, thawed, frozen].map((each) => [1, 2, 3].filter((vertex) => !each.isLeaf(vertex))),
    [[1], [2], [3], []],
  );
  assertEquals([thawed.treeIndex, thawed.scale(2)], [4, [1, 2, 0]]);
  assert(frozen.isFrozen);
  assertFalse(thawed.isFrozen);
  assertThrows(() => frozen.subdivide(1), MeshframeError, "frozen");
  assertThrows(() => frozen.setGlobalIndexStart(1), MeshframeError, "frozen");
});

Deno.test("a tree holds at most 4 bytes per vertex as it grows, and 2 bits frozen", () => {
  for (const shape of SHAPES) {
    const tree = new HyperTree(shape), depth = Math.ceil(11.5 / Math.log(tree.childCount));
    // Last children first, so that the last vertex is a node as often as can be.
    const grow = (vertex: number) => {
      const elder = tree.subdivide(vertex);
      assert(tree.byteLength <= 4 * tree.vertexCount);
      if (tree.level(elder) === depth) return;
      for (let k = tree.childCount - 1; k >= 0; k--) grow(elder + k);
    };
    grow(0);
    const frozen = tree.freeze();
    assert(8 * frozen.byteLength <= 2 * tree.vertexCount);
    assertEquals(frozen.leafCount, tree.childCount ** depth);
  }
});

Deno.test("bad shapes, vertices and depths are refused", () => {
  assertThrows(() => new HyperTree({ dimension: 4 }), MeshframeError, "dimension");
  assertThrows(() => new HyperTree({ dimension: 2, branchFactor: 4 }), MeshframeError, "2 to 3");
  const tree = new HyperTree({ dimension: 1 });
  let leaf = 0;
  for (let level = 0; level < 32; level++) leaf = tree.subdivide(leaf);
  assertThrows(() => tree.subdivide(leaf), LimitError, "at most 32, found 33");
  assertThrows(() => tree.subdivide(0), MeshframeError, "has children");
  assertThrows(() => tree.isLeaf(65), MeshframeError, "no vertex 65");
  const chain = [1, ...Array(32).fill([1, 0]).flat()];
  assertThrows(() => HyperTree.fromDescriptor(chain, { dimension: 1 }), LimitError, "found 33");
});

Deno.test("a bare mask, and global indices past 32 bits, are refused", () => {
  const tree = new HyperTree({ dimension: 3 });
  for (let vertex = 0; vertex < 30; vertex++) tree.subdivide(vertex);
  const mask = new Uint8Array(tree.vertexCount);
  assertThrows(() => tree.toDescriptor(mask as never), MeshframeError, "options must be an object");
  tree.setGlobalIndexStart(2 ** 31 - 128);
  assertThrows(() => tree.toDescriptor(), LimitError, "global indices");
});

Deno.test("a tree's scale and index change, unless it is frozen", () => {
  const tree = new HyperTree({ dimension: 2 }), before = tree.copy();
  tree.setScale([4, 2, 0]);
  tree.setTreeIndex(3);
  const frozen = tree.freeze();
  assertEquals([frozen.scale(1), frozen.treeIndex], [[2, 1, 0], 3]);
  assertEquals([before.scale(), before.treeIndex], [[1, 1, 1], undefined]);
  assertThrows(() => frozen.setScale([1, 1, 1]), MeshframeError, "frozen");
  assertThrows(() => tree.setTreeIndex(-1), MeshframeError, "index");
});
