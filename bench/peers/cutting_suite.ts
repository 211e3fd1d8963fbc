import { cellSizes, clip, contour, type Mesh, readMesh, tetrahedralize } from "../../mod.ts";
import {
  inputFile,
  python,
  requireAgreement,
  type Row,
  RUNS,
  type Suite,
  time,
} from "./harness.ts";

interface Comparison {
  readonly peer: string;
  readonly target: number;
  /** Our calls, by the names of their rows. */
  readonly calls: Record<string, (mesh: Mesh) => Mesh>;
}

const field = "f", value = 0.5;

const COMPARISONS: Record<string, Comparison> = {
  contour: {
    peer: "vtkContour3DLinearGrid",
    target: 1,
    calls: { contour: (mesh) => contour(mesh, { field, values: [value] }) },
  },
  clip: {
    peer: "vtkTableBasedClipDataSet",
    target: 1,
    calls: {
      "clip": (mesh) => clip(mesh, { field, value }),
      // This is what the peer does.
      "clip with keepWhole": (mesh) => clip(mesh, { field, value, keepWhole: true }),
    },
  },
  tetrahedralize: { peer: "vtkDataSetTriangleFilter", target: 3, calls: { tetrahedralize } },
};

async function compare({ peer, target, calls }: Comparison, input: string): Promise<Row[]> {
  const path = await inputFile(input), mesh = await readMesh(path), rows: Row[] = [];
  const theirs = await python<{ ms: number; size: number; cells: number }>(
    "cutting_peer.py",
    path,
    peer,
    String(value),
  );
  for (const [name, call] of Object.entries(calls)) {
    const { result, ...figures } = await time(() => call(mesh), 3 * RUNS);
    const sizes: Float64Array = cellSizes(result).getChild("size")!.toArray();
    const size = sizes.reduce((sum, part) => sum + part, 0);
    // Within a hexahedron each side has its own way to join the crossings of the edges.
    const tolerance = input === "hexahedra" ? 1e-3 : 1e-6;
    requireAgreement(
      Math.abs(size / theirs.size - 1) < tolerance,
      `${name}: ${size}, ${theirs.size}`,
    );
    const note = `${result.cellCount} cells to its ${theirs.cells}`;
    rows.push({ name: `${name}: 1M ${input}`, ...figures, peer, peerMs: theirs.ms, target, note });
  }
  return rows;
}

const suite: Suite = Object.fromEntries(
  Object.entries(COMPARISONS).flatMap(([name, comparison]) =>
    ["tetrahedra", "hexahedra"].map((
      input,
    ) => [`${name} ${input}`, () => compare(comparison, input)])
  ),
);
export default suite;
