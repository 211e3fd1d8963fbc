/** Other programs take our fields for what they are. */
import { assertEquals, assertMatch } from "@std/assert";
import { join } from "node:path";
import { CellType, Mesh, readMesh, writeMesh } from "../../../mod.ts";
import { pythonTest, runPython } from "../../support/python.ts";
import { contentsOf, written } from "../support.ts";

const ROLES = new URL("vtk_roles.py", import.meta.url);

pythonTest("VTK finds our degrees, weights, colours and normals", ["vtk"], async (folder) => {
  const weights = [1, 1, 1, 1, 0.25, 2], degrees = [1, 2, 0];
  const curved = Mesh.from({
    positions: [[0, 0, 0], [1, 0, 0], [1, 2, 0], [0, 2, 0], [1, 1, 0], [0, 1, 0]],
    cellTypes: CellType.bezierQuad,
    offsets: [0, 6],
    connectivity: [0, 1, 2, 3, 4, 5],
    pointFields: { RationalWeights: weights },
    cellFields: { HigherOrderDegrees: [degrees] },
  });
  const colors = [255, 0, 51, 0, 102, 0, 0, 0, 255], normals = [0, 0, 1, 0, 1, 0, 1, 0, 0];
  const colored = (color: Uint8Array | Float32Array) =>
    Mesh.from({
      positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0]],
      cellTypes: CellType.triangle,
      connectivity: [0, 1, 2],
      pointFields: { color, normal: Float64Array.from(normals) },
    });
  const cases = [
    ["vtu", curved, { weights, degrees }],
    ["ply", colored(Uint8Array.from(colors)), { colors, normals }],
    ["ply", colored(Float32Array.from(colors, (byte) => byte / 255)), { colors, normals }],
  ] as const;
  assertMatch((await written(curved, { format: "vtk" })).warnings.join(), /degrees and weights/);
  const paths = [];
  for (const ascii of [false, true]) {
    for (const [format, mesh] of cases) {
      paths.push(join(folder, `${paths.length}.${format}`));
      await writeMesh(paths.at(-1)!, mesh, { ascii });
      assertEquals(contentsOf(await readMesh(paths.at(-1)!)), contentsOf(mesh));
    }
  }
  assertEquals(runPython(ROLES, ...paths), [...cases, ...cases].map(([, , roles]) => roles));
});
