import type { Table } from "apache-arrow";
import { Cell } from "../../cells/cell.ts";
import type { CellArrays, PolyhedronFaces } from "../../cells/cell_arrays.ts";
import { withPrecision } from "../../cells/precision.ts";
import { checkId, wrongKind } from "../../core/checks.ts";
import { defineParts } from "../../core/options.ts";
import type { FieldTable, ListValue } from "../../core/result_table.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { type Bounds, boundsOfPoints } from "../../geometry/bounds.ts";
import { AbstractDataSet, type DataSetFields } from "../abstract_data_set.ts";
import { type Points, toCoordinates } from "../coordinates.ts";
import { type FieldInput, fieldLabel, type FieldsInput, sampleField } from "../fields/field.ts";
import { GHOST_FIELD, withGhosts } from "../fields/ghost_field.ts";
import { perGeometry } from "../geometry_cache.ts";
import { meshTitle } from "../summary.ts";
import { type CellInput, toCellArrays } from "./cell_input.ts";
import { DEGREES_FIELD, withDegrees } from "./degrees.ts";
import { cellsTable, pointsTable, readCells, readPointFields } from "./mesh_tables.ts";
import { WEIGHTS_FIELD, withWeights } from "./rational_weights.ts";
import { validateCellArrays } from "./validate.ts";

/** The parts of a mesh, for {@linkcode Mesh.from}. */
export interface MeshInput extends CellInput, WarningOptions {
  /** Where the points are. */
  positions: Points;
  /** Fields with one value or tuple per point. */
  pointFields?: FieldsInput;
  /** Fields with one value or tuple per cell. */
  cellFields?: FieldsInput;
  /** Fields of the whole data set, such as a time, of any length. */
  fieldData?: FieldsInput;
}

const checkParts = defineParts<MeshInput>({
  positions: true,
  cellTypes: true,
  connectivity: true,
  offsets: true,
  polyhedronFaces: true,
  pointFields: true,
  cellFields: true,
  fieldData: true,
});

const checkTables = defineParts<{ points: Table; cells?: Table }>({ points: true, cells: true });

const boundsOf = perGeometry(({ positions }: CellArrays) => boundsOfPoints(positions));

let construct: (arrays: CellArrays, fields: DataSetFields, source?: Mesh) => Mesh;
let readArrays: (mesh: Mesh) => CellArrays;

/**
 * An immutable mesh, held as two Arrow tables. The typed arrays are views of the tables' buffers:
 * read them, but do not write to them.
 *
 * @example
 * ```ts
 * import { CellType, Mesh } from "@meshframe/core";
 * import { assertEquals } from "@std/assert";
 *
 * const mesh = Mesh.from({
 *   positions: [[0, 0, 0], [2, 0, 0], [0, 1, 0]],
 *   cellTypes: CellType.triangle,
 *   connectivity: [0, 1, 2],
 * }).withPointField("height", (x, y) => x + y);
 * assertEquals([...mesh.pointField("height").values], [0, 2, 1]);
 * ```
 */
export class Mesh extends AbstractDataSet {
  readonly #arrays: CellArrays;
  #points?: Table;
  #cells?: Table;

  static {
    construct = (arrays, fields, source) => new Mesh(arrays, fields, source);
    readArrays = (mesh) => mesh.#arrays;
  }

  /** `source` is a mesh with the same cells, whose orders and ghosts need not be checked again. */
  private constructor(arrays: CellArrays, fields: DataSetFields, source?: Mesh) {
    super(fields, arrays.positions.length / 3, arrays.cellTypes.length);
    const { pointFields, cellFields } = this, degrees = cellFields.get(DEGREES_FIELD);
    if (!source || source.cellFields.get(DEGREES_FIELD) !== degrees) {
      arrays = withDegrees(arrays, degrees);
    }
    const weights = pointFields.get(WEIGHTS_FIELD);
    if (!source || source.pointFields.get(WEIGHTS_FIELD) !== weights) {
      arrays = withWeights(arrays, weights);
    }
    if (!source) arrays = withPrecision(arrays);
    const hasSameGhosts = source &&
      source.pointFields.get(GHOST_FIELD) === pointFields.get(GHOST_FIELD) &&
      source.cellFields.get(GHOST_FIELD) === cellFields.get(GHOST_FIELD);
    this.#arrays = hasSameGhosts ? arrays : withGhosts(arrays, pointFields, cellFields);
  }

  /**
   * Checks the parts and makes a mesh of them. Arrays are copied to shared memory, unless they are
   * on it already and of the stored type.
   */
  static from(input: MeshInput): Mesh {
    checkParts("Mesh.from", input);
    const arrays = toCellArrays(toCoordinates(input?.positions, "positions"), input);
    validateCellArrays(arrays);
    return new Mesh(arrays, input);
  }

  /**
   * Makes a mesh of two tables shaped like {@linkcode Mesh.points} and {@linkcode Mesh.cells}.
   * They may be sliced or chunked, use other integer, float or list types, and give `x`, `y`, `z`
   * for `position`. Without `cells` the mesh is a point cloud.
   */
  static fromArrow(tables: { points: Table; cells?: Table } & WarningOptions): Mesh {
    checkTables("Mesh.fromArrow", tables);
    const pointFields = readPointFields(tables?.points);
    const cells = tables.cells === undefined ? {} : readCells(tables.cells);
    return Mesh.from({ positions: tables.points, pointFields, ...cells });
  }

  /** One row per point: `position`, then the point fields. */
  get points(): FieldTable<{ position: ListValue }> {
    return this.#points ??= pointsTable(this.#arrays, this.pointFields);
  }

  /** One row per cell: `cell_type`, `connectivity`, then the cell fields. */
  get cells(): FieldTable<{ cell_type: number; connectivity: ListValue }> {
    return this.#cells ??= cellsTable(this.#arrays, this.cellFields);
  }

  /** The number of points, those that no cell uses included. */
  get pointCount(): number {
    return this.#arrays.positions.length / 3;
  }

  /** The number of cells. */
  get cellCount(): number {
    return this.#arrays.cellTypes.length;
  }

  /** The box of all points. */
  get bounds(): Bounds {
    return [...boundsOf(this.#arrays)];
  }

  /** x, y and z of every point. */
  get positions(): Float64Array {
    return this.#arrays.positions;
  }

  /** The VTK code of every cell. */
  get cellTypes(): Uint8Array {
    return this.#arrays.cellTypes;
  }

  /** Where each cell starts in `connectivity`, and the end of the last. */
  get offsets(): Int32Array {
    return this.#arrays.offsets;
  }

  /** The point ids of every cell, one cell after another. */
  get connectivity(): Int32Array {
    return this.#arrays.connectivity;
  }

  /** The faces of the polyhedra, if the mesh has any. */
  get polyhedronFaces(): PolyhedronFaces | undefined {
    return this.#arrays.polyhedronFaces;
  }

  /** One cell, with its shape functions and their inverse. */
  cell(id: number): Cell {
    return new Cell(this.#arrays, checkId("cell", id, this.cellCount));
  }

  /** A mesh with a point field added or replaced, given as values or as a function of position. */
  withPointField(
    name: string,
    values: FieldInput | ((x: number, y: number, z: number) => number | ArrayLike<number>),
  ): Mesh {
    const field = typeof values === "function"
      ? sampleField(this.positions, values, fieldLabel("point", name))
      : values;
    const pointFields = new Map<string, FieldInput>(this.pointFields).set(name, field);
    return new Mesh(this.#arrays, { ...this, pointFields }, this);
  }

  /** A mesh with a cell field added or replaced. */
  withCellField(name: string, values: FieldInput): Mesh {
    const cellFields = new Map<string, FieldInput>(this.cellFields).set(name, values);
    return new Mesh(this.#arrays, { ...this, cellFields }, this);
  }

  /** The mesh itself. */
  toMesh(): Mesh {
    return this;
  }

  /** The same geometry under other fields. */
  protected withFields(fields: DataSetFields): Mesh {
    return replaceFields(this, fields);
  }

  /** The kind of data set, and its counts. */
  protected get title(): string {
    return meshTitle(this.pointCount, this.cellTypes);
  }
}

/** For filters, whose cells are valid by construction and on shared memory: skips their checks. */
export function assembleMesh(
  arrays: CellArrays,
  pointFields?: FieldsInput,
  cellFields?: FieldsInput,
  fieldData?: FieldsInput,
): Mesh {
  return construct(arrays, { pointFields, cellFields, fieldData });
}

/** The same geometry, and so the same caches, under other fields. A kind left out is kept. */
export function replaceFields(mesh: Mesh, fields: DataSetFields): Mesh {
  return construct(arraysOf(mesh), { ...mesh, ...fields }, mesh);
}

/**
 * Checks that an argument is a mesh and gives its arrays for a kernel. Meshes that differ only in
 * fields, orders, weights and ghosts aside, give the same object, so it is the key for caching what
 * derives from the cells.
 */
export function arraysOf(mesh: Mesh): CellArrays {
  if (mesh instanceof Mesh) return readArrays(mesh);
  throw wrongKind("a Mesh", mesh);
}
