import { type Bounds, OctreeLocator, PointLocator, readMesh, type Vec3 } from "../../../mod.ts";
import { clusters, pointsOnTriangles } from "../../../tests/support/point_clouds.ts";
import { randomPoints } from "../../../tests/support/random.ts";
import {
  corpusFile,
  loadArray,
  python,
  requireAgreement,
  type Row,
  RUNS,
  saveArray,
  scratchPath,
  type Suite,
  time,
} from "../harness.ts";

const COUNT = 1_000_000;
const PEERS = { scipy: "SciPy cKDTree, all cores", pykdtree: "pykdtree" };

/** Points and queries are two samples of one distribution. The faster locator is the one compared. */
async function compareNearest(
  what: string,
  sample: (seed: number) => Float64Array,
  { k, target }: { k: number; target: number },
): Promise<Row[]> {
  const points = sample(1), queries = sample(2), ours = [];
  for (const Locator of [PointLocator, OctreeLocator]) {
    const { result, ...figures } = await time(() => new Locator(points).nearest(queries, { k }));
    const column = result.getChild("distance")!.data[0];
    const distances: Float64Array = (column.children[0] ?? column).values;
    ours.push({
      figures,
      distances,
      note: `${Locator.name} ${figures.ms.toFixed(0)} ms`,
    });
  }
  const paths = [saveArray("points.bin", points), saveArray("point-queries.bin", queries)];
  const out = scratchPath("points-answer.bin"), rows: Row[] = [];
  for (const [library, peer] of Object.entries(PEERS)) {
    const timing = await python<{ ms: number; unbalancedMs?: number }>(
      "points_peer.py",
      library,
      ...paths,
      String(k),
      out,
    );
    const theirs = loadArray(Float64Array, out), notes = ours.map(({ note }) => note);
    for (const { distances } of ours) {
      const agrees = theirs.every((value, i) => Math.abs(value - distances[i]) <= 1e-14 * value);
      requireAgreement(agrees && theirs.length === distances.length, `distances, ${what}`);
    }
    if (timing.unbalancedMs) {
      notes.push(`SciPy with balanced_tree=False ${timing.unbalancedMs.toFixed(0)} ms`);
    }
    rows.push({
      name: `nearest ${k} of 1M queries among 1M ${what}`,
      ...ours.map(({ figures }) => figures).sort((a, b) => a.ms - b.ms)[0],
      peer,
      peerMs: timing.ms,
      target: library === "scipy" ? target : undefined,
      note: notes.join("; "),
    });
  }
  return rows;
}

async function compareOnScan(): Promise<Row[]> {
  const path = corpusFile("test-models/stanford-bunny.obj");
  if (!path) return [];
  const bunny = await readMesh(path);
  const sample = (seed: number) => pointsOnTriangles(bunny, COUNT, seed);
  return compareNearest("points on the Stanford bunny", sample, { k: 1, target: 2 });
}

/**
 * One call per point on both sides, with the box known beforehand. A tenth of the points come twice.
 * Our locators finish indexing when they are next asked, so their times end with a query.
 */
async function compareInsertion(tolerance: number): Promise<Row[]> {
  const { default: vtkPoints } = await import("@kitware/vtk.js/Common/Core/Points.js");
  const { default: vtkLocator } = await import("@kitware/vtk.js/Common/DataModel/PointLocator.js");
  const calls = COUNT + COUNT / 10, xyz = new Float64Array(3 * calls);
  const bounds: Bounds = [0, 1, 0, 1, 0, 1], options = { tolerance };
  xyz.set(randomPoints(COUNT, 1));
  xyz.copyWithin(3 * COUNT, 0);
  const insertAll = (insert: (point: Vec3) => number): Int32Array => {
    const ids = new Int32Array(calls);
    for (let i = 0; i < calls; i++) ids[i] = insert([xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]]);
    return ids;
  };
  const timeOurs = (Locator: typeof PointLocator | typeof OctreeLocator, isBatch: boolean) =>
    time((): Int32Array => {
      const locator = new Locator([], { bounds });
      const ids = isBatch
        ? locator.insertUnique(xyz, options).getChild("id")!.toArray()
        : insertAll((point) => locator.insertUniquePoint(point, options).id);
      locator.nearestPoint([0.5, 0.5, 0.5]);
      return ids;
    });

  const buckets = await timeOurs(PointLocator, false), batch = await timeOurs(PointLocator, true);
  const octree = await timeOurs(OctreeLocator, false);
  const peer = await time(() => {
    const locator = vtkLocator.newInstance({ tolerance, numberOfBuckets: 0 });
    const doubles = { dataType: "Float64Array", empty: true };
    locator.initPointInsertion(vtkPoints.newInstance(doubles), bounds, COUNT);
    return insertAll((point) => locator.insertUniquePoint(point).id);
  }, tolerance > 0 ? 1 : RUNS);
  for (const { result } of [buckets, octree, batch]) {
    requireAgreement(peer.result.every((id, i) => id === result[i]), "the ids of inserted points");
  }
  return [{
    name: `insert 1M unique points and 100k repeats, one call each, tolerance ${tolerance}`,
    ms: buckets.ms,
    peer: "vtk.js PointLocator",
    peerMs: peer.ms,
    target: 3,
    note: `as one batch ${batch.ms.toFixed(0)} ms; OctreeLocator ${octree.ms.toFixed(0)} ms`,
  }];
}

const uniform = (seed: number) => randomPoints(COUNT, seed);
const clustered = (seed: number) => clusters(COUNT, seed, 100, 1e-4);

const suite: Suite = {
  uniform: () => compareNearest("uniform points", uniform, { k: 1, target: 4 }),
  ten: () => compareNearest("uniform points", uniform, { k: 10, target: 3 }),
  scan: compareOnScan,
  clusters: () => compareNearest("points in 100 tight clusters", clustered, { k: 1, target: 2 }),
  insertion: () => compareInsertion(0),
  tolerance: () => compareInsertion(1e-6),
};
export default suite;
