import type { Surface } from "../../cells/cut/surfaces.ts";
import { checkFinite, checkObject } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, rule } from "../../core/options.ts";
import { type DataSet, isRegularGrid } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { FIELD_RULES, type FieldChoice, pointScalars } from "../../data/point_values.ts";
import { checkPoint } from "../../geometry/vectors.ts";
import { checkBox, clipByBox } from "./clip_box.ts";
import { cutMesh, SPLIT_RULES, type SplitOptions } from "./cut_mesh.ts";
import { clipGrid, clipGridByBox } from "./grid/grid_cuts.ts";
import { clipCells } from "./passes/clip_cells.ts";
import { type Centred, type Plane, PLANE_RULES, planeOf } from "./planes.ts";

/** Options of {@linkcode clip}: a field and a value, a plane, a box or a sphere. */
export type ClipOptions =
  & (
    | FieldChoice & { value: number }
    | Plane
    | Centred<Plane>
    | {
      /** xmin, xmax, ymin, ymax, zmin and zmax, as in `bounds`. A side may be infinite. */
      box: ArrayLike<number>;
    }
    | {
      /** The distance from it is taken at the points, and interpolated between them. */
      sphere: { center: ArrayLike<number>; radius: number };
    }
  )
  & SplitOptions
  & {
    /** Keep the other side. */
    invert?: boolean;
    /**
     * Leave the linear cells that are not cut as they are. The result is smaller and quicker to make,
     * but a quadrilateral face may then meet two triangles.
     */
    keepWhole?: boolean;
  };

const checkOptions = defineOptions<ClipOptions>({
  ...FIELD_RULES,
  ...PLANE_RULES,
  ...SPLIT_RULES,
  value: rule.checkedOnUse,
  box: rule.checkedOnUse,
  sphere: rule.checkedOnUse,
  invert: rule.flag,
  keepWhole: rule.flag,
});

/** The options that each way to clip takes. */
const WAYS = [["field", "value"], ["origin", "normal"], ["box"], ["sphere"]];

/**
 * The part of a mesh where a field is at least `value`, on the side of a plane that `normal` points
 * to, or within a box or a sphere. With `invert` it is the rest, and the two add up to the whole. A
 * cell field is first averaged to the points.
 *
 * The result is made of simplices that meet face to face, as from {@linkcode tetrahedralize}. Point
 * fields are interpolated, cell fields copied, and the cell field `source_cell` names the cell that
 * each piece came from. Cells in which the field is NaN or infinite are left out of both sides.
 *
 * @example
 * ```ts
 * import { CellType, clip, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
 *   cellTypes: CellType.tetra,
 *   connectivity: [0, 1, 2, 3],
 *   pointFields: { pressure: [0, 4, 0, 0] },
 * });
 * assertEquals(clip(mesh, { field: "pressure", value: 2 }).bounds, [0.5, 1, 0, 0.5, 0, 0.5]);
 * assertEquals(clip(mesh, { origin: [0.5, 0, 0], normal: [1, 0, 0], invert: true }).cellCount, 3);
 * ```
 */
export function clip(source: DataSet, options: ClipOptions): Mesh {
  const checked = checkOptions("clip", options ?? {}), way = wayOf(checked);
  if (way === "box") {
    const boxed = checked as ClipOptions & { box: number[] };
    const cut = (cells: DataSet): Mesh => clipByBox(cells, boxed);
    return isRegularGrid(source)
      ? clipGridByBox(source, checkBox(boxed.box), cut, checked)
      : cut(source);
  }
  const surface = surfaceOf(source, way, checked);
  const cut = (cells: DataSet, along: Surface): Mesh => clipAlong(cells, along, checked);
  return isRegularGrid(source) ? clipGrid(source, surface, cut, checked) : cut(source, surface);
}

function clipAlong(source: DataSet, surface: Surface, checked: ClipOptions): Mesh {
  const part = checked.invert ? "below" : "above";
  return cutMesh(source, {
    surfaces: [surface],
    part,
    steps: [(context, [own]) => clipCells(context, own, { part, keepWhole: checked.keepWhole })],
  }, checked);
}

/** The first option of the one way that is asked for. */
function wayOf(options: ClipOptions): string {
  const given = WAYS.filter((names) =>
    names.some((name) => Reflect.get(options, name) !== undefined)
  );
  if (given.length === 1) return given[0][0];
  const found = given.map((names) => names.join("/")).join(" and ");
  throw new MeshframeError(
    `clip needs field and value, or origin and normal, or box, or sphere; found ${
      found ? `parts of both ${found}` : "neither"
    }`,
  );
}

function surfaceOf(source: DataSet, way: string, options: ClipOptions): Surface {
  if (way === "origin") return planeOf(source, options as Plane);
  if (way === "field") {
    const choice = options as FieldChoice & { value: number };
    return { value: checkFinite("value", choice.value), values: pointScalars(source, choice) };
  }
  const { sphere } = options as { sphere: { center: number[]; radius: number } };
  const { center, radius } = checkObject("sphere", sphere);
  return {
    center: checkPoint("sphere.center", center),
    radius: checkFinite("sphere.radius", radius, 0),
  };
}
