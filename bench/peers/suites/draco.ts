/** Draco's Edgebreaker, with as little else as its interface allows. */ import { summarise } from "../harness.ts";

import draco from "draco3d";
import type { Mesh } from "../../../mod.ts";

const encoding = await draco.createEncoderModule({});
const decoding = await draco.createDecoderModule({});

/**
 * "standard" is the fast coder, at about 4 bits per vertex; it runs without any attribute.
 * "valence" is the compact one. It insists on positions, so it gets zeros of one bit.
 */
export type Edgebreaker = "standard" | "valence";

/** A call inside WebAssembly with its input already there, and its median time. */
function medianMs(runs: number, prepare: () => { run: () => void; free: () => void }): number {
  return summarise(Array.from({ length: runs }, () => {
    const { run, free } = prepare(), start = performance.now();
    run();
    const ms = performance.now() - start;
    free();
    return ms;
  })).ms;
}

/** The connectivity of `mesh` as a Draco stream without attributes, and the time to encode. */
export function dracoEncode(
  mesh: Mesh,
  kind: Edgebreaker,
  runs = 1,
): { bytes: Int8Array; ms: number } {
  const theirs = new encoding.Mesh(), builder = new encoding.MeshBuilder(), n = mesh.pointCount;
  builder.AddFacesToMesh(theirs, mesh.cellCount, new Uint32Array(mesh.connectivity));
  if (kind === "standard") theirs.set_num_points(n);
  else builder.AddFloatAttributeToMesh(theirs, encoding.POSITION, n, 3, new Float32Array(3 * n));
  const encoder = new encoding.ExpertEncoder(theirs), speed = kind === "standard" ? 7 : 3;
  encoder.SetSpeedOptions(speed, speed);
  encoder.SetEncodingMethod(encoding.MESH_EDGEBREAKER_ENCODING);
  if (kind === "valence") encoder.SetAttributeQuantization(0, 1);
  let bytes = new Int8Array();
  const ms = medianMs(runs, () => {
    const out = new encoding.DracoInt8Array();
    return {
      run: () => encoder.EncodeToDracoBuffer(false, out),
      free: () => {
        if (bytes.length === 0) bytes = new Int8Array(out.size()).map((_, i) => out.GetValue(i));
        encoding.destroy(out);
      },
    };
  });
  for (const object of [encoder, builder, theirs]) encoding.destroy(object);
  return { bytes: kind === "standard" ? bytes : withoutAttributes(bytes), ms };
}

/** How many triangles a stream decodes to (0 if it fails), and the time that takes. */
export function dracoDecode(bytes: Int8Array, runs = 1): { triangles: number; ms: number } {
  let triangles = 0;
  const ms = medianMs(runs, () => {
    const decoder = new decoding.Decoder(), mesh = new decoding.Mesh();
    let isDecoded = false;
    return {
      run: () => isDecoded = decoder.DecodeArrayToMesh(bytes, bytes.length, mesh).ok(),
      free: () => {
        triangles = isDecoded ? mesh.num_faces() : 0;
        for (const object of [mesh, decoder]) decoding.destroy(object);
      },
    };
  });
  return { triangles, ms };
}

/** The attributes follow the connectivity, behind their count: finds the first end that decodes. */
function withoutAttributes(bytes: Int8Array): Int8Array {
  const cutAt = (end: number): Int8Array => bytes.slice(0, end + 1).fill(0, end);
  // A count of 1, then the id -1 that marks positions, the vertex kind and the traversal.
  for (let end = bytes.length - 4; end > 0; end--) {
    const isStart = bytes[end] === 1 && bytes[end + 1] === -1 && bytes[end + 2] === 0;
    if (isStart && dracoDecode(cutAt(end)).triangles > 0) return cutAt(end);
  }
  throw new Error("Found no end to the connectivity in the Draco stream");
}
