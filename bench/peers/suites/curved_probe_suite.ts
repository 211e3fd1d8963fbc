import { lagrangeElement } from "../../../lib/cells/reference/curved_elements.ts";
import { CellTreeLocator, CellType, type Mesh, probe, readMesh, writeMesh } from "../../../mod.ts";
import { curvedBoxMesh } from "../../../tests/support/curved.ts";
import { randomPoints, seededRandom } from "../../../tests/support/random.ts";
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

/** Every element holds a linear field exactly, however it is bent, so the true answer is known. */
const truth = (x: number, y: number, z: number): number => x + 2 * y + 3 * z;

/**
 * Probes, index build included, beside vtkProbeFilter. VTK is not exact on curved
 * cells, so both are held against the true field; a point that only VTK finds must be outside the
 * cell that it names.
 */
async function compare(name: string, cells: Mesh, xyz: Float64Array): Promise<Row[]> {
  const mesh = cells.withPointField("f", truth), count = xyz.length / 3;
  const { result, ...figures } = await time(() =>
    probe(mesh, xyz, { locator: new CellTreeLocator(mesh) })
  );
  const path = scratchPath("curved-probe.vtu"), out = scratchPath("curved-probe-answer.bin");
  await writeMesh(path, mesh);
  const points = saveArray("curved-probe-points.bin", xyz);
  const peer = await python<{ ms: number; locator: string }>(
    "probe_peer.py",
    path,
    points,
    "f",
    out,
  );

  const theirs = loadArray(Float64Array, out), ours: Float64Array = result.getChild("f")!.toArray();
  let error = 0, theirError = 0, missed = 0, outside = 0;
  ours.forEach((value, i) => {
    const [x, y, z] = xyz.subarray(3 * i, 3 * i + 3), theirCell = theirs[2 * i];
    error = Math.max(error, Math.abs(value - truth(x, y, z)) || 0);
    theirError = Math.max(theirError, Math.abs(theirs[2 * i + 1] - truth(x, y, z)) || 0);
    if (isNaN(theirCell)) missed += +!isNaN(value);
    else if (isNaN(value)) {
      requireAgreement(!mesh.cell(theirCell).locate([x, y, z]).inside, `point ${i} is missed`);
      outside++;
    }
  });
  requireAgreement(error < 1e-10, `our values are off the true field by ${error}`);
  const found = count - result.getChild("cell")!.nullCount;
  return [{
    name: `probe: ${name}`,
    ...figures,
    peer: `vtkProbeFilter (${peer.locator})`,
    peerMs: peer.ms,
    target: 5,
    note: `${found} of ${count} found, largest error ` +
      `${error.toExponential(0)}; VTK's is ${theirError.toExponential(0)}, it misses ${missed} ` +
      `and finds ${outside} that are outside`,
  }];
}

/** Random points, each in a random tetrahedron of the mesh. */
function pointsInCells(mesh: Mesh, count: number): Float64Array {
  const random = seededRandom(1), xyz = new Float64Array(3 * count);
  const cells = Array.from({ length: mesh.cellCount }, (_, id) => mesh.cell(id));
  for (let i = 0; i < count; i++) {
    const [a, b, c] = [random(), random(), random()].sort((p, q) => p - q);
    xyz.set(cells[Math.floor(random() * cells.length)].toWorld([a, b - a, c - b]), 3 * i);
  }
  return xyz;
}

const suite: Suite = {
  "quadratic": async () => {
    const path = corpusFile("vtk-data/kiefer_fea.vtu");
    if (!path) return [];
    const mesh = await readMesh(path);
    return [
      ...await compare(
        "kiefer_fea.vtu, points in its box",
        mesh,
        randomPoints(1e6, 1, mesh.bounds),
      ),
      ...await compare("kiefer_fea.vtu, points in its cells", mesh, pointsInCells(mesh, 5e5)),
    ];
  },
  "wedges": () => {
    const mesh = curvedBoxMesh(lagrangeElement(CellType.lagrangeWedge, [3, 3, 3]), 12);
    return compare("3,456 bent wedges of order 3", mesh, randomPoints(1e5, 1, mesh.bounds));
  },
};
export default suite;
