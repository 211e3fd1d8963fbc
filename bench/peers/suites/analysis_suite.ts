import {
  integrate,
  type Mesh,
  readMesh,
  RegularGrid,
  resample,
  threshold,
  toPointFields,
} from "../../../mod.ts";
import {
  inputFile,
  loadArray,
  python,
  requireAgreement,
  type Row,
  RUNS,
  saveArray,
  scratchPath,
  type Suite,
  time,
} from "../harness.ts";

interface Comparison {
  readonly peer: string;
  readonly target: number;
  readonly inputs: readonly string[];
  /** The greatest difference allowed in the numbers that `call` returns. */
  readonly tolerance: number;
  call(mesh: Mesh): ArrayLike<number>;
}

const GRID = RegularGrid.from({
  dimensions: [128, 128, 128],
  origin: [1 / 256, 1 / 256, 1 / 256],
  spacing: [1 / 128, 1 / 128, 1 / 128],
});

// None of our calls keeps an index, so every run does all the work.
const COMPARISONS: Record<string, Comparison> = {
  threshold: {
    peer: "vtkThreshold",
    target: 1.5,
    inputs: ["tetrahedra", "hexahedra", "mixed"],
    tolerance: 0,
    call: (mesh) => threshold(mesh, { field: "f", min: 0.5 }).cellField("c").values,
  },
  toPointFields: {
    peer: "vtkCellDataToPointData",
    target: 2,
    inputs: ["tetrahedra", "hexahedra"],
    tolerance: 1e-12,
    call: (mesh) => toPointFields(mesh).pointField("c").values,
  },
  integrate: {
    peer: "vtkIntegrateAttributes",
    target: 5,
    inputs: ["tetrahedra", "hexahedra", "mixed"],
    // The peer cuts hexahedra into tetrahedra.
    tolerance: 1e-4,
    call(mesh) {
      const { size, f } = integrate(mesh).get(0)!;
      return [size, f];
    },
  },
  resample: {
    peer: "vtkResampleToImage",
    target: 6,
    inputs: ["tetrahedra", "hexahedra"],
    // The peer takes a cell that only nearly holds a sample.
    tolerance: 1e-2,
    call: (mesh) => resample(mesh, GRID).pointField("f").values,
  },
};

async function compare(name: string, comparison: Comparison, input: string): Promise<Row[]> {
  const { peer, target, tolerance, call } = comparison;
  const path = await inputFile(input), bare = await readMesh(path);
  const c = Float64Array.from({ length: bare.cellCount }, (_, cell) => Math.sin(cell));
  const mesh = bare.withCellField("c", c), out = scratchPath("analysis-answer.bin");
  const cellValues = saveArray("analysis-cells.bin", c);
  const theirs = await python<{ ms: number }>("analysis_peer.py", path, peer, cellValues, out);
  const { result, ...figures } = await time(() => call(mesh), 3 * RUNS);

  const expected = loadArray(Float64Array, out);
  const differing = expected.filter((value, i) => Math.abs(value - result[i]) > tolerance).length;
  const unmatched = expected.filter((value, i) => isNaN(value) !== isNaN(result[i])).length;
  requireAgreement(
    result.length === expected.length && differing === 0 && unmatched <= 1e-3 * expected.length,
    `${differing} of ${expected.length} values differ, and ${unmatched} are found by one side only`,
  );
  return [{ name: `${name}, 1M ${input}`, ...figures, peer, peerMs: theirs.ms, target }];
}

const suite: Suite = Object.fromEntries(
  Object.entries(COMPARISONS).flatMap(([name, comparison]) =>
    comparison.inputs.map((input) => [`${name}-${input}`, () => compare(name, comparison, input)])
  ),
);

export default suite;
