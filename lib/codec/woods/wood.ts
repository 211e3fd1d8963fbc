/** Schnyder woods of planar triangulations, and the drawings that they give. */
import * as arrow from "apache-arrow";
import { numericColumn, tableOf, validityOfIds } from "../../core/columns.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import type { FieldTable, ResultTable } from "../../core/result_table.ts";
import { asMesh, type DataSet } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { checkWoodOptions, encodeMesh, type WoodOptions } from "../words/encode.ts";
import { rebuild } from "../words/rebuild.ts";
import type { EncodedSurface } from "./encode_surface.ts";
import { gridDrawing } from "./grid_drawing.ts";
import { COLOR_NAMES, type Parents, parentsOf } from "./parents.ts";

/** Three trees that share out the inner edges of a planar triangulation. Ids are the mesh's. */
export interface SchnyderWood {
  /** The corners of the outer face, where the three trees end. */
  readonly roots: { readonly red: number; readonly blue: number; readonly black: number };
  /** One row per inner edge: `source`, `target`, and `color` ("red", "blue" or "black"). */
  readonly edges: FieldTable<{ source: number; target: number; color: string }>;
}

/**
 * A Schnyder wood of a planar triangulation: a closed mesh of genus 0, or a disc with three boundary
 * edges. It is the wood that {@linkcode encodeTwoWords} uses with the same options.
 */
export function schnyderWood(mesh: DataSet, options: WoodOptions = {}): SchnyderWood {
  checkWoodOptions("schnyderWood", options);
  const { parents, order } = planarWood(asMesh(mesh), options), n = parents[0].length;
  const source = new Int32Array(3 * (n - 3)), target = new Int32Array(source.length);
  const codes = new Int8Array(source.length);
  for (let row = 0; row < source.length; row++) {
    const vertex = 2 + Math.floor(row / 3), color = codes[row] = row % 3;
    source[row] = order[vertex];
    target[row] = order[parents[color][vertex]];
  }
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8());
  const dictionary = arrow.vectorFromArray(COLOR_NAMES, new arrow.Utf8());
  const color = arrow.makeData({ type, data: codes, nullCount: 0, dictionary });
  return {
    roots: { red: order[0], blue: order[1], black: order[n - 1] },
    edges: tableOf([
      ["source", numericColumn(source)],
      ["target", numericColumn(target)],
      ["color", color],
    ]),
  };
}

/**
 * Schnyder's straight-line drawing of a planar triangulation of n vertices: one row per point, with
 * whole numbers `x` and `y` from 0 to n - 2. No edges cross, and every triangle but the outer face
 * is counterclockwise. Points that no triangle uses get null.
 */
export function schnyderDrawing(
  mesh: DataSet,
  options: WoodOptions = {},
): ResultTable<{ x: number; y: number }> {
  checkWoodOptions("schnyderDrawing", options);
  const { parents, order } = planarWood(asMesh(mesh), options);
  return tableOf(
    Object.entries(gridDrawing(parents)).map(([name, values]) => {
      const byPoint = new Int32Array(order.length).fill(-1);
      values.forEach((value, vertex) => byPoint[order[vertex]] = value);
      return [name, numericColumn(byPoint, 1, validityOfIds(byPoint))];
    }),
  );
}

export function planarWood(
  mesh: Mesh,
  options: WoodOptions,
): { parents: Parents; order: Int32Array } {
  const encoded = encodeMesh(mesh, options), { triangles } = rebuild(encoded.words);
  const n = encoded.words.red.length / 2, found = whyNotPlanar(encoded, triangles.length / 3);
  if (found) {
    throw new InvalidMeshError(
      "A Schnyder wood needs a planar triangulation (a closed mesh of genus 0, or a disc with " +
        `three boundary edges), found ${found}`,
    );
  }
  return { parents: parentsOf(triangles, n), order: encoded.order };
}

function whyNotPlanar(
  { words, surgery }: EncodedSurface,
  triangleCount: number,
): string | undefined {
  const components = (words.red.length - triangleCount) / 4;
  const holes = surgery.caps.length + surgery.lids.length;
  if (components !== 1) return `${components} components`;
  if (surgery.seams.length > 0) return "a surface with handles";
  if (holes > 1) return `${holes} holes`;
  if (surgery.caps.length > 0) return "a longer boundary";
}
