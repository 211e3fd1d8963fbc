/** Meshes and checks for the tests of selecting, deriving and summing. */
import { assert, assertEquals } from "@std/assert";
import { append, CellType, Mesh } from "../../mod.ts";
import { boxMesh, type Filling, moveMesh } from "./meshes.ts";

export const SOLIDS: Filling[] = ["tetra", "hexahedron", "voxel", "wedge", "pyramid"];

/** The same solids as polyhedra. */
export function asPolyhedra(mesh: Mesh): Mesh {
  const cellOffsets = [0], faceOffsets = [0], nodes: number[] = [];
  for (let id = 0; id < mesh.cellCount; id++) {
    const cell = mesh.cell(id);
    cell.faces.forEach((_, k) => faceOffsets.push(nodes.push(...cell.face(k).pointIds)));
    cellOffsets.push(faceOffsets.length - 1);
  }
  const { positions, offsets, connectivity } = mesh;
  const polyhedronFaces = { cellOffsets, faceOffsets, nodes };
  return Mesh.from({
    positions,
    offsets,
    connectivity,
    cellTypes: CellType.polyhedron,
    polyhedronFaces,
  });
}

/** The unit cube in each kind of straight solid, by name. */
export function cubes(n: number): [string, Mesh][] {
  const cube = (type: Filling) => boxMesh(type, n, { jitter: type === "voxel" ? 0 : 0.15 });
  return [
    ...SOLIDS.map((type): [string, Mesh] => [type, cube(type)]),
    ["polyhedron", asPolyhedra(cube("hexahedron"))],
  ];
}

/** Unit cubes of tetrahedra, polyhedra and wedges in a row along x, with a unit square below. */
export function mixedMesh(n: number): Mesh {
  const at = (type: Filling, dx: number) => moveMesh(boxMesh(type, n), (x, y, z) => [x + dx, y, z]);
  return append([at("quad", 0), at("tetra", 0), asPolyhedra(at("hexahedron", 1)), at("wedge", 2)]);
}

/** NaN is close to NaN alone. */
export function assertClose(
  actual: Iterable<number>,
  expected: Iterable<number>,
  tolerance = 1e-12,
  what = "",
): void {
  const found = [...actual], wanted = [...expected];
  assertEquals(found.length, wanted.length, what);
  const at = found.findIndex((value, i) =>
    !Object.is(value, wanted[i]) && !(Math.abs(value - wanted[i]) <= tolerance)
  );
  assert(at < 0, `${what}: expected ${wanted[at]} at ${at}, found ${found[at]}`);
}
