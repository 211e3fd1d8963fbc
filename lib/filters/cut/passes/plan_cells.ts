/** The pass before a clip or a split: it finds how each solid splits, and ranks that mend the flawed. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CellType } from "../../../cells/cell_types.ts";
import { CellSplitter, Flaw, isFaceted, type Planned } from "../../../cells/split/cell_splitter.ts";
import { HexahedronPlanner } from "../../../cells/split/hexahedron_planner.ts";
import { isRoundish } from "../../../cells/split/roundish.ts";
import {
  IRREGULAR,
  planSolid,
  TEMPLATES,
  UNPLANNED,
} from "../../../cells/split/split_templates.ts";
import { MOST_NODES, untangle } from "../../../cells/split/untangle.ts";
import { Growable } from "../../../core/growable.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { perGeometry } from "../../../data/geometry_cache.ts";
import { stopIfCancelled } from "../../../parallel/job.ts";
import { defineKernel, type Kernel } from "../../../parallel/kernel.ts";
import { runParallel } from "../../../parallel/run.ts";
import { isOneType, listMet } from "./classify_cells.ts";
import { chunkList, type Context, overCells } from "./cuttings.ts";

/** In place of a plan, while the ranks are being settled. */
const FLAWED = 252;

interface PlanArgs {
  readonly arrays: Planned;
  readonly plans: Uint8Array;
  readonly sides?: Uint8Array;
}

const plansOf = perGeometry((arrays: CellArrays, context: Context) =>
  settle(context, allocate(Uint8Array, arrays.cellTypes.length))
);

/** Plans every solid, once per geometry. So a split and both sides of any clip mend the same flaws. */
export function planAll(context: Context): Planned {
  return plansOf(context.arrays, context);
}

/** Plans only what `keepWhole` splits on either side: the solids that a level meets, and polyhedra. */
export function planMet(context: Context, sides: Uint8Array): Planned {
  return settle(context, context.scratch.take(Uint8Array, context.arrays.cellTypes.length), sides);
}

function settle(context: Context, plans: Uint8Array, sides?: Uint8Array): Planned {
  const ranked = untangle(context.arrays, (arrays, changed) => {
    if (changed) changed.forEach(plannerOf(arrays, plans));
    else runParallel(planChunks, { arrays, plans, sides }, overCells(context));
    const flaws: number[] = [];
    for (let cell = plans.indexOf(FLAWED); cell >= 0; cell = plans.indexOf(FLAWED, cell + 1)) {
      flaws.push(cell, Flaw.tangled);
      plans[cell] = IRREGULAR;
    }
    return flaws;
  }, sides && (() => plannedCells(plans)));
  return { ...ranked, plans };
}

function plannedCells(plans: Uint8Array): Int32Array {
  const cells = new Growable(Int32Array);
  for (let cell = 0; cell < plans.length; cell++) if (plans[cell] !== UNPLANNED) cells.push(cell);
  return cells.view();
}

export const planChunks: Kernel<PlanArgs> = defineKernel(import.meta.url, "planChunks", (args) => {
  const { arrays, plans, sides } = args, { cellTypes } = arrays;
  const plan = plannerOf(arrays, plans), met = chunkList(arrays);
  return (begin, end) => {
    plans.fill(UNPLANNED, begin, end);
    const onlyType = isOneType(cellTypes, begin, end) ? cellTypes[begin] : Infinity;
    if (onlyType <= CellType.tetra) return;
    if (!sides) {
      for (let cell = begin; cell < end; cell++) if (cellTypes[cell] > CellType.tetra) plan(cell);
      return;
    }
    listMet(arrays, sides, begin, end, met);
    for (let k = 0; k < met.length; k++) plan(met.cells[k]);
    if (onlyType <= CellType.pyramid) return;
    for (let cell = begin; cell < end; cell++) {
      if (cellTypes[cell] > CellType.pyramid && plans[cell] === UNPLANNED) plan(cell);
    }
  };
});

/** Gives a function that plans a cell, if it is a solid that can be split in more than one way. */
function plannerOf(arrays: Planned, plans: Uint8Array): (cell: number) => void {
  const { cellTypes, offsets, connectivity, ghosts } = arrays, splitter = new CellSplitter(arrays);
  const hexahedra = new HexahedronPlanner(TEMPLATES[CellType.hexahedron]!);
  const planIrregular = (cell: number): number => {
    stopIfCancelled();
    if (offsets[cell + 1] - offsets[cell] > MOST_NODES || isRoundish(arrays, cell)) {
      return IRREGULAR;
    }
    splitter.split(cell);
    return splitter.flaw === Flaw.none ? IRREGULAR : FLAWED;
  };
  return (cell) => {
    const type = cellTypes[cell], templates = TEMPLATES[type];
    if (ghosts?.[cell] || !(templates ? templates.nodeCount > 4 : isFaceted(type))) return;
    let plan = IRREGULAR;
    if (type === CellType.hexahedron) plan = hexahedra.plan(arrays, connectivity, offsets[cell]);
    else if (templates) plan = planSolid(templates, arrays, connectivity, offsets[cell]);
    plans[cell] = plan === IRREGULAR ? planIrregular(cell) : plan;
  };
}
