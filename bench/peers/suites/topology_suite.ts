import { boundary, readMesh, Triangulation } from "../../../mod.ts";
import { FLAGS, RELATIONS } from "../../../tests/topology/support.ts";
import {
  type Figures,
  figuresOf,
  inputFile,
  loadArray,
  python,
  requireAgreement,
  type Row,
  scratchPath,
  type Suite,
  time,
} from "../harness.ts";

/** Runs one of VTK's filters, checks that it gives `ids`, and returns its time. */
async function timePeer(task: string, path: string, ids: Int32Array): Promise<number> {
  const out = scratchPath("topology-answer.bin");
  const { ms } = await python<{ ms: number }>("topology_peer.py", task, path, out);
  const theirs = loadArray(Int32Array, out);
  requireAgreement(theirs.length === ids.length && theirs.every((id, i) => id === ids[i]), task);
  return ms;
}

function ours(timing: Figures, note: string): Figures & { note: string } {
  return { ...figuresOf(timing), note };
}

/** Every run starts from the bare mesh, so it pays for the checks and for what it builds on. */
async function relations(): Promise<Row[]> {
  const path = await inputFile("tetrahedra"), mesh = await readMesh(path);
  const stars = await time(() => Triangulation.fromMesh(mesh).vertexStars);
  const edges = await time(() => Triangulation.fromMesh(mesh).edgeVertices);
  const all = await time(() => {
    const t = Triangulation.fromMesh(mesh);
    for (const name of [...RELATIONS, ...FLAGS]) t[name];
    return t.footprint().toArray().reduce((sum, row) => sum + row.bytes, 0);
  });
  const sizes = new Int32Array(mesh.pointCount).map((_, vertex) => stars.result.size(vertex));
  const extractEdges = {
    peer: "vtkExtractEdges",
    peerMs: await timePeer("edges", path, edges.result.toArrays().values),
  };
  return [{
    name: "edges of 1M tetrahedra",
    ...ours(edges, `${edges.result.length} edges`),
    ...extractEdges,
    target: 5,
  }, {
    name: "vertex stars of 1M tetrahedra",
    ...ours(stars, "sorted"),
    peer: "vtkStaticCellLinks",
    peerMs: await timePeer("stars", path, sizes),
    target: 1,
  }, {
    name: "all relations of 1M tetrahedra",
    ...ours(all, `${(all.result / 1e6).toFixed(0)} MB`),
    ...extractEdges,
    target: 1,
  }];
}

async function skin(input: string, target?: number): Promise<Row[]> {
  const path = await inputFile(input), mesh = await readMesh(path);
  const timing = await time(() => boundary(mesh));
  const cells = timing.result.cellField<Int32Array>("source_cell").values;
  return [{
    name: `boundary of 1M ${input}`,
    ...ours(timing, `${cells.length} faces`),
    peer: "vtkGeometryFilter",
    peerMs: await timePeer("boundary", path, cells),
    target,
  }];
}

const suite: Suite = {
  relations,
  "boundary-tetrahedra": () => skin("tetrahedra", 1),
  "boundary-hexahedra": () => skin("hexahedra", 2),
  "boundary-mixed": () => skin("mixed"),
  "boundary-polyhedra": () => skin("polyhedra"),
};
export default suite;
