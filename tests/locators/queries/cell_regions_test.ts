import { assert, assertEquals, assertThrows } from "@std/assert";
import { BspTreeLocator, type Mesh, MeshframeError } from "../../../mod.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../support/meshes.ts";
import { randomPoints } from "../../support/random.ts";
import { cornersOf, cross, dot, locatorsOf, minus, plainRows, triples } from "../cell_support.ts";

const tetrahedra = boxMesh("tetra", 4, { jitter: 0.2 });
const starts = triples(randomPoints(25, 1, [-0.2, 1.2, -0.2, 1.2, -0.2, 1.2]));
const ends = triples(randomPoints(25, 2));

function cellsWhere(mesh: Mesh, passes: (corners: number[][]) => boolean): number[] {
  return [...mesh.cellTypes.keys()].filter((cell) => passes(cornersOf(mesh, cell)));
}

/** Whether anything is left of a segment once it is clipped by the four faces of a tetrahedron. */
function survivesClipping(corners: number[][], from: number[], to: number[]): boolean {
  let enters = 0, leaves = 1;
  corners.forEach((apex, i) => {
    const [a, b, c] = corners.toSpliced(i, 1), normal = cross(minus(b, a), minus(c, a));
    const [start, end] = [from, to].map((p) =>
      dot(normal, minus(p, a)) / dot(normal, minus(apex, a))
    );
    if (end > start) enters = Math.max(enters, start / (start - end));
    else leaves = Math.min(leaves, start / (start - end));
  });
  return enters <= leaves;
}

const lists = (table: Iterable<unknown>) =>
  plainRows(table).map((row: { cell: unknown }) => row.cell);

Deno.test("the cells along a line are those that clipping leaves something in", () => {
  const expected = starts.map((from, i) =>
    cellsWhere(tetrahedra, (corners) => survivesClipping(corners, from, ends[i]))
  );
  for (const place of Object.values(PLACEMENTS)) {
    const [from, to] = [starts, ends].map((points) => points.map(([x, y, z]) => place(x, y, z)));
    for (const locator of locatorsOf(moveMesh(tetrahedra, place)).slice(0, 2)) {
      assertEquals(from.map((start, i) => [...locator.cellsAlongLine(start, to[i])!]), expected);
      assertEquals(lists(locator.cellsAlongLines(from, to)), expected);
    }
  }
});

Deno.test("a line in or beside a flat mesh finds the cells that it passes", () => {
  for (const locator of locatorsOf(boxMesh("quad", 4))) {
    const along = (
      y: number,
      z: number,
      radius?: number,
    ) => [...locator.cellsAlongLine([0.1, y, z], [0.6, y, z], { radius })!];
    assertEquals(along(0.1, 0), [0, 1, 2]);
    assertEquals(along(0.25, 0), [0, 1, 2, 4, 5, 6]);
    assertEquals(along(0.1, 0.1), []);
    assertEquals(along(0.1, 0.1, 0.11), [0, 1, 2]);
    assertEquals([...locator.cellsAlongLine([0.3, 0.3, 0], [0.3, 0.3, 0])!], [5]);
  }
});

Deno.test("the cells along a plane have corners on both sides, or near enough", () => {
  const normals = starts.map((point, i) => minus(point, ends[i]));
  for (const radius of [0, 0.1]) {
    const expected = normals.map((normal, i) =>
      cellsWhere(tetrahedra, (corners) => {
        const heights = corners.map((p) => dot(normal, minus(p, ends[i])) / Math.hypot(...normal));
        return Math.min(...heights) <= radius && Math.max(...heights) >= -radius;
      })
    );
    for (const locator of locatorsOf(tetrahedra)) {
      assertEquals(lists(locator.cellsAlongPlanes(ends, normals, { radius })), expected);
      assertEquals([...locator.cellsAlongPlane(ends[0], normals[0], { radius })!], expected[0]);
    }
  }
  const onFaces = new BspTreeLocator(boxMesh("voxel", 4)).cellsAlongPlane([0.5, 0, 0], [3, 0, 0]);
  assertEquals(onFaces?.length, 32);
});

Deno.test("the cells in a box are those whose corners' boxes meet it", () => {
  const boxes = starts.map((a, i) => a.flatMap((x, k) => [x, ends[i][k]].sort((p, q) => p - q)));
  const expected = boxes.map((box) =>
    cellsWhere(
      tetrahedra,
      (corners) =>
        [0, 1, 2].every((k) =>
          corners.some((p) => p[k] >= box[2 * k]) && corners.some((p) => p[k] <= box[2 * k + 1])
        ),
    )
  );
  for (const locator of locatorsOf(tetrahedra)) {
    assertEquals(boxes.map((box) => [...locator.cellsInBox(box)!]), expected);
    assertEquals(lists(locator.cellsInBoxes(boxes)), expected);
    assertEquals(lists(locator.cellsInBoxes(Float64Array.from(boxes.flat()))), expected);
  }
});

Deno.test("lists that outgrow their first room come back whole", () => {
  const everything = [0, 1, 2].flatMap(() => [-Infinity, Infinity]);
  const table = new BspTreeLocator(tetrahedra).cellsInBoxes(Array(300).fill(everything));
  const all = [...tetrahedra.cellTypes.keys()].join();
  assert([...table.getChild("cell")!].every((cells) => cells.toArray().join() === all));
});

Deno.test("regions: void queries give null, and malformed ones are errors", () => {
  const locator = new BspTreeLocator(tetrahedra), origin = [0, 0, 0];
  assertEquals(locator.cellsInBox([0, 1, 0, NaN, 0, 1]), null);
  assertEquals(locator.cellsInBox([0.6, 0.5, 0, 1, 0, 1])?.length, 0);
  assertEquals(locator.cellsAlongLine(origin, [NaN, 0, 0]), null);
  assertEquals(lists(locator.cellsAlongPlanes([9, 9, 9], [origin, [1, 0, 0]])), [null, []]);
  assertThrows(() => locator.cellsInBoxes([0, 1, 0]), MeshframeError, "6 numbers each");
  assertThrows(() => locator.cellsAlongLine(origin, origin, { radius: -1 }), MeshframeError);
});
