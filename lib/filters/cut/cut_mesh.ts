/** What the filters that cut share: their options, curved cells, and the making of their result. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { NewCells } from "../../cells/new_cells.ts";
import {
  highestOrder,
  type RangeTest,
  refineCells,
  SUBDIVISIONS,
} from "../../cells/split/refine_cells.ts";
import type { OptionRules } from "../../core/options.ts";
import { Scratch } from "../../core/scratch.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { carryPoints, deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import type { Context } from "./cut_cells.ts";
import type { Scalars } from "./scalars.ts";

/** The options of every filter that splits or cuts cells. */
export interface SplitOptions extends ThreadOptions {
  /**
   * Into how many straight pieces each edge is divided, if the mesh has curved cells. Default: the
   * highest order among them.
   */
  subdivisions?: number;
}

export const SPLIT_RULES: OptionRules<SplitOptions> = {
  ...THREAD_RULES,
  subdivisions: SUBDIVISIONS,
};

/** What a filter cuts by, and for which ranges of it a cell can add to the result. */
export interface Interest {
  readonly scalars: Scalars;
  readonly isWanted: RangeTest;
}

/**
 * The mesh of the simplices that `cut` makes, with the fields of `source` and `source_cell`. If there
 * are curved cells, `cut` is given small straight ones in their place.
 */
export function cutMesh(
  source: DataSet,
  cut: (context: Context, straight: Mesh) => NewCells,
  options: SplitOptions,
  interest?: Interest,
): Mesh {
  const mesh = asMesh(source), arrays = arraysOf(mesh), order = highestOrder(arrays);
  const { subdivisions = order, threads } = options;
  return Scratch.use((scratch) => {
    const selection = order > 0 && interest
      ? { values: interest.scalars(mesh, scratch), isWanted: interest.isWanted }
      : undefined;
    const refined = order > 0 ? refineCells(arrays, subdivisions, selection) : undefined;
    const straight = refined ? assembleMesh(...carryPoints(mesh, refined, options)) : mesh;
    const cells = cut({ arrays: arraysOf(straight), scratch, threads }, straight);
    const sources = refined
      ? gatherRows(refined.sources, 1, cells.sources, options)
      : cells.sources;
    return deriveMesh(source, { ...cells, sources, pointOwner: straight, degrees: null }, options);
  });
}
