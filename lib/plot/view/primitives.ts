/** A layer as the triangles, segments and dots that a graphics card draws. */
import { Growable } from "../../core/growable.ts";
import { triangulatePolygon } from "../../geometry/triangulate_polygon.ts";
import { ON_EDGE, ON_NODE } from "../../render/paint.ts";
import type { Layer } from "../layers/layer.ts";

/** Each primitive has three corners: a segment repeats its second, and a dot its only one. */
export interface Primitives {
  positions: Float64Array;
  corners: Int32Array;
  /** Bit k: the side from corner k to the next is drawn. Bit 3 + k: corner k gets a dot. */
  marks: Uint8Array;
  /** The field at each position if it is blended between corners, else on each primitive. */
  values?: Float64Array;
  isBlended: boolean;
}

const FANS = [[], [0, 0, 0], [0, 1, 1], [0, 1, 2], [0, 1, 2, 0, 2, 3]];
const OTHER_DIAGONAL = [1, 2, 3, 1, 3, 0];

/** Cuts the layer's polygons into triangles. */
export function toPrimitives(layer: Layer): Primitives {
  const { offsets, positions, parts, isBlended, hasEdges, style } = layer;
  const vertices = new Int32Array(layer.vertices), pieceCount = offsets.length - 1;
  const corners = new Growable(Int32Array, 3 * pieceCount);
  const marks = new Growable(Uint8Array, pieceCount);
  const values = layer.values && !isBlended ? new Growable(Float64Array, pieceCount) : undefined;
  const wanted = (hasEdges ? ON_EDGE : 0) | (style.points ? ON_NODE : 0);
  for (let piece = 0; piece < pieceCount; piece++) {
    const first = offsets[piece], count = offsets[piece + 1] - first;
    const triangles = count === 4 && isBentInwards(positions, vertices, first)
      ? OTHER_DIAGONAL
      : FANS[count] ?? triangulatePolygon(positions, vertices, first, first + count);
    for (let at = 0; at < triangles.length; at += 3) {
      let mark = 0;
      for (let k = 0; k < 3; k++) {
        const corner = triangles[at + k], part = parts ? parts[first + corner] & wanted : wanted;
        corners.push(vertices[first + corner]);
        if (part & ON_EDGE && triangles[at + (k + 1) % 3] === (corner + 1) % count) mark |= 1 << k;
        if (part & ON_NODE) mark |= 8 << k;
      }
      marks.push(mark);
      values?.push(layer.values![piece]);
    }
  }
  const result = { positions, corners: corners.view(), marks: marks.view(), isBlended };
  return { ...result, values: values?.view() ?? layer.values };
}

/** Whether a quad's second and fourth corners lie on one side of the diagonal between the others. */
function isBentInwards(positions: Float64Array, vertices: Int32Array, first: number): boolean {
  let db = 0, de = 0, dd = 0, be = 0;
  for (let k = 0; k < 3; k++) {
    const origin = positions[3 * vertices[first] + k];
    const b = positions[3 * vertices[first + 1] + k] - origin;
    const d = positions[3 * vertices[first + 2] + k] - origin;
    const e = positions[3 * vertices[first + 3] + k] - origin;
    db += d * b;
    de += d * e;
    dd += d * d;
    be += b * e;
  }
  return dd * be > db * de;
}
