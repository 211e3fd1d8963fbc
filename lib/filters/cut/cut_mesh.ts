/** What the filters that cut share: their options, curved cells, and the making of their result. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { Part } from "../../cells/cut/case_tables.ts";
import { straighten } from "../../cells/cut/straighten.ts";
import type { Surface } from "../../cells/cut/surfaces.ts";
import type { NewCells } from "../../cells/new_cells.ts";
import { SUBDIVISIONS } from "../../cells/split/refine_cells.ts";
import type { OptionRules } from "../../core/options.ts";
import { Scratch } from "../../core/scratch.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { carryPoints, deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import type { Context } from "./cut_cells.ts";

/** The options of every filter that splits or cuts cells. */
export interface SplitOptions extends ThreadOptions {
  /**
   * Into how many straight pieces each edge is divided, if the mesh has curved cells. By default a
   * cut takes as many as the bending of the cells and of the field calls for, and `tetrahedralize`
   * takes the highest order among the cells.
   */
  subdivisions?: number;
}

export const SPLIT_RULES: OptionRules<SplitOptions> = {
  ...THREAD_RULES,
  subdivisions: SUBDIVISIONS,
};

/** Makes new cells of straight ones. The first step is given the surfaces on those. */
export type Step = (context: Context, surfaces: readonly Surface[]) => NewCells;

/** What a filter does. */
export interface Cutting {
  /** What it cuts along and which part it keeps, so that curved cells are divided to suit. */
  readonly surfaces?: readonly Surface[];
  readonly part?: Part;
  /** At least one. Each takes the result of the one before. */
  readonly steps: readonly Step[];
}

/**
 * The mesh that the steps make, with the fields of `source` and `source_cell`. If there are curved
 * cells, the steps are given small straight ones in their place.
 */
export function cutMesh(source: DataSet, cutting: Cutting, options: SplitOptions): Mesh {
  const { threads, subdivisions } = options;
  let mesh = asMesh(source);
  const { refined, surfaces } = straighten(arraysOf(mesh), { ...cutting, subdivisions, threads });
  let cells = refined;
  const moveOn = (): void => {
    if (!cells) return;
    const [arrays, pointFields] = carryPoints(mesh, cells, options);
    mesh = assembleMesh(arrays, pointFields);
  };
  moveOn();
  for (const step of cutting.steps) {
    // A recipe lives in scratch memory, so it is used up before that is given back.
    const result = Scratch.use((scratch) => {
      const made = step({ arrays: arraysOf(mesh), scratch, threads }, surfaces);
      const sources = cells ? gatherRows(cells.sources, 1, made.sources, options) : made.sources;
      cells = { ...made, sources };
      if (step !== cutting.steps.at(-1)) return moveOn();
      return deriveMesh(source, { ...cells, pointOwner: mesh, degrees: null }, options);
    });
    if (result) return result;
  }
  return mesh;
}
