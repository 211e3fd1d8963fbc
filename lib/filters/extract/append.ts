import { wrongKind } from "../../core/checks.ts";
import { warn } from "../../core/warnings.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { appendMeshes } from "../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { checkThreadOptions, type ThreadOptions } from "../../parallel/run.ts";

/**
 * The points and cells of each source in turn, as one mesh. A field that only some have is NaN or
 * null in the others. No points are joined; {@linkcode clean} does that.
 *
 * @example
 * ```ts
 * import { append, RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const left = RegularGrid.from({ dimensions: [2, 2, 2], cellFields: { density: [7.8] } });
 * const right = RegularGrid.from({ dimensions: [2, 2, 2], origin: [1, 0, 0] });
 * assertEquals([...append([left, right]).cellField("density").values], [7.8, NaN]);
 * ```
 */
export function append(sources: Iterable<DataSet>, options: ThreadOptions = {}): Mesh {
  if (typeof sources?.[Symbol.iterator] !== "function") {
    throw wrongKind("an array of data sets", sources);
  }
  checkThreadOptions("append", options);
  return appendMeshes(Array.from(sources, asMesh), (message) => warn(options, message));
}
