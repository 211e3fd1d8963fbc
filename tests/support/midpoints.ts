import { assert } from "@std/assert";
import type { Mesh } from "../../mod.ts";

/**
 * Checks that in cells with straight edges each node lies where its place in the node order says:
 * mid-side nodes at the midpoints of their edges. A round trip would hide a wrong order.
 */
export function assertMidSideNodes(mesh: Mesh, tolerance = 1e-6): void {
  let checked = 0;
  for (let id = 0; id < mesh.cellCount; id++) {
    const cell = mesh.cell(id), { positions, pointIds } = cell;
    const point = (node: number) => [...mesh.positions.subarray(3 * node, 3 * node + 3)];
    const assertAt = (node: number, expected: number[]) => {
      const gap = Math.hypot(...point(node).map((x, axis) => x - expected[axis]));
      const message = `cell ${id} of type ${cell.type}: node ${pointIds.indexOf(node)} is at ` +
        `${point(node)}, not at ${expected}`;
      assert(gap <= tolerance * cell.boundingSphere.radius, message);
      checked++;
    };
    const edges = cell.dimension === 1 ? [pointIds] : cell.edges;
    if (positions.length === 0 || edges.every((edge) => edge.length < 3)) continue;
    for (const [first, last, ...inner] of edges) {
      const [a, b] = [point(first), point(last)];
      inner.forEach((node, k) => {
        assertAt(node, a.map((x, axis) => x + (b[axis] - x) * (k + 1) / (inner.length + 1)));
      });
    }
    // The node in the middle of a face of 7 or 9 is the mean of its corners.
    for (const face of cell.dimension === 2 ? [pointIds] : cell.faces) {
      if (face.length !== 7 && face.length !== 9) continue;
      const corners = [...face.subarray(0, face.length >> 1)].map(point);
      const mean = (axis: number) => corners.reduce((sum, p) => sum + p[axis], 0) / corners.length;
      assertAt(face.at(-1)!, [0, 1, 2].map(mean));
    }
  }
  assert(checked > 0, "the mesh has no mid-side nodes");
}
