import { Scratch } from "../../core/scratch.ts";
import { NO_SURGERY, type Surgery } from "../words/surgery.ts";
import { closeHoles } from "./close_holes.ts";
import { cutHandles, type CutSurface } from "./cut_handles.ts";
import { type Surface, toSurface } from "./half_edges.ts";
import { shellMaximal } from "./maximal_wood.ts";
import { shell, type Shelling } from "./shelling.ts";

/** A shelling whose `order` and `corners` refer to the mesh as it was given. */
export interface EncodedSurface extends Shelling {
  readonly surgery: Surgery;
}

/** Which wood to take. */
export interface WoodChoice {
  /** The root face; by default a triangular hole, else triangle 0. */
  readonly root?: number;
  readonly maximal: boolean;
}

/** Makes spheres of any oriented manifold, and shells them. */
export function encodeSurface(
  triangles: Int32Array,
  pointCount: number,
  { root, maximal }: WoodChoice,
): EncodedSurface {
  return Scratch.use((scratch) => {
    const attempt = (cut: CutSurface): EncodedSurface | undefined => {
      const closed = closeHoles(cut, scratch);
      // By Euler's formula this many triangles mean a handle. Fewer may still hide one.
      if (closed.triangles.length / 3 > Math.max(0, 2 * closed.vertexCount - 4)) return undefined;
      const edge = root === undefined ? closed.outerFace ?? 0 : 3 * root;
      const shelling = (maximal ? shellMaximal : shell)(closed, edge, scratch);
      if (!shelling) return undefined;
      const isSphere = closed === cut && cut.vertexCount === pointCount && cut.seams.length === 0;
      return isSphere ? { ...shelling, surgery: NO_SURGERY } : recordSurgery(shelling, cut, closed);
    };
    const surface = toSurface(triangles, pointCount, scratch);
    return attempt({ ...surface, originals: [], seams: [] }) ??
      attempt(cutHandles(surface, scratch))!;
  });
}

/** Takes the caps, lids and copies out of `order` and `corners`, as the decoder will. */
function recordSurgery(shelling: Shelling, cut: CutSurface, closed: Surface): EncodedSurface {
  const pointCount = cut.idCount - cut.originals.length;
  const order = new Int32Array(pointCount), listed = new Uint8Array(pointCount);
  const ids = new Int32Array(cut.idCount), caps: number[] = [];
  let used = 0;
  for (let id = 0; id < shelling.order.length; id++) {
    const vertex = shelling.order[id];
    if (vertex >= cut.idCount) {
      caps.push(id);
      continue;
    }
    ids[vertex] = id;
    const point = vertex < pointCount ? vertex : cut.originals[vertex - pointCount];
    if (!listed[point]) listed[order[used++] = point] = 1;
  }
  for (let point = 0, id = used; id < pointCount; point++) if (!listed[point]) order[id++] = point;

  const { corners } = shelling, lids: number[] = [], realEdges = cut.triangles.length;
  let kept = 0;
  for (let triangle = 0; triangle < corners.length; triangle++) {
    const edge = corners[triangle];
    if (edge < realEdges) corners[kept++] = edge;
    else if (closed.triangles[edge - edge % 3 + 2] < cut.idCount) lids.push(triangle);
  }
  const seams = cut.seams.map((value, i) => i % 3 === 2 ? value : ids[value]);
  const surgery = { caps, lids, seams, unusedPoints: pointCount - used };
  return { words: shelling.words, order, corners: corners.subarray(0, kept), surgery };
}
