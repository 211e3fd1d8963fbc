import { type Data, DataType, RecordBatch, Schema, type Struct, Table, Vector } from "apache-arrow";
import { isListType, listItems, nullRows, rangesOf } from "../../../core/read_columns.ts";
import { arraysOf, assembleMesh, Mesh } from "../../../data/mesh/mesh.ts";
import { quote, type Source } from "../../source/source.ts";
import { checkCellOrders } from "../cell_orders.ts";
import { pointCloudOf } from "../table/points.ts";
import { withArrowTable } from "./table_reader.ts";
import { VERSION, VERSION_KEY } from "./version.ts";

/**
 * Reads a stored mesh, whose columns stay views of the file's bytes where they can. Any other
 * table is taken for a point cloud.
 */
export function readArrowMesh(source: Source): Mesh {
  return withArrowTable(source, "a valid mesh", (stored, at) => {
    const { metadata } = stored.schema, version = metadata.get(VERSION_KEY);
    if (metadata.has("meshframe.hypertree.version")) {
      throw source.error(at, "one mesh", "a HyperTreeGrid; open it with readHyperTreeGrid");
    }
    if (version === undefined) return pointCloudOf(source, stored);
    if (version !== String(VERSION)) {
      const advice = Number(version) > VERSION ? "; update Meshframe to read this file" : "";
      throw source.error(at, `${VERSION_KEY} ${VERSION}`, quote(version) + advice);
    }
    const [points, cells] = ["points", "cells"].map((name) => unnest(source, at, stored, name));
    const mesh = Mesh.fromArrow({ points, cells });
    checkCellOrders(source, at, mesh);
    if (!stored.getChild("field_data")) return mesh;
    const fieldData = listsOf(unnest(source, at, stored, "field_data"));
    return assembleMesh(arraysOf(mesh), mesh.pointFields, mesh.cellFields, fieldData);
  });
}

/** The items of each column of a table of lists. */
function listsOf(table: Table): Map<string, Vector> {
  return new Map(table.schema.fields.map(({ name }, index) => {
    const items = listItems(rangesOf(table.getChildAt(index)!), `Column ${quote(name)}`);
    return [name, new Vector(items.map(({ data, begin, end }) => data.slice(begin, end - begin)))];
  }));
}

/** The table whose slices are the rows of a List<Struct> column. */
export function unnest(source: Source, at: number, stored: Table, name: string): Table {
  const column = stored.getChild(name);
  const struct = column && isListType(column.type) ? column.type.children[0].type : undefined;
  if (!column || !DataType.isStruct(struct)) {
    throw source.error(at, `a column "${name}" of List<Struct>`, String(column?.type ?? "none"));
  }
  const rows = rangesOf(column);
  const items = listItems(rows, `Column "${name}"`);
  if (nullRows(rows).length + nullRows(items).length > 0) {
    throw source.error(at, `no nulls in column "${name}"`, "some");
  }
  // Arrow JS gives back an empty name as null.
  const schema = new Schema(
    struct.children.map((field) => field.clone({ name: field.name ?? "" })),
  );
  const batches = items.filter(({ begin, end }) => end > begin)
    .map(({ data, begin, end }) =>
      new RecordBatch(schema, data.slice(begin, end - begin) as Data<Struct>)
    );
  return new Table(schema, batches);
}
