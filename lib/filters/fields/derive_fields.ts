/** New fields from old ones, row by row. Put one on a data set with `withPointField` or the like. */
import { isBigIntArray, isNumericArray } from "../../core/arrays.ts";
import { wrongKind } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { rule } from "../../core/options.ts";
import { allocate, share } from "../../core/shared_memory.ts";
import { type Field, fieldOfRows, numberValues } from "../../data/fields/field.ts";
import { requireComponents } from "../../data/point_values.ts";
import { checkThreadOptions, runParallel, type ThreadOptions } from "../../parallel/run.ts";
import { type DeriveArgs, deriveRows } from "./tensor_kernels.ts";

/**
 * The field of what a function makes of each row of some fields. A scalar arrives as a number (or
 * as text), and anything else as an array.
 *
 * @example
 * ```ts
 * import { mapFields, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const cell = RegularGrid.from({ dimensions: [2, 2, 2], cellFields: { rho: [2], u: [[1, 2, 3]] } });
 * const momentum = mapFields(
 *   [cell.cellField("rho"), cell.cellField("u")],
 *   (rho, u) => u.map((part: number) => rho * part),
 * );
 * assertEquals([...momentum.values], [2, 4, 6]);
 * ```
 */
export function mapFields(
  fields: readonly Field[],
  // Only the caller knows which arguments are numbers and which are arrays.
  // deno-lint-ignore no-explicit-any
  valueOf: (...values: any[]) => number | ArrayLike<number>,
): Field<Float64Array> {
  if (!Array.isArray(fields) || fields.length === 0) throw wrongKind("an array of fields", fields);
  rule.callback("The second argument of mapFields", valueOf);
  const counts = fields.map(rowsOf);
  if (counts.some((count) => count !== counts[0])) {
    throw new MeshframeError(`The fields must have equally many rows, found ${counts.join(", ")}`);
  }
  const columns = fields.map((f) => isBigIntArray(f.values) ? numberValues(f, "") : f.values);
  const row: unknown[] = fields.map(() => 0);
  return fieldOfRows(counts[0], (at) => {
    for (let i = 0; i < row.length; i++) {
      const { components } = fields[i], values = columns[i];
      if (components === 1) row[i] = values[at];
      else {
        const tuple = row[i] = new Array(components);
        for (let k = 0; k < components; k++) tuple[k] = values[at * components + k];
      }
    }
    return valueOf(...row);
  }, "The result of mapFields");
}

/**
 * The square root of the sum of the squares of each row's components.
 *
 * @example
 * ```ts
 * import { magnitude } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals([...magnitude({ values: Float64Array.of(3, 0, 4), components: 3 }).values], [5]);
 * ```
 */
export function magnitude(field: Field, options: ThreadOptions = {}): Field<Float64Array> {
  return derive("magnitude", field, options);
}

/**
 * The equivalent stress of a tensor of 9 components, or of 6 as xx yy zz xy yz xz.
 *
 * @example
 * ```ts
 * import { vonMises } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const pulled = { values: Float64Array.of(0, 80, 0, 0, 0, 0), components: 6 };
 * assertEquals([...vonMises(pulled).values], [80]);
 * ```
 */
export function vonMises(field: Field, options: ThreadOptions = {}): Field<Float64Array> {
  return derive("vonMises", field, options);
}

/**
 * The three eigenvalues, largest first, of the symmetric part of a tensor of 9 components, or of 6
 * as xx yy zz xy yz xz.
 *
 * @example
 * ```ts
 * import { principalValues } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const sheared = { values: Float64Array.of(0, 0, 0, 5, 0, 0), components: 6 };
 * assertEquals([...principalValues(sheared).values], [5, 0, -5]);
 * ```
 */
export function principalValues(field: Field, options: ThreadOptions = {}): Field<Float64Array> {
  return derive("principalValues", field, options);
}

function derive(
  quantity: DeriveArgs["quantity"],
  field: Field,
  options: ThreadOptions,
): Field<Float64Array> {
  const { threads } = checkThreadOptions(quantity, options), count = rowsOf(field);
  const { components } = field, label = `The field given to ${quantity}`;
  if (quantity !== "magnitude") requireComponents({ components, label }, 6, 9);
  const width = quantity === "principalValues" ? 3 : 1, out = allocate(Float64Array, width * count);
  const args = { quantity, values: share(numberValues(field, label)), components, out };
  runParallel(deriveRows, args, { count, chunkSize: 1 << 15, threads });
  return { values: out, components: width };
}

/** Checks a user's field. */
function rowsOf(field: Field): number {
  const { values, components } = field ?? {};
  const isField =
    (isNumericArray(values) || Array.isArray(values) && typeof values[0] !== "number") &&
    Number.isInteger(components) && components > 0 && values.length % components === 0;
  if (isField) return values.length / components;
  throw wrongKind("a field, such as mesh.pointField(name)", field);
}
