/** Meshes of the unit cube that are hard to split. */
import { CellType, Mesh } from "../../../mod.ts";
import { boxMesh } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";
import { cellsOf, pointOf } from "../../support/simplices.js";

const HEXAHEDRON_FACES = ["0473", "1265", "0154", "3762", "0321", "4567"];
const pick = (ids, digits) => Array.from(digits, (digit) => ids[digit]);

/** A mesh of `[type, ids, faces?]` cells, with its points renumbered at random. */
export function shuffledMesh(points, cells, seed) {
  const random = seededRandom(seed);
  const order = points.map((_, id) => [random(), id]).sort((a, b) => a[0] - b[0]).map(([, id]) =>
    id
  );
  const rename = (ids) => ids.map((id) => order.indexOf(id));
  const ends = (lists) => lists.reduce((all, list) => [...all, all.at(-1) + list.length], [0]);
  const faces = cells.map(([, , own = []]) => own);
  return Mesh.from({
    positions: order.map((id) => points[id]),
    cellTypes: cells.map(([type]) => CellType[type]),
    offsets: ends(cells.map(([, ids]) => ids)),
    connectivity: rename(cells.flatMap(([, ids]) => ids)),
    polyhedronFaces: faces.flat().length === 0 ? undefined : {
      cellOffsets: ends(faces),
      faceOffsets: ends(faces.flat()),
      nodes: rename(faces.flat(2)),
    },
  });
}

export const pointsOf = (mesh) =>
  Array.from({ length: mesh.pointCount }, (_, id) => pointOf(mesh, id));

export function shuffledBox(type, n, { jitter = 0, seed = 1 } = {}) {
  const box = boxMesh(type, n, { jitter, seed });
  return shuffledMesh(pointsOf(box), cellsOf(box).map((ids) => [type, ids]), seed);
}

/** Each column of boxes is filled in its own way, so that every type meets every other. */
export function mixedBox(n, { jitter = 0, seed = 1 } = {}) {
  const box = boxMesh("hexahedron", n, { jitter, seed }), points = pointsOf(box);
  const halves = (type, ...patterns) => (ids) =>
    patterns.map((digits) => [type, pick(ids, digits)]);
  const fillings = [
    halves("hexahedron", "01234567"),
    halves("hexahedron", "45670123"),
    halves("wedge", "012456", "032476"),
    halves("hexahedron", "01224566", "02334677"),
    (
      ids,
    ) => [[
      "polyhedron",
      ids,
      HEXAHEDRON_FACES.map((face, k) => k % 3 ? pick(ids, face) : pick(ids, face).reverse()),
    ]],
    (ids) => {
      const centre =
        points.push([0, 1, 2].map((k) => ids.reduce((sum, id) => sum + points[id][k] / 8, 0))) - 1;
      return HEXAHEDRON_FACES.map((face) => ["pyramid", [...pick(ids, face).reverse(), centre]]);
    },
  ];
  const cells = cellsOf(box).flatMap((ids, cell) =>
    fillings[(cell % (n * n) + seed) % fillings.length](ids)
  );
  return shuffledMesh(points, cells, seed);
}

/** Two layers of a convex hexagonal prism, a concave pentagonal one and a concave polyhedron. */
export function prismBox(seed) {
  const plan = [[0, 0], [0.5, 0], [1, 0], [1, 0.5], [1, 1], [0, 1], [0, 0.6], [0.6, 0.3], [
    0.5,
    0.55,
  ], [0.3, 0.7]];
  const points = [0, 0.5, 1].flatMap((z) => plan.map((xy) => [...xy, z]));
  const rings = { hexagonalPrism: "017896", pentagonalPrism: "12387", polyhedron: "345698" };
  const cells = [0, 1].flatMap((layer) =>
    Object.entries(rings).map(([type, digits]) => {
      const [low, high] = [0, 1].map((up) =>
        Array.from(digits, (d) => +d + plan.length * (layer + up))
      );
      const walls = low.map((id, k) => [low.at(k - 1), id, high[k], high.at(k - 1)]);
      return [type, [...low, ...high], type === "polyhedron" ? [low, high, ...walls] : []];
    })
  );
  return shuffledMesh(points, cells, seed);
}

/** [name, mesh, number of axes] */
export function* hardMeshes(seed) {
  for (const type of ["tetra", "hexahedron", "voxel", "wedge", "pyramid"]) {
    const jitter = { voxel: 0, hexahedron: 0.26 }[type] ?? 0.15;
    yield [type, shuffledBox(type, 3, { jitter, seed }), 3];
  }
  yield ["mixed", mixedBox(3, { jitter: 0.15, seed }), 3];
  yield ["prisms", prismBox(seed), 3];
  for (const [type, jitter] of [["triangle", 0.2], ["quad", 0.45], ["pixel", 0]]) {
    yield [type, shuffledBox(type, 5, { jitter, seed }), 2];
  }
}

/** The points of a prism of height 1 over a polygon, and its cell for `shuffledMesh`. */
export function prismOver(plan) {
  const low = [...plan.keys()], high = low.map((id) => id + plan.length);
  const walls = low.map((id, k) => [low.at(k - 1), id, high[k], high.at(k - 1)]);
  const points = [0, 1].flatMap((z) => plan.map((xy) => [...xy, z]));
  return { points, cell: ["polyhedron", [...low, ...high], [low, high, ...walls]] };
}

/** A turn about the origin, and for odd seeds a mirroring too. */
export function randomTurn(seed) {
  const random = seededRandom(seed + 100), angles = [0, 1, 2].map(() => 7 * random());
  return (point) =>
    angles.reduce(
      (
        [x, y, z],
        angle,
      ) => [
        z,
        x * Math.cos(angle) - y * Math.sin(angle),
        x * Math.sin(angle) + y * Math.cos(angle),
      ],
      point.with(0, seed % 2 ? -point[0] : point[0]),
    );
}

/** The same cells and point fields, with each point where `place` puts it. */
export function moved(mesh, place) {
  const { cellTypes, offsets, connectivity, polyhedronFaces, pointFields } = mesh;
  return Mesh.from({
    positions: pointsOf(mesh).map(place),
    cellTypes,
    offsets,
    connectivity,
    polyhedronFaces,
    pointFields,
  });
}
