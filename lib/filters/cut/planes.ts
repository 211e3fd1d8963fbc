/** The options that give a plane, or several parallel ones. */
import type { PlaneSurface } from "../../cells/cut/surfaces.ts";
import { checkFinite, describe } from "../../core/checks.ts";
import { MeshframeError } from "../../core/errors.ts";
import { type OptionRules, rule } from "../../core/options.ts";
import { checkDataSet, type DataSet } from "../../data/data_set.ts";
import type { Vec3 } from "../../geometry/bounds.ts";
import { checkPoint, mix, norm } from "../../geometry/vectors.ts";

/** A plane. */
export interface Plane {
  /** Any point of the plane. */
  origin: ArrayLike<number>;
  /** A vector at right angles to the plane, of any length but 0. */
  normal: ArrayLike<number>;
}

/** Options with a plane whose `origin` may be left out: then it is the centre of the bounds. */
export type Centred<Options extends Plane> =
  & Omit<Options, "origin">
  & Partial<Pick<Plane, "origin">>;

export const PLANE_RULES: OptionRules<Plane> = {
  origin: rule.checkedOnUse,
  normal: rule.checkedOnUse,
};

/** Checks a user's plane, and fills in its origin. */
export function planeOf(source: DataSet, plane: Centred<Plane>): PlaneSurface {
  const origin = plane.origin === undefined ? centreOf(source) : checkPoint("origin", plane.origin);
  const direction = checkPoint("normal", plane.normal);
  const longest = Math.max(...direction.map(Math.abs));
  if (longest === 0) throw new MeshframeError("normal must have a direction, found (0, 0, 0)");
  return { origin, normal: direction.map((value) => value / longest) as Vec3 };
}

/** As `planeOf`, moved along its normal by each of the distinct `offsets`. */
export function planesOf(
  source: DataSet,
  options: Centred<Plane> & { offsets?: number | ArrayLike<number> },
): PlaneSurface[] {
  const { origin, normal } = planeOf(source, options);
  return distinctNumbers("offsets", options.offsets ?? 0).map((offset) => ({
    origin: mix([origin, normal], [1, offset / norm(normal)]),
    normal,
  }));
}

/** The distinct numbers of an option that is one number or several. */
export function distinctNumbers(name: string, given: number | ArrayLike<number>): number[] {
  const list = typeof given === "number" ? [given] : given;
  if (typeof list !== "object" || typeof list?.length !== "number") {
    throw new MeshframeError(
      `${name} must be a number or an array of numbers, found ${describe(given)}`,
    );
  }
  return [...new Set(Array.from(list, (value, k) => checkFinite(`${name}[${k}]`, value)))];
}

/** The bounds of an empty data set have no centre, and any point will do. */
function centreOf(source: DataSet): Vec3 {
  const { bounds } = checkDataSet(source);
  return [0, 2, 4].map((k) => bounds[k] / 2 + bounds[k + 1] / 2 || 0) as Vec3;
}
