import type { Table } from "apache-arrow";
import { checkEntries } from "../../algorithms/lists.ts";
import { findRoot, unite } from "../../algorithms/union_find.ts";
import { tableOf } from "../../core/columns.ts";
import { sequence } from "../../core/shared_memory.ts";
import { RegularGrid } from "../../data/grid/regular_grid.ts";
import { arraysOf, type Mesh } from "../../data/mesh/mesh.ts";
import { idColumn } from "../result_columns.ts";
import { Triangulation } from "../triangulation/triangulation.ts";

/** The result of {@linkcode connectedComponents}. */
export interface Components {
  /** How many there are. They are numbered in the order of their first cells. */
  readonly count: number;
  /** One row per point: `component`, which is null for a point that no cell uses. */
  readonly points: Table;
  /** One row per cell: `component`. */
  readonly cells: Table;
}

/** Component ids, with -1 for none. */
export interface Labels {
  readonly count: number;
  readonly ofPoint: Int32Array;
  readonly ofCell: Int32Array;
}

/** The sets of cells that hang together by shared points, in a triangulation or in any mesh. */
export function connectedComponents(input: Triangulation | Mesh): Components {
  const { count, ofPoint, ofCell } = labelComponents(input);
  const table = (ids: Int32Array): Table => tableOf([["component", idColumn(ids)]]);
  return { count, points: table(ofPoint), cells: table(ofCell) };
}

export function labelComponents(input: Triangulation | Mesh): Labels {
  const source = input instanceof Triangulation ? input.source : input;
  if (source instanceof RegularGrid) {
    const ofCell = new Int32Array(checkEntries(input.cellCount, "cell ids"));
    return { count: 1, ofPoint: new Int32Array(source.pointCount), ofCell };
  }
  const { offsets, connectivity } = arraysOf(source), { pointCount, cellCount } = source;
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
