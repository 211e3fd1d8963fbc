/** What every locator tells about its own structure. */
import type { Table } from "apache-arrow";
import { CellType } from "../cells/cell_types.ts";
import { boolColumn, type NamedColumn, numericColumn, packBits, tableOf } from "../core/columns.ts";
import type { ResultTable } from "../core/result_table.ts";
import { allocate, sequence } from "../core/shared_memory.ts";
import { assembleMesh, type Mesh } from "../data/mesh/mesh.ts";
import type { BoxColumns } from "./result_columns.ts";

/** The size and the subdivision of a locator. */
export interface LocatorStructure {
  /** The number of levels below the root. */
  readonly depth: number;
  /** The number of nodes, leaves included. */
  readonly nodeCount: number;
  /** The memory that the locator takes, in bytes. */
  readonly byteLength: number;
  /**
   * The nodes at a level and the leaves above it (by default all leaves), empty ones left out: a
   * table of `level`, `leaf`, `count`, `xmin`, `xmax`, `ymin`, `ymax`, `zmin`, `zmax`.
   */
  boxes(level?: number): ResultTable<BoxColumns>;
  /** The same boxes as hexahedra, with the cell fields `level`, `leaf` (0 or 1) and `count`. */
  boxMesh(level?: number): Mesh;
}

/** A node of any locator. `count` is the number of cells or points in or under it. */
export interface LocatorBox {
  readonly level: number;
  readonly isLeaf: boolean;
  readonly count: number;
  readonly bounds: ArrayLike<number>;
}

export const BOUND_NAMES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;

/** Which of the six bounds give x, y and z of each corner of a hexahedron. */
const CORNER_BOUNDS = [0, 1].flatMap((top) =>
  [[0, 2], [1, 2], [1, 3], [0, 3]].flatMap(([x, y]) => [x, y, 4 + top])
);

export function tableOfBoxes(boxes: readonly LocatorBox[]): Table {
  const { level, leaf, count } = fieldsOf(boxes);
  return tableOf([
    ["level", numericColumn(level)],
    ["leaf", boolColumn(packBits(leaf), boxes.length)],
    ["count", numericColumn(count)],
    ...BOUND_NAMES.map((name, k): NamedColumn => [
      name,
      numericColumn(Float64Array.from(boxes, (box) => box.bounds[k])),
    ]),
  ]);
}

export function meshOfBoxes(boxes: readonly LocatorBox[]): Mesh {
  const positions = allocate(Float64Array, CORNER_BOUNDS.length * boxes.length);
  let at = 0;
  for (const { bounds } of boxes) {
    for (const k of CORNER_BOUNDS) positions[at++] = bounds[k];
  }
  const arrays = {
    positions,
    cellTypes: allocate(Uint8Array, boxes.length).fill(CellType.hexahedron),
    offsets: sequence(boxes.length + 1, 8),
    connectivity: sequence(8 * boxes.length),
  };
  return assembleMesh(arrays, undefined, fieldsOf(boxes));
}

function fieldsOf(
  boxes: readonly LocatorBox[],
): { level: Int32Array; leaf: Uint8Array; count: Int32Array } {
  return {
    level: Int32Array.from(boxes, (box) => box.level),
    leaf: Uint8Array.from(boxes, (box) => +box.isLeaf),
    count: Int32Array.from(boxes, (box) => box.count),
  };
}
