/** A small series whose fields have closed forms. */
import { CellType, Mesh, type TimeStep } from "../../mod.ts";

/** Two tetrahedra from x = `shift` on, with heat = time + x + 2y, a flow, and a load per cell. */
export function heatedMesh(time: number, shift = 0): Mesh {
  return Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]
      .map(([x, y, z]) => [x + shift, y, z]),
    cellTypes: CellType.tetra,
    connectivity: [0, 1, 2, 3, 1, 2, 3, 4],
    cellFields: { load: Int32Array.of(4 * time, 7) },
  }).withPointField("heat", (x, y) => time + x + 2 * y)
    .withPointField("flow", (x, y, z) => [time * x, y, -z]);
}

export function heatedSteps(times: number[] = [0, 0.5, 2]): TimeStep[] {
  return times.map((time) => ({ time, mesh: heatedMesh(time) }));
}
