import type { NumberArray } from "../core/arrays.ts";
import { checkObject } from "../core/checks.ts";
import { rule } from "../core/options.ts";
import type { Bounds } from "../geometry/bounds.ts";
import { mapNames, type RowFields, STRUCTURAL_FIELDS } from "./fields/choose_fields.ts";
import {
  type Field,
  type FieldInput,
  type Fields,
  type FieldsInput,
  type FieldValues,
  requireField,
  toFields,
} from "./fields/field.ts";
import { toFieldData } from "./fields/field_data.ts";
import { type Summary, summaryBundle, summaryText } from "./summary.ts";

/** @ignore The fields of a data set as they may be given. */
export interface DataSetFields {
  readonly pointFields?: FieldsInput;
  readonly cellFields?: FieldsInput;
  readonly fieldData?: FieldsInput;
}

/** What every kind of {@linkcode DataSet} has, besides `toMesh()`. */
export abstract class AbstractDataSet {
  /** The point fields by name, in column order. A hypertree grid has none. */
  readonly pointFields: Fields;
  /** The cell fields by name, in column order. */
  readonly cellFields: Fields;
  /** The fields of the whole data set by name. They belong to no table. */
  readonly fieldData: Fields;

  /** Checks the fields against the numbers of points and cells. */
  protected constructor(fields: DataSetFields, pointCount: number, cellCount: number) {
    this.pointFields = toFields(fields.pointFields, pointCount, "point");
    this.cellFields = toFields(fields.cellFields, cellCount, "cell");
    this.fieldData = toFieldData(fields.fieldData);
  }

  /** The box of the whole data set. */
  abstract get bounds(): Bounds;

  /** The number of cells: the rows of a cell field. */
  abstract get cellCount(): number;

  /** The kind of data set, and its counts. */
  protected abstract get title(): string;

  /** A data set of the same kind and geometry, with a cell field added or replaced. */
  abstract withCellField(name: string, values: FieldInput): AbstractDataSet;

  /** The same geometry under other fields. */
  protected abstract withFields(fields: RowFields): AbstractDataSet;

  /**
   * The same data set with only the named point and cell fields, and those that mark ghosts or give
   * the orders of cells.
   *
   * @example
   * ```ts
   * import { RegularGrid } from "@meshframe/core";
   * import { assertEquals } from "@std/assert";
   *
   * const grid = RegularGrid.from({ dimensions: [2, 2, 2], cellFields: { p: [1], T: [2], k: [3] } });
   * const tidy = grid.selectFields(["p", "T"]).renameFields({ p: "pressure" }).dropFields(["T"]);
   * assertEquals([...tidy.cellFields.keys()], ["pressure"]);
   * ```
   */
  selectFields(names: readonly string[]): this {
    rule.names("names", names);
    const kept = new Set([...names, ...STRUCTURAL_FIELDS]);
    return this.withFields(mapNames(this, names, (n) => kept.has(n) ? n : undefined)) as this;
  }

  /** The same data set without the named point and cell fields. */
  dropFields(names: readonly string[]): this {
    rule.names("names", names);
    return this.withFields(mapNames(this, names, (n) => names.includes(n) ? undefined : n)) as this;
  }

  /** The same data set with point and cell fields renamed, given as `{ old: "new" }`. */
  renameFields(names: Readonly<Record<string, string>>): this {
    const newNames = new Map(Object.entries(checkObject("names", names)));
    newNames.forEach((name, old) => rule.text(`The new name of ${old}`, name));
    return this.withFields(
      mapNames(this, [...newNames.keys()], (n) => newNames.get(n) ?? n),
    ) as this;
  }

  /** A point field. For strings and 64-bit integers, name the type of the values. */
  pointField<Values extends FieldValues = NumberArray>(name: string): Field<Values> {
    return requireField(this.pointFields, name, "point") as Field<Values>;
  }

  /** A cell field. For strings and 64-bit integers, name the type of the values. */
  cellField<Values extends FieldValues = NumberArray>(name: string): Field<Values> {
    return requireField(this.cellFields, name, "cell") as Field<Values>;
  }

  /** Counts, bounds and fields in a few lines. */
  toString(): string {
    return summaryText(this.#summary());
  }

  /** What the console shows. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** What Jupyter shows. */
  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return summaryBundle(this.#summary());
  }

  #summary(): Summary {
    const { title, bounds, pointFields, cellFields } = this;
    return { title, bounds, pointFields, cellFields };
  }
}
