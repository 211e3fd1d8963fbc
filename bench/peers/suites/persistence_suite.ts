import { join } from "node:path";
import {
  type Mesh,
  persistenceDiagram,
  readMesh,
  RegularGrid,
  Triangulation,
} from "../../../mod.ts";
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

const MEMORY_TARGET = 2e9;

/** Both sides start from the bare cells, or we from the grid. GUDHI runs once, since it is slow. */
async function compare(name: string, mesh: Mesh, triangulate: () => Triangulation): Promise<Row> {
  const timing = await time(() => persistenceDiagram(triangulate(), { field: "height" }));
  const out = scratchPath("persistence-answer.bin");
  const { ms } = await python<{ ms: number }>(
    "persistence_peer.py",
    saveArray("persistence-cells.bin", mesh.connectivity),
    saveArray("persistence-field.bin", mesh.pointField("height").values),
    out,
  );
  const answer = loadArray(Float64Array, out);
  const theirs = Array.from(
    { length: answer.length / 3 },
    (_, k) => answer.subarray(3 * k, 3 * k + 3).join(),
  );
  const ours = timing.result.toArray().map((row) => [row.dimension, row.birth, row.death].join());
  requireAgreement(ours.sort().join() === theirs.sort().join(), name);
  return {
    name,
    ...figuresOf(timing),
    peer: "GUDHI SimplexTree",
    peerMs: ms,
    note: `${ours.length} pairs`,
  };
}

async function tetrahedra(
  kind: string,
  height: (x: number, y: number, z: number) => number,
): Promise<Row[]> {
  const mesh = (await readMesh(await inputFile("tetrahedra"))).withPointField("height", height);
  const name = `persistence diagram of ${kind} on 1M tetrahedra`;
  return [{ ...await compare(name, mesh, () => Triangulation.fromMesh(mesh)), target: 15 }];
}

/** GUDHI is timed on a small grid; the large one only has to fit. */
async function grids(): Promise<Row[]> {
  const grid = RegularGrid.from({ dimensions: [40, 40, 40] }).withPointField(
    "height",
    seededRandom(1),
  );
  const triangulate = () => Triangulation.fromGrid(grid);
  const row = await compare(
    "persistence diagram of noise on a 40³ grid",
    triangulate().toMesh(),
    triangulate,
  );
  const args = ["run", "-A", join(import.meta.dirname!, "persistence_memory.ts"), "192"];
  const { stdout } = await new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).output();
  const { ms, pairs, bytes } = JSON.parse(new TextDecoder().decode(stdout));
  const note =
    `${row.note}; 192³: ${pairs} pairs in ${(ms / 1000).toFixed(1)} s and ${
      (bytes / 1e9).toFixed(2)
    } GB ` +
    `(target ${MEMORY_TARGET / 1e9} GB: ${bytes <= MEMORY_TARGET ? "met" : "MISSED"})`;
  return [{ ...row, note }];
}

const suite: Suite = {
  noise: () => tetrahedra("noise", seededRandom(1)),
  waves: () =>
    tetrahedra("waves", (x, y, z) => Math.sin(9 * x) * Math.cos(7 * y) + Math.sin(8 * z + x)),
  grids,
};
export default suite;
