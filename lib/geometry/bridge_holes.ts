/** Makes one ring of a flat polygon and its holes, so that it can be cut like any other. */
import type { Vec3 } from "./bounds.ts";
import { cross, dot, minus, norm, tripleAt } from "./vectors.ts";

/**
 * Rings are points of `xyz` in one plane: anticlockwise about `normal`, or clockwise round a hole.
 * Each hole is joined to the ring around it by a cut, along which the result runs there and back.
 */
export function bridgeHoles(xyz: Float64Array, rings: Int32Array[], normal: Vec3): Int32Array[] {
  const from = (a: number, b: number): Vec3 => minus(tripleAt(xyz, b), tripleAt(xyz, a));
  const turn = (a: number, b: number, c: number): number =>
    dot(cross(from(a, b), from(a, c)), normal);
  const areaOf = (ring: Int32Array): number =>
    ring.reduce((sum, point, k) => sum + turn(ring[0], ring.at(k - 1)!, point), 0);
  const surrounds = (ring: Int32Array, point: number): boolean =>
    ring.reduce((angle, b, k) => {
      const a = ring.at(k - 1)!;
      return angle +
        Math.atan2(turn(point, a, b) / norm(normal), dot(from(point, a), from(point, b)));
    }, 0) > Math.PI;
  const isClear = (a: number, b: number, ring: Int32Array): boolean =>
    ring.every((d, k) => {
      const c = ring.at(k - 1)!;
      return turn(a, b, c) * turn(a, b, d) >= 0 || turn(c, d, a) * turn(c, d, b) >= 0;
    });
  // A point that an earlier cut has doubled must be left on the side where the new cut starts.
  const opensTo = (ring: Int32Array, k: number, point: number): boolean => {
    const before = ring.at(k - 1)!, own = ring[k], after = ring[(k + 1) % ring.length];
    const lefts = +(turn(before, own, point) > 0) + +(turn(own, after, point) > 0);
    return lefts > +(turn(before, own, after) > 0);
  };

  const holes = rings.filter((ring) => areaOf(ring) < 0);
  if (holes.length === 0) return rings;
  const outers = rings.filter((ring) => !holes.includes(ring)).sort((a, b) =>
    areaOf(a) - areaOf(b)
  );
  for (const hole of holes) {
    const owner = outers.findIndex((ring) => hole.some((point) => surrounds(ring, point)));
    const outer = outers[owner] ?? [];
    const cuts = Array.from(
      outer,
      (a, i) => Array.from(hole, (b, j) => ({ i, j, length: norm(from(a, b)) })),
    );
    const cut = cuts.flat().sort((a, b) => a.length - b.length).find(({ i, j }) =>
      opensTo(outer, i, hole[j]) &&
      [outer, ...holes].every((ring) => isClear(outer[i], hole[j], ring))
    );
    if (!cut) {
      outers.push(hole);
      continue;
    }
    const around = [...hole.subarray(cut.j), ...hole.subarray(0, cut.j + 1)];
    outers[owner] = Int32Array.from([
      ...outer.subarray(0, cut.i + 1),
      ...around,
      ...outer.subarray(cut.i),
    ]);
  }
  return outers;
}
