/** Finds that two meshes have the same points and cells, so that they can share what derives from them. */
import { bytesOf } from "../../core/arrays.ts";
import { arraysOf, type Mesh, replaceFields } from "../mesh/mesh.ts";

/** Whether two meshes have the same cells, wherever their points are. */
export function haveSameCells(a: Mesh, b: Mesh): boolean {
  const idsOf = (
    { cellTypes, offsets, connectivity, polyhedronFaces: faces }: Mesh,
  ) => [cellTypes, offsets, connectivity, faces?.cellOffsets, faces?.faceOffsets, faces?.nodes];
  const others = idsOf(b);
  return a.pointCount === b.pointCount && idsOf(a).every((ids, k) => areSameBytes(ids, others[k]));
}

/** Whether two meshes have the same points and cells. */
export function haveSameGeometry(a: Mesh, b: Mesh): boolean {
  return areSameBytes(a.positions, b.positions) && haveSameCells(a, b);
}

/** `mesh`, on the geometry of `earlier` if that is the same. */
export function shareGeometry(mesh: Mesh, earlier: Mesh | undefined): Mesh {
  if (!earlier || arraysOf(earlier) === arraysOf(mesh) || !haveSameGeometry(mesh, earlier)) {
    return mesh;
  }
  const { pointFields, cellFields, fieldData } = mesh;
  return replaceFields(earlier, { pointFields, cellFields, fieldData });
}

/** Whether two arrays hold the same bytes, or are both absent. */
export function areSameBytes(
  a: ArrayBufferView | undefined,
  b: ArrayBufferView | undefined,
): boolean {
  if (a === b) return true;
  if (!a || !b || a.byteLength !== b.byteLength) return false;
  const count = (a.byteOffset | b.byteOffset) & 3 ? 0 : Math.floor(a.byteLength / 4);
  if (count > 0) {
    const [x, y] = [a, b].map(({ buffer, byteOffset }) =>
      new Int32Array(buffer, byteOffset, count)
    );
    if (!areSameWords(x, y)) return false;
  }
  const rest = bytesOf(b).subarray(4 * count);
  return bytesOf(a).subarray(4 * count).every((byte, i) => byte === rest[i]);
}

function areSameWords(a: Int32Array, b: Int32Array): boolean {
  let i = 0;
  // Four at a time, since the loop's own checks cost as much as its work.
  for (const last = a.length - 3; i < last; i += 4) {
    if (a[i] ^ b[i] | a[i + 1] ^ b[i + 1] | a[i + 2] ^ b[i + 2] | a[i + 3] ^ b[i + 3]) return false;
  }
  for (; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
