import { assert, assertEquals } from "@std/assert";
import type { Element } from "../../../lib/cells/reference/element.ts";
import { elementOfType } from "../../../lib/cells/reference/elements.ts";
import { CellType, Mesh, probe } from "../../../mod.ts";
import {
  CURVED_ELEMENTS,
  curvedBoxMesh,
  distance,
  nameOf,
  oneCell,
  parametricPoints,
} from "../../support/curved.ts";
import { PLACEMENTS, type Transform } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";

/** Both `probe` and `locate` must give back the points that a cell has at `pcoords`. */
function assertHolds(mesh: Mesh, id: number, pcoords: number[][], name: string): void {
  const cell = mesh.cell(id), points = pcoords.map((at) => cell.toWorld(at));
  const found = probe(mesh.withPointField("at", mesh.positions), points).getChild("at")!;
  points.forEach((point, i) => {
    const where = `${name} at ${pcoords[i]}`, row = found.get(i);
    assert(row && distance(row.toArray(), point) < 1e-10, `probe misses ${where}`);
    assert(cell.locate(point).distanceSquared < 1e-20, `locate misses ${where}`);
  });
}

function cellOf(cellTypes: number, positions: Float64Array | number[][]): Mesh {
  const connectivity = [...Array(Mesh.from({ positions }).pointCount).keys()];
  return Mesh.from({ positions, cellTypes, connectivity });
}

/** Cells whose nodes walk at random, as long as the Jacobian stays positive at a grid of points. */
function* distorted(element: Element, count: number): Generator<Mesh> {
  const { dimension, simplexAxes } = element.domain, random = seededRandom(element.type);
  const steps = [0, 1, 2, 3, 4, 5, 6], layers = dimension === 3 ? steps : [0];
  const grid = steps.flatMap((i) => steps.flatMap((j) => layers.map((k) => [i, j, k])))
    .filter((ijk) => ijk.slice(0, simplexAxes).reduce((a, b) => a + b) <= 6)
    .map(([i, j, k]) => [i / 6, j / 6, Math.min(k / 6, 0.999)]);
  const start = oneCell(element, (x, y, z) => [x, y, z]), { nodeCount } = element;
  const slopes = grid.map((pcoords) => start.cell(0).shapeDerivatives(pcoords));
  const isValid = (xyz: Float64Array): boolean =>
    slopes.every((slope) => {
      const m = [0, 0, 0, 0, 0, 0, 0, 0, +(dimension === 2)];
      slope.forEach((weight, at) => {
        const axis = Math.floor(at / nodeCount), node = at % nodeCount;
        for (let k = 0; k < 3; k++) m[3 * axis + k] += weight * xyz[3 * node + k];
      });
      return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) +
          m[2] * (m[3] * m[7] - m[4] * m[6]) > 0;
    });
  let xyz = start.positions;
  for (let made = 0; made < count; made++) {
    for (let tries = 0; tries < 4; tries++) {
      const stride = element.isCurved ? 0.1 : 0.5;
      const moved = xyz.map((c, at) => at % 3 < dimension ? c + stride * (random() - 0.5) : c);
      if (isValid(moved)) xyz = moved;
    }
    yield cellOf(element.type, xyz);
  }
}

for (
  const type of [
    CellType.hexahedron,
    CellType.wedge,
    CellType.pyramid,
    CellType.quadraticTriangle,
    CellType.biquadraticQuad,
    CellType.quadraticTetra,
  ]
) {
  const element = elementOfType(type)!, name = nameOf(element);
  Deno.test(`a twisted or nearly folded ${name} holds all its points`, () => {
    // Folds begin at the rim, so half of the points lie just within it.
    const rim = parametricPoints(element, 30, 0.5), { centre } = element.domain.flats[0];
    const pcoords = rim.flatMap((at) => [at, at.map((c, k) => c + 0.005 * (centre[k] - c))]);
    for (const mesh of distorted(element, 120)) assertHolds(mesh, 0, pcoords, name);
  });
}

Deno.test("a mildly bent hexahedron holds the corner at which it nearly folds", () => {
  const corners = [0, 1, 3, 2, 4, 5, 7, 6].map((bits) => {
    const [u, v, w] = [1, 2, 4].map((bit) => bits & bit ? 1 : -1);
    return [
      u + 0.02 * u * w + 0.01 * v * w + 0.68 * u * v * w,
      v + 0.61 * u * v - 0.03 * v * w + 0.06 * u * v * w,
      w + 0.51 * u * v + 0.16 * u * w + 0.01 * v * w - 0.02 * u * v * w,
    ];
  });
  const mesh = cellOf(CellType.hexahedron, corners);
  assertEquals(probe(mesh, mesh).getChild("cell")!.nullCount, 0);
});

Deno.test("curved boundary layers of aspect 1e6 hold all their points", () => {
  const layer = (z: number): number => 1e-6 * z * (1 + z);
  const solid: Transform = (x, y, z) =>
    PLACEMENTS.tilted(x, y, 0.2 * Math.sin(2 * x + y) + 0.3 * x * y + layer(z));
  const flat: Transform = (x, y) => PLACEMENTS.tilted(x, 0.3 * Math.sin(2 * x) + layer(y), 0);
  for (const element of CURVED_ELEMENTS) {
    const { dimension } = element.domain;
    if (dimension === 1) continue;
    const mesh = curvedBoxMesh(element, 2, dimension === 3 ? solid : flat);
    assertHolds(mesh, mesh.cellCount - 1, parametricPoints(element, 8), nameOf(element));
  }
});
