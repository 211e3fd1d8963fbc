import { assert, assertEquals } from "@std/assert";
import { join } from "node:path";
import { LINEAR_ELEMENTS } from "../../../../lib/cells/reference/linear_elements.ts";
import {
  append,
  cellCenters,
  cellQuality,
  CellType,
  invalidCells,
  Mesh,
  writeMesh,
} from "../../../../mod.ts";
import { asPolyhedra, assertClose, cubes } from "../../../support/analysis.ts";
import { CURVED_ELEMENTS, distance, nameOf, oneCell } from "../../../support/curved.ts";
import { boxMesh, moveMesh, PLACEMENTS } from "../../../support/meshes.ts";
import { pythonTest, runPython } from "../../../support/python.ts";

function cellOf(type: number, ...positions: number[][]): Mesh {
  const connectivity = [...positions.keys()];
  return Mesh.from({ positions, cellTypes: type, connectivity, offsets: [0, positions.length] });
}

const ring = (sides: number, z: number) =>
  Array.from({ length: sides }, (_, k) => {
    const angle = 2 * Math.PI * k / sides, radius = 0.5 / Math.sin(Math.PI / sides);
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
const reasonsOf = (mesh: Mesh) => [...invalidCells(mesh).getChild("reason")!];
const centersOf = (mesh: Mesh) => cellCenters(mesh).toArray().flatMap((row) => [...row.position]);

Deno.test("a cell whose edges are equal scores 1, wherever it is", () => {
  const ideals = [
    cellOf(CellType.triangle, ...ring(3, 0)),
    cellOf(CellType.quad, ...ring(4, 0)),
    cellOf(CellType.polygon, ...ring(7, 0)),
    cellOf(CellType.tetra, ...ring(3, 0), [0, 0, Math.sqrt(2 / 3)]),
    cellOf(CellType.pyramid, ...ring(4, 0), [0, 0, Math.SQRT1_2]),
    cellOf(CellType.wedge, ...ring(3, 0), ...ring(3, 1)),
    cellOf(CellType.wedge, ...ring(3, 1), ...ring(3, 0)),
    cellOf(CellType.hexahedron, ...ring(4, 0), ...ring(4, 1)),
  ];
  for (const [name, place] of Object.entries(PLACEMENTS)) {
    const moved = ideals.map((cell) => moveMesh(cell, place));
    const mesh = append([
      ...moved,
      asPolyhedra(moveMesh(boxMesh("hexahedron", 1), (x, y, z) => place(x + 2, y, z))),
    ]);
    for (const row of cellQuality(mesh)) {
      assertClose([row.scaled_jacobian, row.aspect_ratio, row.edge_ratio], [1, 1, 1], 1e-8, name);
    }
    assertEquals(reasonsOf(mesh), [], name);
  }
});

pythonTest("quality and centres agree with VTK", ["vtk"], async (folder) => {
  const types = ["triangle", "quad", "tetra", "hexahedron"] as const;
  const mesh = append(types.map((type) => boxMesh(type, 4, { jitter: 0.2 })));
  const path = join(folder, "cells.vtu"),
    ours = cellQuality(mesh),
    names = ours.schema.names as string[];
  await writeMesh(path, mesh);
  const theirs = runPython(new URL("vtk_quality.py", import.meta.url), path, ...names);
  for (const name of names) {
    const shared = (_: unknown, cell: number) => theirs[name][cell] !== null;
    assertClose([...ours.getChild(name)!].filter(shared), theirs[name].filter(shared), 1e-6, name);
  }
  assertClose(centersOf(mesh), theirs.position, 1e-7);
});

Deno.test("the edge ratio of a hexahedron takes in every edge", () => {
  const mesh = boxMesh("hexahedron", 3, { jitter: 0.2 });
  const expected = Array.from({ length: mesh.cellCount }, (_, id) => {
    const cell = mesh.cell(id),
      at = (node: number) => mesh.positions.subarray(3 * cell.pointIds[node]).slice(0, 3);
    const lengths = LINEAR_ELEMENTS[6].edges.map(([a, b]) => distance(at(a), at(b)));
    return Math.max(...lengths) / Math.min(...lengths);
  });
  assertClose(cellQuality(mesh).getChild("edge_ratio")!, expected);
});

Deno.test("sound cells of every kind are valid, and inside-out solids are not", () => {
  const curved = CURVED_ELEMENTS.map((element) => [nameOf(element), oneCell(element)] as const);
  for (const [name, mesh] of [...cubes(3), ...curved]) {
    assertEquals(reasonsOf(mesh), [], name);
    if (mesh.cell(0).dimension < 3 || /wedge|voxel|polyhedron/.test(name)) continue;
    const insideOut = moveMesh(mesh, (x, y, z) => [-x, y, z]);
    assertEquals(reasonsOf(insideOut), Array(mesh.cellCount).fill("inverted"), name);
    assert(cellQuality(insideOut).get(0)!.scaled_jacobian < 0, name);
  }
});

Deno.test("each fault has its reason", () => {
  const [a, b, c, d] = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]];
  const up = ([x, y]: number[]) => [x, y, 1], box = boxMesh("hexahedron", 1);
  const { positions, offsets, connectivity, cellTypes, polyhedronFaces: faces } = asPolyhedra(box);
  const polyhedronFaces = {
    cellOffsets: [0, 5],
    faceOffsets: faces!.faceOffsets.slice(0, 6),
    nodes: faces!.nodes.slice(0, 20),
  };
  const cases: [Mesh, ...string[]][] = [
    [cellOf(CellType.line, a, a), "degenerate"],
    [cellOf(CellType.triangle, a, b, [2, 0, 0]), "degenerate"],
    [cellOf(CellType.tetra, a, b, c, d), "degenerate"],
    [cellOf(CellType.quad, a, b, [0.2, 0.2, 0], d), "tangled"],
    [cellOf(CellType.polygon, a, b, [0.2, 0.2, 0], d)],
    [cellOf(CellType.polygon, a, [3, 0, 0], d, c), "tangled"],
    [cellOf(CellType.hexahedron, a, b, c, d, up(a), up(b), up(d), up(c)), "tangled"],
    [cellOf(CellType.hexahedron, a, b, c, c, up(a), up(b), up(c), up(c))],
    [
      cellOf(CellType.quadraticTriangle, a, b, d, [0.1, 0, 0], [0.5, 0.5, 0], [0, 0.5, 0]),
      "tangled",
    ],
    [Mesh.from({ positions, offsets, connectivity, cellTypes, polyhedronFaces }), "open"],
    [
      Mesh.from({ positions, cellTypes: CellType.triangle, connectivity: [0, 1, 2, 2, 1, 0] }),
      "repeated",
    ],
    [cellOf(CellType.tetra, a, b, c, d).withCellField("vtkGhostType", [1])],
  ];
  assertEquals(cases.map(([mesh]) => reasonsOf(mesh)), cases.map(([, ...reasons]) => reasons));
});

Deno.test("lines and ghosts have no quality", () => {
  const square = boxMesh("quad", 1), line = cellOf(CellType.line, [0, 0, 0], [1, 0, 0]);
  const mesh = append([line, square, square.withCellField("vtkGhostType", [1])]);
  assertEquals([...cellQuality(mesh).getChild("max_angle")!], [null, 90, null]);
});

Deno.test("the centre of a polygon, chain or pyramid is its centroid", () => {
  const mesh = append([
    cellOf(CellType.polygon, [0, 0, 0], [1, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]),
    cellOf(CellType.polyLine, [0, 0, 0], [1, 0, 0], [4, 0, 0]),
    cellOf(CellType.pyramid, ...ring(4, 0), [0, 0, 4]),
    asPolyhedra(cellOf(CellType.pyramid, ...ring(4, 0), [0, 0, 4])),
  ]);
  assertClose(centersOf(mesh), [1, 1, 0, 2, 0, 0, 0, 0, 1, 0, 0, 1]);
});
