import { cellSizes, clip, contour, gradient, tetrahedralize } from "../mod.ts";
import { boxMesh } from "../tests/support/meshes.ts";

for (const [type, side] of [["tetra", 32], ["hexahedron", 58]] as const) {
  const mesh = boxMesh(type, side, { jitter: 0.2 }).withPointField(
    "f",
    (x, y, z) => Math.sin(5 * x) * Math.cos(4 * y) + z,
  );
  const calls = {
    tetrahedralize: () => tetrahedralize(mesh),
    contour: () => contour(mesh, { field: "f", values: [0.5] }),
    clip: () => clip(mesh, { field: "f", value: 0.5 }),
    cellSizes: () => cellSizes(mesh),
    gradient: () => gradient(mesh, { field: "f" }),
  };
  for (const [name, call] of Object.entries(calls)) {
    Deno.bench(`${name}: 200k ${type}`, () => void call());
  }
}
