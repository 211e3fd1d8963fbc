/** The order in which a constrained Delaunay triangulation would take tetrahedra from a shell. */
import type { Vec3 } from "../../geometry/bounds.ts";
import { cross, dot, minus, tripleAt } from "../../geometry/vectors.ts";
import { RANK_X, RANK_Y } from "./quad_diagonal.ts";

const RANK_DIRECTION: Vec3 = [RANK_X, RANK_Y, 1];

/**
 * For each outward triangle in turn, the tetrahedra that join it to a node behind it, by rising
 * circumsphere. Squared lengths along the direction of the ranks are cut by the share `squash`,
 * which breaks ties in favour of the diagonals that faces have.
 */
export function* wrappingsOf(
  shell: number[][],
  { ids, xyz, squash }: { ids: Int32Array; xyz: Float64Array; squash: number },
): Generator<number[]> {
  const nodes = [...new Set(shell.flat())], weight = squash / dot(RANK_DIRECTION, RANK_DIRECTION);
  const lift = (offset: Vec3): number =>
    dot(offset, offset) - weight * dot(offset, RANK_DIRECTION) ** 2;
  for (const [a, c, b] of shell) {
    const offsetOf = (node: number): Vec3 => minus(tripleAt(xyz, ids[node]), tripleAt(xyz, ids[a]));
    const u = offsetOf(b), v = offsetOf(c), inward = cross(u, v), area = dot(inward, inward);
    const bulges = nodes.flatMap((node) => {
      const offset = offsetOf(node), depth = dot(offset, inward);
      const plane = lift(u) * dot(cross(offset, v), inward) +
        lift(v) * dot(cross(u, offset), inward);
      return depth > 0 ? [{ node, bulge: (lift(offset) - plane / area) / depth }] : [];
    });
    for (const { node } of bulges.sort((p, q) => p.bulge - q.bulge)) yield [a, b, c, node];
  }
}
