/** Regular grids on their own paths, and gradients. */
import {
  boundary,
  cellSizes,
  clip,
  contour,
  type DataSet,
  gradient,
  type Mesh,
  readMesh,
  RegularGrid,
  slice,
} from "../../../mod.ts";
import {
  figuresOf,
  inputFile,
  python,
  requireAgreement,
  type Row,
  RUNS,
  saveArray,
  type Suite,
  time,
} from "../harness.ts";

interface Comparison {
  readonly name: string;
  readonly peer: string;
  readonly target?: number;
  /** The share by which the two sides' figures may differ. */
  readonly tolerance: number;
}

/** A data set, and the arguments by which the peer gets the same. */
interface Input {
  readonly source: DataSet;
  readonly args: string[];
}

const SIZE = 256, field = "f";

/** Waves that fill the volume, between -1.5 and 1.5. */
function gyroid(x: number, y: number, z: number): number {
  const [a, b, c] = [x / 13, y / 14, z / 15];
  return Math.sin(a) * Math.cos(b) + Math.sin(b) * Math.cos(c) + Math.sin(c) * Math.cos(a);
}

const VOLUMES = {
  waves: { Type: Float32Array, dtype: "float32", valueAt: gyroid },
  bytes: {
    Type: Uint8Array,
    dtype: "uint8",
    valueAt: (x: number, y: number, z: number) => 128 + 80 * gyroid(x, y, z),
  },
  ball: {
    Type: Float64Array,
    dtype: "float64",
    valueAt: (x: number, y: number, z: number) =>
      Math.sqrt((x - 127.3) ** 2 + (y - 128.1) ** 2 + (z - 126.6) ** 2),
  },
};

function volume(name: keyof typeof VOLUMES, level = 0): Input {
  const { Type, dtype, valueAt } = VOLUMES[name], values = new Type(SIZE ** 3);
  for (let z = 0, id = 0; z < SIZE; z++) {
    for (let y = 0; y < SIZE; y++) for (let x = 0; x < SIZE; x++) values[id++] = valueAt(x, y, z);
  }
  return {
    source: RegularGrid.from({ dimensions: [SIZE, SIZE, SIZE], pointFields: { [field]: values } }),
    args: [saveArray(`volume-${name}.bin`, values), dtype, String(SIZE), String(level)],
  };
}

async function compare<Result>(
  { name, peer, target, tolerance }: Comparison,
  { source, args }: Input,
  call: (source: DataSet) => Result,
  figureOf: (result: Result) => number,
): Promise<Row[]> {
  const timing = await time(() => call(source), peer.includes("FlyingEdges") ? 3 * RUNS : RUNS);
  const theirs = await python<{ ms: number; figure: number }>("grids_peer.py", peer, ...args);
  const figure = figureOf(timing.result);
  requireAgreement(
    Math.abs(figure / theirs.figure - 1) < tolerance,
    `${name}: ${figure}, ${theirs.figure}`,
  );
  return [{ name, ...figuresOf(timing), peer, peerMs: theirs.ms, target }];
}

function totalSize(mesh: Mesh): number {
  const sizes: Float64Array = cellSizes(mesh).getChild("size")!.toArray();
  return sizes.reduce((sum, size) => sum + size, 0);
}

function contours(name: keyof typeof VOLUMES, level: number, label: string): Promise<Row[]> {
  return compare(
    // Within a voxel each side has its own way to join the crossings of the edges.
    { name: `contour: 256³ grid, ${label}`, peer: "vtkFlyingEdges3D", target: 1, tolerance: 5e-3 },
    volume(name, level),
    (grid) => contour(grid, { field, values: level }),
    totalSize,
  );
}

function gradients(label: string, input: Input, target?: number): Promise<Row[]> {
  return compare(
    // VTK's mean over the cells at a point is not weighted.
    { name: `gradient: ${label}`, peer: "vtkGradientFilter", target, tolerance: 1e-2 },
    input,
    (source) => gradient(source, { field }),
    (table) => {
      const xyz: Float64Array = table.getChild("gradient")!.getChildAt(0)!.toArray();
      let sum = 0;
      for (let at = 0; at < xyz.length; at += 3) {
        sum += Math.sqrt(xyz[at] ** 2 + xyz[at + 1] ** 2 + xyz[at + 2] ** 2);
      }
      return sum / table.numRows;
    },
  );
}

async function meshGradients(name: string, target?: number): Promise<Row[]> {
  const path = await inputFile(name);
  return gradients(`1M ${name}`, { source: await readMesh(path), args: [path] }, target);
}

const suite: Suite = {
  "contour waves": () => contours("waves", 0.2, "Float32 waves"),
  "contour ball": () => contours("ball", 100, "Float64 ball"),
  "contour bytes": () => contours("bytes", 140, "bytes, many on the level"),
  slice: () =>
    compare(
      { name: "slice: 256³ grid", peer: "vtkFlyingEdgesPlaneCutter", tolerance: 1e-4 },
      volume("waves"),
      (grid) => slice(grid, { normal: [1, 2.1, 3.3] }),
      totalSize,
    ),
  clip: () =>
    compare(
      { name: "clip with keepWhole: 256³ grid", peer: "vtkTableBasedClipDataSet", tolerance: 5e-3 },
      volume("waves", 1.35),
      (grid) => clip(grid, { field, value: 1.35, keepWhole: true }),
      totalSize,
    ),
  boundary: () =>
    compare(
      { name: "boundary: 256³ grid", peer: "vtkGeometryFilter", tolerance: 1e-9 },
      volume("waves"),
      (grid) => boundary(grid),
      totalSize,
    ),
  "gradient grid": () => gradients("256³ grid", volume("waves")),
  "gradient hexahedra": () => meshGradients("hexahedra", 6),
  "gradient boundary-layer": () => meshGradients("boundary-layer"),
};
export default suite;
