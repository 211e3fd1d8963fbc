/** The formats of solvers. A new one needs a line in READS, a maker in solvers_inputs.py and a reader in solvers_peer.py. */
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeFile, type Mesh, probeOverTime, readMesh, readSeries } from "../../../mod.ts";
import { seededRandom } from "../../../tests/support/random.ts";
import {
  figuresOf,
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

/** The name of a maker, and the mesh that it writes. */
const READS: [maker: string, mesh: string][] = [
  ["vtkhdf", "tetrahedra"],
  ["vtkhdf", "hexahedra"],
  ["vtkhdf-gzip", "tetrahedra"],
  ["xdmf", "tetrahedra"],
  ["xdmf", "hexahedra"],
  ["xdmf-gzip", "tetrahedra"],
  ["vtm", "tetrahedra"],
  ["abaqus", "tetrahedra"],
  ["nastran", "tetrahedra"],
  ["medit", "tetrahedra"],
  ["medit-binary", "tetrahedra"],
  ["su2", "tetrahedra"],
  ["tecplot", "tetrahedra"],
  ["openfoam", "tetrahedra"],
  ["openfoam", "hexahedra"],
  ["openfoam-text", "hexahedra"],
  ["ensight", "tetrahedra"],
  ["ensight", "hexahedra"],
  ["ensight-text", "hexahedra"],
  ["exodus", "tetrahedra"],
  ["exodus", "hexahedra"],
  ["cgns", "tetrahedra"],
  ["cgns", "hexahedra"],
  ["cgns-mixed", "mixed"],
];

const PROBE_POINTS = 1000;

/** The path of the file to open, made on first use. */
async function caseOf(maker: string, mesh: string): Promise<string> {
  const folder = scratchPath(`solvers-${maker}-${mesh}`), note = `${folder}.txt`;
  if (!existsSync(note)) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      note,
      await python<string>("solvers_inputs.py", maker, await inputFile(mesh), folder),
    );
  }
  return join(folder, readFileSync(note, "utf8"));
}

function sumsOf({ positions, connectivity, cellCount }: Mesh): number[] {
  let sum = 0;
  for (const id of connectivity) {
    for (let axis = 0; axis < 3; axis++) sum += (axis + 1) * Math.abs(positions[3 * id + axis]);
  }
  return [cellCount, sum];
}

async function compareRead(maker: string, mesh: string): Promise<Row[]> {
  const path = await caseOf(maker, mesh), ours = await time(() => readMesh(path));
  const { ms, peer, sums } = await python<{ ms: number; peer: string; sums: number[] }>(
    "solvers_peer.py",
    "read",
    path,
  );
  const own = sumsOf(ours.result);
  requireAgreement(
    own.every((sum, i) => Math.abs(sum - sums[i]) <= 1e-6 * sum),
    `${own} against ${sums}`,
  );
  return [{
    name: `read: ${maker} of ${mesh}`,
    ...figuresOf(ours),
    peer,
    peerMs: ms,
    target: peer === "VTK" ? 1 : 3,
  }];
}

async function compareProbe(maker: string, mesh: string): Promise<Row[]> {
  const path = await caseOf(maker, mesh),
    { bounds } = await readMesh(path),
    random = seededRandom(1);
  const points = Float64Array.from({ length: 3 * PROBE_POINTS }, (_, i) => {
    const [low, high] = bounds.slice(2 * (i % 3));
    return low + (0.1 + 0.8 * random()) * (high - low);
  });
  const ours = await time(async () => await probeOverTime(await readSeries(path), points));
  const stored = saveArray("solvers-points.bin", points);
  const { ms } = await python<{ ms: number }>("solvers_peer.py", "probe", path, stored);
  const theirs = loadArray(Float64Array, `${stored}.answer`),
    values = ours.result.getChild("f")!.toArray();
  // VTK misses some points, and takes a neighbour of the right cell for others.
  const agreeing = theirs.filter((value, i) => Math.abs(value - values[i]) < 1e-4).length;
  requireAgreement(
    values.length === theirs.length && agreeing > 0.97 * theirs.length,
    `${agreeing} of ${theirs.length} values agree`,
  );
  return [{
    name: `probeOverTime: ${PROBE_POINTS} points, ${
      values.length / PROBE_POINTS
    } steps, ${maker} of ${mesh}`,
    ...figuresOf(ours),
    peer: "a loop of VTK's reader and probe",
    peerMs: ms,
    target: 10,
    note: `${agreeing} of ${theirs.length} values agree to 1e-4`,
  }];
}

async function compareDescribe(maker: string, mesh: string): Promise<Row[]> {
  const path = await caseOf(maker, mesh), ours = await time(() => describeFile(path));
  const { ms, times } = await python<{ ms: number; times: number[] }>(
    "solvers_peer.py",
    "describe",
    path,
  );
  requireAgreement(String(times) === String(ours.result.times), "the times");
  const note = `${(statSync(path).size / 1e6).toFixed(0)} MB; VTK's UpdateInformation takes ${
    ms.toFixed(1)
  } ms`;
  return [{
    name: `describeFile: ${maker}`,
    ...figuresOf(ours),
    peer: "the limit",
    peerMs: 100,
    target: 1,
    note,
  }];
}

const suite: Suite = {
  "describe": () => compareDescribe("vtkhdf-1GB", "hexahedra"),
  ...Object.fromEntries(
    READS.map((read) => [`read-${read.join("-")}`, () => compareRead(...read)]),
  ),
  "probe-vtkhdf": () => compareProbe("vtkhdf-steps", "tetrahedra"),
  "probe-pvd": () => compareProbe("pvd-steps", "tetrahedra-200k"),
};
export default suite;
