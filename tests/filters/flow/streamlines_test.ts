import { assert, assertAlmostEquals, assertEquals, assertThrows } from "@std/assert";
import {
  append,
  CellType,
  type DataSet,
  HyperTreeGrid,
  Mesh,
  MeshframeError,
  RegularGrid,
  selectCells,
  slice,
  streamlines,
  tetrahedralize,
} from "../../../mod.ts";
import { CURVED_ELEMENTS, curvedBoxMesh, nameOf } from "../../support/curved.ts";
import { boxMesh, moveMesh, movePoints, PLACEMENTS, type Transform } from "../../support/meshes.ts";
import { seededRandom } from "../../support/random.ts";
import { cubeSurface } from "../../support/surfaces.ts";
import { assertClose, sphere } from "../surface/shapes.ts";

const field = "u";
const reasonsOf = (
  lines: Mesh,
  name = "reason",
) => [...lines.cellField<readonly string[]>(name).values];
const timesOf = (lines: Mesh) => lines.pointField("time").values;
const endOf = ({ positions, offsets }: Mesh, line = 0) =>
  positions.subarray(3 * offsets[line + 1] - 3, 3 * offsets[line + 1]);
const helix: Transform = (x, y) => [0.5 - y, x - 0.5, 0.1];
const spin: Transform = (x, y) => [0.5 - y, x - 0.5, 0];

/** The cells of a mesh of hexahedra as polyhedra, or of quads as polygons. */
function faceted(mesh: Mesh): Mesh {
  const { positions, offsets, connectivity, cellCount } = mesh;
  if (mesh.cellTypes[0] === CellType.quad) {
    return Mesh.from({ positions, cellTypes: CellType.polygon, offsets, connectivity });
  }
  const faces = [0, 4, 7, 3, 1, 2, 6, 5, 0, 1, 5, 4, 3, 7, 6, 2, 0, 3, 2, 1, 4, 5, 6, 7];
  const run = (count: number, step: number) =>
    Int32Array.from({ length: count }, (_, i) => step * i);
  const polyhedronFaces = {
    cellOffsets: run(cellCount + 1, 6),
    faceOffsets: run(6 * cellCount + 1, 4),
    nodes: run(24 * cellCount, 1).map((i) => connectivity[8 * Math.floor(i / 24) + faces[i % 24]]),
  };
  return Mesh.from({
    positions,
    cellTypes: CellType.polyhedron,
    offsets,
    connectivity,
    polyhedronFaces,
  });
}

const grid = (dimensions: [number, number, number]) =>
  RegularGrid.from({ dimensions, spacing: [0.125, 0.125, 0.125] });
const jitter = { jitter: 0.2 };
const CUBES: Record<string, Mesh | RegularGrid> = {
  tetra: boxMesh("tetra", 6, jitter),
  hexahedron: boxMesh("hexahedron", 6, jitter),
  voxel: boxMesh("voxel", 4),
  wedge: boxMesh("wedge", 5, jitter),
  pyramid: boxMesh("pyramid", 4, { jitter: 0.1 }),
  polyhedron: faceted(boxMesh("hexahedron", 4, jitter)),
  "one cell": boxMesh("hexahedron", 1),
  "hanging nodes": append([
    moveMesh(boxMesh("hexahedron", 2), (x, y, z) => [x / 2, y, z]),
    moveMesh(boxMesh("tetra", 5, jitter), (x, y, z) => [(1 + x) / 2, y, z]),
    boxMesh("quad", 2),
  ]),
  grid: grid([9, 9, 9]),
};

/** Every point must be where the helix from its seed is at its time. */
function assertHelices(lines: Mesh, seeds: number[][], rise: number, by: number): void {
  const exact = [...lines.cellField("seed").values].flatMap((seed, line) => {
    const [x, y, z] = seeds[seed], times = timesOf(lines);
    return [...times.subarray(lines.offsets[line], lines.offsets[line + 1])].flatMap((t) => [
      0.5 + (x - 0.5) * Math.cos(t) - (y - 0.5) * Math.sin(t),
      0.5 + (x - 0.5) * Math.sin(t) + (y - 0.5) * Math.cos(t),
      z + rise * t,
    ]);
  });
  assertClose(lines.positions, exact, by);
}

Deno.test("a helix is followed through every kind of solid, from wall to wall", async (t) => {
  const random = seededRandom(5), seeds = [[0.75, 0.5, 0], [0.5, 0.5, 0.5], [0.625, 0.625, 0.125]];
  while (seeds.length < 40) seeds.push([random(), random(), random()]);
  for (const [name, cube] of Object.entries(CUBES)) {
    await t.step(name, () => {
      const lines = streamlines(cube.withPointField(field, helix), {
        field,
        seeds,
        direction: "both",
      });
      assertEquals(
        [...reasonsOf(lines), ...reasonsOf(lines, "backward_reason")],
        Array(80).fill("boundary"),
      );
      assertHelices(lines, seeds, 0.1, 1e-6);
      assertClose(lines.pointField(field).values, movePoints(lines.positions, helix), 1e-8);
      seeds.forEach((_, line) => {
        const first = lines.positions.subarray(3 * lines.offsets[line]).subarray(0, 3);
        for (const end of [first, endOf(lines, line)]) {
          assertAlmostEquals(Math.max(...end.map((x) => Math.abs(x - 0.5))), 0.5, 1e-14);
        }
      });
    });
  }
});

Deno.test("lines are followed through curved cells", async (t) => {
  for (const element of CURVED_ELEMENTS.filter(({ domain }) => domain.dimension > 1)) {
    await t.step(nameOf(element), () => {
      const rise = element.domain.dimension === 3 ? 0.1 : 0, seeds = [[0.8, 0.55, rise]];
      const bend: Transform = (x, y, z) => [x + 0.2 * y * (1 - y), y - 0.2 * x * (1 - x), z];
      const mesh = curvedBoxMesh(element, 3, bend).withPointField(field, helix);
      const lines = streamlines(mesh, { field, seeds, maxTime: 7 });
      assertEquals([reasonsOf(lines), timesOf(lines).at(-1)], [["maxTime"], 7]);
      assertHelices(lines, seeds, rise, 1e-6);
    });
  }
});

Deno.test("lines are the same at every scale and place, with no option changed", () => {
  const seed = [0.8, 0.5, 0.1], end = [0.5 + 0.3 * Math.cos(9), 0.5 + 0.3 * Math.sin(9), 1];
  for (const cube of [CUBES.tetra, CUBES.hexahedron] as Mesh[]) {
    for (const [name, place] of Object.entries(PLACEMENTS)) {
      const zero = place(0, 0, 0), scale = Math.hypot(...place(1, 0, 0).map((x, k) => x - zero[k]));
      const vectors = movePoints(cube.positions, (...xyz) => {
        const [u, v, w] = helix(...xyz);
        return name === "map coordinates" ? [u, v, w] : place(u, v, w);
      });
      const mesh = moveMesh(cube, place).withPointField(field, vectors);
      const lines = streamlines(mesh, { field, seeds: movePoints(seed, place) });
      assertClose(endOf(lines), movePoints(end, place), 1e-6 * scale);
    }
  }
});

Deno.test("a flat grid, a slice and flat cells follow the part of the flow along them", () => {
  const seeds = [[0.9, 0.5, 0], [0.5, 0.25, 0]],
    flats: DataSet[] = [
      ...[
        boxMesh("triangle", 7, jitter),
        boxMesh("quad", 5, jitter),
        faceted(boxMesh("quad", 5, jitter)),
      ]
        .map((mesh) => mesh.withPointField(field, helix)),
      grid([9, 9, 1]).withPointField(field, helix),
      grid([9, 9, 1]).withPointField(field, (x, y) => [0.5 - y, x - 0.5]),
      slice(
        moveMesh(CUBES.tetra as Mesh, (x, y, z) => [x, y, z - 0.4]).withPointField(field, helix),
        {
          origin: [0, 0, 0],
          normal: [0, 0, 1],
        },
      ),
    ];
  for (const flat of flats) {
    const lines = streamlines(flat, {
      field,
      seeds: [...seeds, [0.5, 0.5, 0.2], [1.004, 0.5, 0]],
      maxLength: 5,
    });
    assertEquals(reasonsOf(lines), ["maxLength", "maxLength"]);
    assertAlmostEquals(timesOf(lines).at(-1)!, 20, 1e-5);
    assertHelices(lines, seeds, 0, 1e-6);
  }
  for (const axis of [0, 1, 2]) {
    const dimensions = [9, 9, 9].with(axis, 1) as [number, number, number];
    const thin = grid(dimensions).withPointField(field, () => [1, 1, 1]);
    for (const source of [thin, thin.toMesh()]) {
      assertClose(
        endOf(streamlines(source, { field, seeds: [[0, 0, 0]] })),
        [1, 1, 1].with(axis, 0),
        1e-8,
      );
    }
  }
});

Deno.test("lines stay on a curved surface, and come to rest at its pole", () => {
  for (const type of ["triangle", "quad"] as const) {
    const ball = sphere(type, 16), seeds = [[0.8, 0, 0.6], [0.6, 0.64, -0.48]];
    const round = streamlines(ball.withPointField(field, (x, y) => [-y, x, 0]), {
      field,
      seeds,
      maxTime: 2 * Math.PI,
    });
    assertClose([...endOf(round, 0), ...endOf(round, 1)], seeds.flat(), 0.02);
    const up = streamlines(ball.withPointField(field, () => [0, 0, 1]), { field, seeds });
    assertEquals(reasonsOf(up), ["stagnation", "stagnation"]);
    assertClose([...endOf(up, 0), ...endOf(up, 1)], [0, 0, 1, 0, 0, 1], 0.01);
  }
});

Deno.test("lines go over a crease, or slide along it where both sides lead into it", () => {
  for (const type of ["triangle", "quad"] as const) {
    const box = cubeSurface(type, 3), seeds = [[1, 0.1, 0.2]];
    const round = streamlines(box.withPointField(field, (x, y) => [-y, x, 0]), {
      field,
      seeds,
      maxTime: 8,
    });
    assertClose(endOf(round), seeds[0], 1e-6);
    const uniform = box.withPointField(field, () => [1, 2, 0.25]);
    assertClose(endOf(streamlines(uniform, { field, seeds, maxTime: 2 })), [1, 1, 0.7], 1e-4);
    const corner = streamlines(uniform, { field, seeds });
    assertEquals(reasonsOf(corner), ["stagnation"]);
    assertClose(endOf(corner), [1, 1, 1], 1e-3);
  }
});

Deno.test("every line ends, and says why", () => {
  for (const [name, cube] of Object.entries(CUBES)) {
    const run = (flow: Transform, options = {}) =>
      streamlines(cube.withPointField(field, flow), {
        field,
        seeds: [[0.8, 0.6, 0.3]],
        ...options,
      });
    const sink = run((x, y, z) => [0.9 - x - y, x - y + 0.1, 0.45 - z]);
    assertClose(endOf(sink), [0.4, 0.5, 0.45], 1e-6);
    const rest = run(() => [0, 0, 0]);
    assertEquals(rest.pointCount, 2);
    const ends = [
      sink,
      rest,
      run((_x, _y, z) => [0, 0, -z]),
      run(spin),
      run(spin, { maxLength: Infinity, maxSteps: 500 }),
      run((x) => [x < 0.1 ? NaN : -1, 0, 0]),
    ].flatMap((lines) => reasonsOf(lines));
    const wanted = [
      "stagnation",
      "stagnation",
      "stagnation",
      "maxLength",
      "maxSteps",
      "noVelocity",
    ];
    assertEquals(ends, wanted, `${name}: ${ends}`);
  }
});

Deno.test("seeds outside give no line; those on walls, faces and edges do", () => {
  const seeds = [[2, 0, 0], [0, 0, 0], [NaN, 0, 0], [0, 0.5, 0.5], [0.5, 1, 0.3], [1, 0.5, 0.5]];
  for (const cube of Object.values(CUBES)) {
    const lines = streamlines(cube.withPointField(field, () => [1, 0, 0]), { field, seeds });
    assertEquals([...lines.cellField("seed").values], [1, 3, 4, 5]);
    [1, 3, 4, 5].forEach((seed, line) =>
      assertClose(endOf(lines, line), seeds[seed].with(0, 1), 1e-8)
    );
  }
  const flow = CUBES.tetra.withPointField(field, spin);
  assertEquals(streamlines(flow, { field, seeds: [] }).cellCount, 0);
});

Deno.test("a line stops at a thin gap and at ghosts, though there are cells beyond", () => {
  const thin = moveMesh(
    boxMesh("hexahedron", 3),
    (x, y, z) => [[0, 0.5, 0.51, 1][Math.round(3 * x)], y, z],
  )
    .withPointField(field, () => [1, 0, 0]);
  const marks = Uint8Array.from({ length: 27 }, (_, cell) => +(cell % 3 === 1));
  const sources = [
    selectCells(thin, [...marks.keys()].filter((cell) => !marks[cell])),
    thin.withCellField("vtkGhostType", marks),
    thin.withCellField("vtkGhostType", marks.map((mark) => 32 * mark)),
  ];
  for (const source of sources) {
    const lines = streamlines(source, { field, seeds: [[0.1, 0.4, 0.4], [0.505, 0.4, 0.4]] });
    assertEquals(lines.cellCount, 1);
    assertClose(endOf(lines), [0.5, 0.4, 0.4], 1e-14);
  }
});

Deno.test("a cell field drives lines too, and other fields are sampled along them", () => {
  const mesh = boxMesh("voxel", 2).withPointField("time", (x) => 3 * x)
    .withCellField(field, Array(8).fill([-2, 0, 0])).withCellField("side", [..."abababab"]);
  const lines = streamlines(mesh, { field, seeds: [[0.1, 0.2, 0.2]], direction: "backward" });
  assertAlmostEquals(timesOf(lines).at(-1)!, -0.45, 1e-9);
  assertClose(
    lines.pointField("time_").values,
    lines.positions.filter((_, i) => i % 3 === 0).map((x) => 3 * x),
    1e-12,
  );
  const sides = lines.pointField<readonly string[]>("side").values;
  assertEquals([sides[0], sides.at(-1)], ["a", "b"]);
});

Deno.test("the error falls with the tolerance in a field with kinks, for every thread count", () => {
  const mesh = CUBES.tetra.withPointField(
    field,
    (x, y, z) => [Math.sin(5 * y), Math.sin(4 * z), Math.cos(6 * x)],
  );
  const random = seededRandom(2),
    seeds = Array.from({ length: 64 }, () => [0, 0, 0].map(() => 0.3 + 0.4 * random()));
  const ends = (tolerance?: number, threads = 1) => {
    const lines = streamlines(mesh, { field, seeds, maxTime: 0.25, tolerance, threads });
    return seeds.flatMap((_, line) => [...endOf(lines, line)]);
  };
  const exact = ends(1e-11);
  assertClose(ends(), exact, 1e-3);
  assertClose(ends(1e-7), exact, 3e-6);
  assertEquals(ends(undefined, 3), ends());
});

Deno.test("streamlines names what is wrong with its input", () => {
  const mesh = boxMesh("tetra", 1).withPointField("p", (x) => x).withPointField(field, spin);
  const cases: [object, string][] = [
    [{ field: "v" }, 'There is no field "v"'],
    [{ field: "p" }, "must have 2 or 3 components, found 1"],
    [{ seeds: undefined }, "seeds must be"],
    [{ tolerance: 0 }, "tolerance must be a positive number"],
    [{ maxLength: -1 }, "maxLength"],
    [{ direction: "up" }, "direction"],
  ];
  for (const [options, message] of cases) {
    assertThrows(
      () => streamlines(mesh, { field, seeds: [], ...options }),
      MeshframeError,
      message,
    );
  }
  const line = grid([3, 1, 1]).withPointField(field, spin);
  assertThrows(() => streamlines(line, { field, seeds: [] }), MeshframeError, "found only lines");
  assert(
    streamlines(Mesh.from({ positions: [0, 0, 0] }).withPointField(field, spin), {
      field,
      seeds: [0, 0, 0],
    }).cellCount === 0,
  );
});

Deno.test("lines cross the levels of a hypertree grid, and name its leaves", () => {
  for (const bounds of [[0, 1, 0, 1], [0, 1, 0, 1, 0, 1]]) {
    const tree = HyperTreeGrid.from({ bounds }).refine(() => true, { maxDepth: 2 })
      .refine(({ bounds }) => bounds[0] >= 0.5 && bounds[1] <= 0.75, { maxDepth: 5 });
    const source = tree.withCellField(field, () => [1, 0.5, 0]).withCellField("x", (x) => x);
    const z = bounds.length > 4 ? 0.25 : 0;
    const lines = streamlines(source, { field, seeds: [[0, 0.125, z]] });
    assertClose(endOf(lines), [1, 0.625, z], 1e-12);
    assertClose(lines.pointField("x").values, lines.positions.filter((_, i) => i % 3 === 0), 0.126);
  }
});

Deno.test("a line ends against a polyhedron of no valid shape, with a warning", () => {
  const { positions, cellTypes, offsets, connectivity, polyhedronFaces } = faceted(
    boxMesh("hexahedron", 2),
  );
  const nodes = polyhedronFaces!.nodes.slice();
  // The second cell gets its first three faces twice.
  for (let at = 36; at < 48; at++) nodes[at] = nodes[at - 12];
  const mesh = Mesh.from({
    positions,
    cellTypes,
    offsets,
    connectivity,
    polyhedronFaces: { ...polyhedronFaces!, nodes },
  });
  const warnings: string[] = [], onWarning = (message: string) => void warnings.push(message);
  const lines = streamlines(mesh.withPointField(field, () => [1, 0, 0]), {
    field,
    seeds: [[0.1, 0.2, 0.3]],
    onWarning,
  });
  assertClose(endOf(lines), [0.5, 0.2, 0.3], 1e-12);
  assertEquals(warnings.map((message) => message.includes("cell 1 (polyhedron")), [true]);
});

Deno.test("strides through tetrahedra agree with fine Runge-Kutta steps, in time and in length", () => {
  const random = seededRandom(3), seeds = Array.from({ length: 90 }, () => 0.3 + 0.4 * random());
  const mesh = CUBES.tetra.withPointField(
    field,
    (x, y, z) => [Math.sin(5 * y), Math.sin(4 * z), Math.cos(6 * x)],
  );
  for (const limit of [{ maxTime: 0.3 }, { maxLength: 0.3, direction: "backward" as const }]) {
    // The series is exact but for its last term, so the tolerance counts only at a line's end.
    const [strides, steps] = [1e-6, 1e-11].map((tolerance) => {
      const lines = streamlines(mesh, { field, seeds, tolerance, ...limit });
      return reasonsOf(lines).flatMap((_, line) => [...endOf(lines, line)]);
    });
    assertClose(strides, steps, 1e-6);
  }
});

Deno.test("the first call, with a tree round the seeds only, gives the lines of later calls", () => {
  const seeds = [[0.5, 0.5, 0.5], [0.7, 0.5, 0.25], [0.3, 0.4, 1], [2, 0, 0], [NaN, 0, 0]];
  const halves = () =>
    append(
      [0, 1].map((half) =>
        moveMesh(boxMesh("hexahedron", 7 + half), (x, y, z) => [(half + x) / 2, y, z])
      ),
    );
  for (const make of [() => boxMesh("tetra", 6, jitter), () => boxMesh("wedge", 8), halves]) {
    for (const [flow, threads] of [[spin, 1], [helix, 1], [helix, 3]] as const) {
      const mesh = make().withPointField(field, flow);
      const [first, later] = [0, 1].map(() =>
        streamlines(mesh, { field, seeds, maxTime: 6, threads })
      );
      assertEquals([...first.cellField("seed").values], [0, 1, 2]);
      assertEquals([first.positions, reasonsOf(first)], [later.positions, reasonsOf(later)]);
    }
  }
  const mesh = boxMesh("tetra", 6).withPointField(field, spin);
  assertEquals(streamlines(mesh, { field, seeds: [2, 2, 2] }).cellCount, 0);
});

Deno.test("an oblique slice has closed orbits, though the flow passes through it", () => {
  // A rotation about the diagonal, and a drift along it.
  const flow: Transform = (x, y, z) => [z - y + 1, x - z + 1, y - x + 1], seed = [0.7, 0.5, 0.3];
  for (const cube of [CUBES.tetra, CUBES.grid]) {
    const cut = slice(cube.withPointField(field, flow), {
      origin: [0.5, 0.5, 0.5],
      normal: [1, 1, 1],
    });
    const lines = streamlines(cut, { field, seeds: seed, maxTime: 2 * Math.PI / Math.sqrt(3) });
    assertEquals(reasonsOf(lines), ["maxTime"]);
    assertClose(endOf(lines), seed, 1e-6);
  }
});

Deno.test("lines along the faces and edges of tetrahedra stop at a saddle, or pass it", () => {
  const saddle: Transform = (x, y) => [0.5 - x, y - 0.5, 0];
  const seeds = [[0.5, 0.5, 0.5], [0, 0.5, 0.5], [0, 0.625, 0.25], [1, 0.375, 0]];
  const lines = streamlines(boxMesh("tetra", 4).withPointField(field, saddle), { field, seeds });
  assertEquals(reasonsOf(lines), ["stagnation", "stagnation", "boundary", "boundary"]);
  const ends = [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.375, 1, 0.25, 0.625, 0, 0];
  assertClose(seeds.flatMap((_, line) => [...endOf(lines, line)]), ends, 1e-6);
});

Deno.test("a seed on or just beside the centre of a vortex stays there", () => {
  for (const scale of [1e-6, 1, 1e5]) {
    for (const depth of [1, 4]) {
      const grid = RegularGrid.from({ dimensions: [8, 8, depth], spacing: [scale, scale, scale] })
        .withPointField("v", (x, y) => [2.6 * scale - y, x - 2.9 * scale, 0]);
      for (const source of [grid, grid.toMesh(), tetrahedralize(grid)]) {
        for (const radius of [0, 1e-12, 1e-9, 1e-6]) {
          const seed = [2.9 + radius, 2.6, 0.4 * (depth - 1)].map((x) => x * scale);
          const line = streamlines(source, { field: "v", seeds: [seed], maxSteps: 300 });
          const [reason] = line.cellField<string[]>("reason").values, { bounds } = line;
          assert(reason === "stagnation" || (radius > 0 && reason === "maxSteps"), reason);
          assert(Math.max(bounds[1] - bounds[0], bounds[3] - bounds[2]) < 1e-4 * scale);
        }
      }
    }
  }
});
