import { assertEquals, assertThrows } from "@std/assert";
import { basins, mergeTree, MeshframeError, type Triangulation } from "../../../mod.ts";
import { rowsOf } from "../support.ts";
import { casesOf, COMPLEXES, gridOf } from "./fields.ts";

function sweepOrder(t: Triangulation, field: number[], sign: number): number[] {
  return [...field.keys()].filter((vertex) => t.vertexNeighbors.size(vertex) > 0)
    .sort((a, b) => sign * (field[a] - field[b] || a - b));
}

/** Adds one vertex after another, and labels each component by the last node in it. */
function sweep(t: Triangulation, order: number[]): { arcs: string[]; starts: number[] } {
  const labels = new Map<number, number>(), starts = Array(t.vertexCount).fill(-1);
  const arcs: string[] = [], tops = new Map<number, number>();
  for (const vertex of order) {
    const below = new Set(
      [...t.vertexNeighbors.get(vertex)].flatMap((other) => labels.get(other) ?? []),
    );
    starts[vertex] = below.size === 1 ? [...below][0] : vertex;
    if (below.size > 1) { for (const node of below) arcs.push(`${node},${vertex}`); }
    for (const [other, label] of labels) if (below.has(label)) labels.set(other, starts[vertex]);
    labels.set(vertex, starts[vertex]);
    tops.set(starts[vertex], vertex);
  }
  for (const node of new Set(labels.values())) {
    if (tops.get(node) !== node) arcs.push(`${node},${tops.get(node)}`);
  }
  return { arcs: arcs.sort(), starts };
}

Deno.test("both trees, and the arc of every vertex, equal those of a plain sweep", () => {
  for (const [t, field, name] of casesOf(COMPLEXES)) {
    for (const [type, sign, leaf] of [["join", 1, "minimum"], ["split", -1, "maximum"]] as const) {
      const tree = mergeTree(t, { field, type }), expected = sweep(t, sweepOrder(t, field, sign));
      const nodes = tree.nodes.toArray();
      const arcs = rowsOf(tree.arcs, "child", "parent").map((ends) =>
        ends.map((node) => nodes[node].vertex)
      );
      assertEquals(arcs.map(String).sort(), expected.arcs, name);
      expected.starts.forEach((start, vertex) => {
        const arc = tree.arcOfVertex[vertex], isRoot = !arcs.some(([child]) => child === start);
        assertEquals(arc < 0 ? arc : arcs[arc][+isRoot], start, name);
      });
      for (const { vertex, type, value } of nodes) {
        const [begins, ends] = [0, 1].map((k) => arcs.some((arc) => arc[k] === vertex));
        assertEquals(
          [type, value],
          [!begins ? "root" : ends ? "saddle" : leaf, field[vertex]],
          name,
        );
      }
      for (const { arc, size } of tree.arcs.toArray()) {
        assertEquals(size, tree.arcOfVertex.filter((own) => own === arc).length, name);
      }
    }
  }
});

Deno.test("a vertex is in the basin of its lowest neighbour", () => {
  for (const [t, field, name] of casesOf(COMPLEXES)) {
    for (const [type, sign] of [["minimum", 1], ["maximum", -1]] as const) {
      const order = sweepOrder(t, field, sign), expected = new Int32Array(field.length).fill(-1);
      for (const vertex of order) {
        const around = t.vertexNeighbors.get(vertex);
        const lowest = order.find((other) => other === vertex || around.includes(other))!;
        expected[vertex] = lowest === vertex ? vertex : expected[lowest];
      }
      assertEquals([...basins(t, { field, type })], [...expected], name);
    }
  }
});

Deno.test("a tree needs its type", () => {
  const options = { field: [0, 1], type: "contour" as "join" };
  assertThrows(() => mergeTree(gridOf([2, 1, 1]), options), MeshframeError, "type must be one of");
});
