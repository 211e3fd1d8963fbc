import { boundary, criticalPoints, persistencePairs, RegularGrid, Triangulation } from "../mod.ts";
import { RELATIONS } from "../tests/topology/support.ts";

const grid = RegularGrid.from({ dimensions: [33, 33, 33] })
  .withPointField("f", (x, y, z) => Math.sin(x / 2) * Math.cos(y / 3) + Math.sin(z / 2));
const implicit = Triangulation.fromGrid(grid), mesh = implicit.toMesh();

Deno.bench("edges of 200k tetrahedra", () => void Triangulation.fromMesh(mesh).edgeCount);
Deno.bench("all relations of 200k tetrahedra", () => {
  const t = Triangulation.fromMesh(mesh);
  for (const name of RELATIONS) t[name];
});
Deno.bench("boundary of 200k tetrahedra", () => void boundary(mesh));

for (const [kind, t] of Object.entries({ implicit, explicit: Triangulation.fromMesh(mesh) })) {
  Deno.bench(`critical points, ${kind}`, () => void criticalPoints(t, { field: "f" }));
  Deno.bench(`persistence pairs, ${kind}`, () => void persistencePairs(t, { field: "f" }));
}
