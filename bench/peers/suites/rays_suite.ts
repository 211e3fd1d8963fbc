/** Ray casts, closest points and inside tests on triangles. Every time includes building the index. */
import { BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { BspTreeLocator, type Mesh, readMesh } from "../../../mod.ts";
import { randomPoints } from "../../../tests/support/random.ts";
import { cubeSurface, toLumpyBall } from "../../../tests/support/surfaces.ts";
import {
  corpusFile,
  loadArray,
  python,
  requireAgreement,
  type Row,
  saveArray,
  scratchPath,
  type Suite,
  time,
} from "../harness.ts";

const RAYS = 1_000_000;
const POINTS = 100_000;
const INSIDE_POINTS = 500_000;
/** The peers work in single precision, so a few rays fall on the other side of an edge. */
const MOST_DIFFERENT = 1e-3;

type Comparison = (name: string, mesh: Mesh) => Promise<Row[]>;

/** The peer reorders its index, so it gets a copy, which is not timed. */
function geometryOf({ positions, connectivity }: Mesh): BufferGeometry {
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(new Float32Array(positions), 3))
    .setIndex(new BufferAttribute(new Uint32Array(connectivity), 1));
}

/** Times one build and `count` queries of three-mesh-bvh, each of which gives a distance. */
function timeThree(mesh: Mesh, count: number, query: (bvh: MeshBVH, at: number) => number) {
  const geometry = geometryOf(mesh), distances = new Float64Array(count);
  return time(() => {
    const bvh = new MeshBVH(geometry);
    for (let i = 0; i < count; i++) distances[i] = query(bvh, 3 * i);
    return distances;
  }, 1);
}

function requireClose(ours: ArrayLike<number>, theirs: ArrayLike<number>, within: number): void {
  let different = 0;
  for (let i = 0; i < ours.length; i++) {
    different += +!(Object.is(ours[i], theirs[i]) || Math.abs(ours[i] - theirs[i]) <= within);
  }
  requireAgreement(different <= MOST_DIFFERENT * ours.length, `${different} of ${ours.length}`);
}

/** Each ray starts at a random point of the mesh's box and aims at another. */
const compareRays: Comparison = async (name, mesh) => {
  const origins = randomPoints(RAYS, 1, mesh.bounds);
  const directions = randomPoints(RAYS, 2, mesh.bounds);
  for (let at = 0; at < directions.length; at += 3) {
    const step = [0, 1, 2].map((k) => directions[at + k] - origins[at + k]);
    directions.set(step.map((value) => value / Math.hypot(...step)), at);
  }
  const cast = (threads?: number) =>
    time(() =>
      new BspTreeLocator(mesh, { threads }).intersectRays(origins, directions, { threads })
    );
  const { result, ...figures } = await cast(), alone = await cast(1), ray = new Ray();
  const three = await timeThree(mesh, RAYS, (bvh, at) => {
    ray.origin.fromArray(origins, at);
    ray.direction.fromArray(directions, at);
    return bvh.raycastFirst(ray, DoubleSide)?.distance ?? NaN;
  });
  const size = mesh.bounds[1] - mesh.bounds[0];
  requireClose(result.getChild("t")!.data[0].values, three.result, 1e-4 * size);

  const inputs = [mesh.positions, mesh.connectivity, origins, directions]
    .map((array, i) => saveArray(`rays-input-${i}.bin`, array));
  const out = scratchPath("rays-answer.bin");
  const embree = await python<{ ms: number }>("rays_peer.py", ...inputs, out);
  requireClose(result.getChild("cell")!.data[0].values, loadArray(Int32Array, out), 0);
  const row = { name: `1M rays: ${name}`, ...figures };
  const note = `one thread ${alone.ms.toFixed(0)} ms`;
  return [
    { ...row, peer: "three-mesh-bvh", peerMs: three.ms, target: 4, note },
    { ...row, peer: "Embree (embreex casts on one thread)", peerMs: embree.ms },
  ];
};

const compareClosest: Comparison = async (name, mesh) => {
  const points = randomPoints(POINTS, 3, mesh.bounds), point = new Vector3();
  const { result, ...figures } = await time(() => new BspTreeLocator(mesh).closestPoints(points));
  const target = { point: new Vector3(), distance: 0, faceIndex: 0 };
  const three = await timeThree(
    mesh,
    POINTS,
    (bvh, at) => bvh.closestPointToPoint(point.fromArray(points, at), target)!.distance,
  );
  const size = mesh.bounds[1] - mesh.bounds[0];
  requireClose(result.getChild("distance")!.data[0].values, three.result, 1e-6 * size);
  const libigl = await timeLibigl("closest", mesh, points);
  requireClose(result.getChild("distance")!.data[0].values, libigl.values, 1e-9 * size);
  const row = { name: `100k closest points: ${name}`, ...figures };
  return [
    { ...row, peer: "three-mesh-bvh", peerMs: three.ms, target: 3 },
    { ...row, peer: "libigl", peerMs: libigl.ms, target: 1.5 },
  ];
};

const compareInside: Comparison = async (name, mesh) => {
  const points = randomPoints(INSIDE_POINTS, 4, mesh.bounds);
  const { result, ...figures } = await time(() =>
    new BspTreeLocator(mesh).containsPoints(points, { allowOpen: true })
  );
  const libigl = await timeLibigl("inside", mesh, points);
  requireClose(Array.from(result.getChild("inside")!, Number), libigl.values, 0);
  const peer = "libigl fast winding number";
  return [{ name: `500k inside tests: ${name}`, ...figures, peer, peerMs: libigl.ms, target: 1 }];
};

async function timeLibigl(work: "inside" | "closest", mesh: Mesh, points: Float64Array) {
  const inputs = [mesh.positions, mesh.connectivity, points]
    .map((array, i) => saveArray(`libigl-input-${i}.bin`, array));
  const out = scratchPath("libigl-answer.bin");
  const { ms } = await python<{ ms: number }>("libigl_peer.py", work, ...inputs, out);
  return { ms, values: loadArray(Float64Array, out) };
}

async function onBunny(compare: Comparison): Promise<Row[]> {
  const path = corpusFile("test-models/stanford-bunny.obj");
  return path ? compare("Stanford bunny", await readMesh(path)) : [];
}

function onBall(compare: Comparison): Promise<Row[]> {
  return compare("1M triangles", cubeSurface("triangle", 289, toLumpyBall));
}

const suite: Suite = {
  "cast-bunny": () => onBunny(compareRays),
  "cast-million": () => onBall(compareRays),
  "closest-bunny": () => onBunny(compareClosest),
  "closest-million": () => onBall(compareClosest),
  "inside-bunny": () => onBunny(compareInside),
  "inside-million": () => onBall(compareInside),
};
export default suite;
