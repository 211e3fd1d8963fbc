/** Image data, rectilinear and structured grids, and the levels of overlapping AMR. */
import { GHOST_FIELD, REFINED_CELL_BIT } from "../../../data/fields/ghost_field.ts";
import { IDENTITY } from "../../../data/grid/grid_geometry.ts";
import { appendMeshes } from "../../../data/mesh/append_meshes.ts";
import type { Mesh } from "../../../data/mesh/mesh.ts";
import type { Hdf5Group } from "../../hdf5/group.ts";
import { countsOf, dimensionsOf, type GridParts, toMesh } from "../vtk/structured.ts";
import { readFieldData, readGridFields, readListedFields } from "./fields.ts";
import { slabOf, Step } from "./step.ts";

export const GRID_TYPES = ["ImageData", "RectilinearGrid", "StructuredGrid"];

/** One step of a data set of one of the `GRID_TYPES`. */
export function readGridParts(step: Step, type: string): GridParts {
  const { group } = step, extent = extentOf(group), { points, cells } = countsOf(extent);
  const parts: GridParts = {
    extent,
    pointFields: readGridFields(step, "PointData", points),
    cellFields: readGridFields(step, "CellData", cells),
    fieldData: readFieldData(step),
  };
  if (type === "RectilinearGrid") return { ...parts, axes: readAxes(step, dimensionsOf(extent)) };
  if (type === "ImageData") {
    const origin = group.numbersAttribute("Origin", 3, [0, 0, 0]);
    const spacing = group.numbersAttribute("Spacing", 3, [1, 1, 1]);
    return {
      ...parts,
      frame: { origin, spacing, direction: group.numbersAttribute("Direction", 9, IDENTITY) },
    };
  }
  const dataset = group.dataset("Points");
  const slab = dataset.shape.length === 5
    ? slabOf({ first: step.offset("PointOffsets", step.index), count: 1 })
    : undefined;
  const positions = dataset.readFloat64(slab);
  if (positions.length === 3 * points) return { ...parts, positions };
  throw dataset.error(`${points} points`, `the shape [${dataset.shape}]`);
}

/** The coordinates along x, y and z. */
export function readAxes(step: Step, dimensions: readonly number[]): Float64Array[] {
  return dimensions.map((count, axis) => {
    const name = `${"XYZ"[axis]}Coordinates`, dataset = step.group.dataset(name);
    const values = dataset.readFloat64(slabOf({ first: step.offset(`${name}Offsets`), count }));
    if (values.length === count) return values;
    throw dataset.error("a list", `the shape [${dataset.shape}]`);
  });
}

function extentOf(group: Hdf5Group): readonly number[] {
  const extent = group.attribute("WholeExtent")
    ? group.numbersAttribute("WholeExtent", 6)
    : group.numbersAttribute("Dimensions", 3).flatMap((count) => [0, count - 1]);
  if (extent.every(Number.isSafeInteger)) return extent;
  throw group.error("whole numbers as the extent", extent.join(" "));
}

/** The boxes of one level. Cells that the level `finer` covers are marked as refined. */
export function readLevel(amr: Hdf5Group, name: string, index: number, finer?: string): Mesh {
  const { source } = amr, origin = amr.numbersAttribute("Origin", 3);
  const { step, spacing, extents } = levelOf(amr, name, index),
    fine = finer && levelOf(amr, finer, index);
  const covers = fine
    ? fine.extents.map((extent) =>
      extent.map((i, k) => Math.round(i * fine.spacing[k >> 1] / spacing[k >> 1]))
    )
    : [];
  let pointsBefore = 0, cellsBefore = 0;
  const meshes = extents.map((extent) => {
    const { points, cells } = countsOf(extent);
    const pointFields = readListedFields(
      step,
      "PointData",
      { first: 0, count: points },
      pointsBefore,
    );
    const cellFields = readListedFields(step, "CellData", { first: 0, count: cells }, cellsBefore);
    pointsBefore += points;
    cellsBefore += cells;
    const frame = { origin, spacing, direction: IDENTITY };
    const mesh = toMesh(source, { at: 0, parts: { extent, frame, pointFields, cellFields } });
    if (covers.length === 0) return mesh;
    const stored = cellFields.get(GHOST_FIELD)?.values as ArrayLike<number> | undefined;
    const ghosts = Uint8Array.from(stored ?? { length: cells }, Number);
    for (const cover of covers) markRefined(ghosts, extent, cover);
    return mesh.withCellField(GHOST_FIELD, ghosts);
  });
  return appendMeshes(meshes, (message) => source.warn(message));
}

function levelOf(amr: Hdf5Group, name: string, index: number) {
  const group = amr.group(name), steps = amr.findGroup("Steps")?.group(name);
  const step = new Step(group, index, steps), boxes = group.dataset("AMRBox");
  if (boxes.shape[1] !== 6 || boxes.shape.length !== 2) {
    throw boxes.error("6 indices a box", `the shape [${boxes.shape}]`);
  }
  const first = step.offset("AMRBoxOffsets", step.offset("AMRBoxOffset"));
  const count = step.offset("NumberOfAMRBoxes", step.offset("NumberOfAMRBox", boxes.shape[0]));
  const indices = boxes.readInt32(slabOf({ first, count }));
  const axes = amr.textAttribute("GridDescription") ?? "XYZ";
  // A box gives its first and last cell, an extent its first and last point.
  const extents = Array.from({ length: count }, (_, box) =>
    [0, 1, 2].flatMap((axis) => {
      const [low, high] = indices.subarray(6 * box + 2 * axis);
      return [low, axes.includes("XYZ"[axis]) ? high + 1 : low];
    }));
  return { step, spacing: group.numbersAttribute("Spacing", 3), extents };
}

function markRefined(ghosts: Uint8Array, extent: number[], cover: number[]): void {
  const sizes = dimensionsOf(extent).map((points) => Math.max(1, points - 1));
  const [[x0, x1], [y0, y1], [z0, z1]] = [0, 2, 4].map((k) =>
    extent[k] === extent[k + 1] ? [0, 1] : [
      Math.max(cover[k], extent[k]) - extent[k],
      Math.min(cover[k + 1], extent[k + 1]) - extent[k],
    ]
  );
  for (let z = z0; z < z1; z++) {
    for (let y = y0; y < y1; y++) {
      for (let x = x0; x < x1; x++) ghosts[x + sizes[0] * (y + sizes[1] * z)] |= REFINED_CELL_BIT;
    }
  }
}
