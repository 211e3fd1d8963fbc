/** What legacy and XML files share about cells: the groups of polydata, and old node orders. */
import { CellType } from "../../../cells/cell_types.ts";
import { areCodesBelow16 } from "../../../cells/plain_codes.ts";
import { allocate } from "../../../core/shared_memory.ts";
import { joinArrays, joinOffsets } from "../../../data/mesh/append_meshes.ts";
import type { CellParts, IdLists, MeshParts } from "../mesh_parts.ts";

/** The four groups of cells in polydata, in the order that cell ids and cell fields follow. */
export const POLY_GROUPS = ["Verts", "Lines", "Polys", "Strips"] as const;

/** One group of cells in polydata. */
export type PolyGroup = typeof POLY_GROUPS[number];

/** Polydata stores no cell types: they follow from the group and the number of nodes. */
const TYPE_BY_SIZE: Record<PolyGroup, (size: number) => number> = {
  Verts: (size) => size === 1 ? CellType.vertex : CellType.polyVertex,
  Lines: (size) => size === 2 ? CellType.line : CellType.polyLine,
  Polys: (size) => size === 3 ? CellType.triangle : size === 4 ? CellType.quad : CellType.polygon,
  Strips: () => CellType.triangleStrip,
};

/** The cells of a mesh that has none. */
export function noCells(): CellParts {
  return {
    cellTypes: new Uint8Array(0),
    offsets: new Int32Array(1),
    connectivity: new Int32Array(0),
  };
}

/** The groups of polydata as one run of typed cells. */
export function polyDataCells(groups: Map<PolyGroup, IdLists>): CellParts {
  const present = POLY_GROUPS.filter((group) => groups.has(group));
  if (present.length === 0) return noCells();
  const lists = present.map((group) => groups.get(group)!);
  const { offsets, connectivity } = lists.length === 1 ? lists[0] : {
    offsets: joinOffsets(lists.map((list) => list.offsets)),
    connectivity: joinArrays(Int32Array, lists.map((list) => list.connectivity)),
  };
  const cellTypes = allocate(Uint8Array, offsets.length - 1);
  let cell = 0;
  present.forEach((group, index) => {
    const typeOf = TYPE_BY_SIZE[group];
    const types = Uint8Array.of(CellType.empty, ...[1, 2, 3, 4, 5].map(typeOf));
    setTypes(cellTypes, offsets, cell, cell += lists[index].offsets.length - 1, types);
  });
  return { cellTypes, offsets, connectivity };
}

/** `types` has the type for each number of nodes; its last serves for any more. */
function setTypes(
  cellTypes: Uint8Array,
  offsets: Int32Array,
  begin: number,
  end: number,
  types: Uint8Array,
): void {
  for (let cell = begin, last = types.length - 1; cell < end; cell++) {
    cellTypes[cell] = types[Math.min(offsets[cell + 1] - offsets[cell], last)];
  }
}

const REORDERED_TYPES: number[] = [CellType.lagrangeHexahedron, CellType.bezierHexahedron];

/** Whether any cell is of a type whose node order changed with VTK 9. */
export function hasReorderedHexahedra(cellTypes: Uint8Array): boolean {
  return !areCodesBelow16(cellTypes) && REORDERED_TYPES.some((type) => cellTypes.includes(type));
}

/**
 * Brings Lagrange and Bezier hexahedra written before VTK 9 into today's node order, in place: the
 * nodes of the last two vertical edges change places.
 */
export function upgradeHexahedra(parts: MeshParts): void {
  const { cellTypes, offsets, connectivity } = parts;
  if (!hasReorderedHexahedra(cellTypes)) return;
  const degrees = parts.cellFields.get("HigherOrderDegrees");
  for (let cell = 0; cell < cellTypes.length; cell++) {
    if (!REORDERED_TYPES.includes(cellTypes[cell])) continue;
    const size = offsets[cell + 1] - offsets[cell];
    // The number of nodes inside an edge along each axis.
    const [x, y, z] = [0, 1, 2].map((axis) =>
      degrees?.components === 3
        ? Number(degrees.values[3 * cell + axis]) - 1
        : Math.round(Math.cbrt(size)) - 2
    );
    if (Math.min(x, y, z) < 0 || (x + 2) * (y + 2) * (z + 2) !== size) continue;
    const edge = offsets[cell] + 8 + 4 * x + 4 * y + 2 * z;
    for (let i = edge; i < edge + z; i++) {
      [connectivity[i], connectivity[i + z]] = [connectivity[i + z], connectivity[i]];
    }
  }
}
