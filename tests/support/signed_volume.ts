import type { Mesh } from "../../mod.ts";

/** The volume within a cell's flat faces, which is negative if the cell is inside out. */
export function signedVolume(mesh: Mesh, cell: number): number {
  let sum = 0;
  for (const face of mesh.cell(cell).faces) {
    const isCurved = mesh.cellTypes[cell] > 20 && mesh.cellTypes[cell] < 40;
    const [a, ...rest] = Array.from(
      face.subarray(0, isCurved ? face.length >> 1 : face.length),
      (point) => mesh.positions.subarray(3 * point, 3 * point + 3),
    );
    for (let k = 1; k < rest.length; k++) {
      const [b, c] = [rest[k - 1], rest[k]];
      for (let i = 0; i < 3; i++) {
        sum += a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]);
      }
    }
  }
  return sum / 6;
}
