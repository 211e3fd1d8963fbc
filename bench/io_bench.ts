import { join } from "node:path";
import { readMesh, writeMesh } from "../lib/io/mod.ts";
import { boxMesh } from "../tests/support/meshes.ts";

const mesh = boxMesh("tetra", 32, { jitter: 0.2 });
const folder = Deno.makeTempDirSync();
addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));

for (
  const [name, compress] of [["zlib.vtu", true], ["raw.vtu", false], ["mesh.arrow", false]] as const
) {
  const path = join(folder, name);
  await writeMesh(path, mesh, { compress });
  Deno.bench(`read 200k tetrahedra from ${name}`, async () => void await readMesh(path));
  Deno.bench(
    `write 200k tetrahedra to ${name}`,
    async () => await writeMesh(path, mesh, { compress }),
  );
}

const text = new TextEncoder().encode([
  "# vtk DataFile Version 5.1\nbox\nASCII\nDATASET UNSTRUCTURED_GRID",
  `POINTS ${mesh.pointCount} double\n${mesh.positions.join(" ")}`,
  `CELLS ${mesh.offsets.length} ${mesh.connectivity.length}`,
  `OFFSETS int\n${mesh.offsets.join(" ")}\nCONNECTIVITY int\n${mesh.connectivity.join(" ")}`,
  `CELL_TYPES ${mesh.cellCount}\n${mesh.cellTypes.join(" ")}\n`,
].join("\n"));
Deno.bench("read 200k tetrahedra from ASCII .vtk", async () => void await readMesh(text));
