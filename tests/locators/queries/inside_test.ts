import { assert, assertEquals } from "@std/assert";
import { lagrangeElement } from "../../../lib/cells/reference/curved_elements.ts";
import { elementOfType } from "../../../lib/cells/reference/elements.ts";
import { arraysOf } from "../../../lib/data/mesh/mesh.ts";
import {
  buildDipoleTree,
  windingNumber,
} from "../../../lib/locators/queries/winding/dipole_tree.ts";
import { facetsOf } from "../../../lib/locators/queries/winding/facets.ts";
import { boundary, BspTreeLocator, CellType, Mesh } from "../../../mod.ts";
import { curvedBoxMesh } from "../../support/curved.ts";
import { movePoints } from "../../support/meshes.ts";
import { randomPlacement, scramble } from "../../support/placements.ts";
import { randomPoints, seededRandom } from "../../support/random.ts";
import { cubeSurface, toLumpyBall } from "../../support/surfaces.ts";
import { cornersOf, locatorsOf, triples } from "../cell_support.ts";

type Face = number[][];
type Cube = { centre: number[]; half: number };

const POINTS = triples(randomPoints(400, 1, [-1.3, 2.3, -1.3, 1.6, -1.3, 1.6]));
const OUTER = { centre: [0, 0, 0], half: 1 };

const depthIn = ({ centre, half }: Cube, point: number[]) =>
  half - Math.max(...point.map((x, k) => Math.abs(x - centre[k])));
const isIn = (cube: Cube, point: number[]) => depthIn(cube, point) > 0;

function facesOf({ centre, half }: Cube, type: "triangle" | "quad", n: number): Face[] {
  const mesh = cubeSurface(type, n, (...xyz) => xyz.map((x, k) => centre[k] + half * x));
  return Array.from(mesh.cellTypes, (_, cell) => cornersOf(mesh, cell));
}

/** Faces that share no point, of which a seeded share is reversed. */
function soupOf(faces: Face[], reversed = 0, seed = 0): Mesh {
  const random = seededRandom(seed);
  const positions = faces.flatMap((face) => random() < reversed ? face.toReversed() : face);
  const cellTypes = faces.map(({ length }) => length === 3 ? CellType.triangle : CellType.quad);
  return Mesh.from({ positions, cellTypes, connectivity: [...positions.keys()] });
}

/** Tries triangles and quads, wound outwards, inwards and at random, in many places. */
function assertEncloses(
  make: (type: "triangle" | "quad") => Face[],
  isInside: (point: number[]) => boolean,
  { points = POINTS, allowOpen = false } = {},
): void {
  const expected = points.map(isInside);
  assert(expected.includes(true) && expected.includes(false));
  for (let seed = 0; seed < 8; seed++) {
    const soup = soupOf(make(seed & 4 ? "quad" : "triangle"), [0, 1, 0.5, 0.5][seed % 4], seed);
    const xyz = movePoints(points.flat(), randomPlacement(seed).place);
    const locator = locatorsOf(scramble(soup, seed))[seed % 4], options = { allowOpen };
    const distances = [...locator.signedDistances(xyz, options).getChild("distance")!];
    assertEquals(
      [...locator.containsPoints(xyz, options).getChild("inside")!],
      expected,
      `${seed}`,
    );
    assertEquals(distances.map((distance) => distance < 0), expected);
    assertEquals(triples(xyz).map((point) => locator.signedDistance(point, options)), distances);
  }
}

Deno.test("overlapping shells enclose their union", () => {
  const cubes = [OUTER, { centre: [0.9, 0.3, 0.2], half: 1 }, {
    centre: [0.6, 0.5, 0.7],
    half: 0.8,
  }];
  assertEncloses(
    (type) => cubes.flatMap((cube, i) => facesOf(cube, type, 1 + 2 * i)),
    (point) => cubes.some((cube) => isIn(cube, point)),
  );
});

Deno.test("nested shells are body, cavity and island in turn, however they are wound", () => {
  const cubes = [1.25, 1, 0.75, 0.5].map((half) => ({ centre: [0, 0, 0], half }));
  assertEncloses(
    (type) => cubes.flatMap((cube, i) => facesOf(cube, type, 1 + i)),
    (point) => cubes.filter((cube) => isIn(cube, point)).length % 2 === 1,
  );
});

Deno.test("bodies that touch along a face or an edge are both solid", () => {
  for (const centre of [[2, 0, 0], [2, 2, 0]]) {
    for (const splits of [2, 3]) {
      const other = { centre, half: 1 };
      assertEncloses(
        (type) => [...facesOf(OUTER, type, 2), ...facesOf(other, type, splits)],
        (point) => isIn(OUTER, point) || isIn(other, point),
      );
    }
  }
});

Deno.test("doubled faces leave a surface closed, and change nothing", () => {
  for (const step of [1, 5]) {
    assertEncloses((type) => {
      const faces = facesOf(OUTER, type, 3);
      return [...faces, ...faces.filter((_, i) => i % step === 0).map((face) => face.toReversed())];
    }, (point) => isIn(OUTER, point));
  }
});

Deno.test("small holes in a body and its cavity do no harm away from them", () => {
  const cubes = [{ ...OUTER, half: 1.2 }, { ...OUTER, half: 0.7 }];
  const points = POINTS.filter((point) =>
    cubes.every((cube) => Math.abs(depthIn(cube, point)) > 0.1)
  );
  assertEncloses(
    (type) => cubes.flatMap((cube) => facesOf(cube, type, 9)).filter((_, i) => i % 41 > 0),
    (point) => isIn(cubes[0], point) && !isIn(cubes[1], point),
    { points, allowOpen: true },
  );
});

Deno.test("faces with cracks all round them enclose by their given winding", () => {
  const random = seededRandom(2), points = POINTS.filter((p) => Math.abs(depthIn(OUTER, p)) > 0.01);
  const faces = facesOf(OUTER, "triangle", 4)
    .map((face) => face.map((point) => point.map((x) => x + 1e-4 * random())));
  for (const reversed of [0, 1]) {
    const locator = new BspTreeLocator(soupOf(faces, reversed));
    const found = locator.containsPoints(points, { allowOpen: true }).getChild("inside")!;
    assertEquals([...found], points.map((point) => isIn(OUTER, point)));
  }
});

Deno.test("an open surface of curved cells encloses points too", () => {
  const points = triples(randomPoints(200, 3, [-0.5, 1.5, -0.5, 1.5, -0.5, 1.5]));
  const cube = { centre: [0.5, 0.5, 0.5], half: 0.5 };
  const clear = points.filter((point) => Math.abs(depthIn(cube, point)) > 0.1);
  const types = [
    CellType.quadraticHexahedron,
    CellType.quadraticLinearWedge,
    CellType.quadraticTetra,
  ];
  const cubic = lagrangeElement(CellType.lagrangeWedge, [3, 3, 3]);
  for (const element of [...types.map((type) => elementOfType(type)!), cubic]) {
    const skin = boundary(curvedBoxMesh(element, 4, (...xyz) => xyz));
    const holed = skin.withCellField("vtkGhostType", skin.cellTypes.map((_, i) => i ? 0 : 32));
    const found = new BspTreeLocator(holed).containsPoints(clear, { allowOpen: true });
    assertEquals([...found.getChild("inside")!], clear.map((point) => isIn(cube, point)));
  }
});

Deno.test("winding numbers are nearly whole, even beside warped quads", () => {
  for (const type of ["triangle", "quad"] as const) {
    const ball = cubeSurface(type, 12, toLumpyBall), locator = new BspTreeLocator(ball);
    const tree = buildDipoleTree(facetsOf(arraysOf(ball)), new Uint8Array(ball.cellCount));
    for (const [i, point] of triples(randomPoints(300, 4, ball.bounds)).entries()) {
      const { position } = locator.closestPoint(point)!, share = i % 2 ? 1 : 1e-4;
      const at = Float64Array.from(position, (x, k) => x + share * (point[k] - x));
      const error = windingNumber(tree, at) - +locator.containsPoint(at)!;
      assert(Math.abs(error) < 0.06, `${type}: off by ${error}`);
    }
  }
});

Deno.test("inside tests are the same on any number of threads", () => {
  const locator = new BspTreeLocator(soupOf(facesOf(OUTER, "triangle", 4).slice(1)));
  const points = randomPoints(6000, 5, [-2, 2, -2, 2, -2, 2]).fill(NaN, 0, 1);
  const [one, three] = [1, 3].map((threads) => [
    ...locator.containsPoints(points, { allowOpen: true, threads }).getChild("inside")!,
  ]);
  assertEquals([one[0], three], [null, one]);
});
