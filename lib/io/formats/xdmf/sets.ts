/** Parts of a grid that are given by ids: sets, and grids of the type Subset. */
import { CellType } from "../../../cells/cell_types.ts";
import { firstOutOfRange } from "../../../core/arrays.ts";
import { sequence } from "../../../core/shared_memory.ts";
import { gatherFields } from "../../../data/fields/gather_fields.ts";
import { Mesh, replaceFields } from "../../../data/mesh/mesh.ts";
import { selectCells } from "../../../filters/extract/select_cells.ts";
import { quote } from "../../source/source.ts";
import { withAttributes } from "./attributes.ts";
import { type DataItems, pick } from "./data_items.ts";
import { type Element, keywordOf } from "./element.ts";
import { followed } from "./grid_tree.ts";

/** A set of cells, or of points, which become vertices. */
export async function readSet(items: DataItems, whole: Mesh, set: Element): Promise<Mesh> {
  const kind = keywordOf(set, "SetType", "Type") ?? "node";
  if (kind === "cell") return await readSubset(items, whole, set);
  if (kind !== "node") throw items.source.error(set.at, "a set of nodes or cells", quote(kind));
  const ids = await readIds(items, set, whole.pointCount);
  const mesh = Mesh.from({
    positions: pick(
      whole.positions,
      3 * ids.length,
      (i) => 3 * ids[Math.floor(i / 3)] + i % 3,
    ) as Float64Array,
    cellTypes: CellType.vertex,
    connectivity: sequence(ids.length),
    pointFields: gatherFields(whole.pointFields, ids),
  });
  return await withAttributes(items, mesh, followed(items, set, "Attribute"));
}

/** The cells that an element lists, with the fields of the whole and its own. */
export async function readSubset(items: DataItems, whole: Mesh, element: Element): Promise<Mesh> {
  const ids = await readIds(items, element, whole.cellCount), cells = selectCells(whole, ids);
  const mesh = await withAttributes(items, cells, followed(items, element, "Attribute"));
  // The cells come sorted, and the element's own attributes in the order of its list.
  const rows = sequence(cells.cellCount).sort((a, b) => ids[a] - ids[b]);
  const own = new Map([...mesh.cellFields].filter(([name]) => !cells.cellFields.has(name)));
  const cellFields = new Map([...mesh.cellFields, ...gatherFields(own, rows)]);
  return replaceFields(mesh, { cellFields });
}

async function readIds(items: DataItems, parent: Element, count: number): Promise<Int32Array> {
  const ids = await items.readInt32(items.itemsIn(parent, 1)[0]), odd = firstOutOfRange(ids, count);
  if (odd < 0) return ids;
  throw items.source.error(parent.at, `ids from 0 to below ${count}`, ids[odd]);
}
