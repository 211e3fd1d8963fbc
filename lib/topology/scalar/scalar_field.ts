/** The options and the field that every analysis of a scalar field takes. */
import { isFloatArray } from "../../core/arrays.ts";
import { MeshframeError } from "../../core/errors.ts";
import { defineOptions, type OptionRules, rule } from "../../core/options.ts";
import { fieldLabel, numberValues, requireField, toField } from "../../data/fields/field.ts";
import { THREAD_RULES, type ThreadOptions } from "../../parallel/run.ts";
import { CELL, VERTEX } from "../triangulation/complex.ts";
import type { ExplicitComplex } from "../triangulation/explicit_complex.ts";
import { ImplicitComplex } from "../triangulation/implicit_complex.ts";
import { complexOf, type Triangulation } from "../triangulation/triangulation.ts";
import { GridNeighbors, StoredNeighbors } from "./extrema/neighbors.ts";
import { Slope } from "./extrema/slope.ts";
import type { GridField, Heights, MeshField } from "./heights.ts";

/** Options for {@linkcode criticalPoints} and the other analyses of a scalar field. */
export interface ScalarFieldOptions extends ThreadOptions {
  /** The name of a point field of one component, or one finite value per vertex. */
  field: string | ArrayLike<number>;
}

export const SCALAR_FIELD_RULES: OptionRules<ScalarFieldOptions> = {
  ...THREAD_RULES,
  field: rule.checkedOnUse,
};

export const checkScalarFieldOptions = defineOptions<ScalarFieldOptions>(SCALAR_FIELD_RULES);

/** The checked field, with what the kernels need of its triangulation. */
export function scalarFieldOf(
  triangulation: Triangulation,
  { field }: ScalarFieldOptions,
): GridField | MeshField {
  const complex = complexOf(triangulation), heights = heightsOf(triangulation, field);
  if (complex instanceof ImplicitComplex) {
    return { heights, grid: { sizes: complex.sizes, isReversed: complex.isReversed } };
  }
  const explicit = complex as ExplicitComplex;
  return { heights, cells: explicit.cells, stars: explicit.cofaces(VERTEX, CELL) };
}

/** `sign` is 1 to study minima and -1 for maxima. */
export function slopeOf(
  triangulation: Triangulation,
  field: GridField | MeshField,
  sign: number,
): Slope {
  const neighbors = "grid" in field
    ? new GridNeighbors(field.grid)
    : new StoredNeighbors(triangulation.vertexNeighbors.toArrays());
  return new Slope(neighbors, field.heights, sign);
}

function heightsOf({ source }: Triangulation, input: ScalarFieldOptions["field"]): Heights {
  const label = typeof input === "string" ? fieldLabel("point", input) : "The field";
  const field = typeof input === "object" && input !== null
    ? toField(input as number[], source.pointCount, label)
    : requireField(source.pointFields, input, "point");
  if (field.components !== 1) {
    throw new MeshframeError(`${label} must have 1 component, found ${field.components}`);
  }
  const heights = numberValues(field, label);
  for (let vertex = 0, end = isFloatArray(heights) ? heights.length : 0; vertex < end; vertex++) {
    if (Number.isFinite(heights[vertex])) continue;
    throw new MeshframeError(
      `${label} must be finite, found ${heights[vertex]} at point ${vertex}`,
    );
  }
  return heights;
}
