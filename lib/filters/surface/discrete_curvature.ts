/**
 * Curvature at the points of triangles, after Meyer, Desbrun, Schröder and Barr (2003): the
 * cotangent Laplacian and the angle defect, each over the point's Voronoi area.
 */
import type { Lists } from "../../algorithms/lists.ts";
import { defineKernel } from "../../parallel/kernel.ts";
import { type HalfEdges, isManifold } from "./half_edges.ts";

interface CurvatureArgs {
  readonly edges: HalfEdges;
  /** The faces as triangles, [triangle][corner], and the entries of each point in that. */
  readonly corners: Int32Array;
  readonly stars: Lists;
  readonly mean: Float64Array;
  readonly gaussian: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
}

export const findCurvatures = defineKernel(
  import.meta.url,
  "findCurvatures",
  (args: CurvatureArgs) => {
    const { edges, mean, gaussian, min, max } = args;
    return (begin, end) => {
      for (let point = begin; point < end; point++) {
        if (isInterior(edges, point)) measurePoint(args, point);
        else mean[point] = gaussian[point] = NaN;
        const spread = Math.sqrt(Math.max(0, mean[point] ** 2 - gaussian[point]));
        min[point] = mean[point] - spread;
        max[point] = mean[point] + spread;
      }
    };
  },
);

function isInterior({ stars: { offsets, values }, mates }: HalfEdges, point: number): boolean {
  for (let i = offsets[point]; i < offsets[point + 1]; i++) {
    if (mates[values[i]] >= 0 && !isManifold(mates, values[i])) return false;
  }
  return true;
}

function measurePoint(args: CurvatureArgs, point: number): void {
  const { corners, stars: { offsets, values }, edges: { arrays: { positions: xyz } } } = args;
  const o = 3 * point;
  let voronoi = 0, mixed = 0, angles = 0, lx = 0, ly = 0, lz = 0, nx = 0, ny = 0, nz = 0;
  for (let i = offsets[point]; i < offsets[point + 1]; i++) {
    const corner = values[i] % 3, first = values[i] - corner;
    const a = 3 * corners[first + (corner + 1) % 3], b = 3 * corners[first + (corner + 2) % 3];
    const x = xyz[a] - xyz[o], y = xyz[a + 1] - xyz[o + 1], z = xyz[a + 2] - xyz[o + 2];
    const u = xyz[b] - xyz[o], v = xyz[b + 1] - xyz[o + 1], w = xyz[b + 2] - xyz[o + 2];
    const cx = y * w - z * v, cy = z * u - x * w, cz = x * v - y * u;
    const twiceArea = Math.sqrt(cx * cx + cy * cy + cz * cz);
    const aa = x * x + y * y + z * z, bb = u * u + v * v + w * w, ab = x * u + y * v + z * w;
    const angle = Math.atan2(twiceArea, ab);
    angles += angle;
    if (twiceArea === 0) continue;
    const cotA = (aa - ab) / twiceArea, cotB = (bb - ab) / twiceArea;
    const share = (aa * cotB + bb * cotA) / 8;
    voronoi += share;
    if (ab < 0) mixed += twiceArea / 4;
    else mixed += cotA < 0 || cotB < 0 ? twiceArea / 8 : share;
    lx -= cotB * x + cotA * u;
    ly -= cotB * y + cotA * v;
    lz -= cotB * z + cotA * w;
    nx += angle * cx / twiceArea;
    ny += angle * cy / twiceArea;
    nz += angle * cz / twiceArea;
  }
  // The plain area is exact on a sphere, but among very obtuse triangles it can vanish.
  const area = voronoi > mixed / 4 ? voronoi : mixed;
  const alongNormal = (lx * nx + ly * ny + lz * nz) / Math.sqrt(nx * nx + ny * ny + nz * nz);
  args.mean[point] = alongNormal / (4 * area);
  args.gaussian[point] = area > 0 ? (2 * Math.PI - angles) / area : NaN;
}
