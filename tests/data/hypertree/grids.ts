/** Random hypertree grids, and their leaves as plain boxes to check against. */
import { type Bounds, HyperTree, HyperTreeGrid } from "../../../mod.ts";
import { seededRandom } from "../../support/random.ts";

const EDGES = [[-1, 0.1, 0.7], [2, 2.3, 3, 3.4], [0, 0.9, 1.2]];

/** Both branch factors on every choice of axes. */
export const KINDS = [2, 3].flatMap((branchFactor) =>
  [[0], [2], [0, 1], [0, 2], [1, 2], [0, 1, 2]].map((axes) => ({ branchFactor, axes }))
);

export type Kind = typeof KINDS[number];

/** Uneven roots and unbalanced trees. With `holes`, some trees are absent and some cells masked. */
export function randomGrid({ branchFactor, axes }: Kind, seed: number, holes = false) {
  const random = seededRandom(seed), dimension = axes.length;
  const coordinates = EDGES.map((edges, axis) => axes.includes(axis) ? edges : [0.5]);
  const rootCount = axes.reduce((count, axis) => count * (EDGES[axis].length - 1), 1);
  const trees = Array.from({ length: rootCount }, (_, index) => {
    if (holes && index === 1) return null;
    const tree = new HyperTree({ branchFactor, dimension });
    for (let chain = index % 3; chain < 2; chain++) {
      for (let vertex = 0; tree.level(vertex) < 3;) {
        const elder = tree.isLeaf(vertex) ? tree.subdivide(vertex) : tree.elderChild(vertex);
        vertex = elder + Math.floor(random() * tree.childCount);
      }
    }
    return tree;
  });
  const grid = HyperTreeGrid.from({ coordinates, branchFactor, trees, transposed: seed % 2 === 1 })
    .withCellField("linear", linear);
  if (!holes) return grid;
  return grid.withMask(Array.from({ length: grid.cellCount }, (_, i) => i > 0 && random() < 0.1));
}

export function linear(x: number, y: number, z: number): number {
  return 2 * x - y + 3 * z;
}

export interface Leaf {
  cell: number;
  level: number;
  box: Bounds;
}

/** The unmasked leaves in ascending order, found with cursors alone. */
export function leavesOf(grid: HyperTreeGrid): Leaf[] {
  const cursors = Array.from(grid.treeIndices, (index) => grid.root(index)!);
  for (const cursor of cursors) {
    if (cursor.isLeaf || cursor.isMasked) continue;
    for (let k = 0; k < grid.branchFactor ** grid.dimension; k++) cursors.push(cursor.child(k));
  }
  return cursors.filter((cursor) => cursor.isLeaf && !cursor.isMasked)
    .map(({ cell, level, bounds }) => ({ cell, level, box: bounds }))
    .sort((a, b) => a.cell - b.cell);
}

/** Per axis, how far two boxes overlap: 0 where they touch, negative where they are apart. */
export function overlaps(a: Bounds, b: Bounds, axes: number[]): number[] {
  return axes.map((k) => Math.min(a[2 * k + 1], b[2 * k + 1]) - Math.max(a[2 * k], b[2 * k]));
}

export function volume(box: Bounds, axes: number[]): number {
  return overlaps(box, box, axes).reduce((product, side) => product * side, 1);
}

/** Everything that a grid holds, for comparing two. */
export function contents(grid: HyperTreeGrid) {
  return {
    layout: [grid.branchFactor, grid.transposed, grid.coordinates.map((edges) => [...edges])],
    trees: [...grid.treeIndices],
    flags: ["refined", "masked"].map((name) => [...grid.cells.getChild(name)!]),
    fields: [...grid.cellFields].map(([name, { values, components }]) => [
      name,
      components,
      values.constructor.name,
      [...values],
    ]),
  };
}
