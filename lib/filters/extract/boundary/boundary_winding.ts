/** Which way the faces of a solid point, and how to turn a curved side over. */
import type { CellArrays } from "../../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType } from "../../../cells/cell_types.ts";
import { LoadedCell } from "../../../cells/loaded_cell.ts";
import { TRIANGLE } from "../../../cells/reference/domain.ts";
import type { Element } from "../../../cells/reference/element.ts";
import { curvedElementOf, elementOf } from "../../../cells/reference/elements.ts";
import { hasAnyOrder } from "../../../cells/reference/lagrange_orders.ts";
import { roundingDistance } from "../../../cells/tolerance.ts";
import { allocate, share } from "../../../core/shared_memory.ts";
import { defineKernel } from "../../../parallel/kernel.ts";
import { runParallel, type ThreadOptions } from "../../../parallel/run.ts";
import { FacetedShell } from "../../faceted_shell.ts";
import type { SideList } from "./boundary_match.ts";
import { run, type Sides, sidesOf } from "./boundary_sides.ts";

interface WindingArgs {
  readonly arrays: CellArrays;
  readonly cells: Int32Array;
  readonly sides: Int32Array;
  /** Per side: 1 if it points out, -1 if in, 0 if its cell is flat. */
  readonly signs: Int8Array;
}

/** Whether each side is a face that points inwards. Those of flat solids follow the majority. */
export function findInverted(
  arrays: CellArrays,
  outer: SideList,
  { threads }: ThreadOptions,
): boolean[] {
  const [cells, sides] = [outer.cells, outer.sides].map((list) => share(new Int32Array(list)));
  const count = cells.length, signs = allocate(Int8Array, count);
  runParallel(windSides, { arrays, cells, sides, signs }, { count, chunkSize: 1 << 12, threads });
  const majority = signs.reduce((sum, own) => sum + own, 0);
  return outer.cells.map((_, i) => (signs[i] || majority) < 0);
}

export const windSides = defineKernel(import.meta.url, "windSides", (args: WindingArgs) => {
  const { arrays, cells, sides, signs } = args;
  const loaded = new LoadedCell(arrays), shell = new FacetedShell(arrays);
  return (begin, end) => {
    for (let i = begin; i < end; i++) {
      const cell = cells[i],
        type = arrays.cellTypes[cell],
        isNew = i === begin || cell !== cells[i - 1];
      if (type === CellType.polyhedron) {
        if (isNew) shell.load(cell);
        signs[i] = shell.volume > 0 ? shell.signs[sides[i]] : 0;
      } else if (CELL_DIMENSIONS[type] < 3) signs[i] = 1;
      else if (!isNew) signs[i] = signs[i - 1];
      else if (curvedElement(arrays, cell)) signs[i] = jacobianSign(loaded, cell);
      else signs[i] = volumeSign(arrays.positions, sidesOf(arrays, cell, "boundary"));
    }
  };
});

export function curvedElement(arrays: CellArrays, cell: number): Element | undefined {
  const element = (hasAnyOrder(arrays.cellTypes[cell]) ? elementOf : curvedElementOf)(arrays, cell);
  return element?.isCurved ? element : undefined;
}

/** 1 if the faces point out of the volume they enclose, -1 if in, 0 if rounding could hide which. */
function volumeSign(positions: Float64Array, { ids, base, loops }: Sides): number {
  const first = 3 * ids[base + loops[0][0]];
  const x0 = positions[first], y0 = positions[first + 1], z0 = positions[first + 2];
  let volume = 0, area = 0, size = 0;
  for (let side = 0; side < loops.length; side++) {
    const loop = loops[side], last = 3 * ids[base + loop[loop.length - 1]];
    let x = positions[last] - x0, y = positions[last + 1] - y0, z = positions[last + 2] - z0;
    let nx = 0, ny = 0, nz = 0, sumX = 0, sumY = 0, sumZ = 0;
    for (let k = 0; k < loop.length; k++) {
      const at = 3 * ids[base + loop[k]];
      const u = positions[at] - x0, v = positions[at + 1] - y0, w = positions[at + 2] - z0;
      nx += y * w - z * v;
      ny += z * u - x * w;
      nz += x * v - y * u;
      sumX += x = u;
      sumY += y = v;
      sumZ += z = w;
      size += Math.abs(u) + Math.abs(v) + Math.abs(w);
    }
    volume += (nx * sumX + ny * sumY + nz * sumZ) / loop.length;
    area += Math.abs(nx) + Math.abs(ny) + Math.abs(nz);
  }
  const magnitude = Math.max(Math.abs(x0), Math.abs(y0), Math.abs(z0));
  const noise = area * roundingDistance(size / loops.length, magnitude);
  return Math.abs(volume) > noise ? Math.sign(volume) : 0;
}

const tangents = new Float64Array(9);

/** The sign of the Jacobian in the middle of a curved solid, whose corners alone may mislead. */
function jacobianSign(loaded: LoadedCell, cell: number): number {
  loaded.load(cell);
  loaded.select(0);
  loaded.tangents(loaded.element.domain.flats[0].centre, tangents);
  const [a, b, c, d, e, f, g, h, i] = tangents;
  return Math.sign(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g));
}

const mirrors = new Map<Element, number[]>();

/** The order of the nodes of an edge or face seen from its other side, at the same degrees. */
export function mirrorOrder(element: Element): number[] {
  if (!mirrors.has(element)) {
    const { nodes, domain } = element, all = run(element.nodeCount);
    const order = all.map((node) => {
      const s = nodes[3 * node + 1], r = 1 - nodes[3 * node] - (domain === TRIANGLE ? s : 0);
      return all.findIndex((k) => Math.hypot(nodes[3 * k] - r, nodes[3 * k + 1] - s) < 1e-9);
    });
    mirrors.set(element, order);
  }
  return mirrors.get(element)!;
}
