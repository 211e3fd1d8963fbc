/** Checks that cells are simplices of one dimension, and converts other ways to give them. */
import { gatherRows } from "../../algorithms/gather_rows.ts";
import type { Tuples } from "../../algorithms/lists.ts";
import { endOfRun } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, CellType, describeCellType } from "../../cells/cell_types.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { allocate, sequence, share } from "../../core/shared_memory.ts";
import type { Points } from "../../data/coordinates.ts";
import { asMesh, cellIdsOf, type DataSet } from "../../data/data_set.ts";
import { carryCellFields } from "../../data/fields/gather_fields.ts";
import { type Integers, toInt32 } from "../../data/mesh/cell_input.ts";
import { arraysOf, assembleMesh, Mesh } from "../../data/mesh/mesh.ts";

/** The cell type of a simplex, by dimension. */
export const SIMPLEX_TYPES = [CellType.vertex, CellType.line, CellType.triangle, CellType.tetra];

/** The cells of a mesh, checked to be simplices of one dimension that repeat no vertex. */
export function simplicesOf(mesh: Mesh): Tuples {
  const { cellTypes, offsets, connectivity } = arraysOf(mesh), count = cellTypes.length;
  const width = count === 0 ? 2 : offsets[1];
  for (let cell = 0; cell < count; cell = endOfRun(cellTypes, offsets, cell)) {
    if (checkSimplex(mesh, cell) !== width) refuseMixture(mesh, cell);
  }
  const cells = { width, count, values: connectivity };
  checkDistinct(cells);
  return cells;
}

/** Returns the number of vertices. A polygon of three points, say, is as good as a triangle. */
function checkSimplex({ cellTypes, offsets }: Mesh, cell: number): number {
  const type = cellTypes[cell], size = offsets[cell + 1] - offsets[cell];
  if (size > 1 && size === CELL_DIMENSIONS[type] + 1) return size;
  throw new InvalidMeshError(
    `A triangulation needs lines, triangles or tetrahedra, but cell ${cell} is a ` +
      `${describeCellType(type)}; ` +
      (CELL_DIMENSIONS[type] > 0
        ? "split the cells with tetrahedralize(mesh)"
        : "leave it out with the option { dimension }, and split others with tetrahedralize(mesh)"),
  );
}

function refuseMixture({ cellTypes }: Mesh, cell: number): never {
  throw new InvalidMeshError(
    `A triangulation needs cells of one dimension, but cell 0 is a ` +
      `${describeCellType(cellTypes[0])} and cell ${cell} a ${
        describeCellType(cellTypes[cell])
      }; ` +
      `choose with the option { dimension }, after tetrahedralize(mesh) if some are not simplices`,
  );
}

function checkDistinct({ width, values }: Tuples, ids?: Int32Array): void {
  for (let first = 0; first < values.length; first += width) {
    if (width === 4 && areFourDistinct(values, first)) continue;
    for (let i = first + 1; i < first + width; i++) {
      for (let k = first; k < i; k++) {
        if (values[k] !== values[i]) continue;
        throw new InvalidMeshError(
          `Cell ${ids?.[first / width] ?? first / width} needs ${width} different vertices, but ` +
            `repeats vertex ${values[i]}: ${values.subarray(first, first + width).join(", ")}`,
        );
      }
    }
  }
}

function areFourDistinct(values: Int32Array, at: number): boolean {
  const a = values[at], b = values[at + 1], c = values[at + 2], d = values[at + 3];
  return a !== b && a !== c && a !== d && b !== c && b !== d && c !== d;
}

/** The simplices of one dimension, on the same points, with their old ids in `source_cell`. */
export function selectDimension(source: DataSet, dimension: number): Mesh {
  const mesh = asMesh(source), cellIds = cellIdsOf(source), width = dimension + 1;
  const { positions, cellTypes, offsets, connectivity } = arraysOf(mesh);
  const ids = share(
    sequence(cellTypes.length).filter((cell) => CELL_DIMENSIONS[cellTypes[cell]] === dimension),
  );
  const cells = { width, count: ids.length, values: allocate(Int32Array, width * ids.length) };
  ids.forEach((cell, row) => {
    checkSimplex(mesh, cell);
    for (let k = 0; k < width; k++) cells.values[row * width + k] = connectivity[offsets[cell] + k];
  });
  checkDistinct(cells, ids);
  const fields = carryCellFields(
    source.cellFields,
    cellIds ? gatherRows(cellIds, 1, ids, {}) : ids,
  );
  return assembleMesh(simplexArrays(positions, cells), mesh.pointFields, fields);
}

export function simplexArrays(
  positions: Float64Array,
  { width, count, values }: Tuples,
): ReturnType<typeof arraysOf> {
  const cellTypes = allocate(Uint8Array, count).fill(SIMPLEX_TYPES[width - 1]);
  return { positions, cellTypes, offsets: sequence(count + 1, width), connectivity: values };
}

/** A mesh of cells that are each given as their number of vertices, then those vertices. */
export function meshOfCellArray(positions: Points, cellArray: Integers): Mesh {
  const entries = toInt32(cellArray, "The cell array"), width = entries[0] ?? 2;
  const count = Math.ceil(entries.length / (width + 1));
  const refuse = (problem: string): never => {
    throw new InvalidMeshError(`In the cell array, ${problem}`);
  };
  if (width < 2 || width > 4) refuse(`cell 0 needs 2, 3 or 4 vertices, found ${width}`);
  const connectivity = allocate(Int32Array, count * width);
  for (let cell = 0, from = 0, to = 0; cell < count; cell++) {
    const size = entries[from++], left = entries.length - from;
    if (size !== width) refuse(`cell ${cell} needs ${width} vertices like cell 0, found ${size}`);
    if (left < width) refuse(`cell ${cell} needs ${width} vertices, found the end after ${left}`);
    for (let k = 0; k < width; k++) connectivity[to++] = entries[from++];
  }
  return Mesh.from({ positions, cellTypes: SIMPLEX_TYPES[width - 1], connectivity });
}
