import { checkInteger, describe } from "../core/checks.ts";
import { MeshframeError } from "../core/errors.ts";
import type { CellArrays } from "./cell_arrays.ts";

/**
 * A field on one cell: a point field of its mesh, as `mesh.pointField(name)` gives it, or an array
 * with the value or the components of one node after another.
 */
export type NodeValues =
  | ArrayLike<number>
  | { readonly values: ArrayLike<unknown>; readonly components: number };

/** Checks a field and gives its values at the nodes: [node][component]. */
export function nodeValuesOf(
  { positions }: CellArrays,
  pointIds: Int32Array,
  field: NodeValues,
): { values: Float64Array; components: number } {
  const isOfMesh = typeof field === "object" && field !== null && "components" in field;
  const source = isOfMesh ? field.values : field;
  const rows = isOfMesh ? positions.length / 3 : pointIds.length;
  const components = isOfMesh
    ? checkInteger("components", field.components, 1)
    : Math.max(1, Math.round(source?.length / rows));
  if (source?.length !== rows * components) {
    const expected = `the ${rows} ${isOfMesh ? "points of the mesh" : "nodes of the cell"}`;
    throw new MeshframeError(`field needs values for ${expected}, found ${describe(source)}`);
  }
  const values = Float64Array.from({ length: pointIds.length * components }, (_, i) => {
    const value = source[
      isOfMesh ? pointIds[Math.floor(i / components)] * components + i % components : i
    ];
    if (typeof value === "number" || typeof value === "bigint") return Number(value);
    throw new MeshframeError(`field must hold numbers, found ${describe(value)}`);
  });
  return { values, components };
}
