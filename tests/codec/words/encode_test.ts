import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import {
  CellType,
  decodeTwoWords,
  encodeTwoWords,
  InvalidMeshError,
  Mesh,
  MeshframeError,
  readMesh,
  TwoWords,
} from "../../../mod.ts";
import { corpusPath, corpusTest } from "../../support/corpus.ts";
import { seededRandom } from "../../support/random.ts";
import {
  awkwardMesh,
  meshOf,
  randomSphere,
  roundTrip,
  sameTriangles,
  Sphere,
  TETRAHEDRON,
  torus,
  withHandles,
} from "../support.ts";

/** The same triangles, with half-edge `edge` as the first. */
function rootedAt(triangles: number[], edge: number): number[] {
  const first = edge - edge % 3, face = [0, 1, 2].map((k) => triangles[first + (edge + k) % 3]);
  return [...face, ...triangles.toSpliced(first, 3)];
}

function apexes(triangles: number[]): Map<number, number> {
  const at = (i: number, k: number) => triangles[i - i % 3 + (i + k) % 3];
  return new Map(triangles.map((from, i) => [16 * from + at(i, 1), at(i, 2)]));
}

/** A name that two triangulations share if a relabelling matches them and these directed edges. */
function rootedName(apex: Map<number, number>, root: number): string {
  const labels: string[] = [], queue = new Set([root]);
  let name = "", count = 0;
  for (const edge of queue) {
    const a = edge >> 4, b = edge & 15;
    name += labels[a] ??= (count++).toString(16);
    queue.add(16 * b + apex.get(edge)!).add(16 * b + a);
  }
  return name;
}

/** One of each oriented triangulation of n vertices: flips connect them all. */
function allTriangulations(n: number): number[][] {
  const sphere = new Sphere(n), names = new Set<string>(), found: number[][] = [];
  while (sphere.vertexCount < n) sphere.split(0);
  const add = (triangles: number[]) => {
    const apex = apexes(triangles);
    if (names.has(rootedName(apex, 16 * triangles[0] + triangles[1]))) return;
    for (const edge of apex.keys()) names.add(rootedName(apex, edge));
    found.push(triangles);
  };
  add([...sphere.triangles]);
  for (const triangles of found) {
    const apex = apexes(triangles);
    for (const [edge, c] of apex) {
      const a = edge >> 4, b = edge & 15, d = apex.get(16 * b + a)!;
      if (a > b || apex.has(16 * c + d)) continue;
      const kept = triangles.filter((_, i) => {
        const face = triangles.slice(i - i % 3, i - i % 3 + 3);
        return !face.includes(a) || !face.includes(b);
      });
      add([...kept, a, d, c, b, c, d]);
    }
  }
  return found;
}

Deno.test("every rooted triangulation of up to 10 vertices has its own words, and comes back", () => {
  const counts = [4, 5, 6, 7, 8, 9, 10].map((n) => {
    const seen = new Set<string>();
    for (const triangles of allTriangulations(n)) {
      for (let edge = 0; edge < triangles.length; edge++) {
        const mesh = meshOf(rootedAt(triangles, edge)), { words, order } = encodeTwoWords(mesh);
        const { red, black } = words.toStrings();
        assertEquals([red.length, black.length], [2 * n, 2 * n - 1]);
        const decoded = decodeTwoWords(TwoWords.fromStrings(red, black));
        assert(sameTriangles(decoded.map((id) => order[id]), mesh.connectivity));
        if (n < 9) {
          for (const wood of ["minimal", "maximal"] as const) roundTrip(mesh, { wood });
        }
        seen.add(red + black);
      }
    }
    return seen.size;
  });
  assertEquals(counts, [1, 3, 13, 68, 399, 2530, 16965]);
});

Deno.test("random triangulations come back, from any root and up to a million vertices", () => {
  for (let seed = 0; seed < 40; seed++) {
    const mesh = randomSphere(4 + seed * seed, seed), root = 7 * seed % mesh.cellCount;
    roundTrip(mesh, { root, wood: seed % 2 ? "maximal" : "minimal" });
    assertEquals(encodeTwoWords(mesh, { root }).order[0], mesh.connectivity[3 * root]);
  }
  assertEquals(roundTrip(randomSphere(1_000_000, 1)).red.length, 2_000_000);
});

Deno.test("deep stacks with a vertex of degree n - 1 come back, from each side", () => {
  const n = 50_000, sphere = new Sphere(n);
  while (sphere.vertexCount < n) sphere.split(0);
  const depths = [0, 1, 2, 3, 4, 5].map((edge) => {
    const mesh = meshOf(rootedAt([...sphere.triangles], edge));
    roundTrip(mesh, { wood: "maximal" });
    return roundTrip(mesh).maxDepth;
  });
  assert(Math.max(...depths) >= n - 3 && Math.min(...depths) === 2, `${depths}`);
});

Deno.test("the smallest meshes come back", () => {
  for (const triangles of [[], [0, 1, 2], [0, 1, 2, 2, 1, 0], [0, 1, 2, 0, 2, 3], TETRAHEDRON]) {
    for (const pointCount of [undefined, 7]) {
      for (const wood of ["minimal", "maximal"] as const) {
        roundTrip(meshOf(triangles, pointCount), { wood });
      }
    }
  }
  assertEquals(roundTrip(meshOf(TETRAHEDRON.slice(3))).vertexCount, 4);
  const { order } = encodeTwoWords(meshOf([4, 1, 2], 6));
  assertEquals([...order.subarray(3)], [0, 3, 5]);
});

Deno.test("any mix of handles, holes and components comes back", () => {
  roundTrip(awkwardMesh());
  roundTrip(
    meshOf(Array.from({ length: 7 }, (_, i) => [0, 1, 3, 0, 3, 2].map((k) => (i + k) % 7)).flat()),
  );
  for (let seed = 0; seed < 300; seed++) {
    const random = seededRandom(seed), below = (count: number) => Math.floor(random() * count);
    const triangles: number[] = [];
    for (let parts = 1 + below(3); parts > 0; parts--) {
      const grid = torus(4 + below(9), 4 + below(9)).slice(6 * below(3));
      const base = below(2) ? randomSphere(6 + below(200), seed) : meshOf(grid);
      const first = Math.max(-1, ...triangles) + 1 + below(2);
      triangles.push(...withHandles(base, below(5), below(4), seed).map((id) => id + first));
    }
    const mesh = meshOf(triangles);
    const words = roundTrip(mesh, {
      root: below(mesh.cellCount),
      wood: seed % 3 ? "minimal" : "maximal",
    });
    const { red, black } = words.toStrings();
    TwoWords.fromStrings(red, black).check();
  }
  roundTrip(meshOf(withHandles(randomSphere(30_000, 1), 2000, 100, 1)));
});

Deno.test("a mesh with corners changed at random is refused or comes back", () => {
  const random = seededRandom(1), below = (count: number) => Math.floor(random() * count);
  const outcomes = new Set<string>();
  for (let trial = 0; trial < 4000; trial++) {
    const whole = trial % 2 ? torus(3, 4) : [...randomSphere(7, trial).connectivity];
    const triangles = whole.slice(3 * below(whole.length / 3));
    for (let changes = below(3); changes > 0; changes--) {
      triangles[below(triangles.length)] = below(13);
    }
    try {
      roundTrip(meshOf(triangles));
      outcomes.add("back");
    } catch (error) {
      if (!(error instanceof InvalidMeshError)) throw error;
      outcomes.add(error.message.split(" ")[0]);
    }
  }
  assertEquals([...outcomes].sort(), ["The", "Triangle", "Vertex", "back"]);
});

Deno.test("a handle is cut round its girth", () => {
  for (const [width, height] of [[8, 500], [500, 8]]) {
    assert(roundTrip(meshOf(torus(width, height))).vertexCount <= 4000 + 2 * 8 + 2);
  }
});

Deno.test("what is not an oriented manifold is refused by name", () => {
  const pinched = [...TETRAHEDRON, ...TETRAHEDRON.map((id) => id + 3)];
  for (
    const [triangles, message] of [
      [[0, 1, 2, 0, 1, 3], "vertex 0 to vertex 1 is inconsistently oriented: triangles 0 and 1"],
      [[0, 1, 2, 1, 0, 3, 1, 0, 4], "vertex 1 to vertex 0 is not manifold"],
      [[0, 1, 2, 2, 3, 4], "Vertex 2 is not manifold"],
      [pinched, "Vertex 3 is not manifold"],
      [[...TETRAHEDRON, 3, 4, 5], "Vertex 3 is not manifold"],
      [[3, 4, 5, ...TETRAHEDRON], "Vertex 3 is not manifold"],
      [[0, 1, 2, 1, 3, 3], "Triangle 1 must have three different vertices"],
    ] as const
  ) assertThrows(() => encodeTwoWords(meshOf([...triangles])), InvalidMeshError, message);
  const mesh = meshOf(TETRAHEDRON);
  const quad = Mesh.from({ positions: mesh, cellTypes: CellType.quad, connectivity: [0, 1, 2, 3] });
  assertThrows(() => encodeTwoWords(quad), InvalidMeshError, "Cell 0 must be a triangle");
  assertThrows(() => encodeTwoWords(mesh, { root: 4 }), MeshframeError, "no triangle 4");
  assertThrows(() => encodeTwoWords(mesh, { wood: "oak" as never }), MeshframeError, '"oak"');
});

corpusTest("real meshes come back, closed ones in at most 3.25 bits per vertex", async () => {
  const model = (name: string) => readMesh(corpusPath(`test-models/${name}.obj`));
  const others = ["ttk-data/fertility.vtu", "vtk-data/horse.ply", "vtk-data/42400-IDGH.stl"];
  const closed = [
    ...["cheburashka", "fandisk", "spot", "rocker-arm"].map(model),
    ...others.map((name) => readMesh(corpusPath(name))),
  ];
  for (const mesh of await Promise.all(closed)) {
    assert(8 * roundTrip(mesh).toBytes().length <= 3.25 * mesh.pointCount);
  }
  assertEquals(roundTrip(await model("woody")).surgery.caps.length, 1);
  assertEquals(roundTrip(await model("stanford-bunny")).surgery.caps.length, 5);
  for (const mesh of [await model("cow"), await model("beetle")]) {
    const { message } = assertThrows(() => encodeTwoWords(mesh), InvalidMeshError);
    assertMatch(message, /ertex \d+ is not manifold/);
  }
});

Deno.test("caps and lids of several small components are taken out, from any root", () => {
  const square = (at: number) => [0, 1, 2, 0, 2, 3].map((id) => at + id);
  const mesh = meshOf([...square(0), ...square(4), 8, 9, 10, ...square(11)]);
  for (const wood of ["minimal", "maximal"] as const) {
    for (let root = 0; root < mesh.cellCount; root++) {
      const { caps, lids } = roundTrip(mesh, { root, wood }).surgery;
      assertEquals([caps.length, lids.length], [3, 1]);
    }
  }
});
