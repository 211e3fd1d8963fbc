import { arraysOf, assembleMesh } from "../../../lib/data/mesh/mesh.ts";
import {
  cellSizes,
  clip,
  contour,
  type Mesh,
  readMesh,
  slice,
  tetrahedralize,
} from "../../../mod.ts";
import {
  figuresOf,
  inputFile,
  python,
  requireAgreement,
  type Row,
  RUNS,
  type Suite,
  time,
} from "../harness.ts";

type Work = "contour" | "slice" | "clip" | "tetrahedralize";

/** The filters of which the fastest is the peer, and our target by the name of each row. */
interface Comparison {
  readonly peers: Partial<Record<Work, string[]>>;
  readonly targets: Record<string, number | undefined>;
}

interface PeerAnswer {
  readonly peer: string;
  readonly ms: number;
  readonly size: number;
  readonly cells: number;
}

const field = "f", value = 0.5, origin = [0.5, 0.5, 0.4], normal = [1, 2, 3];

const CALLS: Record<string, [Work, (mesh: Mesh) => Mesh]> = {
  "contour": ["contour", (mesh) => contour(mesh, { field, values: value })],
  "slice": ["slice", (mesh) => slice(mesh, { origin, normal })],
  "clip": ["clip", (mesh) => clip(mesh, { field, value })],
  // This is what the peer does.
  "clip with keepWhole": ["clip", (mesh) => clip(mesh, { field, value, keepWhole: true })],
  "tetrahedralize": ["tetrahedralize", (mesh) => tetrahedralize(mesh)],
};

const LINEAR = {
  contour: ["vtkContour3DLinearGrid"],
  slice: ["vtk3DLinearGridPlaneCutter"],
  clip: ["vtkTableBasedClipDataSet"],
};
const SPLITTING = { ...LINEAR, tetrahedralize: ["vtkDataSetTriangleFilter"] };
const OF_HEXAHEDRA = { "contour": 1.5, "slice": 1.5, "clip with keepWhole": 1.2 };

const COMPARISONS: Record<string, Comparison> = {
  "tetrahedra": {
    peers: SPLITTING,
    targets: {
      "contour": 2,
      "slice": undefined,
      "clip": 1,
      "clip with keepWhole": 1.2,
      "tetrahedralize": 3,
    },
  },
  "hexahedra": { peers: SPLITTING, targets: { ...OF_HEXAHEDRA, clip: 1, tetrahedralize: 3 } },
  "boundary-layer": { peers: LINEAR, targets: OF_HEXAHEDRA },
  "mixed": { peers: LINEAR, targets: OF_HEXAHEDRA },
  "polyhedra": {
    peers: {
      contour: ["vtkContourFilter", "vtkContourGrid"],
      slice: ["vtkPlaneCutter", "vtkCutter"],
    },
    targets: { contour: 2, slice: 2 },
  },
};

/** The same mesh, of which nothing is cached. */
const anew = (mesh: Mesh): Mesh => assembleMesh({ ...arraysOf(mesh) }, mesh.pointFields);

const sizeOf = (mesh: Mesh): number =>
  (cellSizes(mesh).getChild("size")!.toArray() as Float64Array).reduce(
    (sum, part) => sum + part,
    0,
  );

async function compare(input: string, { peers, targets }: Comparison): Promise<Row[]> {
  const path = await inputFile(input), mesh = await readMesh(path), rows: Row[] = [];
  const jobs = JSON.stringify({ value, origin, normal, peers });
  const answers = await python<Record<Work, PeerAnswer>>("cutting_peer.py", path, jobs);
  for (const [name, target] of Object.entries(targets)) {
    const [work, call] = CALLS[name], { peer, ms: peerMs, size, cells } = answers[work];
    const { result, ...figures } = await time(() => call(anew(mesh)), 3 * RUNS),
      own = sizeOf(result);
    // Within any solid but a tetrahedron, each side has its own way to join the crossings.
    // In polyhedra the peer's results have 2 to 4% more area than the true surfaces.
    const tolerance = { tetrahedra: 1e-6, polyhedra: 0.05 }[input] ?? 1e-3;
    requireAgreement(Math.abs(own / size - 1) < tolerance, `${name}: ${own}, ${size}`);
    const note = `${result.cellCount} cells to its ${cells}`;
    rows.push({ name: `${name}: 1M ${input}`, ...figures, peer, peerMs, target, note });
  }
  return input === "tetrahedra" || input === "hexahedra"
    ? [...rows, ...await sweeps(input, mesh)]
    : rows;
}

/** One value or plane after another on one mesh, against the same calls on a new mesh each. */
async function sweeps(input: string, mesh: Mesh): Promise<Row[]> {
  const steps = 24, rows: Row[] = [];
  const calls: Record<string, (mesh: Mesh, step: number) => Mesh> = {
    values: (mesh, step) => contour(mesh, { field, values: -0.8 + 2.6 * step / steps }),
    planes: (mesh, step) => slice(mesh, { normal, offsets: -0.7 + 1.4 * step / steps }),
  };
  for (const [name, call] of Object.entries(calls)) {
    const sweep = async (meshOf: () => Mesh) => {
      const counts: number[] = [];
      return {
        counts,
        ...await time(() => counts.push(call(meshOf(), counts.length).cellCount), steps),
      };
    };
    const kept = anew(mesh), fresh = await sweep(() => anew(mesh)), again = await sweep(() => kept);
    requireAgreement(String(again.counts) === String(fresh.counts), `${name} on ${input}`);
    rows.push({
      name: `one of ${steps} ${name} in turn: 1M ${input}`,
      ...figuresOf(again),
      peer: "our call on a new mesh",
      peerMs: fresh.ms,
      target: 3,
      note: "the third call builds the index",
    });
  }
  return rows;
}

const suite: Suite = Object.fromEntries(
  Object.entries(COMPARISONS).map((
    [input, comparison],
  ) => [input, () => compare(input, comparison)]),
);
export default suite;
