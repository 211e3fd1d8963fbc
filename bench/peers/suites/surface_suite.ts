import { existsSync } from "node:fs";
import {
  curvature,
  decimate,
  featureEdges,
  flux,
  type Mesh,
  normals,
  readMesh,
  smooth,
  writeMesh,
} from "../../../mod.ts";
import { cubeSurface, toLumpyBall } from "../../../tests/support/surfaces.ts";
import { python, requireAgreement, type Row, scratchPath, type Suite, time } from "../harness.ts";

interface Comparison {
  readonly peer: string;
  call(surface: Mesh): Mesh;
  /** What the peer's script reports of its own result. */
  figure(result: Mesh): number;
}

function volume(surface: Mesh): number {
  return flux(surface.withPointField("x", (x) => [x, 0, 0]), { field: "x" }).get(0)!.flux;
}

const COMPARISONS: Record<string, Comparison> = {
  normals: {
    peer: "vtkPolyDataNormals",
    call: normals,
    figure(result): number {
      const { positions } = result, { values } = result.pointField("normal");
      return positions.reduce((sum, x, i) => sum + x * values[i], 0) / positions.length;
    },
  },
  featureEdges: { peer: "vtkFeatureEdges", call: featureEdges, figure: (lines) => lines.cellCount },
  smooth: { peer: "vtkWindowedSincPolyDataFilter", call: smooth, figure: volume },
  decimate: {
    peer: "vtkQuadricDecimation",
    call: (surface) => decimate(surface, { ratio: 0.1 }),
    figure: volume,
  },
  curvature: {
    peer: "vtkCurvatures",
    call: curvature,
    figure: (result) =>
      result.pointField("mean_curvature").values.toSorted()[result.pointCount >> 1],
  },
};

/** Half a million triangles: a lumpy ball with a flat bottom, so that it has a sharp edge. */
async function surfaceFile(): Promise<string> {
  const path = scratchPath("lumpy_ball.vtp");
  if (existsSync(path)) return path;
  const shape = (x: number, y: number, z: number): number[] =>
    toLumpyBall(x, y, z).map((c, k) => k === 2 ? Math.max(c, -0.7) : c);
  await writeMesh(path, cubeSurface("triangle", 204, shape));
  return path;
}

async function compare(name: string, { peer, call, figure }: Comparison): Promise<Row[]> {
  const path = await surfaceFile(), surface = await readMesh(path);
  const theirs = await python<{ ms: number; figure: number }>("surface_peer.py", path, peer);
  const { result, ...figures } = await time(() => call(surface)), own = figure(result);
  requireAgreement(Math.abs(own / theirs.figure - 1) < 0.01, `${name}: ${own}, ${theirs.figure}`);
  return [{ name: `${name}: 500k triangles`, ...figures, peer, peerMs: theirs.ms }];
}

const suite: Suite = Object.fromEntries(
  Object.entries(COMPARISONS).map(([name, comparison]) => [name, () => compare(name, comparison)]),
);
export default suite;
