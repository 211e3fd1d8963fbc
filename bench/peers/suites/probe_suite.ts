import { type CellLocation, CellTreeLocator, type Mesh, probe, readMesh } from "../../../mod.ts";
import { randomPoints } from "../../../tests/support/random.ts";
import {
  corpusFile,
  inputFile,
  loadArray,
  python,
  requireAgreement,
  type Row,
  RUNS,
  saveArray,
  scratchPath,
  type Suite,
  summarise,
  time,
} from "../harness.ts";

const QUERIES = 1_000_000;

function buildAndProbe(mesh: Mesh, xyz: Float64Array): ReturnType<typeof probe> {
  return probe(mesh, xyz, { locator: new CellTreeLocator(mesh) });
}

/**
 * Probes a file's mesh at random points of its box, beside vtkProbeFilter. Values agree if they
 * are within `accuracy` of the field's largest.
 */
export async function compareProbe(
  path: string,
  { name, field, target, accuracy = 1e-5 }: {
    name: string;
    field: string;
    target: number;
    accuracy?: number;
  },
): Promise<Row[]> {
  const mesh = await readMesh(path), xyz = randomPoints(QUERIES, 1, mesh.bounds);
  const { result, ...figures } = await time(() => buildAndProbe(mesh, xyz));
  const out = scratchPath("probe-answer.bin");
  const peer = await python<{ ms: number; locator: string }>(
    "probe_peer.py",
    path,
    saveArray("probe-points.bin", xyz),
    field,
    out,
  );

  const differences = checkAgainstVtk(mesh, xyz, result, {
    field,
    accuracy,
    theirs: loadArray(Float64Array, out),
  });
  const found = QUERIES - result.getChild("cell")!.nullCount;
  const note = `${found} found; ${differences}`;
  return [{
    name: `probe: ${name}`,
    ...figures,
    peer: `vtkProbeFilter (${peer.locator})`,
    peerMs: peer.ms,
    target,
    note,
  }];
}

/**
 * Where both name the same cell the values must agree. VTK also takes cells that a point narrowly
 * misses, so where they name different ones, ours must hold the point and VTK's must not.
 */
function checkAgainstVtk(
  mesh: Mesh,
  xyz: Float64Array,
  result: ReturnType<typeof probe>,
  { field, accuracy, theirs }: { field: string; accuracy: number; theirs: Float64Array },
): string {
  const cells: Int32Array = result.getChild("cell")!.toArray();
  const values: Float64Array = result.getChild(field)!.toArray();
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  let missed = 0, wrongCell = 0;
  cells.forEach((cell, i) => {
    const theirCell = isNaN(theirs[2 * i]) ? -1 : theirs[2 * i];
    if (cell === theirCell) {
      const agrees = cell < 0 || Math.abs(values[i] - theirs[2 * i + 1]) <= accuracy * largest;
      return requireAgreement(agrees, `the value at point ${i}`);
    }
    const locate = (id: number): CellLocation =>
      mesh.cell(id).locate(xyz.subarray(3 * i, 3 * i + 3));
    const isExplained = (cell < 0 || locate(cell).inside) &&
      (theirCell < 0 || locate(theirCell).distanceSquared > 0 || (cell >= 0 && cell < theirCell));
    requireAgreement(isExplained, `point ${i} is in cell ${cell}, for VTK in ${theirCell}`);
    theirCell < 0 ? missed++ : wrongCell++;
  });
  return `VTK misses ${missed} and takes a cell beside the point for ${wrongCell}`;
}

async function threadScaling(): Promise<Row[]> {
  const mesh = await readMesh(await inputFile("tetrahedra")), locator = new CellTreeLocator(mesh);
  const xyz = randomPoints(QUERIES, 1);
  // Taking turns keeps a change in the machine's load from favouring one side.
  const times: number[][] = [[], []];
  for (let run = 0; run < 6 * RUNS; run++) {
    const { ms } = await time(() => probe(mesh, xyz, { locator, threads: 1 + run % 2 }), 1);
    times[run % 2].push(ms);
  }
  const note = `the tree takes ${(locator.byteLength / mesh.cellCount).toFixed(1)} bytes per cell`;
  return [{
    name: "probe: query phase on two threads",
    ...summarise(times[1]),
    peer: "one thread",
    peerMs: summarise(times[0]).ms,
    target: 1.6,
    note,
  }];
}

/** Each size runs in a process of its own, so that its peak memory can be read. */
async function growth(): Promise<Row[]> {
  const sizes: { ms: number; peakBytes: number; treeBytes: number; cells: number }[] = [];
  for (const name of ["tetrahedra", "tetrahedra-10M"]) {
    const args = ["run", "-A", import.meta.resolve("./probe_growth.ts"), await inputFile(name)];
    const { stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" })
      .output();
    sizes.push(JSON.parse(new TextDecoder().decode(stdout)));
  }
  const [small, large] = sizes;
  const ratio = (key: keyof typeof small): string => (large[key] / small[key]).toFixed(1);
  return [{
    name: "probe: 10M points in 10M tetrahedra",
    ms: large.ms,
    peer: "13 times 1M in 1M",
    peerMs: 13 * small.ms,
    target: 1,
    note: `cells grow ${ratio("cells")}x, time ${ratio("ms")}x, the tree ${
      ratio("treeBytes")
    }x, peak memory ${ratio("peakBytes")}x`,
  }];
}

const suite: Suite = {
  "tetrahedra": async () =>
    compareProbe(await inputFile("tetrahedra"), {
      name: "1M graded tetrahedra",
      field: "f",
      target: 5,
    }),
  "hexahedra": async () =>
    compareProbe(await inputFile("hexahedra"), {
      name: "1M distorted hexahedra",
      field: "f",
      target: 3,
    }),
  "post": async () => {
    const path = corpusFile("vtk-data/post.vtk");
    return path ? await compareProbe(path, { name: "post.vtk", field: "Pressure", target: 3 }) : [];
  },
  "threads": threadScaling,
  growth,
};
export default suite;
