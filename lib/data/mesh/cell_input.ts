import type { CellArrays } from "../../cells/cell_arrays.ts";
import { CELL_DIMENSIONS, describeCellType, fixedNodeCount } from "../../cells/cell_types.ts";
import { type ArrayType, isNumericArray } from "../../core/arrays.ts";
import { describe } from "../../core/checks.ts";
import { InvalidMeshError } from "../../core/errors.ts";
import { allocate, sequence, share } from "../../core/shared_memory.ts";

/** Whole numbers in any array. */
export type Integers = ArrayLike<number> | ArrayLike<bigint>;

/** The cells of a mesh as they may be given. Leave all out for a point cloud. */
export interface CellInput {
  /** One VTK code for all cells, or one per cell. */
  cellTypes?: number | Integers;
  /** The point ids of every cell, one cell after another. */
  connectivity?: Integers;
  /** Where each cell starts in `connectivity`, and the end. Needed if a type has no fixed size. */
  offsets?: Integers;
  /** The faces of polyhedra; `cellOffsets` has an entry for every cell, and the end. */
  polyhedronFaces?: { cellOffsets: Integers; faceOffsets: Integers; nodes: Integers };
}

/** Converts cells to their stored types and works out what was left out. */
export function toCellArrays(positions: Float64Array, input: CellInput): CellArrays {
  const connectivity = toInt32(input.connectivity ?? [], "connectivity");
  let offsets = input.offsets && toInt32(input.offsets, "offsets");
  let cellTypes: Uint8Array;
  if (typeof input.cellTypes === "number") {
    const [code] = toIntegers([input.cellTypes], Uint8Array, "cellTypes");
    offsets ??= uniformOffsets(code, connectivity.length);
    cellTypes = allocate(Uint8Array, Math.max(0, offsets.length - 1)).fill(code);
  } else {
    cellTypes = toIntegers(input.cellTypes ?? [], Uint8Array, "cellTypes");
    offsets ??= offsetsFromTypes(cellTypes, connectivity.length);
  }
  const faces = input.polyhedronFaces;
  const polyhedronFaces = faces && {
    cellOffsets: toInt32(faces.cellOffsets, "polyhedronFaces.cellOffsets"),
    faceOffsets: toInt32(faces.faceOffsets, "polyhedronFaces.faceOffsets"),
    nodes: toInt32(faces.nodes, "polyhedronFaces.nodes"),
  };
  return { positions, cellTypes, offsets, connectivity, polyhedronFaces };
}

/** Ids as an Int32Array on shared memory; fractions and overflow are refused, not rounded. */
export function toInt32(values: Integers, what: string): Int32Array {
  return toIntegers(values, Int32Array, what);
}

function toIntegers<T extends Int32Array | Uint8Array>(
  values: Integers,
  Type: ArrayType<T>,
  what: string,
): T {
  if (values instanceof Type) return share(values);
  if (!isNumericArray(values) && !Array.isArray(values)) {
    throw new InvalidMeshError(`${what} must be an array of integers, found ${describe(values)}`);
  }
  const integers = allocate(Type, values.length);
  for (let i = 0; i < values.length; i++) {
    const value = typeof values[i] === "bigint" ? Number(values[i]) : values[i];
    integers[i] = typeof value === "number" ? value : 0;
    if (integers[i] !== value) {
      throw new InvalidMeshError(
        `${what}[${i}] must be an integer of ${8 * Type.BYTES_PER_ELEMENT} bits, ` +
          `found ${describe(values[i])}`,
      );
    }
  }
  return integers;
}

function uniformOffsets(code: number, idCount: number): Int32Array {
  const size = fixedNodeCount(code);
  if (idCount === 0 && size === undefined && CELL_DIMENSIONS[code] >= 0) return sequence(1);
  if (!size) return offsetsFromTypes(Uint8Array.of(code), idCount);
  if (idCount % size !== 0) {
    throw new InvalidMeshError(
      `connectivity needs ${size} ids per ${describeCellType(code)}, found ${idCount} ids`,
    );
  }
  return sequence(idCount / size + 1, size);
}

function offsetsFromTypes(cellTypes: Uint8Array, idCount: number): Int32Array {
  const offsets = allocate(Int32Array, cellTypes.length + 1);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const code = cellTypes[cell];
    // A lone cell takes all the ids, whatever its type.
    const size = cellTypes.length === 1 ? idCount : fixedNodeCount(code);
    if (size === undefined) {
      throw new InvalidMeshError(
        CELL_DIMENSIONS[code] < 0
          ? `Cell ${cell} has type ${code}, which is no VTK cell code`
          : `offsets are needed: cell ${cell} is a ${describeCellType(code)}, of no fixed size`,
      );
    }
    offsets[cell + 1] = offsets[cell] + size;
  }
  return offsets;
}
