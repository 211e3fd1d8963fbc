/**
 * The types of results. They add nothing at run time: a result is a plain Arrow table.
 *
 * Any table must stay assignable to a variable that holds a result. So each typed method has a type
 * parameter and a second overload, for which the compiler compares methods with that parameter erased.
 */
import type * as arrow from "apache-arrow";

/** @ignore Arrow's own type. */
type Table = arrow.Table;

/** @ignore Arrow's own type. */
type Vector = arrow.Vector;

/** @ignore Arrow's row. Columns that are not named may have any type. */
// deno-lint-ignore no-explicit-any
type RowOf<Columns> = Columns & { toJSON(): any } & arrow.StructRowProxy;

/** What a row holds in a column of lists or tuples: an Arrow vector. */
export type ListValue = Vector;

/**
 * An Arrow table with the given columns, and one more for each field. Rows from `get` and `at` are
 * typed; those of a loop can be given any type, since only the caller knows the fields.
 */
export interface FieldTable<Columns> extends Table {
  /** One row, or null past the end. */
  get<Row extends RowOf<Columns> = RowOf<Columns>>(index: number): Row | null;
  /** @ignore */
  get(index: never): arrow.StructRowProxy | null;
  /** As `get`; a negative index counts from the end. */
  at<Row extends RowOf<Columns> = RowOf<Columns>>(index: number): Row | null;
  /** @ignore */
  at(index: never): arrow.StructRowProxy | null;
  /** One column, or null if there is none of that name. */
  getChild(name: keyof Columns | PropertyKey & Record<never, never>): Vector | null;
}

/**
 * An Arrow table with just the given columns. Like Arrow's own row types, these do not say which
 * values may be null; the function that returns the table does.
 */
export interface ResultTable<Columns> extends FieldTable<Columns> {
  /** All rows. */
  toArray<Row extends RowOf<Columns> = RowOf<Columns>>(): Row[];
  /** @ignore */
  toArray(this: never): unknown[];
  /** @ignore */
  [Symbol.iterator](_: never): IterableIterator<unknown>;
  /** One row after another. */
  [Symbol.iterator]<Row extends RowOf<Columns> = RowOf<Columns>>(): IterableIterator<Row>;
}
