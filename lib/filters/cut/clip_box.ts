/** Clips by the six planes of a box, one after the other, so that its edges stay sharp. */
import { ROUNDING } from "../../cells/cut/level_sides.ts";
import type { PlaneSurface } from "../../cells/cut/surfaces.ts";
import { allocateCells, type NewCells } from "../../cells/new_cells.ts";
import { dropUnusedPoints } from "../../cells/used_points.ts";
import { checkNumbers } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { checkDataSet, type DataSet } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { copiesOf } from "../../geometry/point_recipe.ts";
import { cutMesh, type SplitOptions, type Step } from "./cut_mesh.ts";
import { clipCells } from "./passes/clip_cells.ts";
import type { Context } from "./passes/cuttings.ts";

type BoxOptions = SplitOptions & { box: ArrayLike<number>; invert?: boolean; keepWhole?: boolean };

/** `clip` by a box. For the outside, both sides of each plane stay until the end, and so still meet. */
export function clipByBox(source: DataSet, options: BoxOptions): Mesh {
  const box = checkBox(options.box), { invert, keepWhole } = options;
  const walls = wallsOf(box, checkDataSet(source).bounds), part = invert ? "both" : "above";
  const steps = walls.map((wall): Step => (context) =>
    clipCells(context, wall, { part, keepWhole })
  );
  if (invert) steps.push((context) => cellsOutside(context, box));
  return cutMesh(source, { part: "both", steps }, options);
}

export function checkBox(given: ArrayLike<number>): number[] {
  const box = Array.from(checkNumbers("box", given, 6));
  if ([0, 2, 4].every((k) => box[k] <= box[k + 1] && box[k] < Infinity && box[k + 1] > -Infinity)) {
    return box;
  }
  throw new MeshframeError(
    `box must be xmin, xmax, ymin, ymax, zmin, zmax with no minimum over its maximum, ` +
      `found (${box.join(", ")})`,
  );
}

/** The planes of the box, facing inwards, that may cut something; at least one. */
function wallsOf(box: number[], bounds: readonly number[]): PlaneSurface[] {
  const along = (axis: number, value: number): Vec3 => [0, 0, 0].with(axis, value) as Vec3;
  const walls = box.flatMap((place, side) => {
    const axis = side >> 1, inward = side % 2 ? -1 : 1;
    // A curved cell may bulge past the bounds, but not by their whole size.
    const clearance = inward * (bounds[side] - place), size = bounds[side | 1] - bounds[side & 6];
    return clearance > size ? [] : [{ origin: along(axis, place), normal: along(axis, inward) }];
  });
  if (walls.length > 0) return walls;
  return [{ origin: along(0, -Number.MAX_VALUE / 4), normal: along(0, 1) }];
}

/** No cell crosses a wall any more, so one node beyond a wall puts the whole cell outside. */
function cellsOutside({ arrays, threads }: Context, box: number[]): NewCells {
  const { positions, cellTypes, offsets, connectivity } = arrays, kept: number[] = [];
  const limits = box.map((place, side) => place + (side % 2 ? 2 : -2) * ROUNDING * Math.abs(place));
  let corners = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    let isOutside = false;
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      for (let axis = 0; axis < 3; axis++) {
        const place = positions[3 * connectivity[at] + axis];
        isOutside ||= place < limits[2 * axis] || place > limits[2 * axis + 1];
      }
    }
    if (!isOutside) continue;
    kept.push(cell);
    corners += offsets[cell + 1] - offsets[cell];
  }
  const out = allocateCells(kept.length, corners);
  kept.forEach((cell, row) => {
    let to = out.offsets[row];
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      out.connectivity[to++] = connectivity[at];
    }
    out.cellTypes[row] = cellTypes[cell];
    out.sources[row] = cell;
    out.offsets[row + 1] = to;
  });
  const compact = dropUnusedPoints(out, positions.length / 3, { threads });
  return { ...out, connectivity: compact.connectivity, points: copiesOf(compact.points) };
}
