import type { Table } from "apache-arrow";
import { checkFinite, checkId, checkInteger, checkNumbers, wrongKind } from "../../core/checks.ts";
import { storageTable } from "../../core/columns.ts";
import { InvalidMeshError, LimitError } from "../../core/errors.ts";
import { defineParts } from "../../core/options.ts";
import type { FieldTable } from "../../core/result_table.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Bounds, Vec3 } from "../../geometry/bounds.ts";
import { AbstractDataSet, type DataSetFields } from "../abstract_data_set.ts";
import { fieldColumns } from "../fields/arrow_field.ts";
import { type FieldInput, fieldLabel, type FieldsInput, sampleField } from "../fields/field.ts";
import { whileInUse } from "../geometry_cache.ts";
import { assembleMesh, type Mesh } from "../mesh/mesh.ts";
import { counted } from "../summary.ts";
import {
  checkExpansion,
  gridBounds,
  gridCellCount,
  gridCells,
  type GridGeometry,
  gridPointCount,
  gridPositions,
  IDENTITY,
  placeGridPoint,
} from "./grid_geometry.ts";

/** The parts of a grid, for {@linkcode RegularGrid.from}. */
export interface RegularGridInput extends WarningOptions {
  /** The number of points along x, y and z; 1 makes the grid flat on that axis. */
  dimensions: ArrayLike<number>;
  /** Where the first point is. Default: 0, 0, 0. */
  origin?: ArrayLike<number>;
  /** The step from point to point along each axis. Default: 1, 1, 1. */
  spacing?: ArrayLike<number>;
  /** A 3 by 3 matrix, row by row, whose columns are the grid's axes. Default: the identity. */
  direction?: ArrayLike<number>;
  /** Fields with one value or tuple per point. */
  pointFields?: FieldsInput;
  /** Fields with one value or tuple per cell. */
  cellFields?: FieldsInput;
}

const checkParts = defineParts<RegularGridInput>({
  dimensions: true,
  origin: true,
  spacing: true,
  direction: true,
  pointFields: true,
  cellFields: true,
});

let readGeometry: (grid: RegularGrid) => GridGeometry | undefined;

const explicitCellsOf = whileInUse((grid: GridGeometry) => {
  checkExpansion(grid);
  return gridCells(grid, gridPositions(grid));
});

/**
 * An immutable image or volume: evenly spaced points, of which only the fields are stored. Points
 * and cells are numbered with x running fastest and z slowest.
 *
 * @example
 * ```ts
 * import { RegularGrid } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const grid = RegularGrid.from({ dimensions: [3, 2, 1], spacing: [0.5, 1, 1] })
 *   .withPointField("height", (x, y) => x + y);
 * assertEquals([...grid.pointField("height").values], [0, 0.5, 1, 1, 1.5, 2]);
 * assertEquals(grid.toMesh().cellCount, 2);
 * ```
 */
export class RegularGrid extends AbstractDataSet {
  /** The number of points along each axis. */
  readonly dimensions: Readonly<Vec3>;
  /** Where the first point is. */
  readonly origin: Readonly<Vec3>;
  /** The step from point to point along each axis. */
  readonly spacing: Readonly<Vec3>;
  /** A 3 by 3 matrix, row by row, whose columns are the grid's axes. */
  readonly direction: readonly number[];
  readonly #geometry: GridGeometry;
  #points?: Table;
  #cells?: Table;

  static {
    readGeometry = (grid) => #geometry in Object(grid) ? grid.#geometry : undefined;
  }

  private constructor(geometry: GridGeometry, pointFields?: FieldsInput, cellFields?: FieldsInput) {
    super({ pointFields, cellFields }, gridPointCount(geometry), gridCellCount(geometry));
    this.#geometry = geometry;
    this.dimensions = geometry.dimensions as Vec3;
    this.origin = geometry.origin as Vec3;
    this.spacing = geometry.spacing as Vec3;
    this.direction = geometry.direction;
  }

  /** Checks the parts and makes a grid of them. */
  static from(input: RegularGridInput): RegularGrid {
    checkParts("RegularGrid.from", input);
    return new RegularGrid(checkGeometry(input), input.pointFields, input.cellFields);
  }

  /** One row per point and one column per point field. Positions are not stored. */
  get points(): FieldTable<unknown> {
    return this.#points ??= storageTable(fieldColumns(this.pointFields, []));
  }

  /** One row per cell and one column per cell field. */
  get cells(): FieldTable<unknown> {
    return this.#cells ??= storageTable(fieldColumns(this.cellFields, []));
  }

  /** The number of axes with more than one point. */
  get dimension(): number {
    return this.dimensions.filter((size) => size > 1).length;
  }

  /** The number of points. */
  get pointCount(): number {
    return gridPointCount(this);
  }

  /** The number of voxels, pixels or lines. A single point is one cell. */
  get cellCount(): number {
    return gridCellCount(this);
  }

  /** The box of all points. */
  get bounds(): Bounds {
    return gridBounds(this);
  }

  /** Where one point is. */
  position(id: number): Vec3 {
    const [nx, ny] = this.dimensions, position: Vec3 = [0, 0, 0];
    const row = Math.floor(checkId("point", id, this.pointCount) / nx);
    placeGridPoint(this, id % nx, row % ny, Math.floor(row / ny), position);
    return position;
  }

  /** A grid with a point field added or replaced, given as values or as a function of position. */
  withPointField(
    name: string,
    values: FieldInput | ((x: number, y: number, z: number) => number | ArrayLike<number>),
  ): RegularGrid {
    const field = typeof values === "function"
      ? sampleField(gridPositions(this), values, fieldLabel("point", name))
      : values;
    const fields = new Map<string, FieldInput>(this.pointFields).set(name, field);
    return new RegularGrid(this.#geometry, fields, this.cellFields);
  }

  /** A grid with a cell field added or replaced. */
  withCellField(name: string, values: FieldInput): RegularGrid {
    const fields = new Map<string, FieldInput>(this.cellFields).set(name, values);
    return new RegularGrid(this.#geometry, this.pointFields, fields);
  }

  /**
   * The same points, cells and fields as a mesh of voxels, pixels, lines or one vertex. A grid with
   * a `direction` gives hexahedra or quads, since voxels and pixels lie along the axes.
   */
  toMesh(): Mesh {
    return assembleMesh(explicitCellsOf(this.#geometry), this.pointFields, this.cellFields);
  }

  /** The same geometry under other fields. */
  protected withFields({ pointFields, cellFields }: DataSetFields): RegularGrid {
    return new RegularGrid(this.#geometry, pointFields, cellFields);
  }

  /** The kind of data set, and its counts. */
  protected get title(): string {
    return `RegularGrid: ${this.dimensions.join(" x ")} points, ${counted(this.cellCount, "cell")}`;
  }
}

/** Checks that an argument is a regular grid and gives its geometry for a kernel. */
export function geometryOf(grid: RegularGrid): GridGeometry {
  const geometry = readGeometry(grid);
  if (geometry) return geometry;
  throw wrongKind("a RegularGrid", grid);
}

function checkGeometry(input: RegularGridInput): GridGeometry {
  const numbers = (name: string, values: unknown, length: number): readonly number[] =>
    Object.freeze(
      Array.from(checkNumbers(name, values, length), (x, i) => checkFinite(`${name}[${i}]`, x)),
    );
  const dimensions = numbers("dimensions", input?.dimensions, 3);
  const origin = numbers("origin", input.origin ?? [0, 0, 0], 3);
  const spacing = numbers("spacing", input.spacing ?? [1, 1, 1], 3);
  const direction = numbers("direction", input.direction ?? IDENTITY, 9);
  dimensions.forEach((size, axis) => {
    if (checkInteger(`dimensions[${axis}]`, size, 1) > 1 && spacing[axis] === 0) {
      throw new InvalidMeshError(`spacing[${axis}] must not be 0 on an axis of ${size} points`);
    }
  });
  if (dimensions[0] * dimensions[1] * dimensions[2] > 0x7fffffff) {
    throw new LimitError(`A grid has at most 2147483647 points, found ${dimensions.join(" x ")}`);
  }
  const geometry = { dimensions, origin, spacing, direction }, bounds = gridBounds(geometry);
  if (bounds.every(Number.isFinite)) return geometry;
  throw new InvalidMeshError(`A grid must have finite bounds, found ${bounds.join(", ")}`);
}
