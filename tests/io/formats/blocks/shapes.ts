import { assertAlmostEquals } from "@std/assert";
import { elementOf } from "../../../../lib/cells/reference/elements.ts";
import { arraysOf } from "../../../../lib/data/mesh/mesh.ts";
import { nodesOf } from "../../../../lib/io/formats/blocks/node_places.ts";
import { cellSizes, type Mesh } from "../../../../mod.ts";

export const sizesOf = (mesh: Mesh): number[] =>
  Array.from<number, number>(cellSizes(mesh).getChild("size")!.toArray(), (x) => +x.toFixed(9));

export const valuesOf = ({ values }: { values: Iterable<unknown> }): unknown[] => [...values];

/** Every node must lie where the corners of a straight cell put it. */
export function assertStraight(mesh: Mesh, what: string): void {
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { positions } = mesh.cell(cell);
    nodesOf(elementOf(arraysOf(mesh), cell)).forEach((weights, node) => {
      for (const axis of [0, 1, 2]) {
        const expected = weights.reduce((sum, w, k) => sum + w * positions[3 * k + axis], 0);
        const label = `${what}: node ${node} of type ${mesh.cellTypes[cell]}`;
        assertAlmostEquals(positions[3 * node + axis], expected, 1e-9, label);
      }
    });
  }
}

/** The volume that faces enclose, which is positive if their normals point outwards. */
export function enclosedVolume(mesh: Mesh): number {
  let sum = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const p = mesh.cell(cell).positions, corners = elementOf(arraysOf(mesh), cell).cornerCount;
    for (let b = 3, c = 6; c < 3 * corners; b += 3, c += 3) {
      for (const [i, j, k] of [[0, 1, 2], [1, 2, 0], [2, 0, 1]]) {
        sum += (p[i] + 1) * ((p[b + j] + 1) * (p[c + k] + 1) - (p[b + k] + 1) * (p[c + j] + 1));
      }
    }
  }
  return +(sum / 6).toFixed(9);
}
