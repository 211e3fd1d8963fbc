/** Rebuilds a table that another copy of Arrow made, since our copy's writer passes over those. */
import * as arrow from "apache-arrow";
import type { ArrayType, NumericArray } from "../../../core/arrays.ts";
import type { Column } from "../../../core/columns.ts";
import { MeshframeError } from "../../../core/errors.ts";

const { Type } = arrow;

/** The same buffers in the classes of our copy of Arrow. */
export function adoptTable(table: arrow.Table): arrow.Table {
  if (Object.getPrototypeOf(table) === arrow.Table.prototype) return table;
  const fields = table.schema.fields.map(adoptField), type = new arrow.Struct(fields);
  const schema = new arrow.Schema(fields, new Map(table.schema.metadata));
  const dictionaries = new Map<arrow.Vector, arrow.Vector>();

  const adoptDictionary = (foreign: arrow.Vector, type: arrow.DataType): arrow.Vector => {
    if (!dictionaries.has(foreign)) {
      dictionaries.set(foreign, new arrow.Vector(foreign.data.map((data) => adopt(data, type))));
    }
    return dictionaries.get(foreign)!;
  };
  const adopt = (data: Column, type: arrow.DataType): Column =>
    new arrow.Data(
      type,
      data.offset,
      data.length,
      data.nullCount,
      [data.valueOffsets, valuesOf(data, type), data.nullBitmap, data.typeIds] as never,
      data.children.map((child, k) => adopt(child, type.children[k].type)),
      data.dictionary && adoptDictionary(data.dictionary, (type as arrow.Dictionary).dictionary),
      data.variadicBuffers,
    );
  const batches = table.batches.map(({ data, numRows: length }) => {
    const children = fields.map((field, k) => adopt(data.children[k], field.type));
    return new arrow.RecordBatch(schema, arrow.makeData({ type, length, nullCount: 0, children }));
  });
  return new arrow.Table(schema, batches);
}

/** Older versions hold 64-bit times as pairs of 32-bit words. */
function valuesOf({ values }: Column, type: arrow.DataType): NumericArray | undefined {
  if (type.typeId !== Type.Timestamp && type.typeId !== Type.Date) return values;
  const View = type.ArrayType as ArrayType<NumericArray>;
  return new View(values.buffer, values.byteOffset, values.byteLength / View.BYTES_PER_ELEMENT);
}

function adoptField({ name, type, nullable, metadata }: arrow.Field): arrow.Field {
  return new arrow.Field(name, adoptType(type, name), nullable, new Map(metadata));
}

/** A type is a code and plain settings, but for the types nested in it. */
function adoptType(foreign: arrow.DataType, column: string): arrow.DataType {
  if (foreign.typeId === Type.Dictionary) {
    const { dictionary, indices, id, isOrdered } = foreign as arrow.Dictionary;
    const keys = adoptType(indices, column) as arrow.Int32;
    return new arrow.Dictionary(adoptType(dictionary, column), keys, id, isOrdered);
  }
  const name = foreign.typeId === Type.Map ? "Map_" : Type[foreign.typeId];
  const Own = foreign.typeId === Type.Date
    ? arrow.Date_
    : (arrow as unknown as Record<string, { prototype: object } | undefined>)[name];
  if (!Own) {
    throw new MeshframeError(
      `Column ${JSON.stringify(column)}: expected a type that Arrow knows, found ${foreign}`,
    );
  }
  const own = Object.assign(Object.create(Own.prototype), foreign, { typeId: foreign.typeId });
  if (foreign.children) own.children = foreign.children.map(adoptField);
  return own;
}
