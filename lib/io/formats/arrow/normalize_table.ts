/** Works round what the file writer of Arrow JS gets wrong or refuses in other people's tables. */
import * as arrow from "apache-arrow";
import { type Column, packBits } from "../../../core/columns.ts";
import { MeshframeError } from "../../../core/errors.ts";
import { valueGetter } from "../../../data/fields/arrow_field.ts";

/** The same rows, in a form that Arrow JS writes correctly. */
export function normalizeTable(table: arrow.Table): arrow.Table {
  checkTypes(table);
  if (table.numRows === 0) return emptyTable(table.schema);
  const columns = table.schema.fields.map((_, index) =>
    withOneDictionary(table.getChildAt(index)!.data).map(withViewsFromZero)
  );
  const isSame = table.batches.every(({ data }, batch) =>
    data.children.every((child, k) => child === columns[k][batch])
  );
  if (isSame) return table;
  const fields = table.schema.fields.map((field, k) => field.clone({ type: columns[k][0].type }));
  const schema = new arrow.Schema(fields, table.schema.metadata), type = new arrow.Struct(fields);
  const batches = table.batches.map(({ numRows: length }, batch) => {
    const children = columns.map((chunks) => chunks[batch]);
    return new arrow.RecordBatch(schema, arrow.makeData({ type, length, nullCount: 0, children }));
  });
  return new arrow.Table(schema, batches);
}

/** A table without rows. In that which Arrow JS makes, nested columns lack their children. */
export function emptyTable(schema: arrow.Schema): arrow.Table {
  const empty = (type: arrow.DataType): Column => {
    const children = type.children?.map((field) => empty(field.type));
    return arrow.makeData({ type, length: 0, children, child: children?.[0] } as never);
  };
  const data = empty(new arrow.Struct(schema.fields)) as arrow.Data<arrow.Struct>;
  return new arrow.Table(schema, [new arrow.RecordBatch(schema, data)]);
}

/** Arrow JS gives all columns of one name the type of the last, and the file would be corrupt. */
function checkTypes({ schema, batches }: arrow.Table): void {
  const odd = schema.fields.find(({ name, type }, k) =>
    schema.names.lastIndexOf(name) > k &&
    batches.some(({ data }) => String(data.children[k].type) !== String(type))
  );
  if (!odd) return;
  throw new MeshframeError(`Two columns are named ${JSON.stringify(odd.name)}; rename one`);
}

/** A stream may have a dictionary for each chunk, but a file has one for the column. */
function withOneDictionary(chunks: readonly Column[]): readonly Column[] {
  const [{ dictionary, type }] = chunks as arrow.Data<arrow.Dictionary>[];
  if (chunks.every((chunk) => chunk.dictionary?.data[0] === dictionary?.data[0])) return chunks;
  const joined = new arrow.Dictionary(type.dictionary, new arrow.Int32(), type.id, type.isOrdered);
  const builder = arrow.makeBuilder({ type: joined, nullValues: [null] });
  const rebuilt = chunks.map((chunk) => {
    const valueAt = valueGetter(chunk);
    for (let row = 0; row < chunk.length; row++) builder.append(valueAt(row));
    return builder.flush();
  });
  for (const chunk of rebuilt) chunk.dictionary = rebuilt.at(-1)!.dictionary;
  return rebuilt;
}

/** The writer skips the offset of sliced views (Polars' strings) twice, so they must have none. */
function withViewsFromZero(data: Column): Column {
  if (!hasViews(data)) return data;
  const { type, length, nullCount, values, typeIds } = data;
  let { valueOffsets, children } = data;
  if (valueOffsets && length > 0 && !arrow.DataType.isUnion(type)) {
    const first = valueOffsets[0], count = Number(valueOffsets[length] - first);
    children = [children[0].slice(Number(first), count)];
    valueOffsets = valueOffsets.map((offset: number) => offset - first);
  }
  const validity = nullCount > 0
    ? packBits(Uint8Array.from({ length }, (_, row) => +data.getValid(row)))
    : undefined;
  const buffers = [valueOffsets, values, validity, typeIds] as unknown as Column["buffers"];
  return data.clone(type, 0, length, nullCount, buffers, children.map(withViewsFromZero));
}

function hasViews({ type, children }: Column): boolean {
  return arrow.DataType.isUtf8View(type) || arrow.DataType.isBinaryView(type) ||
    children.some(hasViews);
}
