/** How time grows from 1M to 10M tetrahedra. The peer is ten of our own runs at 1M. */
import {
  boundary,
  clip,
  contour,
  type Mesh,
  PointLocator,
  readMesh,
  Triangulation,
} from "../../../mod.ts";
import { randomPoints } from "../../../tests/support/random.ts";
import { type Figures, figuresOf, inputFile, type Row, type Suite, time } from "../harness.ts";

interface Input {
  readonly path: string;
  readonly mesh: Mesh;
  /** As many as the mesh has cells. */
  readonly points: Float64Array;
  readonly queries: Float64Array;
}

const TASKS: Record<string, (input: Input) => unknown> = {
  "read a zlib .vtu": ({ path }) => readMesh(path),
  "edges": ({ mesh }) => Triangulation.fromMesh(mesh).edgeCount,
  "boundary": ({ mesh }) => boundary(mesh),
  "contour": ({ mesh }) => contour(mesh, { field: "f", values: [0.5] }),
  "clip": ({ mesh }) => clip(mesh, { field: "f", value: 0.5 }),
  "nearest points": ({ points, queries }) => new PointLocator(points).nearest(queries),
};

async function timeTasks(name: string): Promise<Figures[]> {
  const path = await inputFile(name), mesh = await readMesh(path), times: Figures[] = [];
  const [points, queries] = [1, 2].map((seed) => randomPoints(mesh.cellCount, seed));
  for (const task of Object.values(TASKS)) {
    times.push(figuresOf(await time(() => task({ path, mesh, points, queries }))));
  }
  return times;
}

async function tenfold(): Promise<Row[]> {
  const small = await timeTasks("tetrahedra"), large = await timeTasks("tetrahedra-10M");
  return Object.keys(TASKS).map((name, i) => ({
    name: `at 10M: ${name}`,
    ...large[i],
    peer: "10 times ours at 1M",
    peerMs: 10 * small[i].ms,
  }));
}

const suite: Suite = { tenfold };
export default suite;
