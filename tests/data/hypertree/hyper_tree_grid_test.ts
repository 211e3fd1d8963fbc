import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import { tableFromIPC, tableToIPC } from "apache-arrow";
import {
  HyperTree,
  HyperTreeGrid,
  InvalidMeshError,
  LimitError,
  MeshframeError,
  probe,
  RegularGrid,
  type Side,
} from "../../../mod.ts";
import { randomPoints } from "../../support/random.ts";
import { contents, KINDS, leavesOf, linear, overlaps, randomGrid, volume } from "./grids.ts";

const SIDES: Side[] = ["-x", "+x", "-y", "+y", "-z", "+z"];

Deno.test("children run fastest along x, and trees along x or, transposed, z", () => {
  const input = { bounds: [0, 6, 0, 3, 0, 6], roots: [2, 1, 2], branchFactor: 3 };
  const grid = HyperTreeGrid.from(input).refine(() => true, { maxDepth: 1 });
  assertEquals(grid.root(0)!.child(1 + 3 * 2 + 9 * 0).bounds, [1, 2, 2, 3, 0, 1]);
  assertEquals(grid.root(1)!.bounds, [3, 6, 0, 3, 0, 3]);
  const transposed = HyperTreeGrid.from({ ...input, transposed: true });
  assertEquals(transposed.root(1)!.bounds, [0, 3, 0, 3, 3, 6]);
  assertEquals([grid.cellCount, grid.leafCount, grid.levelCount], [112, 108, 2]);
  assertEquals([grid.tree(2)!.globalIndex(1), grid.tree(2)!.scale(1)], [57, [1, 1, 1]]);
});

Deno.test("fields and masks follow their global indices into the grid", () => {
  const [first, second] = [0, 1].map((treeIndex) => new HyperTree({ dimension: 1, treeIndex }));
  [0, 2, 1].forEach((leaf) => first.subdivide(leaf));
  const names = ["root", "l", "r", "rl", "rr", "ll", "lr"];
  const input = { bounds: [0, 12], roots: [3], trees: [second, first] };
  const mask = [0, 0, 0, 1, 0, 0, 0, 0], cellFields = { name: ["next", ...names] };
  const grid = HyperTreeGrid.from({ ...input, mask, cellFields });
  const at = [0.5, 1.5, 2.5, 5, 9].map((x) => [x, 0, 0]);
  assertEquals([...probe(grid, at).getChild("name")!], ["ll", "lr", null, "next", null]);
  assertEquals([grid.root(2), grid.tree(2), grid.leafCount], [null, null, 3]);

  second.setGlobalIndex(0, 7);
  first.setGlobalIndexStart(0);
  const indexed = HyperTreeGrid.from({ ...input, cellFields: { name: [...names, "next"] } });
  assertEquals([...probe(indexed, at).getChild("name")!], ["ll", "lr", "rl", "next", null]);
});

Deno.test("the table of leaves, the mesh and the cursors agree", () => {
  KINDS.forEach((kind, seed) => {
    const grid = randomGrid(kind, seed, true), leaves = leavesOf(grid);
    const table = grid.leaves(), mesh = grid.toMesh(), ids = leaves.map(({ cell }) => cell);
    assertEquals([grid.leafCount, [...table.getChild("cell")!]], [leaves.length, ids]);
    assertEquals([...mesh.cellField("source_cell").values], ids);
    const points = Array.from(
      { length: mesh.pointCount },
      (_, i) => mesh.positions.subarray(3 * i, 3 * i + 3).join(),
    );
    assertEquals(new Set(points).size, points.length);
    leaves.forEach(({ cell, level, box }, row) => {
      const cursor = grid.cursor(cell), size = [0, 2, 4].map((k) => box[k + 1] - box[k]);
      assertEquals([cursor.bounds, cursor.level, table.getChild("level")!.get(row)], [
        box,
        level,
        level,
      ]);
      assertEquals([...table.getChild("position")!.get(row)], cursor.center);
      assertEquals([...table.getChild("size")!.get(row)], size);
      assertEquals(mesh.cellField("linear").values[row], linear(...cursor.center));
      const nodes = mesh.connectivity.subarray(mesh.offsets[row], mesh.offsets[row + 1]);
      assertEquals(points[nodes[0]], [box[0], box[2], box[4]].join());
      assertEquals(points[nodes.at(-1)!], [box[1], box[3], box[5]].join());
    });
  });
});

Deno.test("face neighbours are the leaves whose boxes touch, across levels and trees", () => {
  KINDS.forEach((kind, seed) => {
    const grid = randomGrid(kind, seed, true), leaves = leavesOf(grid);
    for (let cell = 0; cell < grid.cellCount; cell += 1 + (grid.cellCount >> 7)) {
      const cursor = grid.cursor(cell), own = cursor.bounds;
      SIDES.forEach((side, k) => {
        const others = kind.axes.filter((axis) => axis !== k >> 1);
        const expected = others.length === kind.axes.length
          ? []
          : leaves.filter(({ box }) =>
            box[k ^ 1] === own[k] && overlaps(box, own, others).every((length) => length > 0)
          );
        assertEquals(
          cursor.neighborLeaves(side).map((leaf) => leaf.cell).sort((a, b) => a - b),
          expected.map((leaf) => leaf.cell),
        );
      });
    }
  });
});

Deno.test("balancing leaves neighbours a level apart, and splits nothing without need", () => {
  KINDS.forEach((kind, seed) => {
    if (kind.branchFactor ** kind.axes.length === 27) return;
    for (const corners of [false, true]) {
      const grid = randomGrid(kind, seed, seed % 2 === 0);
      // The slow way: split whatever is beside a leaf two levels finer, until nothing is.
      let slow = grid;
      for (let before = 0; before < slow.cellCount;) {
        before = slow.cellCount;
        const leaves = leavesOf(slow), fine = leaves.filter(({ level }) => level > 1);
        const coarse = new Set(
          leaves.filter((a) =>
            a.level < 2 && fine.some((b) => {
              const lengths = b.level > a.level + 1 ? overlaps(a.box, b.box, kind.axes) : [-1];
              return lengths.every((x) => x >= 0) &&
                (corners || lengths.filter((x) => !x).length === 1);
            })
          ).map(({ cell, level }) => `${cell} ${level}`),
        );
        slow = slow.refine(({ cell, level }) => coarse.has(`${cell} ${level}`), { maxDepth: 9 });
      }
      assertEquals(contents(grid.balance({ corners })), contents(slow));
    }
  });
});

Deno.test("balancing ripples across trees, for both branch factors", () => {
  for (const branchFactor of [2, 3]) {
    const input = { bounds: [-1, 1, -1, 1, -1, 1], roots: [2, 2, 2], branchFactor };
    const grid = HyperTreeGrid.from(input)
      .refine(({ bounds }) => bounds[0] === 0 && bounds[2] === 0 && bounds[4] === 0, {
        maxDepth: 6,
      })
      .balance();
    for (const { cell, level } of leavesOf(grid)) {
      for (const side of SIDES) assert((grid.cursor(cell).neighbor(side)?.level ?? 6) >= level - 1);
    }
    assertEquals(grid.levelCount, 7);
  }
});

Deno.test("coarse values reduce the unmasked leaves below, and a level of detail shows them", () => {
  KINDS.forEach((kind, seed) => {
    const grid = randomGrid(kind, seed, true), { values } = grid.cellField("linear");
    const filled = (["mean", "sum", "min", "max"] as const).map((reduction) =>
      grid.withCoarseValues("linear", reduction).limitDepth(1)
    );
    const fine = leavesOf(grid);
    for (const { cell, box } of leavesOf(filled[0])) {
      const inside = fine.filter((leaf) => overlaps(leaf.box, box, kind.axes).every((x) => x > 0));
      const own = inside.map((leaf) => values[leaf.cell]);
      const sizes = inside.map((leaf) => volume(leaf.box, kind.axes));
      const sum = (terms: number[]) => terms.reduce((a, b) => a + b, 0);
      const mean = sum(own.map((value, i) => value * sizes[i])) / sum(sizes);
      [mean, sum(own), Math.min(...own), Math.max(...own)].forEach((expected, i) => {
        const found = filled[i].cellField("linear").values[cell];
        if (own.length === 0) assert(Number.isNaN(found));
        else assertAlmostEquals(found, expected, 1e-10);
      });
    }
    assertEquals(filled[0].levelCount, 2);
  });
});

Deno.test("a predicate masks leaves and the cells it empties; refining inherits fields", () => {
  const grid = HyperTreeGrid.from({ bounds: [0, 4] }).refine(() => true, { maxDepth: 2 })
    .withCellField("id", Int32Array.of(0, 1, 2, 3, 4, 5, 6))
    .withMask(({ center }) => center[0] < 3);
  assertEquals([...grid.cells.getChild("masked")!].map(Number), [0, 1, 0, 1, 1, 1, 0]);
  const finer = grid.refine(() => true, { maxDepth: 4 });
  assertEquals([...finer.leaves().getChild("id")!], [6, 6, 6, 6]);
  assertEquals(finer.withMask(null).leafCount, 7);
});

Deno.test("a function is followed to its tolerance, finely only where it is steep", () => {
  const front = (x: number, y: number) => Math.tanh(20 * (x + 0.3 * y - 0.6));
  for (const branchFactor of [2, 3]) {
    const options = { bounds: [0, 1, 0, 1], branchFactor, tolerance: 0.05, maxDepth: 12 };
    const grid = HyperTreeGrid.fromFunction(front, options);
    const xyz = randomPoints(3000, 1, grid.bounds);
    probe(grid, xyz).getChild("value")!.toArray().forEach((value: number, i: number) => {
      assert(Math.abs(value - front(xyz[3 * i], xyz[3 * i + 1])) <= 0.05);
    });
    assert(grid.leafCount < branchFactor ** (2 * (grid.levelCount - 1)) / 5);
  }
});

Deno.test("every sample of an image is within the tolerance, and nothing else is unmasked", () => {
  const wave = (x: number, y: number, z: number) => x > 9 && y < 1 ? NaN : Math.tanh(x - y + z - 4);
  for (const dimensions of [[23, 17, 10], [1, 30, 19], [40, 1, 1]]) {
    for (const [branchFactor, tolerance] of [[2, 0.1], [3, 0.1], [2, 0]]) {
      const image = RegularGrid.from({ dimensions, spacing: [0.5, 1, 2], origin: [1, 0, -3] })
        .withPointField("f", wave);
      const grid = HyperTreeGrid.fromGrid(image, { field: "f", tolerance, branchFactor });
      const found = probe(grid, image.toMesh()).getChild("f")!;
      image.pointField("f").values.forEach((value, i) => {
        assert(Object.is(found.get(i), value) || Math.abs(found.get(i) - value) <= tolerance);
      });
      const axes = [0, 1, 2].filter((axis) => dimensions[axis] > 1);
      assertAlmostEquals(
        leavesOf(grid).reduce((total, { box }) => total + volume(box, axes), 0),
        axes.reduce((total, axis) => total * dimensions[axis] * image.spacing[axis], 1),
      );
      assert(tolerance === 0 || grid.leafCount < image.pointCount);
    }
  }
  const flat = RegularGrid.from({ dimensions: [9, 9, 1], cellFields: { f: Array(64).fill(3) } });
  const one = HyperTreeGrid.fromGrid(flat, { field: "f", tolerance: 0 });
  assertEquals([one.leafCount, one.bounds], [1, flat.bounds]);
});

Deno.test("a grid survives Arrow, with fields that bear reserved names", () => {
  KINDS.forEach((kind, seed) => {
    const grid = randomGrid(kind, seed, true).withCellField("masked", (x, y) => [x, y]);
    const [first, second] = Object.values(grid.toArrow()).map((t) => tableFromIPC(tableToIPC(t)));
    assertEquals(contents(HyperTreeGrid.fromArrow({ grid: first, cells: second })), contents(grid));
    const short = { grid: first, cells: second.slice(0, second.numRows - 1) };
    assertThrows(() => HyperTreeGrid.fromArrow(short), InvalidMeshError, "refined like this");
  });
});

Deno.test("a large grid takes under 2 bits per cell", () => {
  const grid = HyperTreeGrid.from({ bounds: [0, 1, 0, 1], roots: [2, 2] })
    .refine(({ center: [x, y] }) => x > y / 2, { maxDepth: 7 });
  assert(grid.cellCount > 40_000 && 8 * grid.byteLength < 2 * grid.cellCount);
});

Deno.test("bad layouts, trees, masks and runaway refinement are refused", () => {
  const bounds = [0, 1, 0, 1], grid = HyperTreeGrid.from({ bounds });
  const tree = new HyperTree({ dimension: 2, treeIndex: 0 });
  const refusals: [() => unknown, string][] = [
    [() => HyperTreeGrid.from({}), "found neither"],
    [() => HyperTreeGrid.from({ bounds, coordinates: [[0, 1]] }), "found both"],
    [() => HyperTreeGrid.from({ coordinates: [[0, 1, 1]] }), "ascending, found 1 at index 2"],
    [() => HyperTreeGrid.from({ bounds: [0, NaN] }), "finite"],
    [() => HyperTreeGrid.from({ bounds: [0, 0] }), "not flat"],
    [() => HyperTreeGrid.from({ bounds, trees: [tree, tree] }), "found 0 twice"],
    [() => HyperTreeGrid.from({ bounds: [0, 1], trees: [tree] }), "dimension 1"],
    [() => HyperTreeGrid.from({ bounds, cellFields: { f: [1, 2] } }), "needs 1 values"],
    [() => grid.withMask([0, 1]), "needs 1 flags"],
    [() => grid.root(0)!.child(0), "there are none"],
    [() => grid.root(0)!.neighbor("up" as Side), "side must be"],
  ];
  for (const [action, text] of refusals) assertThrows(action, MeshframeError, text);
  assertThrows(() => grid.refine(() => true, { maxDepth: 33 }), LimitError, "at most 32");
  assertThrows(
    () => grid.refine(() => true, { maxDepth: 30, maxCells: 999 }),
    LimitError,
    "maxCells",
  );
});

Deno.test("a mask or options of the wrong kind are refused", () => {
  const input = { bounds: [0, 1], trees: [new HyperTree({ dimension: 1 })] };
  assertThrows(() => HyperTreeGrid.from({ ...input, mask: 0 as never }), MeshframeError, "flags");
  assertThrows(() => HyperTreeGrid.from(input).balance(true as never), MeshframeError, "options");
});
