import { defineKernel } from "../../parallel/kernel.ts";
import { dihedralAngle, type FaceNormals } from "./face_normals.ts";
import { isManifold } from "./half_edges.ts";

interface ClassifyArgs {
  readonly faces: FaceNormals;
  readonly angle: number;
  /** Per half-edge, an index into `EDGE_KINDS`; set on the first of each edge that is no ghost's. */
  readonly kinds: Uint8Array;
}

export const EDGE_KINDS: readonly string[] = ["", "sharp", "border", "nonmanifold"];
const SHARP = 1, BORDER = 2, NONMANIFOLD = 3;

export const classifyEdges = defineKernel(
  import.meta.url,
  "classifyEdges",
  ({ faces, angle, kinds }: ClassifyArgs) => {
    const { mates, cells, arrays: { ghosts } } = faces.edges;
    return (begin, end) => {
      for (let edge = begin; edge < end; edge++) {
        if (mates[edge] < 0 || ghosts?.[cells[edge]]) continue;
        let mate = mates[edge];
        while (mate > edge || (mate < edge && ghosts?.[cells[mate]])) mate = mates[mate];
        if (mate !== edge) continue;
        if (!isManifold(mates, edge)) kinds[edge] = mates[edge] === edge ? BORDER : NONMANIFOLD;
        else if (dihedralAngle(faces, edge) > angle) kinds[edge] = SHARP;
      }
    };
  },
);
