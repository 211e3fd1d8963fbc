import { CellType, cellTypeName } from "../../cells/cell_types.ts";
import { checkId, checkObject, describe } from "../../core/checks.ts";
import { InvalidMeshError, MeshframeError } from "../../core/errors.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { type EncodedSurface, encodeSurface } from "../woods/encode_surface.ts";
import { assembleTwoWords, type TwoWords } from "./two_words.ts";

/** Which Schnyder wood to take. */
export interface WoodOptions {
  /**
   * The outer face. Its corners are the red, black and blue roots, in that order. Default: a hole of
   * three edges if there is one, else triangle 0.
   */
  readonly root?: number;
  /** The wood with no counterclockwise cycle (the default), or the one with no clockwise cycle. */
  readonly wood?: "minimal" | "maximal";
}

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
export function encodeTwoWords(mesh: Mesh, options: WoodOptions = {}): TwoWordsEncoding {
  const { words, surgery, order, corners } = encodeMesh(mesh, options);
  for (let i = 0; i < corners.length; i++) corners[i] = (corners[i] / 3) | 0;
  return { words: assembleTwoWords(words, surgery), order, cellOrder: corners };
}

export function encodeMesh(mesh: Mesh, options: WoodOptions): EncodedSurface {
  const triangles = trianglesOf(mesh), { root, wood = "minimal" } = checkObject("options", options);
  if (root !== undefined) checkId("triangle", root, mesh.cellCount);
  if (wood !== "minimal" && wood !== "maximal") {
    throw new MeshframeError(`wood must be "minimal" or "maximal", found ${describe(wood)}`);
  }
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
