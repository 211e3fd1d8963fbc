/** What the filters that cut share: their options, curved cells, and the making of their result. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { Part } from "../../cells/cut/case_tables.ts";
import { straighten } from "../../cells/cut/straighten.ts";
import type { Surface } from "../../cells/cut/surfaces.ts";
import type { NewCells } from "../../cells/new_cells.ts";
import { describeFlaws } from "../../cells/split/flaws.ts";
import { SUBDIVISIONS } from "../../cells/split/refine_cells.ts";
import type { OptionRules } from "../../core/options.ts";
import { Scratch } from "../../core/scratch.ts";
import { warn } from "../../core/warnings.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { carryPoints, deriveMesh } from "../../data/derive_mesh.ts";
import { arraysOf, assembleMesh, type Mesh } from "../../data/mesh/mesh.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import type { Context } from "./passes/cuttings.ts";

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
  const { threads, subdivisions } = options, whole = asMesh(source);
  const { refined, surfaces } = straighten(arraysOf(whole), { ...cutting, subdivisions, threads });
  const report = ({ flaws }: NewCells, sources?: Int32Array): void => {
    const idOf = (cell: number): number => sources?.[cell] ?? cell;
    for (const message of describeFlaws(flaws, idOf)) warn(options, message);
  };
  const goOn = (
    mesh: Mesh,
    before: Int32Array | undefined,
    [step, ...later]: readonly Step[],
  ): Mesh =>
    Scratch.use((scratch) => {
      const arrays = before ? { ...arraysOf(mesh), keepsWinding: true } : arraysOf(mesh);
      const cells = step({ arrays, scratch, threads }, surfaces);
      const sources = before ? gatherRows(before, 1, cells.sources, options) : cells.sources;
      report(cells, before);
      return later.length > 0
        ? goOn(assembleMesh(...carryPoints(mesh, cells, options)), sources, later)
        : deriveMesh(source, { ...cells, sources, pointOwner: mesh, degrees: null }, options);
    });
  if (!refined) return goOn(whole, undefined, cutting.steps);
  report(refined);
  return goOn(
    assembleMesh(...carryPoints(whole, refined, options)),
    refined.sources,
    cutting.steps,
  );
}
