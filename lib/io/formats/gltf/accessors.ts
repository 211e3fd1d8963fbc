/** The arrays of a glTF file: packed or interleaved, sparse, and normalised. */
import { bytesOf, type NumberArray } from "../../../core/arrays.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { allocateScalars, type ScalarType, sizeOf } from "../../source/scalar_types.ts";
import { reserveFill } from "../mesh_parts.ts";
import type { GltfDocument } from "./document.ts";
import type { JsonNode } from "./json_node.ts";

export interface Accessor {
  readonly values: NumberArray;
  readonly components: number;
}

const TYPES: Record<number, ScalarType> = {
  5120: "Int8",
  5121: "UInt8",
  5122: "Int16",
  5123: "UInt16",
  5124: "Int32",
  5125: "UInt32",
  5126: "Float32",
};
const WIDTHS = new Map([["SCALAR", 1], ["VEC2", 2], ["VEC3", 3], ["VEC4", 4], ["MAT4", 16]]);

/** The accessor that `index` names. */
export async function readAccessor(document: GltfDocument, index: JsonNode): Promise<Accessor> {
  const accessor = index.within(document.root.get("accessors")), type = typeOf(accessor);
  const components = WIDTHS.get(accessor.get("type").text()), sparse = accessor.get("sparse");
  if (!components) throw accessor.get("type").error("a scalar, a vector or MAT4");
  const values = await readRows(
    document,
    accessor,
    type,
    accessor.get("count").count(),
    components,
  );
  if (sparse.exists) {
    const count = sparse.get("count").count(), indices = sparse.get("indices");
    const rows = await readRows(document, indices, typeOf(indices), count, 1);
    const given = await readRows(document, sparse.get("values"), type, count, components);
    rows.forEach((row, k) => {
      if (values[row * components] === undefined || !Number.isInteger(row)) {
        throw indices.error("rows of the accessor", row);
      }
      values.set(given.subarray(k * components, (k + 1) * components), row * components);
    });
  }
  if (accessor.get("normalized").value !== true || type === "Float32") {
    return { values, components };
  }
  const most = 2 ** (8 * sizeOf(type) - (type.startsWith("U") ? 0 : 1)) - 1;
  const scaled = allocate(Float32Array, values.length);
  for (let i = 0; i < values.length; i++) scaled[i] = Math.max(values[i] / most, -1);
  return { values: scaled, components };
}

function typeOf(node: JsonNode): ScalarType {
  const code = node.get("componentType"), type = TYPES[code.count()];
  if (!type) throw code.error("a component type from 5120 to 5126");
  return type;
}

/** Zeros, if `node` names no buffer view. */
async function readRows(
  document: GltfDocument,
  node: JsonNode,
  type: ScalarType,
  count: number,
  components: number,
): Promise<NumberArray> {
  const size = components * sizeOf(type), start = node.get("byteOffset").count(0);
  const view = node.get("bufferView").exists
    ? await document.view(node.get("bufferView"))
    : undefined;
  const stride = view?.stride || size, end = start + (count - 1) * stride + size;
  if (view && (stride < size || (count > 0 && end > view.bytes.length))) {
    throw node.error(
      `${count} rows of ${size} bytes from byte ${start}`,
      `${view.bytes.length} bytes in steps of ${stride}`,
    );
  }
  if (view) document.source.reserveDecompressed(0, count * size);
  else reserveFill(document.source, 0, count * size, node.path);
  const values = allocateScalars(type, count * components) as NumberArray, target = bytesOf(values);
  if (!view) return values;
  const { bytes } = view;
  if (stride === size) target.set(bytes.subarray(start, end));
  else {
    for (let row = 0, to = 0; row < count; row++) {
      for (let k = 0, from = start + row * stride; k < size; k++) target[to++] = bytes[from + k];
    }
  }
  return values;
}
