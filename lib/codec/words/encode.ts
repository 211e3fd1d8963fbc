import { CellType, cellTypeName } from "../../cells/cell_types.ts";
import { checkId, describe } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { defineOptions, type OptionCheck, rule } from "../../core/options.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { type EncodedSurface, encodeSurface } from "../woods/encode_surface.ts";
import { assembleTwoWords, type TwoWords } from "./two_words.ts";

/** Which Schnyder wood to take. */
export interface WoodOptions extends WarningOptions {
  /**
   * The outer face. Its corners are the red, black and blue roots, in that order. Default: a hole of
   * three edges if there is one, else triangle 0.
   */
  readonly root?: number;
  /** The wood with no counterclockwise cycle (the default), or the one with no clockwise cycle. */
  readonly wood?: "minimal" | "maximal";
}

export const checkWoodOptions: OptionCheck<WoodOptions> = defineOptions<WoodOptions>({
  root: rule.checkedOnUse,
  wood(name, value): void {
    if (value === "minimal" || value === "maximal") return;
    throw new MeshframeError(`${name} must be "minimal" or "maximal", found ${describe(value)}`);
  },
});

/** The result of {@linkcode encodeTwoWords}. */
export interface TwoWordsEncoding {
  /** The connectivity. */
  readonly words: TwoWords;
  /** The mesh's id of each decoded point. Points that no triangle uses come last. */
  readonly order: Int32Array;
  /** The mesh's id of each decoded triangle. */
  readonly cellOrder: Int32Array;
}

/**
 * Encodes the connectivity of an oriented manifold triangle mesh in linear time. It may have
 * boundaries, handles, several components and unused points.
 *
 * @throws {InvalidMeshError} naming the cell, edge or vertex that makes it something else.
 */
export function encodeTwoWords(mesh: DataSet, options: WoodOptions = {}): TwoWordsEncoding {
  checkWoodOptions("encodeTwoWords", options);
  const { words, surgery, order, corners } = encodeMesh(asMesh(mesh), options);
  for (let i = 0; i < corners.length; i++) corners[i] = (corners[i] / 3) | 0;
  return { words: assembleTwoWords(words, surgery), order, cellOrder: corners };
}

export function encodeMesh(mesh: Mesh, { root, wood }: WoodOptions): EncodedSurface {
  const triangles = trianglesOf(mesh);
  if (root !== undefined) checkId("triangle", root, mesh.cellCount);
  return encodeSurface(triangles, mesh.pointCount, { root, maximal: wood === "maximal" });
}

/** The connectivity of a mesh that has only triangles. */
export function trianglesOf(mesh: Mesh): Int32Array {
  const { cellTypes, connectivity } = arraysOf(mesh);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (cellTypes[cell] === CellType.triangle) continue;
    throw new InvalidMeshError(
      `Cell ${cell} must be a triangle, found ${cellTypeName(cellTypes[cell])}`,
    );
  }
  return connectivity;
}
