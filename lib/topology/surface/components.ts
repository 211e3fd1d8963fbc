import { checkEntries } from "../../algorithms/lists.ts";
import { findRoot, unite } from "../../algorithms/union_find.ts";
import { tableOf } from "../../core/columns.ts";
import type { ResultTable } from "../../core/result_table.ts";
import { sequence } from "../../core/shared_memory.ts";
import { asMesh, cellIdsOf, type DataSet, isRegularGrid } from "../../data/data_set.ts";
import type { Mesh } from "../../data/mesh/mesh.ts";
import { idColumn } from "../result_columns.ts";
import { Triangulation } from "../triangulation/triangulation.ts";

/** The result of {@linkcode connectedComponents}. */
export interface Components {
  /** How many there are. They are numbered in the order of their first cells. */
  readonly count: number;
  /** One row per point: `component`, which is null for a point that no cell uses. */
  readonly points: ResultTable<{ component: number }>;
  /** One row per cell: `component`, which is null for a coarse or masked cell of a hypertree. */
  readonly cells: ResultTable<{ component: number }>;
}

/** Component ids, with -1 for none. */
export interface Labels {
  readonly count: number;
  readonly ofPoint: Int32Array;
  readonly ofCell: Int32Array;
}

/**
 * The sets of cells that hang together by shared points, in a triangulation or in any data set.
 * The points of a hypertree grid are those of its `toMesh()`.
 */
export function connectedComponents(input: Triangulation | DataSet): Components {
  const { count, ofPoint, ofCell } = labelComponents(input);
  const table = (ids: Int32Array): Components["cells"] => tableOf([["component", idColumn(ids)]]);
  return { count, points: table(ofPoint), cells: table(ofCell) };
}

export function labelComponents(input: Triangulation | DataSet): Labels {
  const source = input instanceof Triangulation ? input.source : input;
  if (isRegularGrid(source)) {
    const ofCell = new Int32Array(checkEntries(input.cellCount, "cell ids"));
    return { count: 1, ofPoint: new Int32Array(source.pointCount), ofCell };
  }
  const labels = labelMesh(asMesh(source)), cellIds = cellIdsOf(source);
  if (!cellIds) return labels;
  const ofCell = new Int32Array(source.cellCount).fill(-1);
  cellIds.forEach((cell, leaf) => ofCell[cell] = labels.ofCell[leaf]);
  return { ...labels, ofCell };
}

function labelMesh({ offsets, connectivity, pointCount, cellCount }: Mesh): Labels {
  const parents = sequence(pointCount);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let i = offsets[cell] + 1; i < offsets[cell + 1]; i++) {
      unite(parents, connectivity[i - 1], connectivity[i]);
    }
  }
  const ofPoint = new Int32Array(pointCount).fill(-1), ofCell = new Int32Array(cellCount).fill(-1);
  let count = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    if (offsets[cell] === offsets[cell + 1]) continue;
    const root = findRoot(parents, connectivity[offsets[cell]]);
    if (ofPoint[root] < 0) ofPoint[root] = count++;
    ofCell[cell] = ofPoint[root];
  }
  for (let point = 0; point < pointCount; point++) {
    ofPoint[point] = ofPoint[findRoot(parents, point)];
  }
  return { count, ofPoint, ofCell };
}
