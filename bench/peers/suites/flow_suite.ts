import { arraysOf, assembleMesh } from "../../../lib/data/mesh/mesh.ts";
import type { Vec3 } from "../../../lib/geometry/bounds.ts";
import { cross, dot, minus, mix, norm, tripleAt } from "../../../lib/geometry/vectors.ts";
import { type Mesh, readMesh, streamlines } from "../../../mod.ts";
import { seededRandom } from "../../../tests/support/random.ts";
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
} from "../harness.ts";

const SEEDS = 2000;
const field = "u", maxLength = 2;
/** So many of the lines are traced again far more finely, to judge both sides by. */
const JUDGED = 200;

/** Rolls in two planes, which keep to the unit cube. */
function rolls(x: number, y: number, z: number): number[] {
  const sx = Math.sin(Math.PI * x), sy = Math.sin(Math.PI * y), sz = Math.sin(Math.PI * z);
  const cx = Math.cos(Math.PI * x), cy = Math.cos(Math.PI * y), cz = Math.cos(Math.PI * z);
  return [sx * cy, sy * (0.3 * cz - cx), -0.3 * cy * sz];
}

function endsOf(lines: Mesh): Float64Array {
  const { positions, offsets } = lines, ends = new Float64Array(3 * SEEDS).fill(NaN);
  lines.cellField("seed").values.forEach((seed, line) =>
    ends.set(positions.subarray(3 * offsets[line + 1] - 3, 3 * offsets[line + 1]), 3 * seed)
  );
  return ends;
}

/** How far a point is from an exact line, which is a cubic between its points. */
function distanceTo(exact: Mesh, line: number, point: Vec3): number {
  const { positions, offsets } = exact, times = exact.pointField("time").values;
  let least = Infinity;
  for (let at = offsets[line]; at + 1 < offsets[line + 1]; at++) {
    const from = tripleAt(positions, at), chord = minus(tripleAt(positions, at + 1), from);
    const offset = minus(point, from), s = dot(offset, chord) / dot(chord, chord);
    if (!(s > -0.01 && s < 1.01)) continue;
    const [v0, v1] = [at, at + 1].map((row) => tripleAt(exact.pointField(field).values, row));
    const bulge = s * (1 - s) * (times[at + 1] - times[at]);
    const weights = [1, -s * s * (3 - 2 * s), -bulge * (1 - s), bulge * s];
    least = Math.min(
      least,
      norm(cross(mix([offset, chord, v0, v1], weights), chord)) / norm(chord),
    );
  }
  return least;
}

/** Across the lines only, so that VTK's measure of length is not judged. */
function medianError(ends: Float64Array, exact: Mesh): number {
  return Float64Array.from({ length: JUDGED }, (_, i) => distanceTo(exact, i, tripleAt(ends, i)))
    .sort()[JUDGED / 2];
}

async function compare(input: string): Promise<Row[]> {
  const path = await inputFile(input), mesh = (await readMesh(path)).withPointField(field, rolls);
  const random = seededRandom(1);
  const seeds = Float64Array.from({ length: 3 * SEEDS }, () => 0.2 + 0.6 * random());
  const endsPath = scratchPath(`flow_ends_${input}.bin`);
  const theirs = await python<{ ms: number; points: number }>(
    "flow_peer.py",
    path,
    saveArray(`flow_vectors_${input}.bin`, mesh.pointField(field).values),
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
  const exact = streamlines(mesh, {
    field,
    seeds: judged,
    maxLength: 1.25 * maxLength,
    tolerance: 1e-10,
  });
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
