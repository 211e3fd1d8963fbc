/**
 * Runs in the browser. These functions travel as their source text (see `script.ts`), so they may
 * use each other but no other value of any module.
 */
import type { PackedLayer } from "./pack.ts";

/** Numbers per vertex: two positions, a step in the colours, and the marks or the kind of stroke. */
export interface Vertices {
  /** Three to a triangle. The second position is its normal. */
  faces: Float32Array;
  /** Six to a segment or dot, each with both its ends. */
  strokes: Float32Array;
  /** RGBA, in rows of 1024. */
  colors: Uint8Array;
}

/** The bytes that were deflated and written in base64. */
export async function inflate(base64: string): Promise<Uint8Array> {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The lists of a packed layer. */
export function unpackLists(bytes: Uint8Array): Int32Array[] {
  const lists = [];
  let at = 0;
  const read = (): number => {
    let value = 0, shift = 0;
    for (; bytes[at] > 127; shift += 7) value |= (bytes[at++] & 127) << shift;
    value |= bytes[at++] << shift;
    return value >>> 1 ^ -(value & 1);
  };
  while (at < bytes.length) {
    const list = new Int32Array(read());
    for (let i = 0, value = 0; i < list.length; i++) list[i] = value += read();
    lists.push(list);
  }
  return lists;
}

/** The vertices of a layer, in a cube of side 1 around the origin. */
export function toVertices(layer: PackedLayer, lists: Int32Array[]): Vertices {
  const [x, y, z, corners, marks, steps, ...channels] = lists;
  const xyz = [x, y, z].map((axis) =>
    new Float32Array(axis).map((v) => v / layer.resolution - 0.5)
  );
  const faces = new Float32Array(8 * corners.length), strokes: number[] = [], dotted = new Set();
  const addStroke = (a: number, b: number, primitive: number, kind: number): void => {
    for (const end of [a, a, b, a, b, b]) {
      for (const point of [a, b]) strokes.push(xyz[0][point], xyz[1][point], xyz[2][point]);
      strokes.push(steps[layer.isBlended ? end : primitive], kind);
    }
  };
  let used = 0;
  for (let i = 0; i < marks.length; i++) {
    const a = corners[3 * i], b = corners[3 * i + 1], c = corners[3 * i + 2];
    if (b === c) addStroke(a, b, i, a === b ? 1 : 0);
    for (let corner = 0; corner < 3; corner++) {
      const point = corners[3 * i + corner];
      if (marks[i] & 8 << corner && !dotted.has(point)) {
        dotted.add(point);
        addStroke(point, point, i, 2);
      }
      if (b === c) continue;
      for (let k = 0; k < 3; k++) {
        const u = xyz[(k + 1) % 3], v = xyz[(k + 2) % 3];
        faces[used + k] = xyz[k][point];
        faces[used + 3 + k] = 1e6 * ((u[b] - u[a]) * (v[c] - v[a]) - (v[b] - v[a]) * (u[c] - u[a]));
      }
      faces[used + 6] = steps[layer.isBlended ? point : i];
      faces[used + 7] = marks[i];
      used += 8;
    }
  }
  const colors = new Uint8Array(4096 * Math.ceil(channels[0].length / 1024));
  channels.forEach((channel, k) => channel.forEach((value, i) => colors[4 * i + k] = value));
  return { faces: faces.subarray(0, used), strokes: new Float32Array(strokes), colors };
}
