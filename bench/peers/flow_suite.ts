import { arraysOf, assembleMesh } from "../../lib/data/mesh/mesh.ts";
import { type Mesh, readMesh, streamlines } from "../../mod.ts";
import { seededRandom } from "../../tests/support/random.ts";
import {
  inputFile,
  loadArray,
  python,
  requireAgreement,
  type Row,
  saveArray,
  scratchPath,
  type Suite,
  time,
} from "./harness.ts";

const SEEDS = 2000;
const field = "u", maxLength = 2;
/** So many of the lines are traced again far more finely, to judge both sides by. */
const JUDGED = 200;

/** Rolls in two planes, which keep to the unit cube. */
function rolls(x: number, y: number, z: number): number[] {
  const [sx, sy, sz] = [x, y, z].map((c) => Math.sin(Math.PI * c));
  const [cx, cy, cz] = [x, y, z].map((c) => Math.cos(Math.PI * c));
  return [sx * cy, sy * (0.3 * cz - cx), -0.3 * cy * sz];
}

function endsOf(lines: Mesh): Float64Array {
  const { positions, offsets } = lines, ends = new Float64Array(3 * SEEDS).fill(NaN);
  lines.cellField("seed").values.forEach((seed, line) =>
    ends.set(positions.subarray(3 * offsets[line + 1] - 3, 3 * offsets[line + 1]), 3 * seed)
  );
  return ends;
}

function medianError(ends: Float64Array, exact: Float64Array): number {
  const errors = Float64Array.from(
    { length: JUDGED },
    (_, i) => Math.hypot(...[0, 1, 2].map((k) => ends[3 * i + k] - exact[3 * i + k])),
  );
  return errors.sort()[JUDGED / 2];
}

async function compare(input: string): Promise<Row[]> {
  const path = await inputFile(input), mesh = (await readMesh(path)).withPointField(field, rolls);
  const random = seededRandom(1);
  const seeds = Float64Array.from({ length: 3 * SEEDS }, () => 0.2 + 0.6 * random());
  const endsPath = scratchPath("flow_ends.bin");
  const theirs = await python<{ ms: number; points: number }>(
    "flow_peer.py",
    path,
    saveArray("flow_vectors.bin", mesh.pointField(field).values),
    saveArray("flow_seeds.bin", seeds),
    String(maxLength),
    endsPath,
  );
  // A new geometry object has no index yet.
  const fresh = () => assembleMesh({ ...arraysOf(mesh) }, mesh.pointFields);
  const { result, ...figures } = await time(() =>
    streamlines(fresh(), { field, seeds, maxLength })
  );
  const judged = seeds.subarray(0, 3 * JUDGED);
  const exact = endsOf(streamlines(mesh, { field, seeds: judged, maxLength, tolerance: 1e-8 }));
  const [own, peers] = [endsOf(result), loadArray(Float64Array, endsPath)]
    .map((ends) => medianError(ends, exact));
  const note = `median error ${own.toExponential(1)} to its ${peers.toExponential(1)}; ` +
    `${result.pointCount} points to its ${theirs.points}`;
  requireAgreement(own <= peers && peers < 0.01, note);
  const name = `streamlines, 2,000 seeds: 1M ${input}`;
  return [{ name, ...figures, peer: "vtkStreamTracer", peerMs: theirs.ms, target: 8, note }];
}

const suite: Suite = Object.fromEntries(
  ["tetrahedra", "hexahedra", "boundary-layer"].map((input) => [input, () => compare(input)]),
);
export default suite;
