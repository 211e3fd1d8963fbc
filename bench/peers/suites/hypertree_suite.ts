import { existsSync, rmSync } from "node:fs";

import { readHyperTreeGrid, writeHyperTreeGrid } from "../../../lib/io/hypertree_files.ts";
import { contour, HyperTree, HyperTreeGrid, type Mesh, probe } from "../../../mod.ts";
import { randomPoints } from "../../../tests/support/random.ts";
import {
  loadArray,
  python,
  requireAgreement,
  type Row,
  saveArray,
  scratchPath,
  type Suite,
  time,
} from "../harness.ts";

const PEER = "hypertree_peer.py";

const radius = (x: number, y: number, z: number): number =>
  Math.sqrt((x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2);

/** Whether to split a cell of that size: 10M leaves, graded towards a sphere of radius 0.35. */
const isNearSphere = ([x, y, z]: number[], size: number): boolean =>
  Math.abs(radius(x, y, z) - 0.35) < 1.35 * size;

/** The file is VTK's own, so that neither reader has the advantage of its writer. */
async function inputPath(): Promise<string> {
  const path = scratchPath("sphere.htg"), ours = scratchPath("sphere-ours.htg");
  if (existsSync(path)) return path;
  const grid = HyperTreeGrid.from({ bounds: [0, 1, 0, 1, 0, 1], roots: [8, 8, 8] })
    .refine(({ center, bounds }) => isNearSphere(center, bounds[1] - bounds[0]), { maxDepth: 7 })
    .withCellField("f", radius);
  await writeHyperTreeGrid(ours, grid, { compress: false });
  await python(PEER, "copy", ours, path);
  rmSync(ours);
  return path;
}

/** Bits per vertex of one tree of as many leaves, grown depth first and then frozen. */
function treeSizes(): string {
  const tree = new HyperTree({ dimension: 3 });
  const grow = (vertex: number, center: number[], size: number): void => {
    if (size < 2 ** -9 || !isNearSphere(center, size)) return;
    for (let k = 0, elder = tree.subdivide(vertex); k < 8; k++) {
      grow(elder + k, center.map((x, axis) => x + ((k >> axis & 1) - 0.5) * size / 2), size / 2);
    }
  };
  grow(0, [0.5, 0.5, 0.5], 1);
  const [growing, frozen] = [tree, tree.freeze()].map((each) => each.byteLength / each.vertexCount);
  return `one tree ${growing.toFixed(2)} bytes growing, ${(8 * frozen).toFixed(2)} bits frozen`;
}

async function compareRead(): Promise<Row[]> {
  const path = await inputPath(),
    { result: grid, ...figures } = await time(() => readHyperTreeGrid(path));
  const peer = await python<Record<string, number>>(PEER, "read", path);
  let total = 0;
  for (const value of grid.cellField("f").values) total += value;
  requireAgreement(peer.cells === grid.cellCount && peer.leaves === grid.leafCount, "the counts");
  requireAgreement(Math.abs(total / peer.total - 1) < 1e-9, "the sum of the field");
  const bits = (8 * grid.byteLength / grid.cellCount).toFixed(2);
  return [{
    name: `read: zlib .htg of ${(grid.leafCount / 1e6).toFixed(1)}M leaves`,
    ...figures,
    peer: "vtkXMLHyperTreeGridReader",
    peerMs: peer.ms,
    target: 1,
    note: `per vertex: grid ${bits} bits, ${treeSizes()}`,
  }];
}

/** Points spread evenly mostly meet coarse leaves; those near the sphere meet the deepest. */
async function compareProbe(where: "anywhere" | "near the sphere"): Promise<Row[]> {
  const path = await inputPath(), grid = await readHyperTreeGrid(path), xyz = randomPoints(1e6, 1);
  for (let at = 0; where !== "anywhere" && at < xyz.length; at += 3) {
    const scale = 0.35 / radius(xyz[at], xyz[at + 1], xyz[at + 2]);
    for (let k = at; k < at + 3; k++) xyz[k] = 0.5 + scale * (xyz[k] - 0.5);
  }
  const { result, ...figures } = await time(() => probe(grid, xyz));
  const out = scratchPath("hypertree-answer.bin"), points = saveArray("hypertree-points.bin", xyz);
  const peer = await python<{ ms: number }>(PEER, "probe", path, points, out);
  const ours = result.getChild("f")!.toArray(), theirs = loadArray(Float64Array, out);
  requireAgreement(theirs.length === 1e6 && theirs.every((f, i) => f === ours[i]), "the values");
  return [{
    name: `probe: 1M points ${where}, 10M leaves`,
    ...figures,
    peer: "vtkHyperTreeGridProbeFilter",
    peerMs: peer.ms,
    target: 5,
  }];
}

function areaOf({ positions, connectivity }: Mesh): number {
  let area = 0;
  for (let at = 0; at < connectivity.length; at += 3) {
    const side = (corner: number, axis: number): number =>
      positions[3 * connectivity[at + corner] + axis % 3] -
      positions[3 * connectivity[at] + axis % 3];
    const cross = (k: number): number => side(1, k) * side(2, k + 1) - side(1, k + 1) * side(2, k);
    area += Math.hypot(cross(0), cross(1), cross(2)) / 2;
  }
  return area;
}

async function compareContour(name: string, value: number): Promise<Row[]> {
  const path = await inputPath(), grid = await readHyperTreeGrid(path);
  const { result, ...figures } = await time(() => contour(grid, { field: "f", values: value }));
  const peer = await python<Record<string, number>>(PEER, "contour", path, String(value));
  requireAgreement(Math.abs(areaOf(result) / peer.area - 1) < 1e-3, "the area");
  return [{
    name: `contour: ${name}, 10M leaves`,
    ...figures,
    peer: "vtkHyperTreeGridContour",
    peerMs: peer.ms,
    target: 1,
    note: `${result.cellCount} triangles, the peer ${peer.triangles}`,
  }];
}

const suite: Suite = {
  read: compareRead,
  probe: () => compareProbe("anywhere"),
  deep: () => compareProbe("near the sphere"),
  coarse: () => compareContour("through coarse leaves", 0.37),
  finest: () => compareContour("through the finest leaves", 0.35),
};
export default suite;
