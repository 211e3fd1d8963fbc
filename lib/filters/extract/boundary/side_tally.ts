/** A tally has two words per point, in which the sides whose lowest point that is cancel in pairs. */
import { firstHash, secondHash } from "./side_signatures.ts";

export function tallySide(tally: Int32Array, point: number, first: number, second: number): void {
  // Unmixed, the low bits of sums would cancel round any closed surface.
  tally[point << 1] ^= Math.imul(first ^ second >>> 16, 0x2c1b3c6d);
  tally[point << 1 | 1] ^= Math.imul(second ^ first >>> 16, 0x297a2d39);
}

/** Tallies the faces of the hexahedron at `ids[at]` from registers, unless one has a point twice. */
export function tallyHexahedron(tally: Int32Array, ids: Int32Array, at: number): boolean {
  const a = ids[at], b = ids[at + 1], c = ids[at + 2], d = ids[at + 3];
  const e = ids[at + 4], f = ids[at + 5], g = ids[at + 6], h = ids[at + 7];
  if (
    a === b || a === c || a === d || a === e || a === f || a === h || b === c || b === d ||
    b === e || b === f || b === g || c === d || c === f || c === g || c === h || d === e ||
    d === g || d === h || e === f || e === g || e === h || f === g || f === h || g === h
  ) return false;
  const a1 = firstHash(a), b1 = firstHash(b), c1 = firstHash(c), d1 = firstHash(d);
  const e1 = firstHash(e), f1 = firstHash(f), g1 = firstHash(g), h1 = firstHash(h);
  const a2 = secondHash(a1), b2 = secondHash(b1), c2 = secondHash(c1), d2 = secondHash(d1);
  const e2 = secondHash(e1), f2 = secondHash(f1), g2 = secondHash(g1), h2 = secondHash(h1);
  const ae = Math.min(a, e), bf = Math.min(b, f), cg = Math.min(c, g), dh = Math.min(d, h);
  tallySide(tally, Math.min(ae, dh), a1 + e1 + d1 + h1 | 0, a2 + e2 + d2 + h2 | 0);
  tallySide(tally, Math.min(bf, cg), b1 + f1 + c1 + g1 | 0, b2 + f2 + c2 + g2 | 0);
  tallySide(tally, Math.min(ae, bf), a1 + e1 + b1 + f1 | 0, a2 + e2 + b2 + f2 | 0);
  tallySide(tally, Math.min(cg, dh), c1 + g1 + d1 + h1 | 0, c2 + g2 + d2 + h2 | 0);
  tallySide(tally, Math.min(a, b, c, d), a1 + b1 + c1 + d1 | 0, a2 + b2 + c2 + d2 | 0);
  tallySide(tally, Math.min(e, f, g, h), e1 + f1 + g1 + h1 | 0, e2 + f2 + g2 + h2 | 0);
  return true;
}
